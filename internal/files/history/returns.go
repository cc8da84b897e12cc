package history

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/calendar"
	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/files/table"
)

// takeReturns joins the series and fills in the History.
func (r *reader) takeReturns() error {
	p, err := r.join()
	if err != nil {
		return err
	}
	r.warnOfSummaries(p)
	if r.kind == prices && !slices.ContainsFunc(r.series, func(s *series) bool { return s.adjusted || slices.Contains(field.Indices, field.Key(s.Field)) }) {
		r.LastPrices = p.lastValues()
	}
	if err := r.align(p); err != nil {
		return err
	}
	if !r.opts.Ragged {
		r.keepCompleteDates(p)
	}
	if err := r.checkEnough(p); err != nil {
		return err
	}
	if err := r.settlePeriodsPerYear(p.days); err != nil {
		return err
	}
	dated := r.series[0].Dated()
	if r.kind == prices {
		if dated {
			r.Start = table.DayTime(p.days[0])
			r.warnOfLongStep(p.days)
		}
		longest, howLong := longestBridge, fmt.Sprintf(" on up to %d dates", longestBridge)
		if r.opts.BridgeGaps {
			longest, howLong = len(p.rows), ""
		}
		if bridged := p.difference(longest); bridged > 0 {
			r.Note("where a price is missing%s, the next return is from the last price known (%s)", howLong, output.Count(bridged, "return"))
		}
	}
	r.Returns = mat.NewDense(len(p.rows), len(r.Assets), nil)
	for t, row := range p.rows {
		if j := slices.IndexFunc(row, func(v float64) bool { return math.IsInf(v, 0) }); j >= 0 {
			return fmt.Errorf("%s: the return of %s in period %d is too large to hold", r.where(), r.Assets[j], t+1)
		}
		if r.Returns.SetRow(t, row); dated {
			r.Dates = append(r.Dates, table.DayTime(p.days[t]))
		}
	}
	return nil
}

// keepCompleteDates drops the dates on which any asset has no value, and records whose fault that is.
func (r *reader) keepCompleteDates(p *panel) {
	gaps, all := make([]Gap, len(r.Assets)), len(p.days)
	for t, row := range p.rows {
		for j, v := range row {
			if g := &gaps[j]; !isPresent(v) {
				if g.Asset, g.Dates = r.Assets[j], g.Dates+1; r.series[0].Dated() {
					if g.Last = table.DayTime(p.days[t]); g.Dates == 1 {
						g.First = g.Last
					}
				}
			}
		}
	}
	if gaps = slices.DeleteFunc(gaps, func(g Gap) bool { return g.Dates == 0 }); len(gaps) == 0 {
		return
	}
	slices.SortStableFunc(gaps, func(a, b Gap) int { return b.Dates - a.Dates })
	r.Gaps = gaps
	p.keep(func(row []float64) bool { return !slices.ContainsFunc(row, math.IsNaN) })
	r.Note("left out for a missing value: %d of %s; %s", all-len(p.days), output.Count(all, "date"), r.blame())
	if 2*len(p.days) <= all {
		r.Warn("only %d of %s have a value for every asset, mostly because of %s; --ragged uses each asset's whole history, and --exclude leaves one out",
			len(p.days), output.Count(all, "date"), gaps[0].Asset)
	}
}

// blame names the assets that miss the most dates.
func (r *reader) blame() string {
	const most = 3
	var parts []string
	for _, g := range r.Gaps[:min(len(r.Gaps), most)] {
		text := fmt.Sprintf("%s lacks %d", g.Asset, g.Dates)
		if first, last := g.First.Format("2006-01-02"), g.Last.Format("2006-01-02"); first != last {
			text += fmt.Sprintf(" (%s to %s)", first, last)
		} else if !g.First.IsZero() {
			text += " (" + first + ")"
		}
		parts = append(parts, text)
	}
	if more := len(r.Gaps) - most; more > 0 {
		parts = append(parts, fmt.Sprintf("and %s no more than that", output.Count(more, "other asset")))
	}
	return strings.Join(parts, ", ")
}

func (r *reader) checkEnough(p *panel) error {
	need := 2
	if r.kind == prices {
		need = 3
	}
	switch {
	case len(p.rows) >= need:
		return nil
	case len(r.Gaps) > 0:
		return fmt.Errorf("%s: every asset has a value on only %s, and %d are needed: %s; leave assets out with --exclude, align the dates with --frequency, "+
			"or give the old and new series of a renamed asset one name",
			r.where(), output.Count(len(p.rows), "date"), need, r.blame())
	}
	return fmt.Errorf("%s: there are %s for only %s%s, and at least %d are needed", r.where(), kindNames[r.kind], output.Count(len(p.rows), "date"), r.inRange(), need)
}

func (r *reader) settlePeriodsPerYear(days []int) error {
	if r.PeriodsPerYear = r.opts.PeriodsPerYear; r.PeriodsPerYear > 0 {
		return nil
	}
	if !r.series[0].Dated() {
		r.PeriodsPerYear = 1
		r.Note("without dates, results are for one period (--periods-per-year makes them yearly)")
		return nil
	}
	f, known := r.frequency, r.frequency.Name != ""
	if !known {
		f, known = calendar.FrequencyOf(days)
	}
	step := table.UsualStep(days)
	switch r.PeriodsPerYear = f.PerYear; {
	case !known, f.Name == "daily" && step > 1 && len(days) > 10:
		return fmt.Errorf("%s: the dates are usually %d days apart, which is not daily, weekly, monthly, quarterly or yearly; pass --periods-per-year or --frequency", r.where(), step)
	case f.Name == "daily":
		var perWeek int
		r.PeriodsPerYear, perWeek = calendar.DailyPeriods(days)
		f.Name += map[int]string{4: " on four days a week", 6: " on six days a week", 7: " with weekends"}[perWeek]
	}
	r.Note("the dates are %s, so a year has %s (--periods-per-year overrides this)", f.Name, output.Count(int(r.PeriodsPerYear), "period"))
	return nil
}
