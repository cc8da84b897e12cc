package document

import (
	"cmp"
	"encoding/json"
	"errors"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/portfolio"
)

// Trace is the result of trace.
type Trace struct {
	Head
	Assets      []string   `json:"assets"`
	Corners     *Corners   `json:"corners"`
	Ray         *Weights   `json:"ray"`
	RayReturn   float64    `json:"ray_return,omitzero"`
	MinVariance *Portfolio `json:"min_variance"`
	MaxSharpe   *Portfolio `json:"max_sharpe"`
	// MaxInformationRatio is for the variance against a benchmark.
	MaxInformationRatio *Portfolio `json:"max_information_ratio,omitzero"`
	Chosen              *Portfolio `json:"chosen"`
	Orders              *Orders    `json:"orders,omitzero"`
	// Current is the holdings, if any were given.
	Current   *Portfolio `json:"current"`
	Benchmark *Weights   `json:"benchmark,omitzero"`
	Compared  []Compared `json:"compared,omitzero"`

	Means        []float64 `json:"means"`
	Volatilities []float64 `json:"volatilities"`
	// Risks are the assets' own, under a downside measure.
	Risks    []float64 `json:"risks,omitzero"`
	RiskFree float64   `json:"risk_free"`
	// Hurdle is the return that ratios to risk are measured from. Older results have only RiskFree.
	Hurdle *float64 `json:"hurdle,omitzero"`
	// PriorMeans are the means before Views were blended in.
	Views      []View    `json:"views,omitzero"`
	PriorMeans []float64 `json:"prior_means,omitzero"`
	Setting
	// Held lists what binds between the first corner and the second. It is left out with the corners' weights.
	Held     []Event          `json:"held,omitzero"`
	Profile  *Profile         `json:"profile,omitzero"`
	Returns  *Histogram       `json:"returns,omitzero"`
	Method   activeset.Method `json:"method"`
	Residual float64          `json:"residual"`
	About
	Seconds TraceSeconds `json:"seconds"`

	frontier *portfolio.Frontier
	rules    *portfolio.Rules
	// riskless is the volatility that rounding alone can give a portfolio without risk.
	riskless float64
}

// TraceSeconds is the time that each stage took.
type TraceSeconds struct {
	Load     float64 `json:"load"`
	Estimate float64 `json:"estimate"`
	Trace    float64 `json:"trace"`
}

// Corner is a corner portfolio, with what changes there as λ rises.
type Corner struct {
	Lambda     [2]Extended `json:"lambda"`
	Return     float64     `json:"return"`
	Volatility float64     `json:"volatility"`
	Risk       *float64    `json:"risk,omitzero"`
	// Sharpe is given against a benchmark, where it does not follow from Volatility.
	Sharpe  *float64 `json:"sharpe,omitzero"`
	Weights *Weights `json:"weights,omitzero"`
	Events  []Event  `json:"events"`
}

func (c Corner) risk() float64 { return *cmp.Or(c.Risk, &c.Volatility) }

// Corners makes each corner when it is asked for, so that the weights of all are never held at once.
type Corners struct {
	count int
	at    func(k int) Corner
}

// Elements implements output.Streamer.
func (c *Corners) Elements() iter.Seq[any] {
	return func(yield func(any) bool) {
		for k := 0; k < c.count && yield(c.at(k)); k++ {
		}
	}
}

// UnmarshalJSON reads saved corners.
func (c *Corners) UnmarshalJSON(text []byte) error {
	var list []Corner
	err := json.Unmarshal(text, &list)
	c.count, c.at = len(list), func(k int) Corner { return list[k] }
	return err
}

// Portfolio is a portfolio of note.
type Portfolio struct {
	Return     float64 `json:"return"`
	Volatility float64 `json:"volatility"`
	// Risk, and Ratio of excess return to it, are for a downside measure. InformationRatio is for a benchmark.
	// Sharpe is always by total volatility.
	Risk             *float64 `json:"risk,omitzero"`
	Ratio            *float64 `json:"ratio,omitzero"`
	InformationRatio *float64 `json:"information_ratio,omitzero"`
	Sharpe           *float64 `json:"sharpe"`
	Lambda           *float64 `json:"lambda"`
	Weights          *Weights `json:"weights"`
	// Target says in words how a chosen portfolio was picked.
	Target string `json:"target,omitzero"`
	// Gap is the proven gap of a search for few holdings.
	Gap        *Extended `json:"gap,omitzero"`
	Proven     *bool     `json:"proven,omitzero"`
	Turnover   *float64  `json:"turnover,omitzero"`
	RiskShares *Weights  `json:"risk_shares,omitzero"`
	Groups     []Share   `json:"groups,omitzero"`
	Binding    []Binding `json:"binding,omitzero"`
	// For holdings and well-known portfolios: how far the frontier lies above, at the same risk, and to the left, at the
	// same return. Each is nil where the frontier does not reach. Broken says which rules the portfolio does not keep.
	ReturnGivenUp *float64 `json:"return_given_up,omitzero"`
	ExtraRisk     *float64 `json:"extra_risk,omitzero"`
	Broken        []string `json:"broken,omitzero"`
}

