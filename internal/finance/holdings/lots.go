package holdings

import (
	"cmp"
	"math"
	"slices"
)

// mostLotTrials limits the search for the closest whole shares. Lists of a few dozen assets finish within it.
const mostLotTrials = 2_000_000

// lot is one asset's part in the knapsack problem of whole shares. Amounts are in money.
type lot struct {
	asset               int
	price, target, held float64
	buy, sell           float64
	owned               float64 // held, before it was rounded
	least, most         float64 // numbers of shares
	floor               float64 // replaces least if the limits cannot be afforded
}

func (l *lot) cost(shares float64) float64 {
	return l.price * max(l.buy*(shares-l.held), l.sell*(l.held-shares))
}

func (l *lot) spend(shares float64) float64 { return l.price*shares + l.cost(shares) }

func (l *lot) miss(shares float64) float64 {
	d := l.price*shares - l.target
	return d * d
}

// closest minimises miss + θ·spend.
func (l *lot) closest(theta float64) float64 {
	buying, selling := (l.target-theta*(1+l.buy)/2)/l.price, (l.target-theta*(1-l.sell)/2)/l.price
	return min(max(math.Round(min(max(l.held, buying), selling)), l.least), l.most)
}

// roundLots returns whole shares that spend at most limit, or nil if there are none.
func roundLots(lots []lot, limit float64) []float64 {
	k := &knapsack{lots: lots, limit: limit, shares: make([]float64, len(lots))}
	if !k.priceCash() {
		for i := range lots {
			lots[i].least = min(lots[i].least, lots[i].floor)
		}
		if !k.priceCash() {
			return nil
		}
	}
	k.order = make([]int, len(lots))
	for i := range lots {
		k.order[i] = i
	}
	slices.SortStableFunc(k.order, func(i, j int) int { return cmp.Compare(lots[j].price, lots[i].price) })
	k.spendLeftover()

	k.rest, k.leastSpend = make([]float64, len(lots)+1), make([]float64, len(lots)+1)
	for depth, i := range slices.Backward(k.order) {
		l := &lots[i]
		k.bestMiss += l.miss(k.best[i])
		k.rest[depth] = k.rest[depth+1] + l.miss(k.shares[i]) + k.theta*l.spend(k.shares[i])
		k.leastSpend[depth] = k.leastSpend[depth+1] + l.spend(l.least)
	}
	if k.theta > 0 {
		k.explore(0, 0, 0)
	}
	return k.best
}

// knapsack improves the solution of its Lagrangian relaxation by a depth-first search, dearest shares first.
type knapsack struct {
	lots         []lot
	limit, theta float64
	order        []int
	// From each depth on: the least of miss + θ·spend, and the least spend.
	rest, leastSpend []float64
	shares, best     []float64
	bestMiss         float64
	trials           int
}

// priceCash finds the least θ at which the closest shares are affordable, and leaves them in k.shares.
func (k *knapsack) priceCash() bool {
	affordable := func(theta float64) bool {
		var spent float64
		for i := range k.lots {
			k.shares[i] = k.lots[i].closest(theta)
			spent += k.lots[i].spend(k.shares[i])
		}
		return spent <= k.limit
	}
	if k.theta = 0; affordable(0) {
		return true
	}
	var low, high float64
	for _, l := range k.lots {
		high += 16 * (math.Abs(l.target) + l.price*(1+math.Abs(l.held)))
	}
	if !affordable(high) {
		return false
	}
	for range 100 {
		if middle := (low + high) / 2; affordable(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	k.theta = high
	return affordable(high)
}

// spendLeftover sets k.best to k.shares plus whatever brings it closer and can still be paid for.
func (k *knapsack) spendLeftover() {
	k.best = slices.Clone(k.shares)
	left := k.limit
	for i := range k.lots {
		left -= k.lots[i].spend(k.best[i])
	}
	shortest := slices.Clone(k.order)
	shortfall := func(i int) float64 { return k.lots[i].target - k.lots[i].price*(k.best[i]+0.5) }
	slices.SortStableFunc(shortest, func(i, j int) int { return cmp.Compare(shortfall(j), shortfall(i)) })
	for _, i := range shortest {
		l := &k.lots[i]
		more := min(l.closest(0)-k.best[i], math.Floor(left/(l.price*(1+l.buy))))
		if more > 0 {
			left -= l.spend(k.best[i]+more) - l.spend(k.best[i])
			k.best[i] += more
		}
	}
}

func (k *knapsack) explore(depth int, miss, spent float64) {
	if depth == len(k.order) {
		if spent <= k.limit && miss < k.bestMiss {
			k.bestMiss = miss
			copy(k.best, k.shares)
		}
		return
	}
	i := k.order[depth]
	l := &k.lots[i]
	// The bound is convex in the number of shares, so each direction ends at its first failure.
	try := func(shares float64) bool {
		miss, spent := miss+l.miss(shares), spent+l.spend(shares)
		if k.trials++; k.trials > mostLotTrials || miss+k.theta*(spent-k.limit)+k.rest[depth+1] >= k.bestMiss {
			return false
		}
		if spent+k.leastSpend[depth+1] <= k.limit {
			k.shares[i] = shares
			k.explore(depth+1, miss, spent)
		}
		return true
	}
	centre := l.closest(k.theta)
	down, up := true, true
	for step := 0.0; down || up; step++ {
		down = down && centre-step >= l.least && try(centre-step)
		up = up && centre+step+1 <= l.most && try(centre+step+1)
	}
}
