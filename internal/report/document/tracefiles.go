package document

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/paper"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

func (d *Trace) hasWeights() bool { return d.Corners.at(0).Weights != nil }

func (d *Trace) sheets() []output.Sheet {
	sheets := []output.Sheet{d.cornerSheet(), d.weightSheet(), d.eventSheet(), d.ruleSheet(), d.groupSheet(),
		d.Sheet([]any{"method", string(d.Method)}, []any{"worst residual", d.Residual})}
	if d.Compared != nil {
		sheets = append(sheets, d.comparedSheet())
	}
	if d.hasInformationRatio() {
		sheets = append(sheets, d.benchmarkSheet())
	}
	return sheets
}

// listedRatio is that of the corners' sheet, which stays the Sharpe ratio against a benchmark too.
func (d *Trace) listedRatio(mean, risk float64, sharpe *float64) float64 {
	if d.hasInformationRatio() {
		return *cmp.Or(sharpe, new(math.NaN()))
	}
	return d.ratio(mean, risk)
}

// benchmarkSheet sets each corner and each portfolio of note against the benchmark.
func (d *Trace) benchmarkSheet() output.Sheet {
	var rows [][]any
	add := func(name any, mean, risk float64) {
		rows = append(rows, []any{name, mean - *d.Hurdle, risk, d.ratio(mean, risk)})
	}
	for k := range d.Corners.count {
		c := d.Corners.at(k)
		add(k+1, c.Return, c.Volatility)
	}
	for _, p := range d.sheetPortfolios() {
		add(p.key, p.Return, p.Volatility)
	}
	return output.Sheet{Name: "benchmark", Header: []string{"portfolio", "excess_return", "tracking_error", "information_ratio"},
		Rows: slices.Values(rows), Formats: []string{"", d.rateFormat(), d.rateFormat(), "0.000"}}
}

// sheetPortfolios puts that of the best information ratio last, so that the others keep the places that scripts know.
func (d *Trace) sheetPortfolios() []titled {
	all := d.portfolios()
	if k := slices.IndexFunc(all, func(p titled) bool { return p.Portfolio == d.MaxInformationRatio }); k >= 0 {
		return slices.Concat(all[:k], all[k+1:], all[k:k+1])
	}
	return all
}

// cornerSheet has a row for each corner, then one for the ray and for each portfolio of note.
func (d *Trace) cornerSheet() output.Sheet {
	ratio, rayUnit := "sharpe", "lambda"
	if d.Measure != "" {
		ratio = "ratio"
	}
	if d.label().Linear {
		rayUnit = "return"
	}
	header := slices.Concat([]string{"portfolio", "lambda_from", "lambda_to", "return"}, d.riskColumns(), []string{ratio, "changes"})
	risks := func(risk, volatility float64) []float64 { return withVolatility(&d.Setting, risk, volatility) }
	weights := func(*Weights) []float64 { return nil }
	if d.hasWeights() {
		header, weights = append(header, d.Assets...), (*Weights).dense
	}
	rows := func(yield func([]any) bool) {
		for k := range d.Corners.count {
			c := d.Corners.at(k)
			if !yield([]any{k + 1, float64(c.Lambda[0]), float64(c.Lambda[1]), c.Return, risks(c.risk(), c.Volatility), d.listedRatio(c.Return, c.risk(), c.Sharpe),
				strings.Join(convert(c.Events, Event.String), "; "), weights(c.Weights)}) {
				return
			}
		}
		if d.Ray != nil && !yield([]any{"ray", nil, nil, d.RayReturn, risks(math.NaN(), math.NaN()), nil,
			"change per unit of " + rayUnit + " past the last corner", weights(d.Ray)}) {
			return
		}
		for _, p := range d.sheetPortfolios() {
			lambda := *cmp.Or(p.Lambda, new(math.NaN()))
			if !yield([]any{p.key, lambda, lambda, p.Return, risks(p.risk(), p.Volatility), d.listedRatio(p.Return, p.risk(), p.Sharpe), nil, weights(p.Weights)}) {
				return
			}
		}
	}
	return output.Sheet{Name: "corners", Header: header, Rows: rows,
		Formats: slices.Concat([]string{"", "", ""}, d.rateFormats(), []string{"0.000", "", output.PercentFormat})}
}

// weightSheet has a row for each asset, with its weight in each portfolio of note.
func (d *Trace) weightSheet() output.Sheet {
	header, columns := []string{"asset", "mean", "volatility"}, [][]float64{d.Means, d.Volatilities}
	if d.Risks != nil {
		header, columns = append(header, "risk"), append(columns, d.Risks)
	}
	for _, p := range d.sheetPortfolios() {
		header, columns = append(header, p.key), append(columns, p.Weights.dense())
		if p.RiskShares != nil && p.Portfolio != d.Current { // a column for those would move the ones that scripts read
			header, columns = append(header, p.key+"_risk_share"), append(columns, p.RiskShares.dense())
		}
	}
	rows := func(yield func([]any) bool) {
		for i, asset := range d.Assets {
			if !yield([]any{asset, convert(columns, func(column []float64) float64 { return element(column, i, math.NaN()) })}) {
				return
			}
		}
	}
	return output.Sheet{Name: "weights", Header: header, Rows: rows, Formats: []string{"", d.rateFormat(), d.rateFormat(), output.PercentFormat}}
}

