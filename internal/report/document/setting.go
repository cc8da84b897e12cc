package document

import (
	"math"
	"strconv"

	"github.com/frontier/frontier/internal/files/output"
)

// Setting is what is needed to label the returns and risks of portfolios.
type Setting struct {
	// Period is the span of time of returns and volatilities, as in "a year"; empty if it is not known.
	Period string `json:"period"`
	// Tracking says that volatility is measured against a benchmark.
	Tracking bool `json:"tracking"`
	// Unitless says that the means are too large to be fractions, and are printed as they are.
	Unitless bool `json:"unitless,omitzero"`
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

func (s *Setting) riskName() string {
	if s.Tracking {
		return "Tracking error"
	}
	return "Volatility"
}

func (s *Setting) drawnGroups() []string {
	if len(s.Groups) == 0 {
		return nil
	}
	return s.Groups[0].Values
}
