package mandate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/internal/finance/market"
)

var downsideKinds = []string{"plain", "whole percents", "repeated days", "cash", "duplicates", "short history", "counted days",
	"short sales", "market neutral", "caps that divide one", "no limits", "own means"}

// downsideTrial is a trial with its monthly returns, each written as often as it counts.
type downsideTrial struct {
	trial
	returns [][]float64
}

func newDownsideTrial(t testing.TB, r *rand.Rand, kind string, measure MeasureKind) downsideTrial {
	n, periods := 2+r.IntN(10), oneOf(r, 20, 40, 47, 120)
	switch kind {
	case "short history":
		n, periods = n+6, 3+r.IntN(4)
	case "no limits":
		periods = 120
	}
	x, counts := mat.NewDense(periods, n, nil), fill(periods, 1)
	var c downsideTrial
	for p := range periods {
		row, common := x.RawRowView(p), 0.03*r.NormFloat64()
		for i := range row {
			if row[i] = 0.008 + common + 0.04*r.NormFloat64(); kind == "whole percents" {
				row[i] = float64(r.IntN(8)-3) / 100
			}
		}
		switch {
		case kind == "repeated days" && p > 2 && r.IntN(2) == 0:
			copy(row, x.RawRowView(r.IntN(p)))
		case kind == "cash":
			row[0] = 0.001
		case kind == "duplicates":
			row[0] = row[n-1]
		case kind == "counted days":
			counts[p] = float64(r.IntN(3))
		}
		c.returns = append(c.returns, slices.Repeat([][]float64{row}, int(counts[p]))...)
	}
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, x, counts)
	cov.ScaleSym(12, &cov)
	mean := make([]float64, n)
	for i := range mean {
		if mean[i] = 12 * stat.Mean(mat.Col(nil, i, x), counts); kind == "own means" {
			mean[i] = oneOf(r, 0.04, 0.06, 0.08)
		}
	}
	m, err := market.New(nil, mean, &cov, nil)
	if err != nil {
		t.Fatal(err)
	}
	c.market, c.rules, c.cov = m.WithHistory(&market.History{Returns: x, Counts: counts, PerYear: 12}), hardRules(r, kind, n), &cov
	if c.rules.Measure.Kind = measure; measure == CVaR {
		c.rules.Measure.Confidence = oneOf(r, 0, 0.9, 0.75)
	} else {
		c.rules.Measure.Threshold = oneOf(r, nil, nil, new(0.0), new(0.06))
	}
	if kind != "no limits" && r.IntN(4) > 0 {
		addMandate(r, c.rules)
	}
	return c
}

func eachDownsideTrial(t *testing.T, seeds int, check func(c downsideTrial, r *rand.Rand) error) {
	for _, measure := range []MeasureKind{Semivariance, CVaR} {
		for k, kind := range downsideKinds {
			for seed := range seeds * *moreSeeds {
				t.Run(fmt.Sprint(measure, "/", kind, "/", seed), func(t *testing.T) {
					r := rand.New(rand.NewPCG(uint64(seed), uint64(k+100*seeds)))
					if err := check(newDownsideTrial(t, r, kind, measure), r); err != nil {
						t.Error(err)
					}
				})
			}
		}
	}
}

// measured computes the risk of w from its definition, with the gradient of half the semivariance.
func (c downsideTrial) measured(w []float64) (risk float64, gradient []float64) {
	measure, periods, v := c.rules.Measure, float64(len(c.returns)), slices.Clone(w)
	if b := c.rules.Benchmark; b != nil {
		floats.Sub(v, b)
	}
	if measure.Kind == CVaR {
		risk = math.Inf(1)
		for _, at := range c.returns {
			a, sum := -floats.Dot(at, v), 0.0
			for _, r := range c.returns {
				sum += max(0, -floats.Dot(r, v)-a)
			}
			risk = min(risk, a+sum/periods/(1-cmp.Or(measure.Confidence, 0.95)))
		}
		return risk, nil
	}
	centre, gradient, threshold := make([]float64, len(w)), make([]float64, len(w)), 0.0
	for _, r := range c.returns {
		floats.AddScaled(centre, 1/periods, r)
	}
	if measure.Threshold != nil {
		clear(centre)
		threshold = *measure.Threshold / 12
	}
	for _, r := range c.returns {
		d := floats.SubTo(make([]float64, len(w)), r, centre)
		below := min(0, floats.Dot(d, v)-threshold)
		risk += 12 / (periods - 1) * below * below
		floats.AddScaled(gradient, 12/(periods-1)*below, d)
	}
	return math.Sqrt(risk), gradient
}

