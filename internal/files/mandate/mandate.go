// Package mandate reads what an investor brings to a market: tables of assets and positions, of limits and of views.
package mandate

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/solver/qp"
	"github.com/frontier/frontier/portfolio"
)

// Request names the files of rules, either of which may be empty, with what else is known.
type Request struct {
	Assets, Limits       table.File // --assets, --limits
	MinWeight, MaxWeight float64    // --min-weight, --max-weight
	Value                float64    // --cash, or zero
	// Attributes names the columns that flags use as attributes.
	Attributes []string
	// Prices holds the latest prices of the history, or is nil.
	Prices []float64
	// Percent says that the means are in percent.
	Percent bool
}

// Mandate is the rules that the files give. Budget, MaxTurnover and MaxLeverage are left for the caller to set.
type Mandate struct {
	// Rules always has Lower and Upper. Its other slices are nil unless their column is there.
	Rules portfolio.Rules
	remark.Remarks
	// OwnMax marks the assets whose cap comes from the file and not from --max-weight.
	OwnMax []bool
	// Prices holds the file's prices, or else the history's. It is NaN where neither has one, or nil.
	Prices []float64
	// Value is the account's, as requested or else as its positions give it, or zero.
	Value float64
	// Attributes are the other columns, in the file's order.
	Attributes []Attribute

	request Request
}

// Read reads the tables of assets and of limits.
func Read(request Request, u keyed.Universe) (*Mandate, error) {
	n := len(u.Assets)
	m := &Mandate{OwnMax: make([]bool, n), Prices: slices.Clone(request.Prices), Value: request.Value, request: request}
	m.Rules.Lower = slices.Repeat([]float64{qp.AsLimit(request.MinWeight)}, n)
	m.Rules.Upper = slices.Repeat([]float64{qp.AsLimit(request.MaxWeight)}, n)
	// The limits come first, since they say which columns are attributes.
	var lines []limitLine
	if request.Limits.Given() {
		var err error
		if lines, err = m.readLimits(); err != nil {
			return nil, err
		}
	}
	for _, line := range lines {
		m.request.Attributes = append(slices.Clip(m.request.Attributes), line.attribute)
	}
	if request.Assets.Given() {
		if err := m.readAssets(u.Index()); err != nil {
			return nil, err
		}
	}
	if err := m.setLimits(lines, u); err != nil {
		return nil, err
	}
	return m, nil
}

// uses tells whether a limit or a flag uses a column as an attribute.
func (r Request) uses(header string) bool {
	return slices.ContainsFunc(r.Attributes, func(name string) bool { return name != "" && table.Fold(name) == table.Fold(header) })
}

func (m *Mandate) makePrices() {
	if m.Prices == nil {
		m.Prices = slices.Repeat([]float64{math.NaN()}, len(m.OwnMax))
	}
}

func orElse(v, fallback float64) float64 {
	if math.IsNaN(v) {
		return fallback
	}
	return v
}
