// Package history turns the series that package layout finds into one table of returns: it tells prices from returns,
// joins pieces and files on their dates, and warns of what looks like a mistake.
package history

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/layout"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// Options holds the flags that affect a history, as load.Options describes them.
type Options struct {
	keyed.Choice
	Input, Column           string
	Table                   int
	Since, Until, Frequency string
	PeriodsPerYear          float64
	Ragged, BridgeGaps      bool
}

// History is a table of returns, with what was learnt in reading it.
type History struct {
	portfolio.History
	remark.Remarks
	Universe keyed.Universe
	// Start is the date on which the first period begins, or zero if the files do not say.
	Start time.Time
	// LastPrices holds each asset's latest price up to --until. It is nil if the files hold no prices.
	LastPrices []float64
	// Gaps says which dates were left out because of which asset, worst first. Notes sums it up.
	Gaps []Gap
}

// Gap counts the dates that were left out on which an asset had no value.
type Gap struct {
	Asset       string
	Dates       int
	First, Last time.Time
}

// reader takes files through layouts to series, then to one panel of values by date, then to returns.
type reader struct {
	*History
	opts         Options
	since, until int // days
	files        []string
	series       []*series
	kind         kind
	frequency    calendar.Frequency // that to which the dates were brought, if any
}

// Read reads prices or returns in any layout, and joins the tables on their dates.
func Read(tables []*table.Table, opts Options) (*History, error) {
	r := &reader{History: &History{}, opts: opts}
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	if len(tables) == 0 {
		return nil, errors.New("no file of prices or returns was given")
	}
	finder := layout.Finder{Remarks: &r.Remarks, Column: opts.Column, Table: opts.Table,
		Listed: len(opts.Only) > 0, NeedsDates: opts.Since+opts.Until+opts.Frequency != ""}
	for _, t := range tables {
		r.files = append(r.files, t.Name)
		if err := finder.Find(t); err != nil {
			return nil, err
		}
	}
	return r.finish(finder.Series)
}

// FromPrices is Read for prices in memory, with a row for each date and a column for each asset. dates may be nil.
func FromPrices(assets []string, dates []time.Time, values mat.Matrix, opts Options) (*History, error) {
	r := &reader{History: &History{}, opts: opts, files: []string{"prices"}}
	switch err := r.checkOptions(); {
	case err != nil:
		return nil, err
	case opts.Input != "" && kind(opts.Input) != prices || opts.Column != "" || opts.Table != 0:
		return nil, errors.New("--input, --column and --table apply to files, and not to prices in memory")
	case dates == nil && opts.Since+opts.Until+opts.Frequency != "":
		return nil, errors.New("the prices have no dates, which --since, --until and --frequency need")
	}
	r.opts.Input = string(prices)
	return r.finish(layout.OfMatrix(r.files[0], assets, dates, values))
}

func (r *reader) finish(found []*layout.Series) (*History, error) {
	for _, s := range found {
		r.series = append(r.series, &series{Series: s})
	}
	for _, step := range []func() error{r.chooseSeries, r.parseSeries, r.dropEmptyPieces, r.settleKind, r.checkSeams, r.takeReturns} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.warnOfSplits()
	r.warnOfLevels()
	r.warnOfRates()
	r.warnOfOddPrices()
	r.warnOfZeroStart()
	r.warnOfShiftedDates()
	r.warnOfDegenerateSeries()
	return r.History, nil
}

func (r *reader) checkOptions() (err error) {
	o := r.opts
	switch {
	case o.Input != "" && !slices.Contains(kinds, kind(o.Input)):
		return fmt.Errorf("--input is %q; it must be prices, returns, percent or log-returns", o.Input)
	case o.Frequency != "" && calendar.Frequencies[o.Frequency].Period == nil:
		return fmt.Errorf("--frequency is %q; it must be daily, weekly, monthly, quarterly or yearly", o.Frequency)
	case !(o.PeriodsPerYear >= 0) || math.IsInf(o.PeriodsPerYear, 0):
		return fmt.Errorf("--periods-per-year is %v; it must be positive", o.PeriodsPerYear)
	case o.Table < 0:
		return fmt.Errorf("--table is %d; tables are counted from 1", o.Table)
	}
	if r.since, _, err = calendar.Span("--since", o.Since); err != nil {
		return err
	}
	if _, r.until, err = calendar.Span("--until", o.Until); err == nil && r.since > r.until {
		return fmt.Errorf("--since %s is after --until %s", o.Since, o.Until)
	}
	return err
}

// where names the files in a message about them all.
func (r *reader) where() string { return remark.Some(r.files) }

func (r *reader) chooseSeries() error {
	for _, s := range r.series {
		if name, found := strings.CutSuffix(s.Asset, " (%)"); found && name != "" && s.Headings() == 0 {
			s.Asset, s.Unit = name, "(%)"
		}
		if s.Dated() != r.series[0].Dated() || !s.Dated() && s.Block != r.series[0].Block {
			return fmt.Errorf("%s: files are joined on their dates, and not all of these have dates", r.where())
		}
	}
	r.followRenames()
	r.unifyNames()
	names := make([]string, len(r.series))
	for k, s := range r.series {
		names[k], s.place = s.Asset, -1
	}
	names, pieces := keyed.GroupBy(names)
	for _, name := range names {
		if err := r.checkPieces(pieces[name]); err != nil {
			return err
		}
	}
	var err error
	if r.Universe, _, err = r.opts.Choose(keyed.NewIndex(names, len(names))); err != nil {
		return err
	}
	r.Assets = r.Universe.Assets
	for j, name := range r.Assets {
		for _, k := range pieces[name] {
			r.series[k].place = j
		}
	}
	r.series = slices.DeleteFunc(r.series, func(s *series) bool { return s.place < 0 })
	r.noteFields()
	return nil
}

// noteFields says which column was taken, where there was a choice.
func (r *reader) noteFields() {
	var fields []string
	assets := map[string][]string{}
	for _, s := range r.series {
		if s.Field != "" && assets[s.Field] == nil {
			fields = append(fields, s.Field)
		}
		assets[s.Field] = append(assets[s.Field], s.Asset)
	}
	for _, field := range fields {
		if len(assets[field]) == len(r.series) {
			r.Note("the column %s is taken (--column chooses another)", field)
		} else {
			r.Note("the column %s is taken for %s (--column chooses another)", field, remark.Some(assets[field]))
		}
	}
}
