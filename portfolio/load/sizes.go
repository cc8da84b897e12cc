package load

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/frontier/frontier/internal/files/table"
)

// MarketWeights returns a column of the table of assets, such as market_cap or benchmark, as the assets' sizes in the
// market, for [portfolio.EstimateOptions]. With no column named it returns the benchmark, which may be nil.
func (d *Data) MarketWeights(m *Mandate, column string) ([]float64, error) {
	if benchmark := m.Rules.Benchmark; benchmark != nil && (column == "" || strings.EqualFold(column, "benchmark")) {
		d.Notes = append(d.Notes, "the market's weights are the benchmark's")
		return benchmark, nil
	} else if column == "" {
		return nil, nil
	}
	var names []string
	for _, attribute := range m.Attributes {
		if names = append(names, attribute.Name); !strings.EqualFold(attribute.Name, column) {
			continue
		}
		if attribute.Numbers == nil {
			return nil, fmt.Errorf("--market-weights %s: that column of --assets does not hold numbers", column)
		}
		if i := slices.IndexFunc(attribute.Numbers, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }); i >= 0 {
			return nil, fmt.Errorf("--market-weights %s: %s has %q; each asset needs a size of zero or more", column, d.Assets[i], attribute.Values[i])
		}
		return attribute.Numbers, nil
	}
	if names == nil {
		return nil, errors.New("--market-weights names a column of --assets, such as market_cap, and no such column is given")
	}
	return nil, fmt.Errorf("--market-weights %s: --assets has no such column%s", column, table.Suggest(column, names))
}
