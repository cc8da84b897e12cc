package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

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
	Unitless         bool        `json:"unitless,omitzero"`
	About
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

// UnmarshalJSON reads saved rows.
func (m *matrixRows) UnmarshalJSON(text []byte) error {
	var rows [][]float64
	if err := json.Unmarshal(text, &rows); err != nil {
		return err
	}
	if len(rows) == 0 || slices.ContainsFunc(rows, func(row []float64) bool { return len(row) == 0 || len(row) != len(rows[0]) }) {
		return errors.New("a matrix must have rows, all of one length")
	}
	m.Matrix = mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	return nil
}

func (m *matrixRows) is(rows, columns int) bool {
	if m == nil {
		return false
	}
	r, c := m.Dims()
	return r == rows && c == columns
}

func (d *Estimate) check() error {
	n, k := len(d.Assets), len(d.Factors)
	factorModel := d.Covariance == nil && d.Loadings.is(n, k) && d.FactorCovariance.is(k, k) && len(d.Specific) == n
	if len(d.Means) != n || len(d.Volatilities) != n || !d.Covariance.is(n, n) && !factorModel {
		return fmt.Errorf("it must have means, volatilities, and a covariance or a factor model, for %s", output.Count(n, "asset"))
	}
	return nil
}

// NewEstimate records a market. factors names those of a factor model, or is nil for principal components.
func NewEstimate(m *portfolio.Market, factors []string, setting Setting, about About) *Estimate {
	d := &Estimate{Head: Head{Format, "estimate"}, Assets: m.Assets(), Means: m.Mean(), Volatilities: m.Volatilities(),
		Factors: factors, Period: setting.Period, Unitless: setting.Unitless, About: about}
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
	setting := Setting{Unitless: d.Unitless}
	t.Line("Means and risk of %s", output.Count(len(d.Assets), "asset"))
	d.Print(t)
	rows := [][]string{{"Asset", "Mean", "Volatility"}}
	for i, asset := range d.Assets[:min(shown, len(d.Assets))] {
		rows = append(rows, []string{asset, setting.show(d.Means[i]), setting.show(d.Volatilities[i])})
	}
	if others := len(d.Assets) - shown; others > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d more (--dir and --json have all)", others)})
	}
	t.Gap()
	t.Table("lrr", rows)
}

func (d *Estimate) figure(w io.Writer, _, format string) error {
	bars := plots.Bars{Title: "Estimated means and volatilities", Label: "Mean and volatility", Percent: !d.Unitless,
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
