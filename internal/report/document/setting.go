package document

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/risk"
	"github.com/frontier/frontier/plots"
	"github.com/frontier/frontier/portfolio"
)

// Setting is what is needed to label the returns and risks of portfolios.
type Setting struct {
	// Period is the span of time of returns and volatilities, as in "a year"; empty if it is not known.
	Period string `json:"period"`
	// Tracking says that volatility is measured against a benchmark.
	Tracking bool `json:"tracking"`
	// Unitless says that the means are too large to be fractions, and are printed as they are.
	Unitless bool `json:"unitless,omitzero"`
	// Measure is empty for the variance. Confidence and Threshold are as in portfolio.Measure.
	Measure    portfolio.MeasureKind `json:"measure,omitzero"`
	Confidence float64               `json:"confidence,omitzero"`
	Threshold  *float64              `json:"threshold,omitzero"`
	// Interval is the span of time of one return in the history, as in "a day", and so of CVaR.
	Interval string `json:"interval,omitzero"`
	// Groups sort the assets. Figures use the first.
	Groups []Grouping `json:"groups"`
}

// Grouping is an attribute such as "sector", with its value for each asset.
type Grouping struct {
	Attribute string   `json:"attribute"`
	Values    []string `json:"values"`
}

// show formats a return or a volatility.
func (s *Setting) show(x float64) string {
	if s.Unitless {
		return output.Digits(x, 4)
	}
	return output.Percent(x)
}

// rateFormat is a workbook's number format for a return or a risk.
func (s *Setting) rateFormat() string {
	if s.Unitless {
		return "0.000"
	}
	return output.PercentFormat
}

// rateFormats serves a column of return and the riskColumns after it.
func (s *Setting) rateFormats() []string {
	return slices.Repeat([]string{s.rateFormat()}, 1+len(s.riskColumns()))
}

// showChange formats a small change in return or in volatility, in basis points.
func (s *Setting) showChange(x float64) string {
	if s.Unitless || math.IsNaN(x) || math.IsInf(x, 0) {
		return output.Digits(x, 3)
	}
	if points := 1e4 * x; math.Abs(points) < 0.01 && math.Abs(points) >= 1e-8 {
		return output.Digits(points, 2) + " bp"
	}
	return strconv.FormatFloat(math.Round(1e6*x)/100+0, 'f', 2, 64) + " bp"
}

func (s *Setting) measure() portfolio.Measure {
	return portfolio.Measure{Kind: s.Measure, Confidence: s.Confidence, Threshold: s.Threshold}
}

func (s *Setting) drawnMeasure() plots.Measure {
	return plots.Measure{Measure: s.measure(), Interval: s.Interval}
}

func (s *Setting) label() risk.Label {
	return risk.Describe(s.measure(), s.Tracking, s.Period, s.Interval)
}

// Definition says what a downside measure is, and in which units it is shown.
func (s *Setting) Definition() string {
	l := s.label()
	if l.Linear {
		return fmt.Sprintf("%s, the average loss in the worst %s%% of %ss", l.Word, output.Number(100*(1-risk.Confidence(s.measure()))), strings.TrimPrefix(l.Period, "a "))
	}
	level := "the mean"
	if s.Threshold != nil {
		level = strings.TrimSpace(output.Number(100**s.Threshold) + "% " + s.Period)
	}
	return fmt.Sprintf("semivariance below %s; its square root, the %s, is shown in the units of volatility", level, l.Word)
}

// downside returns a risk for JSON, which leaves it out where it is the volatility.
func (s *Setting) downside(risk float64) *float64 {
	if s.Measure == "" {
		return nil
	}
	return &risk
}

// withVolatility lists something of the risk and then, under a downside measure, the same of the volatility.
func withVolatility[T any](s *Setting, risk, volatility T) []T {
	if s.Measure == "" {
		return []T{risk}
	}
	return []T{risk, volatility}
}

// riskHeadings and showRisks make the columns of risk in a table for people.
func (s *Setting) riskHeadings() []string {
	return withVolatility(s, s.label().Heading(), s.label().Volatility)
}

func (s *Setting) showRisks(risk, volatility float64) []string {
	return convert(withVolatility(s, risk, volatility), s.show)
}

// riskColumns names those of a sheet, whose cells withVolatility gives.
func (s *Setting) riskColumns() []string {
	if s.Measure == "" {
		return []string{"volatility"}
	}
	return []string{"risk", "volatility"}
}

func (s *Setting) drawnGroups() []string {
	if len(s.Groups) == 0 {
		return nil
	}
	return s.Groups[0].Values
}
