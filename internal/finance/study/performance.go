package study

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/finance/estimate"
)

// Performance is the record of a strategy, net of costs.
type Performance struct {
	Wealth                    []float64
	Return, Mean, Volatility  float64
	Sharpe                    float64
	MaxDrawdown               float64
	Turnover, Costs           float64
	Sortino, CVaR, Confidence float64
	Active                    *Active
	ByYear                    map[int]float64
	Skipped                   int
}

// Active is a record against a benchmark.
type Active struct{ TrackingError, InformationRatio, Beta float64 }

// performance measures an account, against the returns of a benchmark if it is given them.
func (b *backtester) performance(a *account, benchmark []float64) Performance {
	last := len(a.wealth) - 1
	years, confidence := float64(last)/b.perYear, cmp.Or(b.rules.Measure.Confidence, 0.95)
	p := Performance{Wealth: a.wealth, Return: math.Pow(a.wealth[last], 1/years) - 1, Mean: stat.Mean(a.gains, nil) * b.perYear,
		Volatility: deviation(a.gains) * math.Sqrt(b.perYear), Turnover: a.turnover / years, Costs: a.costs / years,
		CVaR: meanOfWorst(a.gains, 1-confidence), Confidence: confidence, Active: against(a.gains, benchmark, b.perYear), Skipped: a.skipped}
	// Cash earns the risk-free rate, so this is the excess return under any budget, zero included.
	excess := p.Mean - b.RiskFree
	p.Sharpe, p.Sortino = ratio(excess, p.Volatility), ratio(excess, shortfall(a.gains, a.interest)*math.Sqrt(b.perYear))
	peak := 0.0
	for _, w := range a.wealth {
		peak = max(peak, w)
		p.MaxDrawdown = max(p.MaxDrawdown, 1-w/peak)
	}
	if b.history.Dates != nil {
		p.ByYear = map[int]float64{}
		for k, gain := range a.gains {
			year := b.history.Dates[b.Window+k].Year()
			p.ByYear[year] += gain * (1 + p.ByYear[year])
		}
	}
	return p
}

// against measures gains against a benchmark's. Where that has no return, the gains are compounded until it has.
func against(gains, benchmark []float64, perYear float64) *Active {
	var own, other, active []float64
	gain, periods := 0.0, 0
	for k := range min(len(gains), len(benchmark)) {
		if gain += gains[k] * (1 + gain); !math.IsNaN(benchmark[k]) {
			own, other, active = append(own, gain), append(other, benchmark[k]), append(active, gain-benchmark[k])
			gain, periods = 0, k+1
		}
	}
	if len(active) < 2 {
		return nil
	}
	perYear *= float64(len(active)) / float64(periods)
	trackingError := deviation(active) * math.Sqrt(perYear)
	return &Active{TrackingError: trackingError, InformationRatio: ratio(stat.Mean(active, nil)*perYear, trackingError),
		Beta: ratio(stat.Covariance(own, other, nil), math.Pow(deviation(other), 2))}
}

func ratio(gain, risk float64) float64 {
	if risk > 0 {
		return gain / risk
	}
	return math.NaN()
}

func withoutRounding(size float64) float64 {
	if size <= estimate.RoundingOfReturns {
		return 0
	}
	return size
}

func deviation(returns []float64) float64 { return withoutRounding(stat.StdDev(returns, nil)) }

// shortfall is the root mean square, over all the periods, of the amounts by which returns fall short of a rate.
func shortfall(returns []float64, rate float64) float64 {
	sum := 0.0
	for _, r := range returns {
		sum += math.Pow(min(r-rate, 0), 2)
	}
	return withoutRounding(math.Sqrt(sum / float64(len(returns))))
}

// meanOfWorst is the mean loss in the worst share of the periods, of which the last may count only in part.
func meanOfWorst(returns []float64, share float64) float64 {
	tail, loss := share*float64(len(returns)), 0.0
	for k, r := range slices.Sorted(slices.Values(returns))[:int(math.Ceil(tail))] {
		loss -= min(1, tail-float64(k)) * r
	}
	return loss / tail
}
