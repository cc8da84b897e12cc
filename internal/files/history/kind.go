package history

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/table"
)

// kind is what the values of a history are.
type kind string

const (
	prices     kind = "prices"
	returns    kind = "returns"
	percent    kind = "percent"
	logReturns kind = "log-returns"
)

var kinds = []kind{prices, returns, percent, logReturns}

var kindNames = map[kind]string{prices: "prices", returns: "simple returns", percent: "returns in percent", logReturns: "log returns"}

// settleKind finds what the values are, checks them, and turns all returns into simple ones.
func (r *reader) settleKind() error {
	if r.kind = kind(r.opts.Input); r.kind == "" {
		var err error
		if r.kind, err = r.detectKind(); err != nil {
			return err
		}
		if err := r.checkOneKind(); err != nil {
			return err
		}
		r.Note("the values are read as %s (--input overrides this)", kindNames[r.kind])
	}
	for _, s := range r.series {
		if err := s.convert(r.kind); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) inRange() string {
	if r.opts.Since+r.opts.Until == "" {
		return ""
	}
	return " in the range of --since and --until"
}

// look is how some values look.
type look struct {
	size      float64 // the typical magnitude
	step      float64 // the typical change from one positive value to the next
	negative  float64 // the share of negative values
	low, high float64
	count     int
	// reverts says that the values scatter around 1, where a price would wander.
	reverts bool
}

// roughness is about 0.9 for returns, which are independent, and far less for prices.
func (l look) roughness() float64 { return l.step / max(l.size, math.SmallestNonzeroFloat64) }

func (s *series) look() look {
	const most = 64 // values in a median
	values := slices.DeleteFunc(slices.Clone(s.values), math.IsNaN)
	l := look{low: slices.Min(values), high: slices.Max(values), count: len(values)}
	var sizes, steps []float64
	for i := 0; i < len(values); i += 1 + len(values)/most {
		if values[i] != 0 {
			sizes = append(sizes, math.Abs(values[i]))
		}
	}
	// Leaving out what is not positive keeps one faulty price from making its series look rough.
	positive := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	for i := 1; i < len(positive); i += 1 + len(positive)/most {
		steps = append(steps, math.Abs(positive[i]-positive[i-1]))
	}
	for _, v := range values {
		if v < 0 {
			l.negative += 1 / float64(len(values))
		}
	}
	l.size, l.step = table.Median(sizes), table.Median(steps)
	if n := len(values); (n >= 20 || n >= 10 && field.IsReturn(s.Field)) && l.low > 0.3 && l.high < 2.5 && math.Abs(l.size-1) < 0.15 && l.step > 1e-3 {
		l.reverts = stat.Correlation(values[1:], values[:n-1], nil) < 0.35
	}
	return l
}

// typicalLook pools a sample of the series.
func (r *reader) typicalLook() (pooled look, roughness float64) {
	var sizes, roughnesses []float64
	pooled = look{low: math.Inf(1), high: math.Inf(-1), reverts: true}
	for k := 0; k < len(r.series); k += 1 + len(r.series)/100 {
		l := r.series[k].look()
		if l.size > 0 {
			sizes, roughnesses = append(sizes, l.size), append(roughnesses, l.roughness())
		}
		pooled.low, pooled.high, pooled.reverts = min(pooled.low, l.low), max(pooled.high, l.high), pooled.reverts && l.reverts
		pooled.negative += l.negative * float64(l.count)
		pooled.count += l.count
	}
	pooled.size, pooled.negative = table.Median(sizes), pooled.negative/float64(pooled.count)
	return pooled, table.Median(roughnesses)
}

func (r *reader) detectKind() (kind, error) {
	first := r.series[0]
	if slices.ContainsFunc(r.series, func(s *series) bool { return s.percent }) {
		return percent, nil
	}
	l, roughness := r.typicalLook()
	key, namedReturns := field.Key(first.Field), field.IsReturn(first.Field)
	namedPrices := first.money || slices.Contains(field.Prices, key) && l.negative < 0.25
	switch {
	case namedPrices:
		return prices, nil
	case l.reverts:
		return "", fmt.Errorf("%s: the values scatter around 1 like gross returns; subtract 1 from them, or pass --input prices", r.where())
	case namedReturns && r.isGrowth(l, roughness):
		r.Warn("the column %s stays near its level, like the growth of an investment, so it is taken as prices in spite of its name (--input overrides this)", first.Field)
		return prices, nil
	case namedReturns, first.showsPercent() && l.high < 0.5, l.negative >= 0.4, l.negative >= 0.2 && (l.size < 5 || roughness > 0.2),
		l.low <= 0 && roughness > 0.4, l.low < 0 && l.high < 1 && roughness > 0.05:
		return r.detectUnits(l)
	case l.high < 1 && (roughness > 0.25 || l.high < 0.3 && roughness > 0.08), l.count > 30 && roughness > 0.4:
		return "", fmt.Errorf("%s: the values are never negative, like prices, but change as much as returns; pass --input prices, returns or percent", r.where())
	}
	return prices, nil
}

// detectUnits tells fractions from percent by the volatility that fractions would imply. Above 300% a year
// it can only be percent, and below 150% percent would leave less than 1.5%.
func (r *reader) detectUnits(l look) (kind, error) {
	first := r.series[0]
	if first.Mentions("logret", "log ret", "log_ret", "log-ret") {
		return logReturns, nil
	}
	perYear := 12.0
	if step := table.UsualStep(first.Days()); first.Dated() && step > 0 {
		perYear = min(252, 365/float64(step))
	}
	volatility := 1.48 * l.size * math.Sqrt(perYear) // for normal returns, from the median magnitude
	beyondOne := l.low < -1 || l.high > 1
	switch {
	case first.showsPercent():
		return returns, nil
	case first.Mentions("in percent", "(%)", "in %", "-99.99") && volatility > 0.3:
		return percent, nil
	case volatility <= 1.5 && (l.low >= -1 || volatility < 0.8):
		if volatility > 0.9 {
			r.Warn("as fractions these returns have a volatility of about %.0f%% a year; if they are in percent, pass --input percent", 100*volatility)
		}
		return returns, nil
	case l.low < -1 && volatility > 1.5, volatility >= 3 && beyondOne:
		return percent, nil
	}
	return "", fmt.Errorf("%s: returns of about %.2g a period are large for fractions and small for percent; pass --input returns or --input percent", r.where(), l.size)
}

// showsPercent tells whether a workbook shows the values as percentages, and so stores them as fractions.
func (s *series) showsPercent() bool {
	return s.ShownAsPercent(s.Lines[slices.IndexFunc(s.values, isPresent)], s.ValueColumn)
}

// checkOneKind refuses a series that plainly is not what the others are.
func (r *reader) checkOneKind() error {
	if r.kind == prices {
		return nil
	}
	signed := slices.IndexFunc(r.series, func(s *series) bool { return s.percent })
	for _, s := range r.series {
		i := slices.IndexFunc(s.values, func(v float64) bool { return math.Abs(v) > 0 })
		if i < 0 || s.percent {
			continue
		}
		if signed >= 0 {
			return s.ValueErrorf(i, "%s has %s with no percent sign, but %s has percent signs; pass --input percent or --input returns to say how to read it",
				s.Asset, s.Cell(i), r.series[signed].Asset)
		}
		level := 0.9
		if r.kind == percent {
			level = 15
		}
		if !slices.ContainsFunc(s.values, func(v float64) bool { return v < level }) {
			return s.ValueErrorf(i, "%s has values such as %s, which look like prices, among returns; leave it out with --exclude, or pass --input", s.Asset, s.Cell(i))
		}
	}
	return r.checkOneScale()
}

// checkOneScale refuses files of returns of which some seem to be fractions and others percent.
func (r *reader) checkOneScale() error {
	if len(r.files) == 1 && len(r.series) == len(r.Assets) {
		return nil
	}
	var small, large *series
	least, most := math.Inf(1), 0.0
	for _, s := range r.series {
		// Cash is small on any scale, and seldom negative.
		if l := s.look(); l.negative > 0.2 {
			if l.size < least {
				small, least = s, l.size
			}
			if l.size > most {
				large, most = s, l.size
			}
		}
	}
	if most > 50*least && (small.Table != large.Table || small.Header().Line != large.Header().Line) {
		return fmt.Errorf("the returns of %s in %s are %.0f times those of %s in %s; write both as fractions or both in percent, or pass --input if they are",
			large.Asset, large.Name, most/least, small.Asset, small.Name)
	}
	return nil
}

func (s *series) convert(k kind) error {
	for i, v := range s.values {
		switch {
		case k == prices && s.percent && !math.IsNaN(v):
			return s.ValueErrorf(i, "%s has %s, which is a return and not a price; leave out --input prices", s.Asset, s.Cell(i))
		case k == prices && v == 0:
			return s.ValueErrorf(i, "%s has a price of %s; prices must be positive (leave a missing price empty; for returns, pass --input returns)", s.Asset, s.Cell(i))
		case k == prices && v < 0:
			return s.ValueErrorf(i, "%s has a price of %s; prices must be positive (for returns, pass --input returns)", s.Asset, s.Cell(i))
		case k == percent && !s.percent:
			v /= 100
		case k == logReturns:
			v = math.Expm1(v)
		}
		if s.values[i] = v; v < -1 || math.IsInf(v, 0) {
			return s.ValueErrorf(i, "%s has a return of %s, which as %s is impossible; see --input, and leave a missing value empty", s.Asset, s.Cell(i), kindNames[k])
		}
	}
	return nil
}
