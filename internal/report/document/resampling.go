package document

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// Shard is a part of a resampling study, or the sum of its parts.
type Shard struct {
	Head
	Coverage float64 `json:"coverage"`
	// Target says in words which portfolio is chosen, if any.
	Target string `json:"target"`
	Setting
	About
	Tally *savedTally `json:"tally"`
}

// savedTally lets output.WriteJSON write a tally.
type savedTally struct{ portfolio.Tally }

// AppendJSON implements output.Appender. A tally that cannot be written is null, which ParseShard refuses.
func (t *savedTally) AppendJSON(dst []byte) []byte {
	text, err := t.MarshalJSON()
	if err != nil {
		return append(dst, "null"...)
	}
	return append(dst, text...)
}

// NewShard records a tally, with the coverage that its bands are to have.
func NewShard(tally *portfolio.Tally, coverage float64, setting Setting, about About) *Shard {
	setting.Groups = nil
	return &Shard{Head: Head{Format, "resample"}, Coverage: coverage, Setting: setting, About: about, Tally: &savedTally{*tally}}
}

// ParseShard reads a saved shard. name is the file's, for messages.
func ParseShard(name string, text []byte) (*Shard, error) {
	var s Shard
	err := json.Unmarshal(text, &s)
	_, syntax := errors.AsType[*json.SyntaxError](err)
	switch {
	case syntax:
		return nil, fmt.Errorf("%s is cut short, or is not JSON (%w); run its shard again", name, err)
	case s.Format > Format:
		return nil, fmt.Errorf("%s is of format %d and this program reads format %d; use a newer frontier", name, s.Format, Format)
	case s.Tally == nil:
		return nil, fmt.Errorf("%s is not a shard; merge takes the files of resample --shard", name)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &s, nil
}

// Merge adds another shard of the same study.
func (s *Shard) Merge(other *Shard) error { return s.Tally.Merge(&other.Tally.Tally) }

// Output returns the forms of shard part of parts.
func (s *Shard) Output(part, parts int) *output.Document {
	return &output.Document{JSON: s, Text: func(t *output.Text) { t.Line("Shard %d of %d is done; frontier merge joins them all.", part, parts) }}
}

// Resampling is the result of resample, and of merge.
type Resampling struct {
	Head
	Assets   []string `json:"assets"`
	Samples  int      `json:"samples"`
	Failed   int      `json:"failed"`
	Seed     uint64   `json:"seed"`
	Block    int      `json:"block"`
	Coverage float64  `json:"coverage"`
	Points   []Spread `json:"points"`
	Chosen   *Spread  `json:"chosen"`
	Target   string   `json:"target,omitzero"`
	Setting
	About
}

// Spread is a portfolio.PortfolioBands, without the assets that are never held.
type Spread struct {
	Samples    int  `json:"samples"`
	Return     Band `json:"return"`
	Volatility Band `json:"volatility"`
	// Risk is for a downside measure.
	Risk    *Band           `json:"risk,omitzero"`
	Weights map[string]Band `json:"weights"`
}

func (p Spread) risk() Band { return *cmp.Or(p.Risk, &p.Volatility) }

// Band is portfolio.Band with its names in JSON.
type Band struct {
	Estimate float64 `json:"estimate"`
	Low      float64 `json:"low"`
	Median   float64 `json:"median"`
	High     float64 `json:"high"`
	Mean     float64 `json:"mean"`
	NonZero  float64 `json:"nonzero"`
}

// Summarise makes the bands of a study, all of whose shards have been merged into s.
func (s *Shard) Summarise() (*Resampling, error) {
	r, err := s.Tally.Bands(s.Coverage)
	if err != nil {
		return nil, err
	}
	spread := func(p portfolio.PortfolioBands) Spread {
		weights := make(map[string]Band)
		for i, band := range p.Weights {
			if band.Estimate != 0 || band.NonZero > 0 {
				weights[r.Assets[i]] = Band(band)
			}
		}
		spread := Spread{p.Samples, Band(p.Return), Band(p.Volatility), nil, weights}
		if s.Measure != "" {
			spread.Risk = new(Band(p.Risk))
		}
		return spread
	}
	d := &Resampling{Head: s.Head, Assets: r.Assets, Samples: r.Samples, Failed: r.Failed, Seed: r.Seed, Block: r.Block, Coverage: r.Coverage,
		Points: convert(r.Points, spread), Target: s.Target, Setting: s.Setting, About: s.About}
	d.Tracking = r.Tracking // an older shard says it only in its tally
	if r.Failed > 0 {
		d.Warnings = append(d.Warnings, fmt.Sprintf("%d of %d samples gave no frontier and are left out; the first was %s", r.Failed, r.Samples, r.Failure))
	}
	if r.Chosen != nil {
		d.Chosen = new(spread(*r.Chosen))
		if missed := r.Samples - r.Failed - r.Chosen.Samples; missed > 0 {
			d.Warnings = append(d.Warnings, fmt.Sprintf("the target is out of reach in %d of %d samples, which the chosen portfolio's bands leave out", missed, r.Samples))
		}
	}
	return d, nil
}

// Output returns the forms of the study.
func (d *Resampling) Output() *output.Document {
	return &output.Document{Text: d.print, JSON: d, Sheets: d.sheets, Figure: d.figure}
}

func (b Band) interval() string { return share(b.Low) + " to " + share(b.High) }

func (d *Resampling) print(t *output.Text) {
	t.Line("Resampled frontier of %s: %d samples, seed %d", output.Count(len(d.Assets), "asset"), d.Samples, d.Seed)
	d.Print(t)
	band := output.Number(100*d.Coverage) + "% of samples"
	rows := [][]string{{"Point", "Return", band}}
	for _, heading := range d.riskHeadings() {
		rows[0] = append(rows[0], heading, band)
	}
	add := func(label string, p Spread) {
		row := []string{label}
		for _, b := range append([]Band{p.Return}, withVolatility(&d.Setting, p.risk(), p.Volatility)...) {
			row = append(row, output.Percent(b.Estimate), b.interval())
		}
		rows = append(rows, row)
	}
	for _, k := range spaced(len(d.Points), 6) {
		add(fmt.Sprintf("%d of %d", k+1, len(d.Points)), d.Points[k])
	}
	if d.Chosen != nil {
		add("Chosen", *d.Chosen)
	}
	t.Gap()
	t.Table("lrrrrrr", rows)

	middle := len(d.Points) / 2
	focus, title := d.Points[middle], fmt.Sprintf("Weights at point %d", middle+1)
	if d.Chosen != nil {
		focus, title = *d.Chosen, "Weights of the chosen portfolio: "+d.Target
	}
	shown, others := largest(convert(d.Assets, func(asset string) float64 {
		w := focus.Weights[asset]
		if focus.Samples == 0 {
			return math.Abs(w.Estimate)
		}
		return math.Abs(w.Estimate) + math.Abs(w.Mean)
	}), 12)
	rows = [][]string{{"Asset", "Weight", band, "Mean", "Held in"}}
	for _, i := range shown {
		w := focus.Weights[d.Assets[i]]
		rows = append(rows, []string{d.Assets[i], share(w.Estimate), w.interval(), share(w.Mean), share(w.NonZero)})
	}
	if others > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d more (--out bands.csv has all)", others)})
	}
	t.Heading("%s", title)
	t.Table("lrrrr", rows)
}

