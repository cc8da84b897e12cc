package plots

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/risk"
	"github.com/frontier/frontier/portfolio"
)

// Frontier is an efficient frontier to draw. Assets, Corners and Weights are required.
type Frontier struct {
	Assets []string
	// Means and Volatilities place the assets on the chart. If nil, no assets are drawn.
	// Under a downside measure, Risks do so in place of Volatilities.
	Means, Volatilities, Risks []float64
	// Groups is nil, or names each asset's group for [GroupsView].
	Groups []string

	// Corners run from least risk to greatest return.
	Corners []portfolio.Corner
	// Weights yields the index and value of each nonzero weight of corner k. It is called several times
	// for a corner, mostly in passes of rising k. Only a few corners' weights are held in memory at a time.
	Weights func(k int) iter.Seq2[int, float64]
	// Ray is nil, or the change of weights per unit of λ past the last corner; RayReturn is that of the return.
	Ray       []float64
	RayReturn float64

	// Held lists, as changes from Free, what binds between the first corner and the second.
	Held []Event
	// Events is nil, or lists for each corner what changes there as return rises.
	Events [][]Event

	// These portfolios are marked where they are not nil. Chosen and Current need not lie on the frontier.
	MinVariance, MaxSharpe, MaxInformationRatio, Chosen, Current *portfolio.Portfolio
	// Compared are other portfolios to mark against the frontier. Their weights are not used.
	Compared []NamedPortfolio
	// RiskFree is where the capital market line starts, and the base of Sharpe ratios.
	RiskFree float64
	// Hurdle, unless nil, replaces RiskFree as that base; see [portfolio.Market.Hurdle]. Information ratios need it.
	Hurdle  *float64
	Measure Measure
	// Tracking says that volatility is measured against a benchmark.
	Tracking bool
	// Unitless shows returns and volatilities as they are, and not as percentages.
	Unitless bool
	// Period is the span of time of returns and volatilities, as in "a year"; empty if unknown.
	Period string

	// chosenName is what a report calls Chosen.
	chosenName string
}

// forClient is true in a report, whose tables give the figures, and whose charts leave out corners and the market line.
func (f *Frontier) forClient() bool { return f.chosenName != "" }

// NamedPortfolio is a portfolio with its label.
type NamedPortfolio struct {
	Name string
	portfolio.Portfolio
}

// NewFrontier prepares a traced frontier, with its minimum-variance and maximum-Sharpe portfolios marked.
// rules are those it was traced under, or nil; they give Current, Tracking and Measure.
func NewFrontier(f *portfolio.Frontier, rules *portfolio.Rules, riskFree float64) *Frontier {
	m := f.Market()
	d := &Frontier{
		Assets: m.Assets(), Means: m.Mean(), Volatilities: m.Volatilities(),
		Corners: f.Corners, Weights: f.NonZero, Ray: f.Ray, RayReturn: f.RayReturn, RiskFree: riskFree, Hurdle: new(m.Hurdle(rules, riskFree)),
	}
	for k := range f.Corners {
		d.Events = append(d.Events, portfolioEvents(f.Events(k)))
	}
	ifFound := func(p portfolio.Portfolio, err error) *portfolio.Portfolio {
		if err != nil {
			return nil
		}
		return &p
	}
	d.MinVariance = ifFound(f.Choose(portfolio.Target{Kind: portfolio.MinVariance}))
	d.MaxSharpe = ifFound(f.Choose(portfolio.Target{Kind: portfolio.MaxSharpe, Value: riskFree}))
	if rules != nil {
		d.Tracking = slices.ContainsFunc(rules.Benchmark, func(w float64) bool { return w != 0 })
		if d.Measure.Measure = rules.Measure; d.Tracking && !d.label().Downside {
			d.MaxInformationRatio = ifFound(f.Choose(portfolio.Target{Kind: portfolio.MaxRatio, Value: riskFree}))
		}
		if slices.ContainsFunc(rules.Holding, func(w float64) bool { return w != 0 }) {
			d.Current = ifFound(m.Evaluate(rules.Holding, rules))
		}
	}
	d.Held = portfolioEvents(f.Held())
	return d
}

// A landmark is a portfolio that is marked by name.
type landmark struct {
	name string
	*portfolio.Portfolio
	shape  chart.Shape
	radius float64
	color  chart.Color
}

