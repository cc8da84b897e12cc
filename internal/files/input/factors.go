package input

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/table"
)

func (m *Market) readFactorModel(files MarketFiles, assets *index, origin string, opts Options) error {
	source, err := table.Open(files.Loadings, opts.Options)
	if err != nil {
		return err
	}
	defer source.Close()
	if !m.streamLoadings(source, assets) {
		if err := m.readLoadings(source, assets, origin); err != nil {
			return err
		}
	}
	core, rounding, err := readCovariance(files.FactorCov, newIndex(m.Factors, len(m.Factors)), source.Name, opts, &m.Remarks)
	if err != nil {
		return err
	}
	specific, err := m.readSpecific(files.Specific, assets, origin, opts)
	if err != nil {
		return err
	}
	m.Rounding = rounding
	m.Risk, err = activeset.NewLowRank(m.Loadings, core, specific)
	return err
}

// streamLoadings reads a clean file on all cores. On any fault it is false, and readLoadings takes over.
func (m *Market) streamLoadings(source *table.Source, assets *index) bool {
	grid := source.Grid()
	if grid == nil || assets.inUse*len(grid.Header) > table.MaxCells {
		return false
	}
	factors, folded := grid.Header[1:], map[string]bool{}
	for _, name := range grid.Header {
		folded[strings.ToLower(name)] = true
	}
	if len(folded) < len(grid.Header) || slices.Contains(factors, "") || slices.ContainsFunc(factors, isFraction) {
		return false
	}
	loadings, seen := mat.NewDense(assets.inUse, len(factors), nil), newRoll(len(assets.names))
	_, clean := grid.Scan(func(name string, values []float64) bool {
		i, found := assets.exact[name]
		if !found || !seen.call(i) {
			return false
		}
		if i < assets.inUse {
			copy(loadings.RawRowView(i), values)
		}
		return true
	})
	m.Factors, m.Loadings = factors, loadings
	return clean && seen.complete(assets.inUse)
}

func (m *Market) readLoadings(source *table.Source, assets *index, origin string) error {
	t, err := marketTable(source)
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
	m.takeNotes(t)
	k := newKeyed(f, assets)
	columns := slices.DeleteFunc(k.others(), func(j int) bool { return !hasNumbers(k.Body, j) && hasText(k.Body, j) })
	if len(columns) == 0 || isData(f.Header, f.Columns) && slices.ContainsFunc(f.Header.Cells, isFraction) {
		return f.Errorf(f.Header, "the first row is %s; loadings need a header that names the factors, as in asset,market,value", f.Header.Text())
	}
	rowOf, errRows := k.matchAll(assets, origin, &m.Remarks)
	numbers, errNumbers := k.Numbers(k.Body, columns)
	if err := cmp.Or(k.CheckHeader(k.names), errRows, errNumbers); err != nil {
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
			n, err := finite(k.Table, numbers, k.Body[row], j, func() string { return "the loading of " + assets.names[i] + " on " + m.Factors[p] })
			if err != nil {
				return err
			}
			m.Loadings.Set(i, p, n.Value)
		}
	}
	return nil
}

// hasAssetsAcross recognises a table with a column, not a row, for each asset.
func hasAssetsAcross(f *table.Frame, assets *index) bool {
	if len(f.Body) == 0 {
		return false
	}
	_, across := assets.exact[f.Header.Cell(f.Header.Extent()-1)]
	_, down := assets.find(f.Body[0].Cell(newKeyed(f, assets).names))
	return across && !down
}

func (m *Market) readSpecific(path string, assets *index, origin string, opts Options) ([]float64, error) {
	v, err := openVector(path, "specific variance", slices.Concat(varianceWords, volatilityWords), assets, opts)
	if err != nil {
		return nil, err
	}
	m.takeNotes(v.Table)
	rows, err := v.matchAll(assets, origin, &m.Remarks)
	if err != nil {
		return nil, err
	}
	values, err := v.read(rows)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(values, func(x float64) bool { return x < 0 }); i >= 0 {
		return nil, v.CellErrorf(v.Body[rows[i]], v.values, "the specific variance of %s is %v; it cannot be negative", assets.names[i], values[i])
	}
	if header := v.Header.Cell(v.values); isVolatility(header) {
		m.note("%s: the column %s holds volatilities, which are squared; to give variances, head it variance", v.Name, header)
		for i := range values {
			values[i] *= values[i]
		}
	}
	return values, nil
}
