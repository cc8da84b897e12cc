package plots

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/parametric"
	"github.com/frontier/frontier/portfolio"
)

// Path is a minimiser as a function of a parameter t. Variables and Segments are required.
type Path struct {
	// Parameter names t, as in "Cap on each weight"; by default "t". Percent shows it as a percentage.
	Parameter string
	Percent   bool
	// Now is nil, or the value that t has today. It is marked, and a page opens at it.
	Now *float64
	// Variables names the elements of X and Z, and Rows those of Y.
	Variables, Rows []string
	// Portfolio says that the variables are weights, and that segments hold Return and Variance in place of Objective.
	Portfolio bool
	// Groups, Tracking, Unitless, Period and Measure apply to a portfolio, and are as in [Frontier].
	Groups             []string
	Tracking, Unitless bool
	Period             string
	Measure            Measure

	Segments []Segment
	// Gaps lists the stretches between segments that do not meet. They are shaded and labelled.
	Gaps []parametric.Gap
	// Held lists, as changes from Free, what binds on the first segment.
	Held []Event
	// From and To are the range that was asked for; To may be +Inf. What the segments leave of it is shaded
	// and labelled with Before and After. If both are zero, a margin is shaded at each end that is not Range.
	From, To      float64
	Before, After parametric.End
}

// Segment is a piece of a [Path], on which x(t) = X + (t − From)·DX. The multipliers Y and Z may be nil.
type Segment struct {
	From, To            float64 // To may be +Inf
	X, DX, Y, DY, Z, DZ []float64
	// These are polynomials in t − From, constant term first.
	// Risk is the semivariance or CVaR, under those measures.
	Objective, Return, Variance, Risk [3]float64
	// Jump is true where x does not continue from the segment before.
	Jump bool
	// Events lists what changes at From.
	Events []Event
}

// NewPath prepares the path of a problem.
func NewPath(problem *activeset.Problem, path *parametric.Path) *Path {
	p := &Path{Gaps: path.Gaps, Before: path.Before, After: path.After, Held: pathEvents(path.Held)}
	p.Variables = namesOrNumbers(problem.Variables, "x", len(problem.Cost))
	for _, s := range path.Segments {
		p.Segments = append(p.Segments, Segment{
			From: s.From, To: s.To, X: s.X, DX: s.DX, Y: s.Y, DY: s.DY, Z: s.Z, DZ: s.DZ,
			Objective: s.Objective, Jump: s.Jump, Events: pathEvents(s.Events),
		})
	}
	if len(path.Segments) > 0 {
		p.Rows = namesOrNumbers(problem.Rows, "r", len(path.Segments[0].Y))
	}
	return p
}

func namesOrNumbers(names []string, prefix string, n int) []string {
	if len(names) > 0 {
		return names
	}
	names = make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i+1)
	}
	return names
}

// NewVariation prepares the result of [portfolio.Vary]. parameter names what moved, which is shown as a percentage.
func NewVariation(m *portfolio.Market, v *portfolio.Variation, parameter string) *Path {
	p := &Path{
		Parameter: parameter, Percent: true, Variables: m.Assets(), Portfolio: true,
		Held: portfolioEvents(v.Held), Before: v.Path.Before, After: v.Path.After,
	}
	for k, s := range v.Path.Segments {
		p.Segments = append(p.Segments, Segment{
			From: s.From, To: s.To, X: s.X, DX: s.DX,
			Return: v.Return[k], Variance: v.Variance[k], Jump: s.Jump, Events: portfolioEvents(v.Events[k]),
		})
		if k < len(v.Risk) {
			p.Segments[k].Risk = v.Risk[k]
		}
	}
	return p
}

func (p *Path) check() error {
	n := len(p.Variables)
	if n == 0 || len(p.Segments) == 0 {
		return errors.New("cannot draw a path without variables and segments")
	}
	first := &p.Segments[0]
	for k, s := range p.Segments {
		if err := cmp.Or(
			checkNumbers("x", s.X, n), checkNumbers("dx", s.DX, n),
			checkOptional("y", s.Y, len(p.Rows)), checkNumbers("y", s.Y, len(first.Y)), checkOptional("dy", s.DY, len(s.Y)),
			checkOptional("z", s.Z, n), checkNumbers("z", s.Z, len(first.Z)), checkOptional("dz", s.DZ, len(s.Z)),
			checkFinite("t or the objective", slices.Concat([]float64{s.From}, s.Objective[:], s.Return[:], s.Variance[:], s.Risk[:])...),
		); err != nil {
			return fmt.Errorf("segment %d: %w", k+1, err)
		}
		if !(s.From <= s.To) || k > 0 && s.From != p.Segments[k-1].To && !p.resumes(k) {
			return fmt.Errorf("cannot draw segment %d, from %g to %g: segments must run forward and meet, but for the gaps", k+1, s.From, s.To)
		}
	}
	return checkGroups(p.Groups, n)
}

