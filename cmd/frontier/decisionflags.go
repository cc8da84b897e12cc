package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/report/document"
	"github.com/frontier/frontier/portfolio"
)

// defaultSearchLimit stops a search for few holdings, which can otherwise take longer than anyone would wait.
const defaultSearchLimit = time.Minute

// farFromTarget is the sum of absolute differences in weight past which orders are no longer the portfolio chosen.
const farFromTarget = 0.2

// cardinalityFlags limit which assets the chosen portfolio holds.
type cardinalityFlags struct {
	maxAssets   int
	minPosition number
}

func (c *cardinalityFlags) register(cmd *cobra.Command) {
	section(cmd, targetSection, func(flags *pflag.FlagSet) {
		flags.IntVar(&c.maxAssets, "max-assets", 0, "hold at most `K` assets")
		flags.Var(&c.minPosition, "min-position", "hold none of an asset, or at least this much, long or short")
	})
}

func (c *cardinalityFlags) check(cmd *cobra.Command) error {
	switch {
	case cmd.Flags().Changed("max-assets") && c.maxAssets < 1:
		return fmt.Errorf("--max-assets %d: it must be at least 1", c.maxAssets)
	case c.minPosition.value < 0:
		return fmt.Errorf("--min-position %g: it is a size, and cannot be negative", c.minPosition.value)
	}
	return nil
}

func (c *cardinalityFlags) value() portfolio.Cardinality {
	return portfolio.Cardinality{MaxAssets: c.maxAssets, MinPosition: c.minPosition.value}
}

func (c *cardinalityFlags) given() bool { return c.maxAssets > 0 || c.minPosition.given }

// describe says in words which portfolio a target picks under these flags.
func (c *cardinalityFlags) describe(s *study, target portfolio.Target) string {
	words := []string{s.describeTarget(target)}
	if c.maxAssets > 0 {
		words = append(words, "at most "+output.Count(c.maxAssets, "asset"))
	}
	if c.minPosition.value > 0 {
		words = append(words, "no position under "+output.Number(100*c.minPosition.value)+"%")
	}
	return strings.Join(words, "; ")
}

// decisionFlags turn trace's chosen portfolio into one of few holdings, and into orders.
type decisionFlags struct {
	cardinalityFlags
	cash number
	// unproven is set if the search was stopped.
	unproven error
}

func (d *decisionFlags) register(cmd *cobra.Command) {
	d.cardinalityFlags.register(cmd)
	section(cmd, targetSection, func(flags *pflag.FlagSet) {
		flags.Var(&d.cash, "cash", "list orders in whole shares for an account worth this `AMOUNT`, holdings included (default the value of the positions in --assets)")
	})
}

func (d *decisionFlags) check(cmd *cobra.Command, target *portfolio.Target) error {
	switch {
	case target == nil && (d.given() || d.cash.given):
		return fmt.Errorf("--max-assets, --min-position and --cash apply to one portfolio: %w", errNoTarget)
	case d.cash.given && d.cash.value <= 0:
		return fmt.Errorf("--cash %g: it is the value of the whole account, holdings included, and must be positive", d.cash.value)
	}
	return d.cardinalityFlags.check(cmd)
}

// decide fills in the chosen portfolio of doc, and its orders.
func (d *decisionFlags) decide(ctx context.Context, cmd *cobra.Command, solver *solverFlags, s *study,
	frontier *portfolio.Frontier, target portfolio.Target, doc *document.Trace) (err error) {
	if d.cash.given && s.mandate.Prices == nil {
		return errors.New("--cash needs prices: give a history of prices, or a price column in --assets")
	}
	found := new(portfolio.Selection)
	if d.given() {
		found, err = d.search(ctx, cmd, solver, s, target)
	} else {
		found.Portfolio, err = frontier.Choose(target)
	}
	if err != nil {
		return err
	}
	chosen := found.Portfolio
	if doc.Chosen, err = doc.Describe(chosen); err != nil {
		return err
	}
	doc.Chosen.Target = d.describe(s, target)
	if d.given() {
		doc.Chosen.RecordSearch(found)
	}
	if s.mandate.Value == 0 {
		return nil
	}
	if err = d.listOrders(s, chosen, doc); err != nil && d.cash.given {
		return fmt.Errorf("--cash: %w", err)
	} else if err != nil { // The positions alone asked for them.
		doc.Warnings = append(doc.Warnings, "no orders are listed: "+err.Error())
	}
	return nil
}

