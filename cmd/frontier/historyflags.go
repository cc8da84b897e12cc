package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/portfolio/load"
)

const readingSection = "Reading files (detected unless given)"

func registerTableFlags(cmd *cobra.Command, options *table.Options) {
	options.SheetFound = new(bool)
	registerFormatFlags(cmd, &options.Sheet, &options.Decimal, &options.Encoding)
}

func registerFormatFlags(cmd *cobra.Command, sheet, decimal, encoding *string) {
	section(cmd, readingSection, func(flags *pflag.FlagSet) {
		flags.StringVar(sheet, "sheet", "", "`NAME` or number of the sheet in a workbook; book.xlsx#Means picks one for a single file")
		flags.Var(oneOf(decimal, "point", "comma"), "decimal", "the decimal mark: point or comma")
		flags.StringVar(encoding, "encoding", "", "`NAME` of the code page of text that is not Unicode, such as windows-1250 or shift_jis")
	})
}

// historyFlags say how to read a history of prices or returns, and which part of it to use.
type historyFlags struct {
	options        load.Options
	periodsPerYear number
}

func (h *historyFlags) register(cmd *cobra.Command) {
	o := &h.options
	section(cmd, "Choosing from a history", func(flags *pflag.FlagSet) {
		flags.StringVar(&o.Since, "since", "", "the first `DATE` to use: YYYY, YYYY-MM or YYYY-MM-DD")
		flags.StringVar(&o.Until, "until", "", "the last `DATE` to use")
		flags.StringSliceVar(&o.Only, "only", nil, "use only the assets with these `NAMES`, with commas between")
		flags.StringSliceVar(&o.Exclude, "exclude", nil, "leave out the assets with these `NAMES`")
		flags.Var(oneOf(&o.Frequency, "daily", "weekly", "monthly", "quarterly", "yearly"), "frequency",
			"take daily, weekly, monthly, quarterly or yearly returns")
	})
	section(cmd, readingSection, func(flags *pflag.FlagSet) {
		flags.Var(oneOf(&o.Input, "prices", "returns", "percent", "log-returns"), "input", "what a history holds: prices, returns, percent or log-returns")
		flags.Var(&h.periodsPerYear, "periods-per-year", "the number of periods in a year, such as 252")
		flags.StringVar(&o.Column, "column", "", "`NAME` of the column to take where an asset has several, such as Close")
		flags.IntVar(&o.Table, "table", 0, "take table number `N` of those stacked in one file")
		flags.Var(oneOf(&o.Dates, "dmy", "mdy", "ymd"), "dates", "the order of day, month and year: dmy, mdy or ymd")
	})
	registerFormatFlags(cmd, &o.Sheet, &o.Decimal, &o.Encoding)
}

// resolve returns the options for the readers.
func (h *historyFlags) resolve() (load.Options, error) {
	options := h.options
	if options.PeriodsPerYear = h.periodsPerYear.value; h.periodsPerYear.given && options.PeriodsPerYear <= 0 {
		return options, fmt.Errorf("--periods-per-year %g: it must be positive", options.PeriodsPerYear)
	}
	return options, nil
}
