// Package load reads markets and their rules from files as people have them, just as the command does.
//
// Most programs need four names. [Read] reads prices or returns into a [Data]. [Data.Estimate] turns that into a
// market to trace, and [Data.ReadMandate] reads the rules to trace it under. [ReadMarket] reads means and risk that
// were estimated elsewhere, and [FromPrices] takes prices that are already in memory.
//
// Files may be CSV in any dialect, workbooks, or gzip and zip archives of those. Whatever was assumed in reading them is
// listed in [Data.Notes], and what looks like a mistake in [Data.Warnings]; show both to your user. Where a file can be
// read in two ways, the error names a flag of the command, such as --dates. [Options] has a field of the same name.
package load

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/internal/files/history"
	"github.com/frontier/frontier/internal/files/keyed"
	"github.com/frontier/frontier/internal/files/market"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio"
)

// File is a file on disk or a stream. The zero value is no file.
type File struct {
	// Name is a path, or "-" for standard input. After a #, it may name a sheet of a workbook or a member of an archive.
	Name string
	// Reader, unless nil, is read in place of the path. Name is then what messages call it.
	Reader io.Reader
}

// Path returns the File at a path.
func Path(name string) File { return File{Name: name} }

// Options settles what the files leave open, and chooses a part of them. The zero value and nil take all, and detect the rest.
type Options struct {
	// Only and Exclude choose assets by name. The order of the files is kept.
	Only, Exclude []string
	// Sheet is the name or number of the sheet to read in a workbook.
	Sheet string
	// Decimal is the decimal mark: "point" or "comma".
	Decimal string
	// Encoding names the code page of text that is not Unicode, such as "shift_jis".
	Encoding string
	// Column names the field to take where an asset has several, such as "Close", or one of several columns of means.
	Column string
	// Repair replaces a given covariance that is not positive semidefinite, as in [portfolio.MarketOptions].
	Repair bool

	// The other fields apply only to a history.

	// Since and Until are written as 2024, 2024-01 or 2024-01-31. Both ends are included.
	Since, Until string
	// Frequency is that of the returns to take: "daily", "weekly", "monthly", "quarterly" or "yearly".
	Frequency string
	// Ragged keeps the dates on which only some assets have a value. The returns of the others are NaN there.
	Ragged bool
	// BridgeGaps, with Ragged, takes the return after a gap in prices from the last price known, however long the gap.
	// A backtest needs this, or it misses a fall during a halt. Otherwise only gaps of up to five dates are bridged.
	BridgeGaps bool
	// Input is what the values are: "prices", "returns", "percent" or "log-returns".
	Input string
	// PeriodsPerYear overrides what the dates say.
	PeriodsPerYear float64
	// Table picks one of the tables stacked in a file, counting from 1.
	Table int
	// Dates is the order of day, month and year: "dmy", "mdy" or "ymd".
	Dates string
}

func (o *Options) choice() keyed.Choice { return keyed.Choice{Only: o.Only, Exclude: o.Exclude} }

func (o *Options) forMarket() market.Options {
	return market.Options{Choice: o.choice(), Column: o.Column}
}

func (o *Options) forHistory() history.Options {
	return history.Options{Choice: o.choice(), Input: o.Input, Column: o.Column, Table: o.Table,
		Since: o.Since, Until: o.Until, Frequency: o.Frequency, PeriodsPerYear: o.PeriodsPerYear, Ragged: o.Ragged, BridgeGaps: o.BridgeGaps}
}

// checkNoHistory refuses the options that need a history.
func (o *Options) checkNoHistory() error {
	given := []bool{o.Input != "", o.Table != 0, o.Since != "", o.Until != "", o.Frequency != "", o.PeriodsPerYear != 0, o.Dates != ""}
	if k := slices.Index(given, true); k >= 0 {
		return fmt.Errorf("%s applies to a history of prices or returns; means and their risk are used as given",
			[]string{"--input", "--table", "--since", "--until", "--frequency", "--periods-per-year", "--dates"}[k])
	}
	return nil
}

