package mandate

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
)

// View is a Black–Litterman view: the portfolio Weights is expected to earn Return, in the units of the means.
// In the file (view,return,confidence) a view is "ACME", "ACME - BOLT" or "0.5*ACME + 0.5*BOLT - CRUX".
type View struct {
	Text    string
	Weights []float64
	Return  float64
	// Confidence lies in (0, 1], and Deviation is the standard deviation of the view's error.
	// At most one is given; what is not is zero.
	Confidence, Deviation float64
}

var viewHeaders = []string{"view", "return", "confidence", "deviation"}

// ReadViews reads a table of views. percent says that the means are in percent.
func ReadViews(file table.File, u keyed.Universe, percent bool) ([]View, remark.Remarks, error) {
	var remarks remark.Remarks
	t, err := file.Read(table.ViewsRole)
	if err != nil {
		return nil, remarks, err
	}
	f, err := t.Frame("view", "asset", "return", "confidence", "deviation")
	if err != nil {
		return nil, remarks, err
	}
	columns := []int{f.Column("view", "asset"), table.ColumnIn(f, field.Means), table.ColumnIn(f, viewHeaders[2:3]), table.ColumnIn(f, viewHeaders[3:])}
	if columns[0] < 0 || columns[1] < 0 || len(f.Body) == 0 {
		return nil, remarks, f.Errorf(f.Header, "the first row is %s; views need the header view,return,confidence and a line each", f.Header.Text())
	}
	numbers, err := t.Numbers(f.Body, columns[1:])
	if err := cmp.Or(f.CheckHeader(-1), checkOtherColumns(f, columns, viewHeaders), err); err != nil {
		return nil, remarks, err
	}
	remarks.Add(t.Notes, nil)
	assets, views := u.Index(), make([]View, len(f.Body))
	for k, r := range f.Body {
		if views[k], err = readView(f, numbers, r, columns, assets, percent); err != nil {
			return nil, remarks, err
		}
	}
	return views, remarks, nil
}

func readView(f *table.Frame, numbers table.Numbers, r table.Row, columns []int, assets *keyed.Index, percent bool) (View, error) {
	v := View{Text: r.Cell(columns[0])}
	var err error
	if v.Weights, err = parseCombination(v.Text, assets); err != nil {
		return v, f.CellErrorf(r, columns[0], "%w", err)
	}
	mean, errReturn := table.Optional(f, numbers, r, columns[1], "the return of "+v.Text)
	certainty, errConfidence := table.Optional(f, numbers, r, columns[2], "the confidence in "+v.Text)
	spread, errDeviation := table.Optional(f, numbers, r, columns[3], "the deviation of "+v.Text)
	expected, confidence, deviation := mean.Value, certainty.Value, spread.Value
	if percent {
		expected, deviation = inPercent(mean), inPercent(spread)
	}
	switch err := cmp.Or(errReturn, errConfidence, errDeviation); {
	case err != nil:
		return v, err
	case math.IsNaN(expected) || math.IsInf(expected, 0):
		return v, f.CellErrorf(r, columns[1], "the return of %s is %s; it must be a finite number", v.Text, table.Quote(r.Cell(columns[1])))
	case confidence <= 0 || confidence > 1:
		return v, f.CellErrorf(r, columns[2], "the confidence in %s is %s; it must be above 0 and at most 1 (or 100%%)", v.Text, r.Cell(columns[2]))
	case deviation <= 0 || math.IsInf(deviation, 0):
		return v, f.CellErrorf(r, columns[3], "the deviation of %s is %s; it must be positive (for a certain view, give a confidence of 1)", v.Text, r.Cell(columns[3]))
	case deviation > 0 && confidence > 0:
		return v, f.Errorf(r, "%s has both a confidence and a deviation; keep one", v.Text)
	}
	v.Return, v.Confidence, v.Deviation = expected, orElse(confidence, 0), orElse(deviation, 0)
	return v, nil
}

// parseCombination reads a sum of assets. Names may hold signs, as BRK-B does, so each term is the longest that names an asset.
func parseCombination(text string, assets *keyed.Index) ([]float64, error) {
	weights := make([]float64, assets.InUse)
	for rest := strings.NewReplacer("−", "-", " – ", " - ").Replace(text); rest != ""; {
		ends := termEnds(rest)
		var weight float64
		var name string
		for _, end := range slices.Backward(ends) {
			weight, name = splitTerm(rest[:end], assets)
			if _, found := assets.Find(name); found || end == ends[0] {
				rest = rest[end:]
				break
			}
		}
		i, err := assets.FindInUse(name)
		if err != nil {
			return nil, err
		}
		weights[i] += weight
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w != 0 }) {
		return nil, errors.New("the view " + table.Quote(text) + " weighs no asset")
	}
	return weights, nil
}

// termEnds lists the first few places at which the first term of a sum may end.
func termEnds(sum string) (ends []int) {
	const most = 8
	for k := 1; k < len(sum) && len(ends) < most; k++ {
		if sum[k] == '+' || sum[k] == '-' {
			ends = append(ends, k)
		}
	}
	return append(ends, len(sum))
}

// splitTerm reads a term such as "- 0.5*ACME".
func splitTerm(term string, assets *keyed.Index) (weight float64, name string) {
	weight, name = 1, strings.TrimSpace(term)
	if _, found := assets.Find(name); found {
		return weight, name
	}
	if strings.HasPrefix(name, "-") {
		weight = -1
	}
	name = strings.TrimSpace(strings.TrimPrefix(strings.TrimPrefix(name, "-"), "+"))
	if _, found := assets.Find(name); found {
		return weight, name
	}
	if k := strings.IndexAny(name, "* "); k > 0 {
		if factor, err := strconv.ParseFloat(strings.Replace(name[:k], ",", ".", 1), 64); err == nil && !math.IsNaN(factor) && !math.IsInf(factor, 0) {
			return weight * factor, strings.TrimLeft(name[k:], "* ")
		}
	}
	return weight, name
}

// ViewWarnings names the views that seem to be in other units than a market with these means and volatilities.
func ViewWarnings(views []View, mean, volatility []float64) []string {
	sizes, means := make([]float64, len(mean)), make([]float64, len(mean))
	for i, m := range mean {
		sizes[i], means[i] = max(math.Abs(m), volatility[i]), math.Abs(m)
	}
	usualSize, usualMean := table.Median(slices.Clone(sizes)), table.Median(means)
	var remarks remark.Remarks
	for _, v := range views {
		var reach, net float64 // reach is the most that the view's portfolio usually moves
		for i, w := range v.Weights {
			reach, net = reach+math.Abs(w)*max(sizes[i], usualSize), net+w
		}
		// A small difference between assets is plausible in any units, so it must be smaller still.
		least := usualMean * max(math.Abs(net), 0.2) / 25
		switch size := math.Abs(v.Return); {
		case size > 2*reach:
			remarks.Warn("the view %s has a return of %[2]g, far beyond the means (about %.2[3]g); it must be in their units and for their period, and %[2]g percent is written %[2]g%%",
				v.Text, v.Return, usualMean)
		case usualMean > 2 && 0 < size && size < least:
			remarks.Warn("the means seem to be in percent, and the view %s, %g, a fraction; in the means' units it would be %.6g", v.Text, v.Return, 100*v.Return)
		case v.Deviation > 4*reach:
			remarks.Warn("the view %s has a deviation of %g, so it counts for almost nothing; it must be in the units of the means (about %.2g)", v.Text, v.Deviation, usualMean)
		}
	}
	return remarks.Warnings
}
