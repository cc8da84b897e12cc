package layout

import (
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/table"
)

// OfMatrix returns the series of values that are already in memory, a column for each asset. dates may be nil.
// Messages count the rows from 1.
func OfMatrix(name string, assets []string, dates []time.Time, values mat.Matrix) []*Series {
	n, _ := values.Dims()
	b := &Block{Table: &table.Table{Name: name}, above: []table.Row{{Cells: assets}}, body: make([]table.Row, n), date: -1}
	for i := range b.body {
		b.body[i] = table.Row{Line: i + 1, Values: mat.Row(nil, i, values)}
	}
	var moments []table.Moment
	for _, date := range dates {
		_, offset := date.Zone()
		moments = append(moments, table.Moment(date.Unix()+int64(offset)))
	}
	axis, all := sortedAxis(b.body, moments), make([]*Series, len(assets))
	for j, asset := range assets {
		all[j] = &Series{Block: b, Axis: axis, Asset: asset, ValueColumn: j, Parser: table.PlainNumbers()}
	}
	return all
}
