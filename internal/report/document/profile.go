package document

import (
	"encoding/json"
	"errors"
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/portfolio"
)

const (
	// mostProfiled is the most shares of risk that a profile holds: a few megabytes of JSON, and about one of a page.
	mostProfiled = 1_000_000
	// Under a downside measure each sample takes a pass over the history, and a sort that costs as much as sortedAssets more
	// assets. mostProfiledReturns keeps all that to about a second.
	sortedAssets, mostProfiledReturns = 100, 500_000_000
)

// Sample is a portfolio of the frontier, with each asset's share of its risk to six decimal places.
type Sample struct {
	Return     float64   `json:"return"`
	Volatility float64   `json:"volatility"`
	Risk       *float64  `json:"risk,omitzero"`
	RiskShares []float64 `json:"risk_shares,omitzero"`
}

// Profile samples the frontier at each corner and half-way to the next, and twice along a ray. Variance and
// contributions to risk are quadratic between corners, so from it a page finds them anywhere, without the market. Samples are made when asked for.
type Profile struct {
	count int
	at    func(k int) Sample
}

// Elements implements output.Streamer.
func (p *Profile) Elements() iter.Seq[any] {
	return func(yield func(any) bool) {
		for k := 0; k < p.count && yield(p.at(k)); k++ {
		}
	}
}

// UnmarshalJSON reads a saved profile.
func (p *Profile) UnmarshalJSON(text []byte) error {
	var list []Sample
	err := json.Unmarshal(text, &list)
	p.count, p.at = len(list), func(k int) Sample { return list[k] }
	return err
}

func (d *Trace) sampleCount() int {
	if d.Ray != nil {
		return 2*d.Corners.count + 1
	}
	return 2*d.Corners.count - 1
}

// newProfile leaves out the shares of a frontier that is too large. It returns nil if nothing is then left to say.
func (d *Trace) newProfile() *Profile {
	f, last, rules := d.frontier, d.Corners.count-1, *d.rules
	history, _, _ := f.Market().Tail(f.Weights(nil, 0), &rules) // none under the variance
	samples, n := float64(d.sampleCount()), float64(len(d.Assets))
	withShares := samples*n <= mostProfiled && samples*float64(len(history))*(n+sortedAssets) <= mostProfiledReturns
	if !withShares && d.Measure == "" {
		return nil
	} else if !withShares {
		rules.Measure = portfolio.Measure{}
	}
	return &Profile{d.sampleCount(), func(k int) Sample {
		weights := f.Weights(nil, min(k/2, last))
		if end := f.Corners[last]; k > 2*last {
			reach := max(math.Abs(end.Return), end.Volatility, floats.Norm(d.Means, math.Inf(1))) / f.RayReturn
			floats.AddScaled(weights, float64(k-2*last)*reach, f.Ray)
		} else if k%2 == 1 {
			floats.Add(weights, f.Weights(nil, k/2+1))
			floats.Scale(0.5, weights)
		}
		// Neither can fail, since the frontier was traced from this market and these rules.
		p, _ := f.Market().Evaluate(weights, &rules)
		if !withShares {
			return Sample{Return: p.Return, Volatility: p.Volatility}
		}
		shares, _ := f.Market().RiskShares(weights, &rules)
		return Sample{p.Return, p.Volatility, d.downside(p.Risk), convert(shares, func(x float64) float64 { return math.Round(1e6*x) / 1e6 })}
	}}
}

func (d *Trace) checkProfile() error {
	for k := 0; d.Profile != nil && k < max(d.Profile.count, 1); k++ {
		if d.Profile.count != d.sampleCount() {
			return errors.New("the profile does not fit the corners")
		}
		if n := len(d.Profile.at(k).RiskShares); n != len(d.Profile.at(0).RiskShares) || n != 0 && n != len(d.Assets) {
			return errors.New("the profile's shares of risk do not fit the assets")
		}
	}
	return nil
}
