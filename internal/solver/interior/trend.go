package interior

const (
	telling = 10  // a fall in μ over which ratios mean something
	steady  = 0.7 // the least ratio of a quantity that has settled
	// plain is the ratio of distance to multiplier, or the reverse, that overrules their trends.
	plain = 1e8
)

// trend tells which limits hold by Tapia's indicators: as μ falls, the distance to a limit that holds
// falls with it, and the multiplier of one that does not. Unlike t < z, this needs no common scale.
type trend struct {
	holds   []bool
	unclear int // limits at which t and z fall alike
	t, z    []float64
	mu      float64 // when t and z were noted
}

func newTrend(limits int) *trend {
	return &trend{holds: make([]bool, limits), unclear: limits, t: make([]float64, limits), z: make([]float64, limits)}
}

// observe judges anew whenever μ has fallen enough.
func (r *trend) observe(t, z []float64, mu float64) {
	if mu < r.mu && mu > r.mu/telling {
		return
	}
	if mu < r.mu {
		r.unclear = 0
		for k := range t {
			distance, multiplier := t[k]/r.t[k], z[k]/r.z[k]
			r.holds[k] = distance < multiplier
			if max(distance, multiplier) < steady {
				r.unclear++
			}
		}
	}
	copy(r.t, t)
	copy(r.z, z)
	r.mu = mu
}

// atLimit gives the verdict on limit k, whose distance and multiplier are given relative to the largest.
// Trends can mislead where the solution is not unique, since iterates may still be moving along it.
func (r *trend) atLimit(k int, t, z float64) bool {
	return z > plain*t || r.holds[k] && t < plain*z
}
