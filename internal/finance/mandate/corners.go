package mandate

import (
	"math"
	"slices"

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
}

func newRecorder(p *program, s *engine.Solver, progress func(int)) *recorder {
	return &recorder{program: p, solver: s, f: &Frontier{program: p}, progress: progress, resting: true}
}

// top records the corner of greatest return, or the start of the ray.
func (r *recorder) top() {
	s, f := r.solver, r.f
	x := make([]float64, r.model.N)
	for j := range x {
		var slope float64
		if x[j], slope = s.Value(j); slope != 0 {
			if f.Ray == nil {
				f.Ray = make([]float64, len(r.lower))
			}
			f.Ray[r.of[j]] += slope
			f.RayReturn += slope * r.gain(j)
		}
	}
	s.Changes(func(int, engine.Side, engine.Side) {})
	r.store, r.places = newWeightStore(r.program, x), newPlaceTracker(r.program, s)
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
}

// segment takes the point at the start of a segment.
func (r *recorder) segment(segment engine.Segment) bool {
	f, lambda := r.f, segment.From
	r.solver.Changes(func(j int, _, _ engine.Side) {
		r.places.touch(j)
		if j < r.model.N {
			r.store.touch(j, r.solver)
		}
	})
	change, fall := r.store.read(r.solver)
	last := len(f.Corners) - 1
	switch {
	case change <= sameCorner*r.size, r.resting && change <= correction*r.size:
		f.Corners[last].Lambda[0] = lambda
		r.store.replace()
		r.rise[last] += fall
	case r.straight(lambda, fall):
		f.Corners[last].Lambda = [2]float64{lambda, lambda}
		r.store.replace()
		r.rise[last] += fall
	default:
		r.store.keep()
		r.addCorner(lambda, fall)
		last++
	}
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
	if len(f.changes[last]) > 0 || span[0] != span[1] || span[0] == lambda {
		return false
	}
	if last == 0 {
		return f.Ray != nil
	}
	before := fall * (f.Corners[last-1].Lambda[0] - span[1]) / (span[0] - lambda)
	return math.Abs(before-r.rise[last]) < trustedDrift*r.rise[last]
}

// finish puts the corners in order of rising risk, and gives them their returns and volatilities.
// Along the frontier d(variance) = 2λ·d(return), so most follow from the corner before.
func (r *recorder) finish() *Frontier {
	f := r.f
	r.store.close()
	f.store, f.Method, f.Residual = r.store, activeset.Method(r.solver.Method()), r.solver.Drift()
	slices.Reverse(f.Corners)
	slices.Reverse(f.changes)
	slices.Reverse(r.rise)
	for _, c := range f.changes[0] {
		r.places.places[c.subject] = c.before
	}
	f.changes[0], f.places = nil, r.places.places
	f.variances = make([]float64, len(f.Corners))
	gain := kernel.MaxAbs(r.model.DCost) + math.Abs(r.common)
	var w []float64
	var gross float64
	for k := range f.Corners {
		c := &f.Corners[k]
		if k > 0 {
			before := f.Corners[k-1]
			c.Return = before.Return + r.rise[k-1]
			f.variances[k] = f.variances[k-1] + r.rise[k-1]*(before.Lambda[1]+c.Lambda[0])
		}
		// A large λ would magnify the rounding in the return.
		if k == 0 || len(r.lower) <= 32 || c.Lambda[0]*gain*gross > 1e4*f.variances[k] {
			w, gross = f.Weights(w, k), 0
			c.Return, f.variances[k] = r.netReturn(w), r.variance(w)
			for _, v := range w {
				gross += math.Abs(v)
			}
			if k == 0 {
				// Where the weights may all be zero, they are no measure of rounding.
				f.riskless = max(r.riskless(w), r.riskless([]float64{1e-4 * r.extent}))
			}
		}
		c.Volatility = math.Sqrt(max(f.variances[k], 0))
	}
	return f
}
