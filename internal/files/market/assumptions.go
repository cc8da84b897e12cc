package market

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/table"
)

// HoldsAssumptions tells a table of means and volatilities from a history. The tables are one file, or the sheets of one.
func HoldsAssumptions(tables []*table.Table) bool {
	return slices.ContainsFunc(tables, func(t *table.Table) bool {
		dates := 0
		for _, r := range t.Rows[:min(len(t.Rows), 60)] {
			for _, cell := range r.Cells[:min(len(r.Cells), 30)] {
				if table.KindOfDate(cell) >= table.PackedDate {
					dates++
				}
			}
		}
		if dates > 2 && 2*dates > min(len(t.Rows), 60) {
			return false
		}
		f := findFacts(t)
		if f == nil || len(f.Body) < 2 {
			return false
		} else if f.labels == nil { // The names are faulty, or the first column counts time.
			return isPlain(f.Header.Cell(f.means[0])) && isPlain(f.Header.Cell(f.risks[0])) &&
				!slices.ContainsFunc(f.Body[0].Cells, func(cell string) bool { return table.KindOfDate(cell) != table.NoDate })
		}
		return table.IsText(f.Body[0].Cell(f.labels[0])) && table.KindOfDate(f.Body[0].Cell(f.labels[0])) == table.NoDate
	})
}

// ReadAssumptions reads means, volatilities and correlations, which are in corr or else among the tables. The market is in fractions.
func ReadAssumptions(tables []*table.Table, corr table.File, opts Options) (*Market, error) {
	f, err := onlyFacts(tables)
	if err != nil {
		return nil, err
	}
	if corr.Given() {
		if tables, err = corr.ReadSheets(); err != nil {
			return nil, err
		}
	}
	m := &Market{}
	s, rows, err := m.findMatrix(f, tables, opts.Choice)
	switch {
	case err != nil:
		return nil, err
	case s.found != nil:
		if s.found.Table == f.Table && s.found.rows[0].Line == f.Body[rows[0]].Line {
			f.setAside(s.found.columns)
		}
	case !corr.Given():
		return nil, fmt.Errorf("%s has means and volatilities, but no correlations of all its assets are found in it; "+
			"put them beside or below the means under the same names, or in a file for --corr", f.Name)
	}
	if m.Add(f.Notes, nil); f.aside.Cells != nil {
		m.Warn("%s: from %s on, the figures are taken to be no assets, and are not read", f.Name, f.aside.Text())
	}
	deviations, err := m.readFacts(f, rows, opts.Column)
	if err != nil {
		return nil, err
	}
	s.deviations = deviations
	if s.found != nil {
		err = s.readCells(s.found.Table, s.found.rows, s.found.columns)
	} else {
		err = s.readTable(tables[0])
	}
	if err != nil {
		return nil, err
	}
	m.Risk, m.RiskFile = s.matrix(), tables[0].Name
	if s.found != nil {
		m.RiskFile = s.found.Name
		keyed.WarnOfExtra(&m.Remarks, s.found.Name, "the means of "+f.Name, s.found.extra)
	}
	m.warnOfScales()
	return m, nil
}

// onlyFacts finds the one table of means and volatilities.
func onlyFacts(tables []*table.Table) (found *facts, err error) {
	for _, t := range tables {
		if f := findFacts(t); f != nil && found != nil {
			return nil, fmt.Errorf("both %s and %s have means and volatilities; name one of them as --mean, and the correlations as --corr", found.Name, t.Name)
		} else if f != nil {
			found = f
		}
	}
	if found == nil {
		return nil, errors.New(tables[0].Name + " needs a header with the columns asset,mean,volatility to go with correlations; " +
			"means alone need --cov, or --loadings, --factor-cov and --specific")
	}
	return found, nil
}

// findMatrix names the assets by the first column of labels for which there is a matrix, or else by the first.
// It returns the rows of the assets in use.
func (m *Market) findMatrix(f *facts, tables []*table.Table, choice keyed.Choice) (s *square, rows []int, err error) {
	labels := f.labels
	if labels == nil { // for the error about what is missing or repeated
		if labels = []int{slices.IndexFunc(f.Body[0].Cells, table.IsText)}; labels[0] < 0 {
			return nil, nil, f.Errorf(f.Body[0], "the row %s has no name; the table needs a column that names the assets", f.Body[0].Text())
		}
	}
	for _, f.Key = range append(labels, labels[0]) {
		var all *keyed.Index
		if all, err = f.Labels(); err != nil {
			continue
		}
		if m.Universe, rows, err = choice.Choose(all); err != nil {
			continue
		}
		if s, err = newSquare(m.Index(), f.Name, &m.Remarks); err != nil {
			return nil, nil, err
		}
		if s.locate(tables); s.found != nil {
			break
		}
	}
	return s, rows, err
}

// readFacts sets the means and returns the volatilities, both as fractions.
func (m *Market) readFacts(f *facts, rows []int, column string) ([]float64, error) {
	meanColumn, riskColumn, err := f.choose(column, &m.Remarks)
	if err != nil {
		return nil, err
	}
	means, errMeans := f.readRates(rows, meanColumn, "mean")
	risks, errRisks := f.readRates(rows, riskColumn, "volatility")
	if err := cmp.Or(errMeans, errRisks); err != nil {
		return nil, err
	}
	for k, v := range risks.values {
		if r := f.Body[rows[k]]; v < 0 {
			return nil, f.CellErrorf(r, riskColumn, "the volatility of %s is %s; it cannot be negative", r.Cell(f.Key), r.Cell(riskColumn))
		}
	}
	if isVariance(risks.header) {
		risks.takeRoots()
	}
	// Few markets have a typical volatility above 200%, or means above three times their volatilities.
	typical, largest := table.Median(slices.Clone(risks.values)), slices.Max(risks.values)
	inPercent := risks.settle(typical > 2 || largest > 3 || f.saysPercent && largest > 0.6, largest < 0.6, f.Name, &m.Remarks)
	ratio, largest := sumOfSizes(means.values)/sumOfSizes(risks.values), max(slices.Max(means.values), -slices.Min(means.values))
	means.settle(inPercent && ratio > 1.5 || ratio > 3 && largest > 0.5, ratio < 1.5 && largest < 0.5, f.Name, &m.Remarks)
	m.Mean = means.values
	return risks.values, nil
}

func sumOfSizes(values []float64) (sum float64) {
	for _, v := range values {
		sum += math.Abs(v)
	}
	return sum
}