// point places a portfolio by the frontier's measure of risk.
func (f *Frontier) point(p *portfolio.Portfolio) chart.Point {
	return chart.Point{X: f.risk(portfolio.Corner{Volatility: p.Volatility, Risk: p.Risk}), Y: p.Return}
}

func (f *Frontier) risk(c portfolio.Corner) float64 {
	if f.Measure.Kind == portfolio.Semivariance || f.Measure.Kind == portfolio.CVaR {
		return c.Risk
	}
	return c.Volatility
}

func (f *Frontier) hurdle() float64 { return *cmp.Or(f.Hurdle, &f.RiskFree) }

// best is the portfolio with the greatest ratio of return above the hurdle to the risk on the chart, or nil.
func (f *Frontier) best() *portfolio.Portfolio {
	if f.Tracking && !f.label().Downside {
		return f.MaxInformationRatio
	}
	return f.MaxSharpe
}

func (f *Frontier) landmarks() []landmark {
	return slices.DeleteFunc([]landmark{
		{f.label().Least, f.MinVariance, chart.Diamond, 6, chart.Ink},
		{f.Measure.label(false, "").Best, f.MaxSharpe, chart.Star, 8, chart.Vermilion},
		{f.label().Best, f.MaxInformationRatio, chart.Star, 8, chart.Pink},
		{cmp.Or(f.chosenName, "Chosen"), f.Chosen, chart.Ring, 8.5, chart.Blue},
		{"Current", f.Current, chart.Triangle, 6.5, chart.Green},
	}, func(l landmark) bool { return l.Portfolio == nil })
}

// marked adds the compared portfolios to the landmarks, with less claim to room for their labels.
func (f *Frontier) marked() (all []landmark) {
	colors := []chart.Color{chart.Orange, chart.Pink, chart.Sky, chart.Muted}
	for k, c := range f.Compared {
		c.Weights = nil
		all = append(all, landmark{c.Name, &c.Portfolio, chart.Square, 3.6, colors[k%len(colors)]})
	}
	return append(all, f.landmarks()...)
}

func (f *Frontier) check() error {
	n := len(f.Assets)
	if n == 0 || len(f.Corners) == 0 || f.Weights == nil {
		return errors.New("cannot draw a frontier without assets, corners and weights")
	}
	errs := []error{
		checkOptional("the assets' means", f.Means, n), checkNumbers("the assets' volatilities", f.Volatilities, len(f.Means)),
		checkOptional("the assets' risks", f.Risks, len(f.Means)),
		checkOptional("the ray", f.Ray, n), checkFinite("the frontier", f.RayReturn, f.hurdle()), checkGroups(f.Groups, n),
	}
	for k, c := range f.Corners {
		end := c.Lambda[1]
		if k == len(f.Corners)-1 && len(f.Ray) == 0 {
			end = 0
		}
		if err := checkFinite("a corner", c.Return, c.Volatility, c.Risk, c.Lambda[0], end); err != nil {
			return err
		}
		if k > 0 && f.Corners[k-1].Return-c.Return > 1e-6*(math.Abs(c.Return)+c.Volatility) {
			return fmt.Errorf("cannot draw corner %d: its return is below that of the corner before", k)
		}
	}
	for _, l := range f.marked() {
		errs = append(errs, checkFinite(l.name, l.Return, l.Volatility, l.Risk), checkOptional(l.name, l.Weights, n))
	}
	if len(f.Ray) > 0 && f.RayReturn <= 0 {
		errs = append(errs, fmt.Errorf("cannot draw a ray whose return is %g: it must be positive", f.RayReturn))
	}
	return cmp.Or(errs...)
}

// A curve is a frontier made ready to draw. Piece k runs from knot k to knot k+1. The knots are the corners
// and, if there is a ray, a point some way along it; if not, the last piece has no length. A knot's Risk is set
// under every measure.
type curve struct {
	*Frontier
	measure risk.Label
	knots   []portfolio.Corner
	weights *featured
}

