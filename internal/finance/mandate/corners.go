package mandate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
)

const (
	// sameCorner is the relative change in the weights below which two points are one corner.
	sameCorner = 1e-12
	// correction is the greatest relative change, in the weights or in λ, that a misplaced breakpoint explains.
	correction = 1e-9
)

// recorder turns the path from λ = ∞ down to 0 into a Frontier. Its work at a corner goes with the
// number of free weights, not of assets.
type recorder struct {
	*program
	solver   *engine.Solver
	f        *Frontier
	progress func(int)
	store    *weightStore
	places   *placeTracker
	// rise[k] is the return of corner k−1 less that of corner k, free of cancellation.
	rise []float64
	size float64 // of the weights
	// resting says that the last segment had no slope or no length, so that any change is only a correction.
	resting bool
	// bent says that a period has entered or left the tail at the last corner.
	bent bool
	// nearZero is the λ below which a jump lowers the risk by no more than rounding, and so only gives up return.
	nearZero float64
}

func newRecorder(p *program, s *engine.Solver, progress func(int)) *recorder {
	r := &recorder{program: p, solver: s, f: &Frontier{program: p}, progress: progress, resting: true}
	if p.scenarios.linear() {
		r.f.tail, r.nearZero = newTailPrices(len(p.scenarios.periods)), 1e-15*p.highLambda()
	}
	return r
}

// top records the corner of greatest return, or the start of the ray.
func (r *recorder) top() {
	s, f := r.solver, r.f
	x := make([]float64, len(r.of))
	for j := range x {
		var slope float64
		if x[j], slope = s.Value(j); slope != 0 && !r.scenarios.linear() {
			if f.Ray == nil {
				f.Ray = make([]float64, len(r.lower))
			}
			f.Ray[r.of[j]] += slope
			f.RayReturn += slope * r.gain(j)
		}
	}
	s.Changes(func(int) {})
	r.store, r.places = newWeightStore(r.program, x), newPlaceTracker(r.program, s, r.scenarios.linear())
	r.size = max(kernel.MaxAbs(x), 1e-2*r.extent)
	if f.Ray != nil {
		// The ray's weights grow with λ, and are no measure of the corners'.
		r.size = max(r.extent, 1e-3*r.size)
	}
	r.addPrices(s.T())
	r.store.keep()
	r.addCorner(s.T(), 0)
	if f.Ray == nil {
		f.Corners[0].Lambda[1] = math.Inf(1)
	}
}

func (r *recorder) addCorner(lambda, rise float64) {
	f := r.f
	f.Corners, f.changes, r.rise = append(f.Corners, Corner{Lambda: [2]float64{lambda, lambda}}), append(f.changes, nil), append(r.rise, rise)
	if r.progress != nil && len(f.Corners)%64 == 0 {
		r.progress(len(f.Corners))
	}
}

// addPrices notes the rows' multipliers and their slopes at λ.
func (r *recorder) addPrices(lambda float64) {
	r.f.prices = append(r.f.prices, lambda)
	for k := range r.rows {
		y, dy := r.solver.Multiplier(r.model.N + k)
		r.f.prices = append(r.f.prices, y, dy)
	}
	if r.f.tail != nil {
		r.f.tail.add(r.program, r.solver)
	}
}