// subgradient returns that of CVaR which the frontier claims at λ, having checked that it is one at w.
func (c downsideTrial) subgradient(f *Frontier, w []float64, lambda float64) ([]float64, error) {
	s, q := f.program.scenarios, f.tail.at(f.segmentAt(lambda))
	g, most := make([]float64, len(w)), 1/float64(len(c.returns))/(1-cmp.Or(c.rules.Measure.Confidence, 0.95))
	for t, period := range s.periods {
		if q[t] < -1e-8 || q[t] > most*c.market.History().Counts[period]+1e-8 {
			return nil, fmt.Errorf("λ = %g: period %d has the multiplier %g", lambda, t, q[t])
		}
		floats.AddScaled(g, -q[t], s.row(t))
	}
	risk, _ := c.measured(w)
	for i := range w {
		risk -= g[i] * (w[i] - at(c.rules.Benchmark, i))
	}
	if math.Abs(floats.Sum(q)-1) > 1e-8 || math.Abs(risk) > 1e-9*(1+floats.Norm(w, 1)) {
		return nil, fmt.Errorf("λ = %g: the multipliers sum to %g, and miss the risk by %g", lambda, floats.Sum(q), risk)
	}
	return g, nil
}

// proveDownside shows that p has the figures that it claims, and is optimal at its λ.
func (c downsideTrial) proveDownside(f *Frontier, p Portfolio, binding []Binding) (err error) {
	risk, g := c.measured(p.Weights)
	if miss := math.Abs(risk - p.Risk); !(miss <= 1e-9*(1+math.Abs(risk)) || g != nil && miss*(risk+p.Risk) <= 1e-12) {
		return fmt.Errorf("λ = %g: the risk is %g, not %g", p.Lambda, risk, p.Risk)
	}
	if g == nil {
		if g, err = c.subgradient(f, p.Weights, p.Lambda); err != nil {
			return err
		}
	}
	return errors.Join(c.checkFigures(p.Weights, p.Return, p.Volatility), c.proveWith(g, p.Weights, p.Lambda, binding))
}

func TestDownsideFrontiersAreOptimal(t *testing.T) {
	eachDownsideTrial(t, 8, func(c downsideTrial, _ *rand.Rand) error {
		f, err := Trace(t.Context(), c.market, c.rules, nil)
		if err != nil {
			return err
		}
		last := len(f.Corners) - 1
		if f.Corners[0].Lambda[0] != 0 || (f.Ray == nil) != math.IsInf(f.Corners[last].Lambda[1], 1) {
			return fmt.Errorf("the corners run from %v to %v", f.Corners[0].Lambda, f.Corners[last].Lambda)
		}
		for k, corner := range f.Corners {
			if k > 0 && c.rules.Measure.Kind == CVaR && (corner.Lambda[0] != f.Corners[k-1].Lambda[1] || !(corner.Risk > f.Corners[k-1].Risk)) {
				return fmt.Errorf("corner %d, %v, does not follow %v", k, corner, f.Corners[k-1])
			}
			start, end := f.Between(k, 0), f.Between(k, 0)
			end.Lambda = min(corner.Lambda[1], 1e3*(1+start.Lambda))
			for _, p := range []Portfolio{start, end, f.Between(k, 0.4)} {
				if err := c.proveDownside(f, p, f.Binding(p)); err != nil {
					return fmt.Errorf("corner %d of %d: %w", k, len(f.Corners), err)
				}
			}
		}
		return c.checkEvents(f)
	})
}

func TestDownsideTargetsAreExact(t *testing.T) {
	eachDownsideTrial(t, 3, func(c downsideTrial, r *rand.Rand) error {
		f, err := Trace(t.Context(), c.market, c.rules, nil)
		if err != nil {
			return err
		}
		best, noBest := f.Choose(Target{MaxRatio, 0.02})
		hurdle := Hurdle(c.market, c.rules, 0.02)
		for range 20 {
			p := f.Between(r.IntN(len(f.Corners)), r.Float64())
			for _, target := range []Target{{TargetReturn, p.Return}, {TargetRisk, p.Risk}} {
				got, err := f.Choose(target)
				if err != nil || math.Abs(got.Return-p.Return) > 1e-7 || math.Abs(got.Risk-p.Risk) > 1e-7 {
					return fmt.Errorf("%v gives %v for %v; error %w", target, got, p, err)
				}
			}
			if noBest == nil && p.Risk > 1e-7 && (p.Return-hurdle)/p.Risk > (best.Return-hurdle)/best.Risk*(1+1e-7) {
				return fmt.Errorf("%v has a greater ratio than %v", p, best)
			} else if noBest != nil && !errors.Is(noBest, ErrNoMaximum) && p.Return > hurdle+1e-9 {
				return fmt.Errorf("%v beats the hurdle, but: %w", p, noBest)
			}
		}
		if noBest != nil {
			return nil
		}
		shares, err := RiskShares(c.market, c.rules, best.Weights)
		if err != nil || math.Abs(floats.Sum(shares)-1) > 1e-9 {
			return fmt.Errorf("the shares of risk are %v; error %w", shares, err)
		}
		return c.proveDownside(f, best, f.Binding(best))
	})
}

