package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/report/document"
)

type mergeCommand struct {
	out      outputFlags
	coverage number
}

func newMergeCommand() *cobra.Command {
	c := new(mergeCommand)
	cmd := &cobra.Command{
		Use:   "merge SHARD...",
		Short: "Join the shards of a resampling study",
		Long: `Merge joins the files of resample --shard, in any order, into exactly what a single run gives.
A shard that is missing, repeated or from another study is an error.`,
		Example: `  frontier merge shard-*.json --out bands.png`,
		RunE:    c.run,
	}
	section(cmd, "Sampling", func(flags *pflag.FlagSet) {
		flags.Var(&c.coverage, "coverage", "the share of samples inside a band (default that of the shards)")
	})
	c.out.register(cmd, figureFormats, resampleViews...)
	return cmd
}

func (c *mergeCommand) run(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("merge needs the files that resample --shard wrote; see frontier merge --help")
	}
	if err := c.out.check(cmd, args); err != nil {
		return err
	}
	if err := checkCoverage(c.coverage.value); c.coverage.given && err != nil {
		return err
	}
	whole, err := c.merge(cmd, args)
	if err != nil {
		return err
	}
	whole.Coverage = cmp.Or(c.coverage.value, whole.Coverage)
	return emitBands(cmd, &c.out, whole)
}

// merge holds one shard at a time beside the sum.
func (c *mergeCommand) merge(cmd *cobra.Command, paths []string) (whole *document.Shard, err error) {
	bar := startProgress(cmd, "merging", len(paths))
	defer bar.stop()
	for k, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		shard, err := document.ParseShard(path, text)
		switch {
		case err != nil:
			return nil, err
		case whole == nil:
			whole = shard
		case shard.Coverage != whole.Coverage && !c.coverage.given:
			return nil, fmt.Errorf("%s was run with --coverage %g and %s with %g; give merge the one to use", path, shard.Coverage, paths[0], whole.Coverage)
		default:
			if err := whole.Merge(shard); err != nil {
				return nil, fmt.Errorf("%s cannot be merged with %s: %w", path, paths[0], err)
			}
		}
		bar.set(k + 1)
	}
	return whole, nil
}