func (p *Portfolio) risk() float64 { return *cmp.Or(p.Risk, &p.Volatility) }

// View is a view, as in portfolio.View, with the expected return of its portfolio before and after all views are blended in.
type View struct {
	Text       string  `json:"view"`
	Return     float64 `json:"return"`
	Confidence float64 `json:"confidence,omitzero"`
	Deviation  float64 `json:"deviation,omitzero"`
	Before     float64 `json:"before"`
	After      float64 `json:"after"`
}

// RecordViews adds the views, as they were written, and the means that they moved.
func (d *Trace) RecordViews(views []portfolio.View, texts []string, prior []float64) {
	d.PriorMeans = prior
	for k, v := range views {
		if v.Deviation == 0 && v.Confidence == 0 {
			v.Confidence = 0.5
		}
		d.Views = append(d.Views, View{texts[k], v.Return, v.Confidence, v.Deviation, floats.Dot(v.Weights, prior), floats.Dot(v.Weights, d.Means)})
	}
}

// Share is a group's part of a portfolio and of its risk.
type Share struct {
	Attribute string  `json:"attribute"`
	Group     string  `json:"group"`
	Weight    float64 `json:"weight"`
	RiskShare float64 `json:"risk_share"`
}

// Binding is a rule that binds, as in portfolio.Binding.
type Binding struct {
	Name       string             `json:"name"`
	Kind       portfolio.RuleKind `json:"kind"`
	Side       activeset.State    `json:"side"`
	Value      float64            `json:"value"`
	Multiplier float64            `json:"multiplier"`
	Price      Extended           `json:"shadow_price"`
	Text       string             `json:"text"`
}

// NewTrace records a frontier. Without weights, it leaves out all that grows with corners times assets,
// and the details of the portfolios of least risk and best Sharpe ratio.
func NewTrace(f *portfolio.Frontier, rules *portfolio.Rules, setting Setting, riskFree float64, withWeights bool) (*Trace, error) {
	market := f.Market()
	assets := market.Assets()
	d := &Trace{
		Head: Head{Format, "trace"}, Assets: assets, Ray: NewWeights(assets, f.Ray), RayReturn: f.RayReturn,
		Means: market.Mean(), Volatilities: market.Volatilities(), RiskFree: riskFree, Hurdle: new(market.Hurdle(rules, riskFree)), Setting: setting,
		Benchmark: NewWeights(assets, rules.Benchmark), Method: f.Method, Residual: f.Residual, frontier: f, rules: rules,
	}
	d.setRiskless()
	sharpes := d.cornerSharpes()
	d.Corners = &Corners{len(f.Corners), func(k int) Corner {
		c := f.Corners[k]
		corner := Corner{
			Lambda: [2]Extended{Extended(c.Lambda[0]), Extended(c.Lambda[1])},
			Return: c.Return, Volatility: c.Volatility, Risk: d.downside(c.Risk), Sharpe: sharpes[k], Events: convert(f.Events(k), ruleEvent),
		}
		if withWeights {
			corner.Weights = &Weights{assets: assets, nonZero: f.NonZero(k)}
		}
		return corner
	}}
	if withWeights {
		d.Profile = d.newProfile()
		d.Held = convert(f.Held(), ruleEvent)
	}

	pick := func(kind portfolio.TargetKind) (*Portfolio, error) {
		p, err := f.Choose(portfolio.Target{Kind: kind, Value: riskFree})
		switch {
		case errors.Is(err, portfolio.ErrUnreachable):
			return nil, nil
		case err != nil:
			return nil, err
		case withWeights:
			return d.Describe(p)
		}
		return d.outline(p), nil
	}
	var errs [4]error
	d.MinVariance, errs[0] = pick(portfolio.MinVariance)
	d.MaxSharpe, errs[1] = pick(portfolio.MaxSharpe)
	if d.hasInformationRatio() {
		d.MaxInformationRatio, errs[3] = pick(portfolio.MaxRatio)
	}
	if slices.ContainsFunc(rules.Holding, func(w float64) bool { return w != 0 }) {
		d.Current, errs[2] = d.place(rules.Holding, portfolio.Cardinality{})
	}
	return d, errors.Join(errs[:]...)
}

