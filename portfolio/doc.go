// Package portfolio traces exact efficient frontiers, and turns them into decisions.
//
// Most programs need five names. [Estimate] turns a history of returns into a market, and [NewMarket] takes means and a
// covariance that you already have. [Rules] says what a portfolio may hold. [Trace] finds the whole frontier, and
// [Frontier.Choose] picks one portfolio from it. Package [github.com/frontier/frontier/portfolio/load] reads
// prices and rules from files, and package [github.com/frontier/frontier/plots] draws the result.
//
// To go further, [Select] limits the number of holdings, [Orders] turns weights into whole shares, [Vary] moves one
// input, and [Backtest] and [Resample] show how far to trust the result.
//
// For means μ, covariance Σ and a benchmark b, the frontier is the solution, for every λ ≥ 0, of
//
//	minimise ½(w − b)ᵀΣ(w − b) − λ·(μᵀw − trading costs)
//
// over the weights w that keep the rules. The weights are piecewise linear in λ, and the ends of the pieces are the
// corner portfolios. A [Measure] puts a downside risk in place of the first term.
package portfolio