func TestDownsideVariationsMatchFrontiers(t *testing.T) {
	eachDownsideTrial(t, 4, func(c downsideTrial, r *rand.Rand) error {
		in := Input{Kind: oneOf(r, VaryMean, VaryMaxWeight, VaryMaxTurnover, VaryLimit)}
		if in.Kind == VaryLimit && c.rules.Limits == nil || math.IsInf(c.rules.Upper[0], 1) {
			in.Kind = VaryMaxWeight
		}
		lambda := oneOf(r, 0.02, 0.1, 1)
		v, err := Vary(t.Context(), c.market, c.rules, in, lambda, 0, 2, nil)
		if err != nil {
			return err
		}
		for range 3 {
			k := r.IntN(len(v.Path.Segments))
			s := v.Path.Segments[k]
			step := 0.7 * (s.To - s.From)
			value := func(c [3]float64) float64 { return c[0] + step*(c[1]+step*c[2]) }
			fixed := downsideTrial{c.with(in, s.From+step), c.returns}
			f, err := Trace(t.Context(), fixed.market, fixed.rules, nil)
			if err != nil {
				return err
			}
			want, _ := f.Choose(Target{TargetLambda, lambda})
			got, _ := Evaluate(fixed.market, fixed.rules, s.At(s.From+step))
			risk, term := got.Risk, got.Risk
			if got.Lambda = lambda; c.rules.Measure.Kind == Semivariance {
				risk, term = risk*risk, risk*risk/2
			}
			if math.Abs(risk-value(v.Risk[k])) > 1e-9 || math.Abs(term-lambda*got.Return-value(s.Objective)) > 1e-9 {
				return fmt.Errorf("%s = %g: the risk is %g, not %g, or the objective is wrong", in.Kind, s.From+step, risk, value(v.Risk[k]))
			}
			if err := fixed.proveDownside(f, got, f.Binding(want)); err != nil {
				return fmt.Errorf("%s = %g: %w", in.Kind, s.From+step, err)
			}
		}
		return nil
	})
}

func TestTailIsMarked(t *testing.T) {
	x := mat.NewDense(5, 1, []float64{0.03, -0.04, 0.01, -0.02, 0.07})
	m, _ := market.New(nil, []float64{0.12}, mat.NewSymDense(1, []float64{1}), nil)
	m = m.WithHistory(&market.History{Returns: x, Counts: fill(5, 1), PerYear: 12})
	for want, measure := range map[float64]Measure{
		-0.02: {Kind: CVaR, Confidence: 0.6}, -0.04: {Kind: CVaR}, 0.01: {Kind: Semivariance}, 0.005: {Kind: Semivariance, Threshold: new(0.06)},
	} {
		returns, cutoff, err := Tail(m, &Rules{Measure: measure}, []float64{1})
		if err != nil || !slices.Equal(returns, x.RawMatrix().Data) || math.Abs(cutoff-want) > 1e-15 {
			t.Errorf("%v: the cutoff is %g, not %g; error %v", measure, cutoff, want, err)
		}
	}
}

func TestMeasuresThatMakeNoSense(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	c := newDownsideTrial(t, r, "plain", CVaR)
	gapped := *c.market.History()
	gapped.Gapped = "A2"
	for says, trace := range map[string]struct {
		market  *market.Market
		measure Measure
	}{
		"only means and a covariance":  {c.market.WithHistory(nil), Measure{Kind: CVaR}},
		"A2 misses some":               {c.market.WithHistory(&gapped), Measure{Kind: Semivariance}},
		"applies only to cvar":         {c.market, Measure{Kind: Semivariance, Confidence: 0.9}},
		"applies only to semivariance": {c.market, Measure{Threshold: new(0.0)}},
		"the confidence is 95":         {c.market, Measure{Kind: CVaR, Confidence: 95}},
		`"var" is not a measure`:       {c.market, Measure{Kind: "var"}},
	} {
		if _, err := Trace(t.Context(), trace.market, &Rules{Measure: trace.measure}, nil); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("the error is %v, which should say %q", err, says)
		}
	}
	f, _ := Trace(t.Context(), c.market, c.rules, nil)
	if _, err := f.Choose(Target{TargetVolatility, 0.2}); err == nil || errors.Is(err, ErrUnreachable) {
		t.Errorf("a target of volatility gives %v", err)
	}
	if short, long := (Measure{Kind: CVaR}).Warning(60), (Measure{Kind: CVaR}).Warning(200); !strings.Contains(short, "only 3 of the 60") || long != "" {
		t.Errorf("the warnings are %q and %q", short, long)
	}
}
