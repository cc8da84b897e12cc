"""Exact efficient frontiers and parametric quadratic programs, for pandas, NumPy and cvxpy.

Each function runs the command of the same name in the program that comes with the package. Flags are keywords, so
`--max-weight 0.2` is `max_weight=0.2`, and where a flag takes a file its keyword takes a DataFrame, a Series or a path.
"""

# isort: skip_file
from ._command import FrontierError, FrontierWarning, InputError, NoSolutionError, NotProvenError
from ._portfolios import Backtest, Estimate, Frontier, Portfolio, Resampling, Variation
from ._portfolios import backtest, estimate, resample, trace, vary
from ._programs import Path, Solution, solve, sweep

__all__ = [
    "Backtest", "Estimate", "Frontier", "FrontierError", "FrontierWarning", "InputError", "NoSolutionError",
    "NotProvenError", "Path", "Portfolio", "Resampling", "Solution", "Variation",
    "backtest", "estimate", "resample", "solve", "sweep", "trace", "vary",
]  # fmt: skip
