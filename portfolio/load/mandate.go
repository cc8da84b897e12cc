package load

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/files/mandate"
	"github.com/frontier/frontier/portfolio"
)

// MandateFiles holds the rules of a portfolio. Either file may be left out.
type MandateFiles struct {
	// Assets has a row for each asset, and any of the columns min, max, holding, shares, market_value, buy_cost,
	// sell_cost, benchmark and price. Any other column is an attribute. It may be a broker's export of positions.
	Assets File
	// Limits has the columns attribute, group, min and max, or an attribute's name with min and max.
	Limits File
}

// MandateOptions adjusts [Data.ReadMandate]. The zero value and nil both mean weights from 0 to 1.
type MandateOptions struct {
	// MinWeight and MaxWeight limit the assets for which the files give no limit. A nil MaxWeight means 1.
	MinWeight float64
	MaxWeight *float64
	// Value, unless zero, is what the account is worth, in place of the sum of its positions.
	Value float64
	// Attributes names columns to keep as attributes, such as a market_value that is the company's and not your position's.
	Attributes []string
}

// Mandate is the rules that files give, with the rest of what they say about the assets.
type Mandate struct {
	// Rules always has Lower and Upper. Budget, MaxTurnover and MaxLeverage are yours to set.
	Rules portfolio.Rules
	// OwnMax marks the assets whose cap comes from the file, and not from MaxWeight.
	OwnMax []bool
	// Prices holds the prices in the file, or else the latest in the history. It is NaN where neither has one, or nil.
	Prices []float64
	// Value is what the account is worth, cash included, or zero if that is not known. [portfolio.Orders] takes it.
	Value float64
	// Attributes are the columns that set no rule, in the file's order.
	Attributes []Attribute
}

// Attribute is a column of the table of assets, such as sector or beta.
type Attribute struct {
	Name string
	// Values holds each asset's cell, which may be empty.
	Values []string
	// Numbers is nil unless all the cells that are filled hold numbers. It is NaN for the others.
	Numbers []float64
}

// ReadMandate reads the rules for the assets.
func (d *Data) ReadMandate(files MandateFiles, opts *MandateOptions) (*Mandate, error) {
	request := mandate.Request{Assets: d.file(files.Assets), Limits: d.file(files.Limits), MaxWeight: 1, Prices: d.Prices, Percent: d.Percent}
	if opts != nil {
		request.Value, request.Attributes = opts.Value, opts.Attributes
		if request.MinWeight = opts.MinWeight; opts.MaxWeight != nil {
			request.MaxWeight = *opts.MaxWeight
		}
	}
	read, err := mandate.Read(request, d.universe())
	if err != nil {
		return nil, err
	}
	d.Notes, d.Warnings = append(d.Notes, read.Notes...), append(d.Warnings, read.Warnings...)
	m := &Mandate{Rules: read.Rules, OwnMax: read.OwnMax, Prices: read.Prices, Value: read.Value}
	// A zero that contradicts the other limit was written, and must not pass for one left out: see portfolio.Limit.
	for k, l := range m.Rules.Limits {
		if l.Min > 0 && l.Max == 0 {
			m.Rules.Limits[k].Max = math.Copysign(0, -1)
		} else if l.Max < 0 && l.Min == 0 {
			m.Rules.Limits[k].Min = math.Copysign(0, -1)
		}
	}
	for _, at := range read.Attributes {
		m.Attributes = append(m.Attributes, Attribute{at.Name, at.Values, at.Numbers})
	}
	return m, nil
}

// ReadViews reads Black–Litterman views, for [portfolio.EstimateOptions]. The file has the columns view, return and
// confidence, and a view is a sum of assets, such as "ACME" or "0.5*ACME + 0.5*BOLT - CRUX". texts holds each as it is written.
func (d *Data) ReadViews(file File) (views []portfolio.View, texts []string, err error) {
	read, remarks, err := mandate.ReadViews(d.file(file), d.universe(), d.Percent)
	if err != nil {
		return nil, nil, err
	}
	d.Notes, d.Warnings = append(d.Notes, remarks.Notes...), append(d.Warnings, remarks.Warnings...)
	if mean, volatility := d.moments(); mean != nil {
		d.Warnings = append(d.Warnings, mandate.ViewWarnings(read, mean, volatility)...)
	}
	views, texts = make([]portfolio.View, len(read)), make([]string, len(read))
	for k, v := range read {
		views[k] = portfolio.View{Weights: v.Weights, Return: v.Return, Confidence: v.Confidence, Deviation: v.Deviation}
		texts[k] = v.Text
	}
	return views, texts, nil
}

// moments returns the means and volatilities to judge views by: those given, or those of the whole history.
func (d *Data) moments() (mean, volatility []float64) {
	if d.Market != nil {
		return d.Market.Mean(), d.Market.Volatilities()
	}
	for j := 0; d.History != nil && j < len(d.Assets); j++ {
		returns := slices.DeleteFunc(mat.Col(nil, j, d.History.Returns), math.IsNaN)
		var m, variance float64
		if len(returns) > 1 {
			m, variance = stat.MeanVariance(returns, nil)
		}
		mean, volatility = append(mean, m*d.History.PeriodsPerYear), append(volatility, math.Sqrt(variance*d.History.PeriodsPerYear))
	}
	return mean, volatility
}