func (d *Trace) eventSheet() output.Sheet {
	rows := func(yield func([]any) bool) {
		for k := range d.Corners.count {
			c := d.Corners.at(k)
			for _, e := range c.Events {
				if !yield([]any{k + 1, c.Return, withVolatility(&d.Setting, c.risk(), c.Volatility), e.Name, e.Kind, string(e.From), string(e.To), e.String()}) {
					return
				}
			}
		}
	}
	header := slices.Concat([]string{"corner", "return"}, d.riskColumns(), []string{"name", "kind", "from", "to", "text"})
	return output.Sheet{Name: "events", Header: header, Rows: rows, Formats: slices.Concat([]string{""}, d.rateFormats(), []string{""})}
}

func (d *Trace) ruleSheet() output.Sheet {
	rows := func(yield func([]any) bool) {
		for _, p := range d.portfolios() {
			for _, b := range p.Binding {
				if !yield([]any{p.key, b.Name, string(b.Kind), string(b.Side), b.Value, b.Multiplier, float64(b.Price), b.Text}) {
					return
				}
			}
		}
	}
	return output.Sheet{Name: "binding", Header: []string{"portfolio", "name", "kind", "side", "value", "multiplier", "shadow_price", "text"}, Rows: rows}
}

func (d *Trace) groupSheet() output.Sheet {
	var rows [][]any
	for _, p := range slices.DeleteFunc(d.portfolios(), func(p titled) bool { return p.Portfolio == d.Current }) {
		for _, s := range p.Groups {
			rows = append(rows, []any{p.key, s.Attribute, s.Group, s.Weight, s.RiskShare})
		}
	}
	return output.Sheet{Name: "groups", Header: []string{"portfolio", "attribute", "group", "weight", "risk_share"}, Rows: slices.Values(rows),
		Formats: []string{"", "", "", output.PercentFormat}}
}

// NeedsWeights reports whether a plot of trace shows the corners' weights.
func NeedsWeights(plot string) bool {
	return slices.Contains([]plots.View{plots.WeightsView, plots.GroupsView, plots.LimitsView}, plots.View(plot))
}

// ErrNoWeights says that a picture needs what --no-weights leaves out.
var ErrNoWeights = errors.New("only the frontier plot can be drawn without the corners' weights; trace without --no-weights")

func (d *Trace) plotted() *plots.Frontier {
	f := &plots.Frontier{
		Assets: d.Assets, Means: d.Means, Volatilities: d.Volatilities, Risks: d.Risks, Groups: d.drawnGroups(),
		Ray: d.Ray.dense(), RayReturn: d.RayReturn, Held: convert(d.Held, Event.plotted),
		MinVariance: d.MinVariance.plotted(), MaxSharpe: d.MaxSharpe.plotted(), Chosen: d.Chosen.plotted(), Current: d.Current.plotted(),
		Compared: convert(d.Compared, Compared.plotted), RiskFree: d.RiskFree, Hurdle: d.Hurdle, Measure: d.drawnMeasure(),
		Tracking: d.Tracking, Unitless: d.Unitless, Period: d.Period,
	}
	if d.best() != d.MaxSharpe {
		f.MaxSharpe, f.MaxInformationRatio = nil, d.best().plotted()
	}
	weights := make([]*Weights, d.Corners.count)
	for k := range weights {
		c := d.Corners.at(k)
		lambda := [2]float64{float64(c.Lambda[0]), float64(c.Lambda[1])}
		f.Corners = append(f.Corners, portfolio.Corner{Lambda: lambda, Return: c.Return, Volatility: c.Volatility, Risk: c.risk()})
		f.Events = append(f.Events, convert(c.Events, Event.plotted))
		weights[k] = cmp.Or(c.Weights, NewWeights(nil, []float64{}))
	}
	f.Weights = func(k int) iter.Seq2[int, float64] { return weights[k].nonZero }
	return f
}

func (p *Portfolio) plotted() *portfolio.Portfolio {
	if p == nil {
		return nil
	}
	return &portfolio.Portfolio{Lambda: *cmp.Or(p.Lambda, new(math.NaN())), Return: p.Return, Volatility: p.Volatility, Risk: p.risk(), Weights: p.Weights.dense()}
}

func (d *Trace) figure(w io.Writer, plot, format string) error {
	if plot == ReportPlot {
		return d.writeReport(w)
	} else if plot == ReturnsPlot {
		return d.drawReturns(w, format)
	} else if !d.hasWeights() && NeedsWeights(plot) {
		return ErrNoWeights
	}
	figure, err := d.plotted().Figure(plots.View(plot))
	if err != nil {
		return err
	}
	return d.draw(w, figure, format)
}

func (d *Trace) writeSummary(book *excelize.File, sheet string) error {
	summary := &paper.Document{Title: cmp.Or(d.Title, "Efficient frontier"), Sections: []paper.Section{d.assumptionSection()}}
	if d.focus() != nil {
		summary = d.newProposal().document()
	}
	return summary.WriteSheet(book, sheet)
}