func (d *Trace) outline(p portfolio.Portfolio) *Portfolio {
	outline := &Portfolio{
		Return: p.Return, Volatility: p.Volatility, Weights: NewWeights(d.Assets, p.Weights),
		Risk: d.downside(p.Risk), Sharpe: d.sharpe(p), Lambda: finite(p.Lambda),
	}
	if ratio := finite(d.ratio(p.Return, p.Risk)); d.Measure != "" {
		outline.Ratio = ratio
	} else if d.Tracking {
		outline.InformationRatio = ratio
	}
	if d.rules.Holding != nil {
		outline.Turnover = new(floats.Distance(p.Weights, d.rules.Holding, 1))
	}
	return outline
}

func (d *Trace) setRiskless() {
	for _, volatility := range d.Volatilities {
		d.riskless = max(d.riskless, 1e-8*volatility)
	}
}

// sharpe is nil for a portfolio without risk.
func (d *Trace) sharpe(p portfolio.Portfolio) *float64 {
	market, absolute := d.frontier.Market(), &portfolio.Rules{Budget: d.rules.Budget}
	total := p
	if d.Tracking {
		total, _ = market.Evaluate(p.Weights, absolute) // these rules ask less than the traced ones
	}
	if min(p.Volatility, total.Volatility) <= d.riskless {
		return nil
	}
	return finite((p.Return - market.Hurdle(absolute, d.RiskFree)) / total.Volatility)
}

// hasRatio is false of an older result against a benchmark, which did not save the benchmark's return.
func (d *Trace) hasRatio() bool { return d.Hurdle != nil || !d.Tracking }

func (d *Trace) hasInformationRatio() bool { return d.Tracking && d.Measure == "" && d.hasRatio() }

// ratio is the excess return for each unit of risk, or NaN without risk.
func (d *Trace) ratio(mean, risk float64) float64 {
	if risk <= d.riskless || !d.hasRatio() {
		return math.NaN()
	}
	return (mean - *cmp.Or(d.Hurdle, &d.RiskFree)) / risk
}

// best is the portfolio of greatest ratio, or nil.
func (d *Trace) best() *Portfolio {
	if d.hasInformationRatio() {
		return d.MaxInformationRatio
	}
	return d.MaxSharpe
}

// focus is the portfolio that a report is about. It is nil if another program saved the result with nothing but corners.
func (d *Trace) focus() *Portfolio { return cmp.Or(d.Chosen, d.best(), d.MinVariance) }

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// Describe records a portfolio with its shares of risk and, unless its λ is NaN because it lies off
// the frontier, the rules that bind at it. It needs a Trace from NewTrace.
func (d *Trace) Describe(p portfolio.Portfolio) (*Portfolio, error) {
	shares, err := d.frontier.Market().RiskShares(p.Weights, d.rules)
	if err != nil {
		return nil, err
	}
	described := d.outline(p)
	described.RiskShares = NewWeights(d.Assets, shares)
	for _, grouping := range d.Groups {
		described.Groups = append(described.Groups, grouping.shares(p.Weights, shares)...)
	}
	if !math.IsNaN(p.Lambda) {
		described.Binding = convert(d.frontier.Binding(p), func(b portfolio.Binding) Binding {
			return Binding{b.Name, b.Kind, b.Side, b.Value, b.Multiplier, Extended(b.Price), b.Text}
		})
	}
	return described, nil
}

func (g Grouping) shares(weights, riskShares []float64) []Share {
	var shares []Share
	position := make(map[string]int)
	for i, group := range g.Values {
		k, seen := position[group]
		if !seen {
			k, position[group] = len(shares), len(shares)
			shares = append(shares, Share{Attribute: g.Attribute, Group: group})
		}
		shares[k].Weight += weights[i]
		shares[k].RiskShare += riskShares[i]
	}
	return shares
}

// Refusal is printed by trace and vary, in place of a result, where the rules allow no frontier.
type Refusal struct {
	Head
	Status   activeset.Status `json:"status"`
	Reason   string           `json:"reason"`
	Conflict []string         `json:"conflict,omitzero"`
}
