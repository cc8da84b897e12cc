package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/frontier/frontier/internal/files/exchange"
	"github.com/frontier/frontier/internal/report/document"
)

func newReportCommand() *cobra.Command {
	var out outputFlags
	cmd := &cobra.Command{
		Use:   "report SAVED.json",
		Short: "Draw or convert a saved result, without solving again",
		Long: `Report reads the JSON that any other command saved, prints
its table, and writes it in any other form. The original input files are not needed.`,
		Example: `  frontier trace prices.csv --out saved.json
  frontier report saved.json --out report.html --out weights.pdf --plot weights`,
		Args: oneFile("a result saved as JSON"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(cmd, args); err != nil {
				return err
			}
			result, err := readResult(cmd, args[0])
			if err != nil {
				return err
			}
			return out.emit(cmd, result.Output(), result.Source())
		},
	}
	out.register(cmd, pageFormats, slices.Compact(slices.Sorted(slices.Values(slices.Concat(traceViews, varyViews, sweepViews, backtestViews))))...)
	return cmd
}

func readResult(cmd *cobra.Command, path string) (document.Result, error) {
	defer startProgress(cmd, "reading", 0).stop()
	read := os.ReadFile
	if path == "-" {
		read = func(string) ([]byte, error) { return io.ReadAll(cmd.InOrStdin()) }
	}
	text, err := read(exchange.Locate(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	return document.Parse(path, text)
}
