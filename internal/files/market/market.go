// Package market reads means with their risk: a covariance, volatilities and correlations, or a factor model.
package market

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// Files names the files of a market: Mean, with Cov, Corr or the three files of a factor model, or alone if it holds correlations too.
type Files struct {
	Mean, Cov, Corr               table.File // --mean, --cov, --corr
	Loadings, FactorCov, Specific table.File // --loadings, --factor-cov, --specific
}

// Options holds the flags that affect a market.
type Options struct {
	keyed.Choice
	Column string // chooses among several columns of means
}

// Market holds the arguments of portfolio.NewMarket, in the order of the file of means.
type Market struct {
	keyed.Universe
	remark.Remarks
	Mean []float64
	// Risk is a *mat.SymDense with both triangles filled, or a *activeset.LowRank. It came from RiskFile.
	Risk     mat.Symmetric
	RiskFile string
	// Rounding is what the digits in the file of covariances leave uncertain.
	Rounding portfolio.MarketOptions
	// Percent says that means and volatilities are in percent, as they were given.
	Percent bool
}

// Read reads means and risk, matched by name. It refuses a wrong mix of files.
func Read(files Files, opts Options) (*Market, error) {
	if err := files.check(); err != nil {
		return nil, err
	}
	if !files.Cov.Given() && !files.Loadings.Given() {
		tables, err := files.Mean.ReadSheets()
		if err != nil {
			return nil, err
		}
		return ReadAssumptions(tables, files.Corr, opts)
	}
	m := &Market{}
	means, assets, err := m.readMeans(files.Mean, opts)
	if err != nil {
		return nil, err
	}
	if files.Cov.Given() {
		err = m.readCovariance(files.Cov, assets, means)
	} else {
		err = m.readFactorModel(files, assets, means.Name)
	}
	if err != nil {
		return nil, err
	}
	m.settleUnits(means)
	return m, nil
}

func (f Files) check() error {
	factorFiles := []bool{f.Loadings.Given(), f.FactorCov.Given(), f.Specific.Given()}
	anyFactorFile := slices.Contains(factorFiles, true)
	switch missing := slices.Index(factorFiles, false); {
	case !f.Mean.Given() && f.Corr.Given():
		return errors.New("correlations need the expected returns and volatilities too; pass --mean")
	case !f.Mean.Given():
		return errors.New("a covariance or a factor model needs the expected returns too; pass --mean")
	case f.Corr.Given() && (f.Cov.Given() || anyFactorFile):
		return errors.New("pass only one of --corr, --cov and a factor model")
	case f.Cov.Given() && anyFactorFile:
		return errors.New("pass either --cov or a factor model (--loadings, --factor-cov and --specific), not both")
	case anyFactorFile && missing >= 0:
		return fmt.Errorf("the factor model lacks %s", []string{"--loadings", "--factor-cov", "--specific"}[missing])
	}
	return nil
}

// readMeans returns the table of means, and the assets.
func (m *Market) readMeans(file table.File, opts Options) (*vector, *keyed.Index, error) {
	words := field.Means
	if opts.Column != "" {
		key, _ := table.CutUnit(opts.Column)
		words = []string{key}
	}
	v, err := openVector(file, "mean", words, nil)
	if err != nil {
		return nil, nil, err
	} else if opts.Column != "" && table.ColumnIn(v.Frame, words) < 0 {
		return nil, nil, v.Errorf(v.Header, "--column %s is not among %s", opts.Column, v.Header.Text())
	}
	m.Add(v.Notes, nil)
	assets, err := v.Labels()
	if err != nil {
		return nil, nil, err
	}
	if m.Universe, v.used, err = opts.Choose(assets); err != nil {
		return nil, nil, err
	}
	if len(m.Omitted) > 0 {
		assets = m.Index()
	}
	if len(v.Columns) > 2 {
		m.Note("%s: the means are taken from column %d, %s", v.Name, v.values+1, v.Header.Cell(v.values))
	}
	m.Mean, err = v.read(v.used)
	return v, assets, err
}

// readCovariance refuses correlations, which would give every asset the same risk.
func (m *Market) readCovariance(file table.File, assets *keyed.Index, means *vector) error {
	s, err := readCovariance(file, assets, means.Name, &m.Remarks)
	if err != nil {
		return err
	}
	m.Risk, m.RiskFile, m.Rounding = s.matrix(), file.Name, s.rounding
	unit, stated := s.unitOfDiagonal(), means.volatilities()
	if unit == 0 || s.n == 1 || stated != nil && !slices.ContainsFunc(stated, func(v float64) bool { return v*v != unit }) {
		return nil
	}
	// The identity is a covariance in many a textbook.
	if stated == nil && sumOfSizes(s.data) <= (1+1e-6)*unit*float64(s.n) {
		m.Warn("the variances are all %g, as in a matrix of correlations; if it is one, pass it as --corr", unit)
		return nil
	}
	return fmt.Errorf("%s has %g all along its diagonal, so it holds correlations and no covariance; pass it as --corr, with a column volatility in %s",
		cmp.Or(file.Name, "--cov"), unit, means.Name)
}
