package market

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

func (m *Market) readFactorModel(files Files, assets *keyed.Index, origin string) error {
	source, err := files.Loadings.Open()
	if err != nil {
		return err
	}
	defer source.Close()
	if !m.streamLoadings(source, assets) {
		if err := m.readLoadings(source, assets, origin); err != nil {
			return err
		}
	}
	core, err := readCovariance(files.FactorCov, keyed.NewIndex(m.Factors, len(m.Factors)), source.Name, &m.Remarks)
	if err != nil {
		return err
	}
	specific, err := m.readSpecific(files.Specific, assets, origin)
	if err != nil {
		return err
	}
	m.Rounding, m.RiskFile = core.rounding, files.FactorCov.Name
	m.Risk, err = activeset.NewLowRank(m.Loadings, core.matrix(), specific)
	return err
}

// streamLoadings reads a clean file on all cores. On any fault it is false, and readLoadings takes over.
func (m *Market) streamLoadings(source *table.Source, assets *keyed.Index) bool {
	grid := source.Grid()
	if grid == nil || assets.InUse*len(grid.Header) > table.MaxCells {
		return false
	}
	factors, folded := grid.Header[1:], map[string]bool{}
	for _, name := range grid.Header {
		folded[strings.ToLower(name)] = true
	}
	if len(folded) < len(grid.Header) || slices.Contains(factors, "") || slices.ContainsFunc(factors, table.IsFraction) {
		return false
	}
	loadings, seen := mat.NewDense(assets.InUse, len(factors), nil), newRoll(len(assets.Names))
	_, clean := grid.Scan(func(name string, values []float64) bool {
		i, found := assets.Exact[name]
		if !found || !seen.call(i) {
			return false
		}
		if i < assets.InUse {
			copy(loadings.RawRowView(i), values)
		}
		return true
	})
	m.Factors, m.Loadings = factors, loadings
	return clean && seen.complete(assets.InUse)
}

func (m *Market) readLoadings(source *table.Source, assets *keyed.Index, origin string) error {
	t, err := source.TableAs(table.MarketRole)
	if err != nil {
		return err
	}
	f, err := t.Frame()
	if err == nil && hasAssetsAcross(f, assets) {
		f, err = turn(f)
	}
	if err != nil {
		return err
	}
	m.Add(t.Notes, nil)
	k := keyed.New(f, assets)
	columns := slices.DeleteFunc(k.Others(), func(j int) bool { return !table.HasNumbers(k.Body, j) && table.HasText(k.Body, j) })
	if len(columns) == 0 || isData(f.Header, f.Columns) && slices.ContainsFunc(f.Header.Cells, table.IsFraction) {
		return f.Errorf(f.Header, "the first row is %s; loadings need a header that names the factors, as in asset,market,value", f.Header.Text())
	}
	rowOf, errRows := k.MatchAll(assets, origin, &m.Remarks)
	numbers, errNumbers := k.Numbers(k.Body, columns)
	if err := cmp.Or(k.CheckHeader(k.Key), errRows, errNumbers); err != nil {
		return err
	}
	if len(rowOf)*len(columns) > table.MaxCells {
		return f.Errorf(f.Header, "%d factors for %d assets are past the limit of %d cells", len(columns), len(rowOf), table.MaxCells)
	}
	m.Factors, m.Loadings = make([]string, len(columns)), mat.NewDense(len(rowOf), len(columns), nil)
	for p, j := range columns {
		m.Factors[p] = strings.Clone(k.Header.Cell(j))
	}
	for i, row := range rowOf {
		for p, j := range columns {
			n, err := table.Finite(k.Table, numbers, k.Body[row], j, func() string { return "the loading of " + assets.Names[i] + " on " + m.Factors[p] })
			if err != nil {
				return err
			}
			m.Loadings.Set(i, p, n.Value)
		}
	}
	return nil
}

// hasAssetsAcross recognises a table with a column, not a row, for each asset.
func hasAssetsAcross(f *table.Frame, assets *keyed.Index) bool {
	if len(f.Body) == 0 {
		return false
	}
	_, across := assets.Exact[f.Header.Cell(f.Header.Extent()-1)]
	_, down := assets.Find(f.Body[0].Cell(keyed.New(f, assets).Key))
	return across && !down
}

func (m *Market) readSpecific(file table.File, assets *keyed.Index, origin string) ([]float64, error) {
	v, err := openVector(file, "specific variance", slices.Concat(varianceWords, volatilityWords), assets)
	if err != nil {
		return nil, err
	}
	m.Add(v.Notes, nil)
	rows, err := v.MatchAll(assets, origin, &m.Remarks)
	if err != nil {
		return nil, err
	}
	values, err := v.read(rows)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(values, func(x float64) bool { return x < 0 }); i >= 0 {
		return nil, v.CellErrorf(v.Body[rows[i]], v.values, "the specific variance of %s is %v; it cannot be negative", assets.Names[i], values[i])
	}
	if header := v.Header.Cell(v.values); isVolatility(header) {
		m.Note("%s: the column %s holds volatilities, which are squared; to give variances, head it variance", v.Name, header)
		for i := range values {
			values[i] *= values[i]
		}
	}
	return values, nil
}
