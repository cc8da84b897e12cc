// Package plots draws efficient frontiers and parametric paths, as figures (PNG, SVG and PDF)
// and as an interactive page in one HTML file.
//
// Figures and pages are drawn from plain data: a [Frontier], a [Path], a [Backtest], a [Resampling] or [Bars].
// [NewFrontier], [NewVariation], [NewPath], [NewBacktest] and [NewResampling] fill them from the library's results;
// a program that has saved a result can fill them itself, and need not solve again.
package plots
