"""Times the installed package against the command, and a sweep against a loop of solves, on simulated data."""

import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd

import frontier
from frontier._command import PROGRAM

random = np.random.default_rng(0)


def race(title: str, ours: Callable[[], object], other: Callable[[], object], rounds: int = 3) -> None:
    """Print the best time of each, taken by turns."""
    mine, theirs = np.min([[timeit.timeit(work, number=1) for work in (ours, other)] for _ in range(rounds)], axis=0)
    print(f"{title}: {mine:.3f} s against {theirs:.3f} s, a ratio of {mine / theirs:.3f}", flush=True)


def returns(days: int, assets: int) -> Any:
    common = random.normal(0, 0.004, (days, 5)) @ random.normal(0.5, 0.5, (5, assets))
    return common + random.normal(0.0004, 0.015, (days, assets))


def race_the_command() -> None:
    prices = pd.DataFrame(100 * np.cumprod(1 + returns(2520, 2000), axis=0), pd.bdate_range("2010-01-01", periods=2520))
    prices = prices.add_prefix("A").round(4)
    with tempfile.TemporaryDirectory() as scratch:
        prices.to_csv(file := Path(scratch, "prices.csv"))
        race(
            "2,000 assets and 2,520 days, all weights, against trace --json on a CSV file",
            lambda: frontier.trace(prices).weights,
            lambda: subprocess.run([PROGRAM, "trace", file, "--json"], capture_output=True, check=True),
        )


def race_a_loop(title: str, problem: Any, t: Any, x: Any, stop: float) -> None:
    grid, answers = np.linspace(stop / 100, stop, 100), {}

    def sweep() -> None:
        answers["sweep"] = frontier.sweep(problem, t, grid[0], stop).value(x, grid)

    def loop() -> None:
        fresh, rows = cp.Problem(problem.objective, problem.constraints), []  # Each side compiles the model once.
        for t.value in grid:
            fresh.solve()
            rows.append(x.value)
        answers["loop"] = np.array(rows)

    race(f"{title}, against 100 solves by cvxpy's default solver", sweep, loop)
    print(f"  their answers differ by at most {abs(answers['sweep'] - answers['loop']).max():.1e}")


def main() -> None:
    race_the_command()
    t, w, r = cp.Parameter(nonneg=True), cp.Variable(200), returns(2520, 200)
    objective = cp.quad_form(w, cp.psd_wrap(252 * np.cov(r.T))) / 2 - t * (252 * r.mean(axis=0) @ w)
    race_a_loop("Portfolio of 200 assets", cp.Problem(cp.Minimize(objective), [cp.sum(w) == 1, w >= 0, w <= 0.1]), t, w, 0.5)
    X, beta = random.normal(size=(500, 100)), cp.Variable(100)
    y = X[:, :20] @ random.normal(size=20) + random.normal(size=500)
    lasso = cp.Problem(cp.Minimize(cp.sum_squares(X @ beta - y) / 1000 + t * cp.norm1(beta)))
    race_a_loop("LASSO of 500 by 100", lasso, t, beta, abs(X.T @ y).max() / 500)


if __name__ == "__main__":
    main()
