package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/portfolio"
)

var allocations = []string{"equal", "inverse-volatility", "risk-parity", "hrp"}

// compareFlag lists well-known portfolios, each once, in the order given.
type compareFlag []portfolio.Allocation

// register adds --compare under a title of the help.
func (c *compareFlag) register(cmd *cobra.Command, title string) {
	section(cmd, title, func(flags *pflag.FlagSet) {
		flags.Var(c, "compare", "well-known portfolios to compare with, with commas between: "+strings.Join(allocations, ", "))
	})
	complete(cmd, "compare", allocations)
}

func (c *compareFlag) Set(text string) error {
	for name := range strings.SplitSeq(strings.ToLower(text), ",") {
		if name = strings.TrimSpace(name); !slices.Contains(allocations, name) {
			return errors.New("choose from " + strings.Join(allocations, ", "))
		}
		if !slices.Contains(*c, portfolio.Allocation(name)) {
			*c = append(*c, portfolio.Allocation(name))
		}
	}
	return nil
}

func (c *compareFlag) String() string {
	names := make([]string, len(*c))
	for k, a := range *c {
		names[k] = string(a)
	}
	return strings.Join(names, ",")
}

func (c *compareFlag) Type() string { return "NAMES" }
