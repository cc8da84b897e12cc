package market

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/frontier/frontier/activeset"
)

// sampleCovariance has the rank min(n, periods − 1).
func sampleCovariance(seed uint64, periods, n int) *mat.SymDense {
	r, x := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(periods, n, nil)
	for t := range periods {
		common := 0.15 * r.NormFloat64()
		for i := range n {
			x.Set(t, i, common+0.2*r.NormFloat64())
		}
	}
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, x, nil)
	return &cov
}

func mapped(a mat.Symmetric, f func(i, j int, v float64) float64) *mat.SymDense {
	out := mat.NewSymDense(a.SymmetricDim(), nil)
	for i := range a.SymmetricDim() {
		for j := range i + 1 {
			out.SetSym(i, j, f(i, j, a.At(i, j)))
		}
	}
	return out
}

func printed(format string, v float64) float64 {
	v, _ = strconv.ParseFloat(fmt.Sprintf(format, v), 64)
	return v
}

func saved(a mat.Symmetric, form string) *mat.SymDense {
	return mapped(a, func(i, j int, v float64) float64 {
		switch form {
		case "float32":
			return float64(float32(v))
		case "float32 in nine digits":
			return printed("%.9g", float64(float32(v)))
		case "float32 made yearly":
			return 252 * float64(float32(v/252))
		case "percent":
			return printed("%.2f", 1e4*v) / 1e4
		case "correlations":
			scale := math.Sqrt(a.At(i, i) * a.At(j, j))
			return scale * printed("%.2f", v/scale)
		}
		return printed(form, v)
	})
}

func distance(a, b mat.Matrix) float64 {
	var d mat.Dense
	d.Sub(a, b)
	return mat.Norm(&d, 2)
}

// rank counts the eigenvalues above the error of arithmetic, and fails on a negative one.
func rank(t *testing.T, a mat.Symmetric) (count int) {
	t.Helper()
	var e mat.EigenSym
	e.Factorize(a, false)
	values := e.Values(nil)
	for _, v := range values {
		if least := 1e-14 * values[len(values)-1]; v > least {
			count++
		} else if v < -least {
			t.Errorf("an eigenvalue is %g", v)
		}
	}
	return count
}

func marketOf(risk mat.Symmetric, opts *Options) (*Market, error) {
	return New(nil, make([]float64, risk.SymmetricDim()), risk, opts)
}

func TestRoundedCovarianceGetsItsRankBack(t *testing.T) {
	for _, form := range []string{"%.4f", "%.6f", "%.8f", "%.12f", "%.4g", "%.6g", "%.9g", "%.12g", "percent",
		"float32", "float32 in nine digits", "float32 made yearly"} {
		for seed, size := range [][2]int{{3, 6}, {4, 9}, {12, 40}, {30, 60}, {70, 150}} {
			t.Run(fmt.Sprint(form, size), func(t *testing.T) {
				exact := sampleCovariance(uint64(seed), size[0], size[1])
				given := saved(exact, form)
				before := mat.DenseCopyOf(given)
				m, err := marketOf(given, nil)
				if err != nil {
					t.Fatal(err)
				}
				if got := rank(t, m.Risk()); got != size[0]-1 || len(m.Notes()) != 1 || !mat.Equal(given, before) {
					t.Errorf("the rank is %d, with the notes %q", got, m.Notes())
				}
				if got, rounding := distance(m.Risk(), exact), distance(given, exact); got > 1.1*rounding {
					t.Errorf("the matrix is %g from the true one, and was given %g from it", got, rounding)
				}
			})
		}
	}
}

// With one eigenvalue of zero, rounding leaves it positive half the time.
func TestPositiveRoundingIsNotRisk(t *testing.T) {
	for seed := range uint64(10) {
		m, err := marketOf(saved(sampleCovariance(seed, 8, 8), "%.9f"), nil)
		if err != nil || rank(t, m.Risk()) != 7 {
			t.Errorf("seed %d: the rank is not 7; error %v", seed, err)
		}
	}
}

func TestSemidefiniteCovarianceIsUsedAsGiven(t *testing.T) {
	full := sampleCovariance(1, 50, 10)
	twins := saved(mapped(full, func(i, j int, _ float64) float64 { return full.At(i/2, j/2) }), "%.9f")
	for name, given := range map[string]*mat.SymDense{
		"singular":       sampleCovariance(1, 5, 30),
		"rounded":        saved(full, "%.8f"),
		"coarse":         saved(full, "%.3f"),
		"rounded twins":  twins,
		"typed":          mat.NewSymDense(3, []float64{0.04, 0.02, 0, 0.02, 0.01, 0, 0, 0, 0}),
		"little risk":    mat.NewSymDense(2, []float64{0.041234, 0, 0, 0.000001}),
		"no risk at all": mat.NewSymDense(2, nil),
	} {
		if m, err := marketOf(given, &Options{Repair: true}); err != nil || !mat.Equal(m.Risk(), given) || m.Notes() != nil {
			t.Errorf("%s: the covariance was changed or refused: %v", name, err)
		}
	}
}

