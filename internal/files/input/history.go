package input

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// History is a table of returns, with what was learnt in reading it.
type History struct {
	portfolio.History
	Remarks
	Universe Universe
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

// historyReader takes files through layouts to series, then to one panel of values by date, then to returns.
type historyReader struct {
	*History
	opts         Options
	since, until int // days
	files        []string
	series       []*series
	kind         kind
}

// ReadHistory reads prices or returns in any layout, and joins the files on their dates. The path "-" is standard input.
func ReadHistory(paths []string, opts Options) (*History, error) {
	r := &historyReader{History: &History{}, opts: opts}
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("no file of prices or returns was given")
	}
	for _, path := range expand(paths) {
		if err := r.readFile(path); err != nil {
			return nil, err
		}
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return r.History, nil
}

func (r *historyReader) finish() error {
	for _, step := range []func() error{r.chooseSeries, r.parseSeries, r.dropEmptyPieces, r.settleKind, r.checkSeams, r.takeReturns} {
		if err := step(); err != nil {
			return err
		}
	}
	r.warnOfSplits()
	r.warnOfLevels()
	r.warnOfZeroStart()
	r.warnOfShiftedDates()
	r.warnOfDegenerateSeries()
	return nil
}

func (r *historyReader) checkOptions() (err error) {
	o := r.opts
	switch {
	case o.Input != "" && !slices.Contains(kinds, kind(o.Input)):
		return fmt.Errorf("--input is %q; it must be prices, returns, percent or log-returns", o.Input)
	case o.Frequency != "" && frequencies[o.Frequency].period == nil:
		return fmt.Errorf("--frequency is %q; it must be daily, weekly, monthly, quarterly or yearly", o.Frequency)
	case !(o.PeriodsPerYear >= 0) || math.IsInf(o.PeriodsPerYear, 0):
		return fmt.Errorf("--periods-per-year is %v; it must be positive", o.PeriodsPerYear)
	case o.Table < 0:
		return fmt.Errorf("--table is %d; tables are counted from 1", o.Table)
	}
	if r.since, _, err = span("--since", o.Since); err != nil {
		return err
	}
	if _, r.until, err = span("--until", o.Until); err == nil && r.since > r.until {
		return fmt.Errorf("--since %s is after --until %s", o.Since, o.Until)
	}
	return err
}

// expand does for patterns what the shells of Windows do not.
func expand(paths []string) (all []string) {
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil && strings.ContainsAny(path, "*?") {
			if matches, err := filepath.Glob(path); err == nil && len(matches) > 0 {
				all = append(all, matches...)
				continue
			}
		}
		all = append(all, path)
	}
	return all
}

func (r *historyReader) readFile(path string) error {
	sources, err := table.OpenAll(path, r.opts.Options)
	if err != nil {
		return err
	}
	defer sources[0].Close()
	for _, source := range sources {
		if err := r.readSource(source); err != nil {
			return err
		}
	}
	return nil
}

func (r *historyReader) readSource(source *table.Source) error {
	t, err := marketTable(source)
	if err != nil {
		return err
	}
	r.files = append(r.files, t.Name)
	blocks, err := r.findBlocks(t)
	if err != nil {
		return err
	}
	r.takeNotes(t)
	for _, b := range blocks {
		if err := r.addSeries(b); err != nil {
			return err
		}
	}
	return nil
}

// where names the files in a message about them all.
func (r *historyReader) where() string { return some(r.files) }

func (r *historyReader) chooseSeries() error {
	for _, s := range r.series {
		if name, found := strings.CutSuffix(s.name, " (%)"); found && name != "" {
			s.name, s.unit = name, "(%)"
		}
		if s.dated() != r.series[0].dated() || !s.dated() && s.block != r.series[0].block {
			return fmt.Errorf("%s: files are joined on their dates, and not all of these have dates", r.where())
		}
	}
	r.unifyNames()
	names := make([]string, len(r.series))
	for k, s := range r.series {
		names[k], s.asset = s.name, -1
	}
	names, pieces := groupBy(names)
	for _, name := range names {
		if err := r.checkPieces(pieces[name]); err != nil {
			return err
		}
	}
	var err error
	if r.Universe, _, err = r.opts.choose(newIndex(names, len(names))); err != nil {
		return err
	}
	r.Assets = r.Universe.Assets
	for j, name := range r.Assets {
		for _, k := range pieces[name] {
			r.series[k].asset = j
		}
	}
	r.series = slices.DeleteFunc(r.series, func(s *series) bool { return s.asset < 0 })
	r.noteFields()
	return nil
}

// noteFields says which column was taken, where there was a choice.
func (r *historyReader) noteFields() {
	var fields []string
	assets := map[string][]string{}
	for _, s := range r.series {
		if s.field != "" && assets[s.field] == nil {
			fields = append(fields, s.field)
		}
		assets[s.field] = append(assets[s.field], s.name)
	}
	for _, field := range fields {
		if len(assets[field]) == len(r.series) {
			r.note("the column %s is taken (--column chooses another)", field)
		} else {
			r.note("the column %s is taken for %s (--column chooses another)", field, some(assets[field]))
		}
	}
}
