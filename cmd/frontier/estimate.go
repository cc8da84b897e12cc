package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
)

type estimateCommand struct {
	market marketFlags
	out    outputFlags
	dir    string
}

func newEstimateCommand() *cobra.Command {
	c := new(estimateCommand)
	cmd := &cobra.Command{
		Use:   "estimate [FILE...]",
		Short: "Estimate means and risk, as files that trace reads back exactly",
		Long: `Estimate turns a history into yearly means and risk. --dir writes mean.csv and cov.csv, or for a
factor model mean.csv, loadings.csv, factor-cov.csv and specific.csv. A workbook has them as sheets.`,
		Example: `  frontier estimate prices.csv --risk ledoit-wolf --means bayes-stein --dir market
  frontier trace --mean market/mean.csv --cov market/cov.csv`,
		RunE: c.run,
	}
	// Of the rules, only these two bear on an estimate.
	all := new(cobra.Command)
	c.market.register(all)
	all.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Annotations[sectionKey][0] != ruleSection {
			cmd.Flags().AddFlag(f)
		}
	})
	section(cmd, estimatorSection, func(flags *pflag.FlagSet) {
		flags.StringVar(&c.market.rules.assets, "assets", "", "`FILE` with a row for each asset, for --market-weights")
		flags.Var(&c.market.rules.riskFree, "risk-free", "the yearly rate, for capm and black-litterman (default 0)")
	})
	c.out.register(cmd, figureFormats)
	section(cmd, "Output", func(flags *pflag.FlagSet) {
		flags.StringVar(&c.dir, "dir", "", "write the files that trace reads into this `FOLDER`")
	})
	return cmd
}

func (c *estimateCommand) run(cmd *cobra.Command, args []string) error {
	if err := c.out.check(cmd, args); err != nil {
		return err
	}
	s, err := c.market.load(cmd, args)
	e := &c.market.estimator
	if err = cmp.Or(err,
		checkApplies(cmd, "assets", e.usesSizes(), "--means black-litterman, or --means capm without --market-index"),
		checkApplies(cmd, "risk-free", e.usesRiskFree(), "--means capm or --means black-litterman"),
	); err != nil {
		return err
	}
	s.about.Assumptions = slices.DeleteFunc(s.about.Assumptions, func(line string) bool { return strings.HasPrefix(line, "rules:") })
	doc := document.NewEstimate(s.market, s.data.Factors, s.setting, s.source())
	var flags []string
	if c.dir != "" {
		if flags, err = c.writeTables(doc.Tables(), possibleInputs(cmd, args)); err != nil {
			return err
		}
	}
	err = c.out.emit(cmd, doc.Output(), &doc.About)
	if flags != nil {
		cmd.PrintErrln("Wrote the files for: frontier trace " + output.Printable(strings.Join(flags, " ")))
	} else if c.out.wants("csv") {
		tell(cmd, "note", "a CSV file holds the means alone; --dir writes the risk too")
	}
	return err
}

// writeTables writes a file for each table, and returns the flags that read them back.
func (c *estimateCommand) writeTables(tables []output.Sheet, inputs []string) (flags []string, err error) {
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return nil, fmt.Errorf("--dir %s: %w", c.dir, errors.Unwrap(err))
	}
	defer discardDraftsOnInterrupt()()
	var paths []string
	for _, table := range tables {
		path := filepath.Join(c.dir, table.Name+".csv")
		if err := output.CheckFile(path, inputs); err != nil {
			return nil, err
		} else if hasPath(c.out.files, path) {
			return nil, fmt.Errorf("--dir and --out both write %s; give --out another name", path)
		}
		paths, flags = append(paths, path), append(flags, "--"+table.Name, path)
	}
	return flags, output.WriteFiles(paths, func(k int, w io.Writer) error { return output.WriteCSV(w, tables[k]) })
}
