// Package market reads means with their risk: a covariance or a factor model.
package market

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/field"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/remark"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// Files names the files of a market: Mean, with either Cov or the three files of a factor model.
type Files struct {
	Mean, Cov                     table.File // --mean, --cov
	Loadings, FactorCov, Specific table.File // --loadings, --factor-cov, --specific
}

// Market holds the arguments of portfolio.NewMarket, in the order of the file of means.
type Market struct {
	keyed.Universe
	remark.Remarks
	Mean []float64
	// Risk is a *mat.SymDense with both triangles filled, or a *activeset.LowRank.
	Risk mat.Symmetric
	// Rounding is what the digits in the file of covariances leave uncertain.
	Rounding portfolio.MarketOptions

	percentHeader string // the header of the means, if it says that they are in percent
}

// Read reads means and risk, matched by name. It refuses a wrong mix of files.
func Read(files Files, choice keyed.Choice) (*Market, error) {
	if err := files.check(); err != nil {
		return nil, err
	}
	m := &Market{}
	assets, origin, err := m.readMeans(files.Mean, choice)
	if err != nil {
		return nil, err
	}
	if !files.Cov.Given() {
		err = m.readFactorModel(files, assets, origin)
	} else {
		m.Risk, m.Rounding, err = readCovariance(files.Cov, assets, origin, &m.Remarks)
	}
	if err != nil {
		return nil, err
	}
	m.checkScales()
	return m, nil
}

func (f Files) check() error {
	factorFiles := []bool{f.Loadings.Given(), f.FactorCov.Given(), f.Specific.Given()}
	anyFactorFile := slices.Contains(factorFiles, true)
	switch missing := slices.Index(factorFiles, false); {
	case !f.Mean.Given():
		return errors.New("a covariance or a factor model needs the expected returns too; pass --mean")
	case f.Cov.Given() && anyFactorFile:
		return errors.New("pass either --cov or a factor model (--loadings, --factor-cov and --specific), not both")
	case !f.Cov.Given() && !anyFactorFile:
		return errors.New("--mean needs --cov, or --loadings, --factor-cov and --specific")
	case !f.Cov.Given() && missing >= 0:
		return fmt.Errorf("the factor model lacks %s", []string{"--loadings", "--factor-cov", "--specific"}[missing])
	}
	return nil
}

// readMeans returns the assets, and the name of the file that they came from.
func (m *Market) readMeans(file table.File, choice keyed.Choice) (*keyed.Index, string, error) {
	v, err := openVector(file, "mean", field.Means, nil)
	if err != nil {
		return nil, "", err
	}
	m.Add(v.Notes, nil)
	assets, err := v.Labels()
	if err != nil {
		return nil, "", err
	}
	var rows []int
	if m.Universe, rows, err = choice.Choose(assets); err != nil {
		return nil, "", err
	}
	if len(m.Omitted) > 0 {
		assets = m.Index()
	}
	if len(v.Columns) > 2 {
		m.Note("%s: the means are taken from column %d, %s", v.Name, v.values+1, v.Header.Cell(v.values))
	}
	m.Mean, err = v.read(rows)
	if _, perOne := table.CutUnit(v.Header.Cell(v.values)); perOne == 100 && !v.signed {
		m.percentHeader = v.Header.Cell(v.values)
	}
	return assets, v.Name, err
}

// checkScales goes by the typical ratio of mean to volatility. On one time scale it lies between about 0.02
// (days) and 1 (years); mixing days and years moves it by a factor of 16, and percent with fractions by 100.
func (m *Market) checkScales() {
	var ratios []float64
	unit := len(m.Mean) > 1
	for i := 0; i < len(m.Mean); i += 1 + len(m.Mean)/200 {
		variance := m.Risk.At(i, i)
		if unit = unit && variance == 1; variance > 0 && m.Mean[i] != 0 {
			ratios = append(ratios, math.Abs(m.Mean[i])/math.Sqrt(variance))
		}
	}
	switch ratio := table.Median(ratios); {
	case unit:
		m.Warn("the variances are all 1, as in a matrix of correlations; a covariance is needed")
	case ratio > 3 && m.percentHeader != "": // Otherwise the risk is in percent too.
		m.Note("the means are divided by 100, since they are headed %s and the risk is not in percent", table.Quote(m.percentHeader))
		for i := range m.Mean {
			m.Mean[i] /= 100
		}
	case ratio > 3:
		m.Warn("the typical mean is %.3g times its volatility: the means may be yearly or in percent, and the risk on another scale", ratio)
	case 0 < ratio && ratio < 0.008:
		m.Warn("the typical mean is only %.2g of its volatility: the risk may be yearly or in percent, and the means on another scale", ratio)
	}
}

// RiskFreeWarning returns a warning if --risk-free seems to be in other units than the means, or else "".
func RiskFreeWarning(rate float64, mean []float64) string {
	if rate <= 0 || len(mean) == 0 {
		return ""
	}
	best := slices.Max(mean)
	size := max(best, -slices.Min(mean))
	switch {
	case rate > best && rate >= 0.25 && size < 5:
		return fmt.Sprintf("--risk-free %g is above every mean (at most %.3g); it is in the means' units, so %g%% is %.6g", rate, best, rate, rate/100)
	case rate > 2*size:
		return fmt.Sprintf("--risk-free %g is far above every mean (at most %.3g); it must be for the same period as the means, and in their units", rate, best)
	case rate < 0.1 && table.Median(slices.Clone(mean)) > 2:
		return fmt.Sprintf("the means seem to be in percent, and --risk-free %g a fraction; in the means' units it would be %.6g", rate, 100*rate)
	}
	return ""
}
