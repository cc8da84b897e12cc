package document

import (
	"fmt"
	"io"
	"iter"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// Estimate is the result of estimate. It has either Covariance or the parts of a factor model.
type Estimate struct {
	Head
	Assets           []string    `json:"assets"`
	Means            []float64   `json:"means"`
	Volatilities     []float64   `json:"volatilities"`
	Covariance       *matrixRows `json:"covariance,omitzero"`
	Factors          []string    `json:"factors,omitzero"`
	Loadings         *matrixRows `json:"loadings,omitzero"`
	FactorCovariance *matrixRows `json:"factor_covariance,omitzero"`
	Specific         []float64   `json:"specific_variances,omitzero"`
	Period           string      `json:"period"`
	About

	setting Setting
}

// matrixRows is a matrix that is written a row at a time.
type matrixRows struct{ mat.Matrix }

// Elements implements output.Streamer.
func (m *matrixRows) Elements() iter.Seq[any] {
	return func(yield func(any) bool) {
		rows, _ := m.Dims()
		for i := 0; i < rows && yield(mat.Row(nil, i, m.Matrix)); i++ {
		}
	}
}

// NewEstimate records a market. factors names those of a factor model, or is nil for principal components.
func NewEstimate(m *portfolio.Market, factors []string, setting Setting, about About) *Estimate {
	d := &Estimate{Head: Head{Format, "estimate"}, Assets: m.Assets(), Means: m.Mean(), Volatilities: m.Volatilities(),
		Factors: factors, Period: setting.Period, About: about, setting: setting}
	model, ok := m.Risk().(*activeset.LowRank)
	if !ok {
		d.Covariance = &matrixRows{m.Risk()}
		return d
	}
	loadings, core, specific := model.Parts()
	d.Loadings, d.FactorCovariance, d.Specific = &matrixRows{loadings}, &matrixRows{core}, specific
	for len(d.Factors) < core.SymmetricDim() {
		d.Factors = append(d.Factors, fmt.Sprint("PC", len(d.Factors)+1))
	}
	return d
}

// Tables returns the market as the files that trace reads, each named for its flag.
func (d *Estimate) Tables() []output.Sheet {
	table := func(name, corner string, rows, columns []string, values mat.Matrix) output.Sheet {
		return output.Sheet{Name: name, Header: append([]string{corner}, columns...), Rows: func(yield func([]any) bool) {
			for i := 0; i < len(rows) && yield([]any{rows[i], mat.Row(nil, i, values)}); i++ {
			}
		}}
	}
	means := table("mean", "asset", d.Assets, []string{"mean"}, mat.NewVecDense(len(d.Means), d.Means))
	if d.Covariance != nil {
		return []output.Sheet{means, table("cov", "asset", d.Assets, d.Assets, d.Covariance.Matrix)}
	}
	return []output.Sheet{means,
		table("loadings", "asset", d.Assets, d.Factors, d.Loadings.Matrix),
		table("factor-cov", "factor", d.Factors, d.Factors, d.FactorCovariance.Matrix),
		table("specific", "asset", d.Assets, []string{"variance"}, mat.NewVecDense(len(d.Specific), d.Specific))}
}

// Output returns the forms of the estimate.
func (d *Estimate) Output() *output.Document {
	return &output.Document{Text: d.print, JSON: d, Figure: d.figure, Sheets: func() []output.Sheet { return append(d.Tables(), d.Sheet()) }}
}

func (d *Estimate) print(t *output.Text) {
	const shown = 25
	t.Line("Means and risk of %s", output.Count(len(d.Assets), "asset"))
	d.Print(t)
	rows := [][]string{{"Asset", "Mean", "Volatility"}}
	for i, asset := range d.Assets[:min(shown, len(d.Assets))] {
		rows = append(rows, []string{asset, d.setting.show(d.Means[i]), d.setting.show(d.Volatilities[i])})
	}
	if others := len(d.Assets) - shown; others > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d more (--dir and --json have all)", others)})
	}
	t.Gap()
	t.Table("lrr", rows)
}

func (d *Estimate) figure(w io.Writer, _, format string) error {
	bars := plots.Bars{Title: "Estimated means and volatilities", Label: "Mean and volatility", Percent: !d.setting.Unitless,
		Names: d.Assets, Series: []plots.Series{{Name: "Mean", Values: d.Means}, {Name: "Volatility", Values: d.Volatilities}}}
	if d.Period != "" {
		bars.Label += ", " + d.Period
	}
	figure, err := bars.Figure()
	if err != nil {
		return err
	}
	return d.draw(w, figure, format)
}
