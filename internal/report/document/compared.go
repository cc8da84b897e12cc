package document

import (
	"errors"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/finance/compare"
	"github.com/frontier/frontier/internal/finance/holdings"
	"github.com/frontier/frontier/internal/finance/mandate"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// Compared is a well-known portfolio, placed against the frontier.
type Compared struct {
	Name portfolio.Allocation `json:"name"`
	Portfolio
}

func (c Compared) title() string { return compare.Method(c.Name).Title() }

func (c Compared) plotted() plots.NamedPortfolio {
	return plots.NamedPortfolio{Name: c.title(), Portfolio: *c.Portfolio.plotted()}
}

const beyondFrontierNote = "A negative figure or a dash means that, by breaking a rule, the portfolio goes where the frontier cannot."

func (c Compared) beyondFrontier() bool {
	return !(orNaN(c.ReturnGivenUp) >= 0 && orNaN(c.ExtraRisk) >= 0)
}

func orNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}

// Compare adds a well-known portfolio. It needs a Trace from NewTrace.
func (d *Trace) Compare(name portfolio.Allocation, weights []float64, few portfolio.Cardinality) error {
	placed, err := d.place(weights, few)
	if err == nil {
		d.Compared = append(d.Compared, Compared{name, *placed})
	}
	return err
}

// place describes weights that need not lie on the frontier, with what they give up and the rules that they break.
func (d *Trace) place(weights []float64, few portfolio.Cardinality) (*Portfolio, error) {
	p, err := d.frontier.Market().Evaluate(weights, d.rules)
	if err != nil {
		return nil, err
	}
	placed, err := d.Describe(p)
	if err != nil {
		return nil, err
	}
	// A shortfall within rounding of zero would otherwise show as a gain.
	shortfall := func(x float64) *float64 {
		if math.Abs(x) < 1e-9*(math.Abs(p.Return)+p.Volatility) {
			x = 0
		}
		return &x
	}
	var errs [2]error
	var best portfolio.Portfolio
	if best, errs[0] = d.frontier.Choose(portfolio.Target{Kind: portfolio.TargetRisk, Value: p.Risk}); errs[0] == nil {
		placed.ReturnGivenUp = shortfall(best.Return - p.Return)
	}
	if best, errs[1] = d.frontier.Choose(portfolio.Target{Kind: portfolio.TargetReturn, Value: p.Return}); errs[1] == nil {
		placed.ExtraRisk = shortfall(p.Risk - best.Risk)
	}
	for _, err := range errs {
		if err != nil && !errors.Is(err, portfolio.ErrUnreachable) {
			return nil, err
		}
	}
	r := d.rules
	before := r.Holding
	if before == nil {
		before = make([]float64, len(weights))
	}
	placed.Broken = append([]string{}, holdings.BrokenRules(d.Assets, weights, before, &mandate.Rules{
		Lower: r.Lower, Upper: r.Upper, MaxTurnover: r.MaxTurnover, MaxLeverage: r.MaxLeverage,
		Limits: convert(r.Limits, func(l portfolio.Limit) mandate.Limit { return mandate.Limit(l) }),
	}, holdings.Cardinality(few))...)
	return placed, nil
}

func (d *Trace) printCompared(t *output.Text) {
	if d.Compared == nil {
		return
	}
	rows := [][]string{slices.Concat([]string{"Against the frontier", "Return"}, d.riskHeadings(), []string{"Return given up", "Extra risk"})}
	var remarks [][]string
	beyond := false
	for _, c := range d.Compared {
		rows = append(rows, slices.Concat([]string{c.title(), d.show(c.Return)}, d.showRisks(c.risk(), c.Volatility),
			[]string{d.show(orNaN(c.ReturnGivenUp)), d.show(orNaN(c.ExtraRisk))}))
		if beyond = beyond || c.beyondFrontier(); len(c.Broken) > 0 {
			remarks = append(remarks, []string{c.title() + " breaks " + brokenRules(c.Broken) + "."})
		}
	}
	if beyond {
		remarks = append(remarks, []string{beyondFrontierNote})
	}
	t.Gap()
	t.Table("lrrrrr", append(rows, remarks...))
}

func (d *Trace) comparedSheet() output.Sheet {
	rows := func(yield func([]any) bool) {
		for _, c := range d.Compared {
			if !yield([]any{string(c.Name), c.Return, c.risk(), orNaN(c.ReturnGivenUp), orNaN(c.ExtraRisk), output.List(c.Broken, 20, "; ")}) {
				return
			}
		}
	}
	return output.Sheet{Name: "compared", Header: []string{"portfolio", "return", "risk", "return_given_up", "extra_risk", "broken"},
		Formats: []string{"", d.rateFormat(), d.rateFormat(), d.rateFormat(), d.rateFormat(), ""}, Rows: rows}
}