func (d *Resampling) sheets() []output.Sheet {
	var rows [][]any
	add := func(point any, p Spread) {
		row := func(quantity, asset string, b Band) {
			rows = append(rows, []any{point, quantity, asset, b.Estimate, b.Low, b.Median, b.High, b.Mean, b.NonZero, p.Samples})
		}
		row("return", "", p.Return)
		row("volatility", "", p.Volatility)
		if p.Risk != nil {
			row("risk", "", *p.Risk)
		}
		for _, asset := range d.Assets {
			row("weight", asset, p.Weights[asset])
		}
	}
	for k, p := range d.Points {
		add(k+1, p)
	}
	if d.Chosen != nil {
		add("chosen", *d.Chosen)
	}
	return []output.Sheet{
		{Name: "bands", Header: []string{"point", "quantity", "asset", "estimate", "low", "median", "high", "mean", "nonzero", "samples"}, Rows: slices.Values(rows)},
		d.Sheet([]any{"samples", d.Samples}, []any{"seed", fmt.Sprint(d.Seed)}, []any{"block", d.Block}, []any{"coverage", d.Coverage}, []any{"target", d.Target}),
	}
}

func (d *Resampling) plotted() *plots.Resampling {
	r := plots.NewResampling(&portfolio.Resampling{Assets: d.Assets, Samples: d.Samples, Failed: d.Failed, Coverage: d.Coverage, Tracking: d.Tracking, Measure: d.Measure,
		Points: convert(d.Points, func(p Spread) portfolio.PortfolioBands {
			weights := convert(d.Assets, func(asset string) portfolio.Band { return portfolio.Band(p.Weights[asset]) })
			return portfolio.PortfolioBands{Samples: p.Samples, Return: portfolio.Band(p.Return), Volatility: portfolio.Band(p.Volatility), Risk: portfolio.Band(p.risk()), Weights: weights}
		})})
	r.Period, r.Measure = d.Period, d.drawnMeasure()
	return r
}

func (d *Resampling) figure(w io.Writer, plot, format string) error {
	figure, err := d.plotted().Figure(plots.View(plot))
	if err != nil {
		return err
	}
	return d.draw(w, figure, format)
}
