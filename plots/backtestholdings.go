package plots

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/paper"
)

// mostSteps is how many rebalances a stack can show across a page.
const mostSteps = 400

// interval returns the indices of the values from rebalance k to the next.
func (b *Backtest) interval(k int) (from, to int) {
	all := b.result.Rebalances
	if from, to = all[k].Period-all[0].Period, b.last(); k+1 < len(all) {
		to = all[k+1].Period - all[0].Period
	}
	return min(from, b.last()), min(to, b.last())
}

func (b *Backtest) date(k int) string {
	if len(b.Dates) == 0 {
		return "period " + strconv.Itoa(k)
	}
	return b.Dates[k].Format(time.DateOnly)
}

// steps is a track that stays at the weights of each rebalance until the next.
func (b *Backtest) steps() *track {
	all := b.result.Rebalances
	stride := (len(all) + mostSteps - 1) / mostSteps
	t := &track{names: b.assets, row: func(k int) iter.Seq2[int, float64] { return nonZero(all[k/2*stride].Weights) }}
	for k := 0; k < len(all); k += stride {
		from, _ := b.interval(k)
		_, to := b.interval(min(k+stride, len(all)) - 1)
		t.x = append(t.x, b.x(from), b.x(to))
	}
	return t
}

// holdings charts the weights through time, and lists those at the end.
func (b *Backtest) holdings() (blocks []paper.Block, err error) {
	stack := func(heading, noun string, f *featured) {
		panel := chart.Panel{Height: 200, X: b.timeAxis()}
		note := f.stack(&panel, noun)
		blocks = append(blocks, paper.Block{Heading: heading, Chart: &chart.Chart{Panels: []chart.Panel{panel}}, Note: note})
	}
	size := func(p profile) float64 { return p.size }
	byAsset, err := b.steps().feature(size)
	if err != nil {
		return nil, err
	}
	if !byAsset.diffuse() {
		stack("Weights at each rebalance", "asset", byAsset)
	} else {
		blocks = append(blocks, b.concentration())
	}
	if len(b.Groups) > 0 {
		byGroup, err := b.steps().byGroup(b.Groups).feature(size)
		if err != nil {
			return nil, err
		}
		stack("Weights by group", "group", byGroup)
	}
	if final := b.result.FinalWeights; len(final) == len(b.assets) && slices.ContainsFunc(final, func(w float64) bool { return w != 0 }) {
		blocks = append(blocks, b.finalHoldings())
	}
	return blocks, nil
}

// concentration is for weights that are spread over too many assets to name. It stacks them by their rank at each date.
func (b *Backtest) concentration() paper.Block {
	labels, tops := []string{"Largest 5", "Next 15", "Next 30", "Next 50", "All others"}, []int{5, 20, 50, 100}
	byAsset, least, most := b.steps(), len(b.assets), 0
	byRank := &track{names: labels, x: byAsset.x, row: func(k int) iter.Seq2[int, float64] {
		var sizes []float64
		for _, w := range byAsset.row(k) {
			sizes = append(sizes, -math.Abs(w))
		}
		slices.Sort(sizes)
		least, most = min(least, len(sizes)), max(most, len(sizes))
		sums := make([]float64, len(labels))
		for place, size := range sizes {
			band, _ := slices.BinarySearch(tops, place+1)
			sums[band] -= size
		}
		return nonZero(sums)
	}}
	f := &featured{track: byRank, selection: selection{colors: map[int]chart.Color{}}, scores: make([]float64, len(labels))}
	for k := range byRank.x {
		for band := range byRank.row(k) {
			f.scores[band] = float64(len(labels) - band)
		}
	}
	f.members = rank(f.scores)
	for band, color := range []chart.Color{chart.Blue, chart.Sky, chart.Sky.Tint(), chart.Faint, chart.Grid} {
		f.colors[band] = color
	}
	panel := chart.Panel{Height: 160, X: b.timeAxis()}
	f.stack(&panel, "")
	return paper.Block{Heading: "How concentrated it was", Chart: &chart.Chart{Panels: []chart.Panel{panel}},
		Note: fmt.Sprintf("The positions at each rebalance, long or short, ranked by size. There were from %s to %s of them.", grouped(least), grouped(most))}
}

func (b *Backtest) finalHoldings() paper.Block {
	final, all := b.result.FinalWeights, b.result.Rebalances
	table := &paper.Table{Columns: []paper.Column{{Label: "Asset", Kind: paper.Words}, {Kind: paper.Bars, Minor: true},
		{Label: "At the end"}, {Label: "Last chosen"}, {Label: "On average"}}}
	sizes, mean := make([]float64, len(final)), make([]float64, len(final))
	for i, w := range final {
		sizes[i] = math.Abs(w)
	}
	for _, r := range all {
		for i, w := range nonZero(r.Weights) {
			mean[i] += w / float64(len(all))
		}
	}
	largest, chosen := floats.Max(sizes), all[len(all)-1].Weights
	for _, i := range rank(sizes) {
		table.Rows = append(table.Rows, []paper.Cell{paper.Text(b.assets[i]), {Bars: []float64{final[i] / largest}},
			paper.Weight(final[i]), paper.Weight(chosen[i]), paper.Weight(mean[i])})
	}
	heading := fmt.Sprintf("The %s at the end", strings.TrimPrefix(count(len(table.Rows), "holding"), "1 "))
	block := shortened(table, 20)
	block.Heading = heading
	return block
}

// shortened shows the first rows of a table, and keeps the rest for those who ask.
func shortened(t *paper.Table, most int) paper.Block {
	if len(t.Rows) <= most+2 {
		return paper.Block{Table: t}
	}
	return paper.Block{Table: &paper.Table{Columns: t.Columns, Rows: t.Rows[:most]}, Rest: &paper.Table{Columns: t.Columns, Rows: t.Rows[most:]},
		Note: fmt.Sprintf("The table has the first %d of %s.", most, grouped(len(t.Rows)))}
}