// Read reads a history of prices or returns, in any layout. Several files are joined by asset and date, and a
// name with * or ? stands for the files that it matches. One file of means, volatilities and correlations is
// read as by [ReadMarket].
func Read(opts *Options, files ...File) (*Data, error) {
	d := newData(opts)
	var tables []*table.Table
	for _, f := range files {
		more, err := d.file(f).ReadAll()
		sheets := more
		if several, ok := errors.AsType[*table.SheetsError](err); ok {
			sheets = several.Tables
		}
		if len(files) == 1 && len(more) <= 1 && d.opts.Input == "" && market.HoldsAssumptions(sheets) {
			return d.takeMarket(market.ReadAssumptions(sheets, table.File{}, d.opts.forMarket()))
		}
		if err != nil {
			return nil, err
		}
		tables = append(tables, more...)
	}
	return d.takeHistory(history.Read(tables, d.opts.forHistory()))
}

// FromPrices makes a history from prices in memory, as [Read] does from a file: a row for each date, in any order, and a
// column for each asset. A missing price is NaN. If dates is nil, the rows are periods, oldest first.
func FromPrices(assets []string, dates []time.Time, prices mat.Matrix, opts *Options) (*Data, error) {
	if prices == nil {
		return nil, errors.New("there are no prices")
	}
	if rows, columns := prices.Dims(); rows == 0 || columns != len(assets) || dates != nil && rows != len(dates) {
		return nil, fmt.Errorf("there are %d rows and %d columns of prices, for %d dates and %d assets", rows, columns, len(dates), len(assets))
	}
	d := newData(opts)
	return d.takeHistory(history.FromPrices(assets, dates, prices, d.opts.forHistory()))
}

func (d *Data) takeHistory(h *history.History, err error) (*Data, error) {
	if err != nil {
		return nil, err
	}
	d.Assets, d.omitted, d.Notes, d.Warnings = h.Assets, h.Universe.Omitted, h.Notes, h.Warnings
	d.History, d.Start, d.Prices = &h.History, h.Start, h.LastPrices
	return d, nil
}

// MarketFiles holds a market that was estimated elsewhere: Mean, with Cov, Corr or the three files of a factor model.
type MarketFiles struct {
	// Mean has the columns asset and mean. It gives the assets and their order. With Corr it has the volatilities too,
	// and it needs no other file if it also holds the correlations.
	Mean File
	// Cov is a covariance matrix and Corr one of correlations, with the assets' names on both sides.
	Cov, Corr File
	// Loadings has a row for each asset and a column for each factor, FactorCov is the factors' covariance,
	// and Specific has the columns asset and variance.
	Loadings, FactorCov, Specific File
}

// ReadMarket reads means and risk, matched by name.
func ReadMarket(files MarketFiles, opts *Options) (*Data, error) {
	d := newData(opts)
	return d.takeMarket(market.Read(market.Files{Mean: d.file(files.Mean), Cov: d.file(files.Cov), Corr: d.file(files.Corr),
		Loadings: d.file(files.Loadings), FactorCov: d.file(files.FactorCov), Specific: d.file(files.Specific)}, d.opts.forMarket()))
}

func (d *Data) takeMarket(m *market.Market, err error) (*Data, error) {
	if err = cmp.Or(d.opts.checkNoHistory(), err); err != nil {
		return nil, err
	}
	d.Assets, d.omitted, d.Notes, d.Warnings = m.Assets, m.Omitted, m.Notes, m.Warnings
	d.Factors, d.loadings, d.Percent = m.Factors, m.Loadings, m.Percent
	m.Rounding.Repair = d.opts.Repair
	if d.Market, err = portfolio.NewMarket(m.Assets, m.Mean, m.Risk, &m.Rounding); err != nil {
		return nil, fmt.Errorf("%s: %w", m.RiskFile, err)
	}
	d.Notes = append(d.Notes, d.Market.Notes()...)
	return d, nil
}