// listOrders takes the account from its holdings to whole shares near the chosen portfolio.
func (d *decisionFlags) listOrders(s *study, chosen portfolio.Portfolio, doc *document.Trace) error {
	rules, value := s.mandate.Rules, s.mandate.Value
	if s.mandate.Prices == nil {
		return errors.New("they need a price column in --assets")
	}
	if s.data.Percent { // Costs are paid as fractions of a trade.
		rules.BuyCost, rules.SellCost = slices.Clone(rules.BuyCost), slices.Clone(rules.SellCost)
		floats.Scale(0.01, rules.BuyCost)
		floats.Scale(0.01, rules.SellCost)
	}
	list, err := portfolio.Orders(doc.Assets, chosen.Weights, s.mandate.Prices, value, &rules, d.value())
	if err != nil {
		return err
	}
	achieved, err := s.market.Evaluate(list.Weights, &s.mandate.Rules)
	doc.RecordOrders(list, value, chosen.Weights, achieved)
	doc.Orders.FromPositions = !d.cash.given
	doc.Warnings = append(doc.Warnings, s.orderWarnings(list, value)...)
	return err
}

func (d *decisionFlags) search(ctx context.Context, cmd *cobra.Command, solver *solverFlags, s *study, target portfolio.Target) (*portfolio.Selection, error) {
	if !cmd.Flags().Changed("time-limit") {
		var cancel func()
		solver.timeLimit = timeLimit(defaultSearchLimit)
		ctx, cancel = context.WithTimeout(ctx, defaultSearchLimit)
		defer cancel()
	}
	bar := startProgress(cmd, "choosing assets (Ctrl-C takes the best so far), problems solved", 0)
	defer bar.stop()
	found, err := portfolio.Select(ctx, s.market, &s.mandate.Rules, target, d.value(), &portfolio.Options{Method: solver.method(), Progress: bar.set})
	if err == nil && !found.Proven {
		why := "accuracy was lost in part of the search"
		if ctx.Err() != nil {
			why = solver.whyStopped(ctx) + "; a longer --time-limit may close the gap"
		}
		d.unproven = statusError{exitNotProven, fmt.Errorf("the chosen portfolio is not proven optimal (gap %s): %s", output.Percent(found.Gap), why)}
	}
	return found, solver.explain(ctx, err)
}

// orderWarnings points out holdings that were rounded, prices that may be stale, and what whole shares miss or break.
func (s *study) orderWarnings(list *portfolio.OrderList, value float64) (warnings []string) {
	if holding := s.mandate.Rules.Holding; holding != nil {
		if k := slices.IndexFunc(list.Orders, func(o portfolio.Order) bool {
			return math.Abs(holding[o.Asset]*value/o.Price-float64(o.Held)) > 0.05
		}); k >= 0 {
			o := list.Orders[k]
			warnings = append(warnings, fmt.Sprintf("the holdings are not whole shares at these prices, and were rounded: %.2f of %s is taken as %d",
				holding[o.Asset]*value/o.Price, s.data.Assets[o.Asset], o.Held))
		}
	}
	var stale []string
	for _, o := range list.Orders {
		if h := s.history; h != nil && s.data.Prices != nil && s.data.Prices[o.Asset] == o.Price &&
			math.IsNaN(h.Returns.At(h.Returns.RawMatrix().Rows-1, o.Asset)) {
			stale = append(stale, h.Assets[o.Asset])
		}
	}
	if stale != nil {
		warnings = append(warnings, fmt.Sprintf("the price of %s is older than the history's last date; a price column in --assets replaces it", output.List(stale, 5, ", ")))
	}
	if list.Distance > farFromTarget {
		warnings = append(warnings, fmt.Sprintf("whole shares come no nearer than %s to the target; the account is small for these prices", output.Percent(list.Distance)))
	}
	if n := len(list.Broken); n > 0 {
		warnings = append(warnings, fmt.Sprintf("whole shares break %s: %s", output.Count(n, "limit"), output.List(list.Broken, 3, "; ")))
	}
	return warnings
}
