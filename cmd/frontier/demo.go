package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/frontier/frontier/internal/demo"
)

const demoFolder = "frontier-demo"

func newDemoCommand() *cobra.Command {
	var out outputFlags
	cmd := &cobra.Command{
		Use:   "demo [FOLDER]",
		Short: "Trace a simulated market, and write its files as models to copy",
		Long: `Demo writes a simulated market of 12 invented assets to FOLDER (` + demoFolder + ` by default),
traces its frontier, and adds a picture and a report, as a page and a PDF. It never writes over a
file that you have changed.`,
		Example: "  frontier demo",
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := chooseDemoFolder(cmd, args)
			if err != nil {
				return err
			}
			if err := demo.Write(folder, func() error { return traceDemo(cmd, folder, &out) }); err != nil {
				return err
			}
			if out.json {
				return nil
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), nextSteps(folder))
			return err
		},
	}
	out.register(cmd, pageFormats)
	return cmd
}

// chooseDemoFolder refuses a named folder that holds the user's changes, and moves on from a default one.
func chooseDemoFolder(cmd *cobra.Command, args []string) (string, error) {
	if len(args) > 1 {
		return "", fmt.Errorf("demo takes one folder, and was given %d: %s", len(args), strings.Join(args, " "))
	} else if len(args) == 1 {
		if file := demo.Changed(args[0]); file != "" {
			return "", fmt.Errorf("will not write over %s, which is not as the demo left it; name another folder", file)
		}
		return args[0], nil
	}
	folder := demoFolder
	for n := 2; ; n++ {
		file := demo.Changed(folder)
		if file == "" {
			return folder, nil
		}
		tell(cmd, "note", file+" has been changed, so that folder is left alone")
		folder = demoFolder + "-" + strconv.Itoa(n)
	}
}

// traceDemo runs the trace command on the demo's files, as a user would.
func traceDemo(cmd *cobra.Command, folder string, out *outputFlags) error {
	args := []string{
		filepath.Join(folder, demo.Prices), "--max-weight", "0.3", "--risk-free", "0.02", "--out", filepath.Join(folder, demo.Picture),
	}
	if out.title != "" {
		args = append(args, "--title", out.title)
	}
	for _, file := range out.files {
		args = append(args, "--out", file)
	}
	if out.json {
		args = append(args, "--json")
	} else if _, err := fmt.Fprintf(cmd.OutOrStdout(), "The market is simulated: invented assets, random prices.\n$ %s trace %s\n\n",
		programName(), strings.Join(args, " ")); err != nil {
		return err
	}
	if err := simulatedTrace(args).Execute(); err != nil {
		return err
	}
	args = append(proposalArgs(func(name string) string { return filepath.Join(folder, name) }), "--out", filepath.Join(folder, demo.Printed), "--plot", "report")
	if out.title != "" {
		args = append(args, "--title", out.title)
	}
	proposal := simulatedTrace(args)
	proposal.SetOut(io.Discard)
	proposal.SetErr(io.Discard)
	return proposal.Execute()
}

func simulatedTrace(args []string) *cobra.Command {
	trace := (&traceCommand{caption: "Simulated data."}).command()
	trace.SilenceErrors, trace.SilenceUsage = true, true
	trace.SetArgs(args)
	return trace
}

// proposalArgs are the arguments of trace that write the demo's report.
func proposalArgs(path func(name string) string) []string {
	return []string{path(demo.Prices), "--assets", path("assets.csv"), "--limits", path("limits.csv"), "--means", "historical", "--views", path("views.csv"),
		"--max-turnover", "60%", "--risk-free", "2%", "--target-volatility", "13%", "--cash", "250000", "--compare", "equal,risk-parity", "--out", path(demo.Report)}
}

func nextSteps(folder string) string {
	path := func(name string) string {
		if path := filepath.Join(folder, name); !strings.Contains(path, " ") {
			return path
		}
		return `"` + filepath.Join(folder, name) + `"`
	}
	return fmt.Sprintf(`
Open %[2]s in a browser, and move its slider. It is a proposal for a client,
also in %[7]s, and this command wrote it:

    %[1]s trace %[8]s

Then try:

  Choose a portfolio under a mandate, with holdings, costs and sector limits
    %[1]s trace %[3]s --assets %[4]s --limits %[5]s --target-volatility 12%%
  See how wrong one expected return can be before the portfolio changes
    %[1]s vary mean:ACME %[3]s --pick max-sharpe
  Follow a quadratic program as its limits move
    %[1]s sweep %[6]s
  Trace your own prices, laid out as in %[3]s or just as you downloaded them
    %[1]s trace my-prices.csv --out frontier.png
`, programName(), path(demo.Report), path(demo.Prices), path("assets.csv"), path("limits.csv"), path("model.csv"),
		path(demo.Printed), strings.Join(proposalArgs(path), " "))
}

// programName is how the user would run this program again.
func programName() string {
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ./cmd/frontier"
	} else if !filepath.IsAbs(os.Args[0]) {
		return os.Args[0]
	}
	return "frontier"
}