func TestRoundedCorrelationsKeepTheVariances(t *testing.T) {
	for seed, size := range [][2]int{{4, 8}, {10, 30}, {41, 40}, {62, 60}} {
		given := saved(sampleCovariance(uint64(seed), size[0], size[1]), "correlations")
		m, err := marketOf(given, nil)
		if err != nil {
			t.Fatal(size, err)
		}
		if rank(t, m.Risk()) == size[1] || !strings.Contains(m.Notes()[0], "no variance changed") {
			t.Errorf("%v: the notes are %q", size, m.Notes())
		}
		mapped(given, func(i, j int, v float64) float64 {
			if moved := math.Abs(m.Risk().At(i, j)-v) / math.Sqrt(given.At(i, i)*given.At(j, j)); moved > 0.02 || i == j && moved > 1e-14 {
				t.Errorf("%v: correlation (%d, %d) moved by %g", size, i, j, moved)
			}
			return 0
		})
	}
}

func TestRoundedFactorCovariance(t *testing.T) {
	loadings := mat.DenseCopyOf(sampleCovariance(2, 30, 12))
	given, _ := activeset.NewLowRank(loadings, saved(sampleCovariance(3, 5, 12), "%.5f"), make([]float64, 12))
	m, err := marketOf(given, nil)
	if err != nil {
		t.Fatal(err)
	}
	if _, core, _ := m.Risk().(*activeset.LowRank).Parts(); rank(t, core) != 4 || !strings.HasPrefix(m.Notes()[0], "the factor covariance") {
		t.Errorf("the notes are %q", m.Notes())
	}
}

func TestIndefiniteCovarianceIsRefusedOrRepaired(t *testing.T) {
	// Among many assets, the rounding of all could explain an eigenvalue like this one, but not that of the three at fault.
	many := mapped(mat.NewSymDense(100, nil), func(i, j int, _ float64) float64 {
		return map[[2]int]float64{{1, 0}: 0.75, {2, 0}: 0.75, {2, 1}: 0.01, {i, i}: 1}[[2]int{i, j}]
	})
	r := rand.New(rand.NewPCG(1, 1))
	pairwise := mapped(sampleCovariance(1, 20, 40), func(i, j int, v float64) float64 { return v + float64(min(i-j, 1))*0.003*r.NormFloat64() })
	for says, given := range map[string]*mat.SymDense{
		"a correlation of 1.06":   mat.NewSymDense(2, []float64{0.04, 0.03, 0.03, 0.02}),
		"has no variance":         mat.NewSymDense(2, []float64{0.04, 0.03, 0.03, 0}),
		"A3 and the 2 before it":  many,
		"has a negative variance": pairwise,
	} {
		if _, err := marketOf(given, nil); err == nil || !strings.Contains(err.Error(), says) || !strings.Contains(err.Error(), "--repair") {
			t.Errorf("the error is %v, which should say %q", err, says)
		}
		m, err := marketOf(given, &Options{Repair: true})
		if err != nil {
			t.Fatal(err)
		}
		rank(t, m.Risk())
		for i := range given.SymmetricDim() {
			if m.Risk().At(i, i) != given.At(i, i) || !strings.Contains(m.Notes()[0], "largest change") {
				t.Errorf("%s: variance %d is %g, with the notes %q", says, i, m.Risk().At(i, i), m.Notes())
			}
		}
	}
}

// The example of Higham, "Computing the nearest correlation matrix", 2002, at other volatilities.
func TestRepairIsNearest(t *testing.T) {
	scaled := func(a ...float64) *mat.SymDense {
		return mapped(mat.NewSymDense(3, a), func(i, j int, v float64) float64 { return v * float64((i+1)*(j+1)) })
	}
	m, err := marketOf(scaled(1, 1, 0, 1, 1, 1, 0, 1, 1), &Options{Repair: true})
	if want := scaled(1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1); err != nil || !mat.EqualApprox(m.Risk(), want, 1e-4) {
		t.Errorf("the repair is %v, with the error %v", m, err)
	}
}

func BenchmarkNew(b *testing.B) {
	for _, size := range [][2]int{{60, 300}, {250, 2000}, {1250, 2000}} {
		exact := sampleCovariance(1, size[0], size[1])
		for _, form := range []string{"%.17g", "%.8f", "%.4f"} {
			given := saved(exact, form)
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], form[1:]), func(b *testing.B) {
				for b.Loop() {
					if _, err := marketOf(given, nil); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