// segment takes the point at the start of a segment.
func (r *recorder) segment(segment engine.Segment) bool {
	f, lambda, last := r.f, segment.From, len(r.f.Corners)-1
	if lambda < r.nearZero {
		f.Corners[last].Lambda[0] = 0
		return true
	}
	bends := false
	r.solver.Changes(func(j int) {
		r.places.touch(j)
		if j < len(r.of) {
			r.store.touch(j, r.solver)
		} else if t := r.period(j); t >= 0 {
			if bends = true; f.tail != nil {
				f.tail.watch(t)
			}
		}
	})
	change, fall := r.store.read(r.solver)
	linear := r.scenarios.linear()
	switch c := &f.Corners[last]; {
	case change <= sameCorner*r.size, r.resting && change <= correction*r.size,
		// A corner that is optimal at only one λ lies on the line between its neighbours.
		linear && last > 0 && c.Lambda[1]-lambda <= sameCorner*lambda:
		c.Lambda[0] = lambda
		r.store.replace()
		r.rise[last] += fall
	case !linear && r.straight(lambda, fall):
		c.Lambda = [2]float64{lambda, lambda}
		r.store.replace()
		r.rise[last] += fall
	default:
		if linear {
			c.Lambda[0] = lambda
		}
		r.store.keep()
		r.addCorner(lambda, fall)
		last, r.bent = last+1, false
	}
	r.bent = r.bent || bends
	sloped := segment.To != segment.From
	if sloped || lambda == 0 {
		r.addPrices(lambda)
	}
	if lambda > 0 {
		f.changes[last] = r.places.update(f.changes[last], sloped)
		r.resting = sloped && (r.places.least == 0 || lambda-segment.To <= correction*lambda)
	}
	return true
}

// straight reports whether the path has run straight through the last corner: nothing changed there
// but the multipliers, or that a weight passed a kink that costs nothing. Any bend would change the rate
// at which the return falls.
func (r *recorder) straight(lambda, fall float64) bool {
	f, last := r.f, len(r.f.Corners)-1
	span := f.Corners[last].Lambda
	if len(f.changes[last]) > 0 || r.bent || span[0] != span[1] || span[0] == lambda {
		return false
	}
	if last == 0 {
		return f.Ray != nil
	}
	before := fall * (f.Corners[last-1].Lambda[0] - span[1]) / (span[0] - lambda)
	return math.Abs(before-r.rise[last]) < trustedDrift*r.rise[last]
}

// finish puts the corners in order of rising risk, and gives them their figures.
func (r *recorder) finish() *Frontier {
	f := r.f
	r.store.close()
	f.store, f.Method, f.Residual = r.store, activeset.Method(r.solver.Method()), r.solver.Drift()
	slices.Reverse(f.Corners)
	slices.Reverse(f.changes)
	slices.Reverse(r.rise)
	if r.scenarios.linear() {
		f.changes = alongJumps(f.changes)
	}
	for _, c := range f.changes[0] {
		r.places.places[c.subject] = c.before
	}
	f.changes[0], f.places = nil, r.places.places
	r.setFigures()
	return f
}

// setFigures gives the corners their returns and risks. Along the frontier the objective's term of risk rises by
// λ·d(return), so most follow from the corner before.
func (r *recorder) setFigures() {
	f, linear := r.f, r.scenarios.linear()
	f.squares = make([]float64, len(f.Corners))
	gain := kernel.MaxAbs(r.model.DCost) + math.Abs(r.common)
	var w []float64
	var gross float64
	for k := range f.Corners {
		c := &f.Corners[k]
		var term float64 // CVaR, or the squared risk
		if k > 0 {
			before := f.Corners[k-1]
			c.Return = before.Return + r.rise[k-1]
			if term = f.squares[k-1] + r.rise[k-1]*(before.Lambda[1]+c.Lambda[0]); linear {
				term = before.Risk + r.rise[k-1]*c.Lambda[0]
			}
		}
		// A large λ would magnify the rounding in the return.
		if k == 0 || len(r.lower) <= 32 && r.scenarios == nil || c.Lambda[0]*gain*gross > 1e4*math.Abs(term) {
			w = f.Weights(w, k)
			c.Return, gross = r.netReturn(w), floats.Norm(w, 1)
			if term = r.riskOf(w); !linear {
				term *= term
			}
		}
		if k == 0 {
			// Where the weights may all be zero, they are no measure of rounding.
			f.riskless, f.returnSize = max(r.riskless(w), r.riskless([]float64{1e-4 * r.extent})), gain*gross
		}
		if c.Risk = term; !linear {
			f.squares[k], c.Risk = term, math.Sqrt(max(term, 0))
		}
		if c.Volatility = c.Risk; r.scenarios != nil {
			w = f.Weights(w, k)
			c.Volatility = math.Sqrt(r.variance(w))
		}
	}
}