func (f *Frontier) prepare() (*curve, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	c := &curve{Frontier: f, measure: f.label(), knots: slices.Clone(f.Corners)}
	for k, corner := range f.Corners {
		c.knots[k].Risk = f.risk(corner)
	}
	t := &track{names: f.Assets, row: f.Weights}
	last, step := len(f.Corners)-1, f.rayStep()
	if end := c.knots[last]; step > 0 {
		rise, lambda := step*f.RayReturn, end.Lambda[1]+step
		risk := math.Sqrt(end.Risk*end.Risk + rise*(end.Lambda[1]+lambda))
		if c.measure.Linear {
			lambda, risk = end.Lambda[1], end.Risk+rise*end.Lambda[1]
		}
		c.knots = append(c.knots, portfolio.Corner{Lambda: [2]float64{lambda, lambda}, Return: end.Return + rise, Risk: risk})
		t.row = func(k int) iter.Seq2[int, float64] {
			if k > last {
				return nonZero(stepped(t.dense(last), step, f.Ray))
			}
			return f.Weights(k)
		}
	}
	highest := math.Inf(-1)
	for _, knot := range c.knots {
		highest = max(highest, knot.Return) // rounding may leave close corners out of order
		t.x = append(t.x, highest)
	}
	var err error
	c.weights, err = t.feature(profile.prominence)
	return c, err
}

// rayStep says how far to draw the ray: until risk has doubled, and past the best asset and every landmark.
func (f *Frontier) rayStep() float64 {
	if len(f.Ray) == 0 {
		return 0
	}
	end := f.Corners[len(f.Corners)-1]
	lambda, risk := end.Lambda[1], f.risk(end)
	rise := f.RayReturn * (math.Sqrt(lambda*lambda+3*risk*risk/f.RayReturn) - lambda)
	if f.label().Linear {
		if rise = math.Abs(end.Return); lambda > 0 {
			rise = math.Abs(risk) / lambda
		}
	}
	for _, mean := range f.Means {
		rise = max(rise, 1.1*(mean-end.Return))
	}
	for _, l := range f.marked() {
		rise = max(rise, 1.3*(l.Return-end.Return))
	}
	if rise <= 0 {
		return 1
	}
	return rise / f.RayReturn
}

// piece gives the return, squared risk and λ on piece k, as polynomials in the share s of the way along it.
// They follow from d(risk²) = 2λ·d(return). CVaR is not squared, and is linear in s.
func (c *curve) piece(k int) (ret, variance, lambda [3]float64) {
	from := c.knots[k]
	ret[0], variance[0], lambda[0] = from.Return, c.measure.Term(from.Risk), from.Lambda[0]
	if k+1 < len(c.knots) {
		to := c.knots[k+1]
		ret[1], lambda[0], lambda[1] = to.Return-from.Return, from.Lambda[1], to.Lambda[0]-from.Lambda[1]
		variance[1], variance[2] = 2*lambda[0]*ret[1], lambda[1]*ret[1]
		if c.measure.Linear {
			variance[1], variance[2] = to.Risk-from.Risk, 0
		}
	}
	return ret, variance, lambda
}

func evaluate(p [3]float64, s float64) float64 { return p[0] + s*(p[1]+s*p[2]) }

// at returns the risk and the return a share s of the way along piece k.
func (c *curve) at(k int, s float64) chart.Point {
	ret, variance, _ := c.piece(k)
	return chart.Point{X: c.measure.FromTerm(evaluate(variance, s)), Y: evaluate(ret, s)}
}

// locate finds the piece and the share of it at which the return is nearest to a target.
func (c *curve) locate(target float64) (k int, s float64) {
	x := c.weights.x
	k = max(sort.Search(len(c.Corners), func(k int) bool { return x[k] > target })-1, 0)
	if k+1 < len(x) && x[k+1] > x[k] {
		s = max(target-x[k], 0) / (x[k+1] - x[k])
	}
	return k, s
}

// returnAt gives the return at a risk within the curve's range.
func (c *curve) returnAt(risk float64) float64 {
	k := max(sort.Search(len(c.Corners), func(k int) bool { return c.knots[k].Risk > risk })-1, 0)
	ret, v, _ := c.piece(k)
	rise := max(c.measure.Term(risk)-v[0], 0)
	if root := v[1] + math.Sqrt(v[1]*v[1]+4*v[2]*rise); root > 0 {
		return evaluate(ret, min(2*rise/root, 1))
	}
	return ret[0]
}

func (c *curve) events(k int) []Event {
	if k < len(c.Events) {
		return c.Events[k]
	}
	return nil
}

func (c *curve) spells() []spell { return spells(c.Held, len(c.Corners), c.events) }
