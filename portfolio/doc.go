// Package portfolio traces exact efficient frontiers. For means μ, covariance Σ and a benchmark b,
// the frontier is the solution, for every λ ≥ 0, of
//
//	minimise ½(w − b)ᵀΣ(w − b) − λ·(μᵀw − trading costs)
//
// over the weights w that keep the Rules. The weights are piecewise linear in λ, and the ends of the
// pieces are the corner portfolios. The package also estimates μ and Σ from a History, and turns a
// frontier into decisions.
package portfolio