// A route is a path made ready to draw.
type route struct {
	*Path
	// edges holds the t at which each segment starts, and that at which the last one's drawing ends.
	edges     []float64
	variables *featured
	// starts holds the knot of variables at which each segment starts.
	starts []int
	// bridges marks the segments that stand for gaps.
	bridges map[int]bool
}

func (p *Path) prepare() (*route, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	r := &route{Path: p}
	if len(p.Gaps) > 0 {
		r.bridge()
	}
	for _, s := range r.Segments {
		r.edges = append(r.edges, s.From)
	}
	last := &p.Segments[len(p.Segments)-1]
	end := last.To
	if r.endless() {
		end = last.From + cmp.Or((last.From-r.edges[0])/4, max(1, math.Abs(last.From)))
		if p.Now != nil && *p.Now-r.edges[0] < 2*(end-r.edges[0]) {
			end = max(end, *p.Now+(*p.Now-r.edges[0])/10)
		}
	}
	r.edges = append(r.edges, end)

	var t *track
	t, r.starts = r.track(p.Variables, func(s *Segment) bool { return s.Jump }, func(s *Segment) (x, dx []float64) { return s.X, s.DX })
	score := profile.movement
	if p.Portfolio {
		score = func(p profile) float64 { return p.size + p.high - p.low }
	}
	var err error
	r.variables, err = t.feature(score)
	return r, err
}

func (r *route) endless() bool { return math.IsInf(r.Segments[len(r.Segments)-1].To, 1) }

// now returns the piece and the share of it at which Now lies, if it is on the path.
// Past what is drawn of an endless path, the share is above 1.
func (r *route) now() (k int, share float64, ok bool) {
	if r.Now == nil || r.point() || !(r.edges[0] <= *r.Now && *r.Now <= r.Segments[len(r.Segments)-1].To) {
		return 0, 0, false
	}
	for k+1 < len(r.Segments) && r.edges[k+1] <= *r.Now {
		k++
	}
	return k, (*r.Now - r.edges[k]) / cmp.Or(r.edges[k+1]-r.edges[k], 1), true
}

// track follows one vector of the segments. It has a knot at the start of each, which it also returns,
// and at the end of the last and of each before a jump.
func (r *route) track(names []string, jumps func(*Segment) bool, vector func(*Segment) (x, dx []float64)) (*track, []int) {
	t := &track{names: names}
	var segments, starts []int
	for k := range r.Segments {
		starts = append(starts, len(t.x))
		t.x, segments = append(t.x, r.edges[k]), append(segments, k)
		if r.bridges[k] {
			t.breaks = append(t.breaks, starts[k])
		} else if k == len(r.Segments)-1 || jumps(&r.Segments[k+1]) {
			t.x, segments = append(t.x, r.edges[k+1]), append(segments, k)
		}
	}
	t.row = func(knot int) iter.Seq2[int, float64] {
		s := &r.Segments[segments[knot]]
		x, dx := vector(s)
		return nonZero(stepped(x, t.x[knot]-s.From, dx))
	}
	return t, starts
}

// multipliers follows y and then z. They can jump where x does not.
func (r *route) multipliers() (*featured, error) {
	var names []string
	if len(r.Segments[0].Y) > 0 {
		names = slices.Clone(r.Rows)
	}
	for j := range r.Segments[0].Z {
		names = append(names, r.Variables[j]+" (bound)")
	}
	t, _ := r.track(names, func(*Segment) bool { return true }, func(s *Segment) (x, dx []float64) {
		x = slices.Concat(s.Y, s.Z)
		dx = make([]float64, len(x))
		copy(dx, s.DY)
		copy(dx[len(s.Y):], s.DZ)
		return x, dx
	})
	f, err := t.feature(profile.movement)
	if err != nil {
		return nil, err
	}
	// A bound takes the colour of its variable, and rows take the colours that variables leave, from the last.
	rows, taken := len(r.Segments[0].Y), map[chart.Color]bool{}
	clear(f.colors)
	for _, j := range f.members {
		if color, ok := r.variables.colors[j-rows]; ok {
			f.colors[j], taken[color] = color, true
		}
	}
	for _, j := range f.members {
		for _, color := range slices.Backward(chart.Palette[:]) {
			if _, done := f.colors[j]; !done && !taken[color] {
				f.colors[j], taken[color] = color, true
			}
		}
	}
	return f, nil
}

func (r *route) spells() []spell {
	return spells(r.Held, len(r.Segments), func(k int) []Event { return r.Segments[k].Events })
}
