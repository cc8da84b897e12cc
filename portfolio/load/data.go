package load

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/history"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/market"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// Data is a market as it was read: a History, or else a Market. Its methods read further files, match them to its
// assets by name, and add to its Notes and Warnings. To read rules for a market of your own, set Assets alone.
type Data struct {
	Assets []string

	// History holds the returns, or is nil if means and risk were read.
	History *portfolio.History
	// Start is the date on which the first period of History begins, or zero if the files do not say.
	Start time.Time
	// Prices holds each asset's latest price, or is nil if the files hold no prices that could be traded at.
	Prices []float64

	// Market holds the means and risk, or is nil if a history was read.
	Market *portfolio.Market
	// Factors names the factors, if Market is a factor model.
	Factors []string
	// Percent says that the means and volatilities of Market are in percent, as the files gave them. A target of 7% is
	// then 7, and the trading costs and views that are read afterwards are in percent too.
	Percent bool

	// Notes are the assumptions that were made, and Warnings are about what is legal but probably a mistake.
	Notes, Warnings []string

	opts       Options
	omitted    []string // assets that are in the files and not in use
	loadings   *mat.Dense
	sheetFound bool
}

func newData(opts *Options) *Data {
	if opts == nil {
		return new(Data)
	}
	return &Data{opts: *opts}
}

func (d *Data) tableOptions() table.Options {
	return table.Options{Sheet: d.opts.Sheet, SheetFound: &d.sheetFound, Decimal: d.opts.Decimal, Dates: d.opts.Dates, Encoding: d.opts.Encoding}
}

func (d *Data) file(f File) table.File {
	return table.File{Name: f.Name, Reader: f.Reader, Options: d.tableOptions()}
}

func (d *Data) universe() keyed.Universe {
	return keyed.Universe{Assets: d.Assets, Omitted: d.omitted, Factors: d.Factors, Loadings: d.loadings}
}

func (d *Data) warn(warning string) {
	if warning != "" && !slices.Contains(d.Warnings, warning) {
		d.Warnings = append(d.Warnings, warning)
	}
}

// CheckOptions refuses an option that no file has had a use for, such as a misspelt Sheet. Call it after the last file.
func (d *Data) CheckOptions() error { return d.tableOptions().CheckSheetFound() }

// Find returns the index in Assets of a name that a person typed. Its error suggests the nearest name.
func (d *Data) Find(name string) (int, error) { return d.universe().Find(name) }

// Remove takes a series such as a market index out of the history, so that it cannot be held, and returns its returns.
// Call it before reading rules or views.
func (d *Data) Remove(name string) ([]float64, error) {
	h := d.History
	if h == nil {
		return nil, errors.New("there is no history to take a series from")
	}
	column, err := d.Find(name)
	if err != nil {
		return nil, err
	}
	periods, n := h.Returns.Dims()
	if n == 1 {
		return nil, fmt.Errorf("without %s there is no asset in the history", name)
	}
	series, rest := mat.Col(nil, column, h.Returns), mat.NewDense(periods, n-1, nil)
	for t := range periods {
		row := h.Returns.RawRowView(t)
		copy(rest.RawRowView(t), row[:column])
		copy(rest.RawRowView(t)[column:], row[column+1:])
	}
	d.omitted = append(d.omitted, d.Assets[column])
	d.Assets = slices.Delete(slices.Clone(d.Assets), column, column+1)
	if h.Returns, h.Assets = rest, d.Assets; d.Prices != nil {
		d.Prices = slices.Delete(d.Prices, column, column+1)
	}
	return series, nil
}

// Estimate returns the market to trace: that of [portfolio.Estimate] for a history, or else the one that was read, with any
// views blended in. A history that was read as ragged is estimated so. opts may be nil.
func (d *Data) Estimate(opts *portfolio.EstimateOptions) (m *portfolio.Market, err error) {
	var o portfolio.EstimateOptions
	if opts != nil {
		o = *opts
	}
	var notes []string
	if d.History != nil {
		o.Ragged = o.Ragged || d.opts.Ragged
		m, notes, err = portfolio.Estimate(d.History, &o)
	} else {
		m, notes, err = portfolio.Revise(d.Market, &o)
	}
	if err != nil {
		return nil, err
	}
	if d.Notes = append(d.Notes, notes...); d.History != nil {
		d.warn(history.ShortnessWarning(d.History.Returns.RawMatrix().Rows, len(d.Assets), o.Risk))
	}
	d.warn(market.RiskFreeWarning(o.RiskFree, m.Mean()))
	return m, nil
}
