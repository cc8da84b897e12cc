package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/frontier/frontier/internal/linalg/kernel"
)

// A workload is a simulated market with limits on each weight.
type workload struct {
	name            string
	assets, factors int
	simulate        func(*market, *rand.Rand)
	lower, upper    float64
	dense           bool // given as a covariance matrix, not as its factor model
}

const (
	sectors, styles = 11, 8
	equityFactors   = 1 + sectors + styles
)

func (w workload) String() string { return w.name }

var workloads = []workload{
	{"dense-500", 500, 25, spread, 0, 1, true},
	{"dense-2000", 2000, 100, spread, 0, 1, true},
	{"dense-5000", 5000, 250, spread, 0, 1, true},
	{"capped-2000", 2000, equityFactors, equity, 0, 0.01, true},
	{"longshort-1000", 1000, equityFactors, equity, -0.01, 0.02, true},
	{"factor-5000", 5000, 50, spread, 0, 1, false},
	{"factor-50000", 50000, equityFactors, equity, 0, 0.001, false},
}

// A market has the covariance Σ_f variance[f]·b_f·b_fᵀ + diag(specific), where b_f is row f of exposures.
type market struct {
	workload
	mean, specific, variance, exposures []float64
}

func (w workload) market(seed uint64) *market {
	m := &market{w, make([]float64, w.assets), make([]float64, w.assets), make([]float64, w.factors), make([]float64, w.factors*w.assets)}
	w.simulate(m, rand.New(rand.NewPCG(seed, uint64(w.assets))))
	return m
}

func uniform(rng *rand.Rand, from, to float64) float64 { return from + (to-from)*rng.Float64() }

// spread has exposures of either sign, so that nearly every asset enters the frontier at a corner of its own.
func spread(m *market, rng *rand.Rand) {
	for i := range m.exposures {
		m.exposures[i] = rng.NormFloat64()
	}
	for f := range m.variance {
		m.variance[f] = uniform(rng, 0.5, 2)
	}
	for i := range m.assets {
		m.mean[i], m.specific[i] = rng.Float64(), uniform(rng, 0.5, 5)
	}
}

// equity has a market factor, sectors and styles, with the annual means and volatilities of shares.
func equity(m *market, rng *rand.Rand) {
	n := m.assets
	m.variance = slices.Concat([]float64{0.16 * 0.16}, slices.Repeat([]float64{0.08 * 0.08}, sectors), slices.Repeat([]float64{0.03 * 0.03}, styles))
	for i := range n {
		beta := 1 + 0.3*rng.NormFloat64()
		m.exposures[i], m.exposures[(1+rng.IntN(sectors))*n+i] = beta, 1
		for f := 1 + sectors; f < equityFactors; f++ {
			m.exposures[f*n+i] = rng.NormFloat64()
		}
		m.mean[i], m.specific[i] = 0.02+0.05*beta+0.03*rng.NormFloat64(), math.Pow(uniform(rng, 0.15, 0.5), 2)
	}
}

// covariance returns the matrix, of which only the lower triangle is set.
func (m *market) covariance() []float64 {
	n := m.assets
	cov := kernel.Floats(n * n)
	new(kernel.Workspace).UpdateLower(cov, n, n, m.exposures, n, m.variance)
	for i, v := range m.specific {
		cov[i*n+i] += v
	}
	return cov
}

// write puts the market in a folder, as CSV and as market.bin, and returns the flags that read the CSV.
func (m *market) write(folder string) (flags []string, err error) {
	table := func(flag, corner string, rows, columns []string, cell func(i, j int) float64) {
		path := filepath.Join(folder, flag+".csv")
		flags, err = append(flags, "--"+flag, path), errors.Join(err, writeTable(path, corner, rows, columns, cell))
	}
	n, assets, factors := m.assets, names("S", m.assets), names("F", m.factors)
	table("mean", "asset", assets, []string{"mean"}, func(i, _ int) float64 { return m.mean[i] })
	if m.dense {
		cov := m.covariance()
		table("cov", "asset", assets, assets, func(i, j int) float64 { return cov[max(i, j)*n+min(i, j)] })
	} else {
		table("loadings", "asset", assets, factors, func(i, f int) float64 { return m.exposures[f*n+i] })
		table("specific", "asset", assets, []string{"variance"}, func(i, _ int) float64 { return m.specific[i] })
		table("factor-cov", "factor", factors, factors, func(f, g int) float64 {
			if f != g {
				return 0
			}
			return m.variance[f]
		})
	}
	if err != nil {
		return nil, err
	}
	flags = append(flags, fmt.Sprint("--min-weight=", m.lower), fmt.Sprint("--max-weight=", m.upper))
	return flags, writeArrays(filepath.Join(folder, "market.bin"), []float64{m.lower, m.upper}, m.mean, m.specific, m.variance, m.exposures)
}

func names(prefix string, n int) []string {
	all := make([]string, n)
	for i := range all {
		all[i] = prefix + strconv.Itoa(i+1)
	}
	return all
}

func writeTable(path, corner string, rows, columns []string, cell func(i, j int) float64) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	line := []byte(corner)
	for _, name := range columns {
		line = append(append(line, ','), name...)
	}
	for i, name := range rows {
		line = append(append(line, '\n'), name...)
		for j := range columns {
			line = strconv.AppendFloat(append(line, ','), cell(i, j), 'g', -1, 64)
		}
		if _, err = out.Write(line); err != nil {
			break
		}
		line = line[:0]
	}
	// Syncing keeps the writing of the file out of the timings that follow.
	return errors.Join(err, out.WriteByte('\n'), out.Flush(), file.Sync(), file.Close())
}
