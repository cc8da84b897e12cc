package compare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/solver/qp"
)

// HRP returns the weights of hierarchical risk parity (López de Prado 2016). The assets are clustered by single
// linkage on the distance √((1 − ρ)/2) and listed in the order of the tree's leaves. The list is then halved again
// and again, and each half is weighted by the inverse of its variance.
func HRP(ctx context.Context, risk qp.Hessian) ([]float64, error) {
	c := newCorrelation(risk)
	if len(c.assets) == 0 {
		return Equal(risk.Order()), nil
	}
	links, err := c.spanningTree(ctx)
	if err != nil {
		return nil, err
	}
	weights, scratch := make([]float64, risk.Order()), make([]float64, len(c.assets))
	var bisect func(members []int, weight float64)
	bisect = func(members []int, weight float64) {
		if len(members) == 1 || ctx.Err() != nil {
			weights[c.assets[members[0]]] = weight
			return
		}
		left, right := members[:len(members)/2], members[len(members)/2:]
		share := 0.5
		if l, r := c.clusterVariance(left, scratch), c.clusterVariance(right, scratch); l+r > 0 {
			share = r / (l + r)
		}
		bisect(left, weight*share)
		bisect(right, weight*(1-share))
	}
	bisect(leafOrder(links), 1)
	return weights, ctx.Err()
}

// link joins two assets.
type link struct {
	from, to    int
	correlation float64
}

// spanningTree returns the links of single linkage, closest first: those of the spanning tree of greatest
// correlation, which Prim's algorithm finds from one column at a time.
func (c *correlation) spanningTree(ctx context.Context) ([]link, error) {
	n := len(c.assets)
	links := make([]link, n-1) // those after the kth are the best yet for the assets outside the tree
	for k := range links {
		links[k] = link{to: k + 1, correlation: math.Inf(-1)}
	}
	column, newest := make([]float64, n), 0
	for k := range links {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.times(column, []int{newest}, []float64{1})
		best := k
		for p := k; p < len(links); p++ {
			l := &links[p]
			// Rounding must not decide between equal correlations, or the tree would change with the processor.
			if rho := math.RoundToEven(column[l.to]*0x1p40) / 0x1p40; rho > l.correlation {
				l.from, l.correlation = newest, rho
			}
			if b := &links[best]; l.correlation > b.correlation || l.correlation == b.correlation && l.to < b.to {
				best = p
			}
		}
		links[k], links[best] = links[best], links[k]
		newest = links[k].to
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.correlation, a.correlation) })
	return links, nil
}

// leafOrder merges clusters along the links and lists the leaves. Of two clusters the older goes first, as in SciPy.
func leafOrder(links []link) []int {
	n := len(links) + 1
	// Clusters 0 to n − 1 are the assets, and link k makes cluster n + k. next chains the leaves from first to last.
	parent, first, last, next := firstIntegers(2*n-1), firstIntegers(2*n-1), firstIntegers(2*n-1), make([]int, n)
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for k, l := range links {
		a, b := root(l.from), root(l.to)
		a, b = min(a, b), max(a, b)
		parent[a], parent[b] = n+k, n+k
		first[n+k], next[last[a]], last[n+k] = first[a], first[b], last[b]
	}
	order := make([]int, n)
	for k, leaf := 0, first[2*n-2]; k < n; k, leaf = k+1, next[leaf] {
		order[k] = leaf
	}
	return order
}

// clusterVariance is the variance of the members, weighted by the inverses of their own variances.
func (c *correlation) clusterVariance(members []int, scratch []float64) float64 {
	x, total := make([]float64, len(members)), 0.0
	for p, k := range members {
		x[p] = 1 / c.deviation[k]
		total += x[p] * x[p]
	}
	c.times(scratch, members, x)
	variance := 0.0
	for p, k := range members {
		variance += x[p] * scratch[k]
	}
	return max(variance, 0) / (total * total)
}
