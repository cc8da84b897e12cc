"""Times one peer on one input and prints JSON.

    peers.py version MODULE [ALSO_NEEDED...]
    peers.py cholesky MARKET
    peers.py cvxcla MARKET BACK_END LIMIT
    peers.py solve PROBLEM MODULE LIMIT REPEAT
    peers.py downside RETURNS MEASURE TARGET SOLVER LIMIT

Times are in seconds. A peer that passes its limit ends the process, which then prints nothing.
"""

import faulthandler
import importlib
import importlib.metadata
import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Answer = dict[str, Any]
# A run solves the steps of a problem in turn, and yields the seconds and the x of each.
Run = Iterator[tuple[float, Array]]


class UnsolvedError(Exception):
    """Holds a peer's own word for why it has no answer."""


def read_arrays(path: str) -> list[Array]:
    data, arrays = np.fromfile(path, "<f8"), []
    while len(data):
        end = 1 + int(data[0])
        arrays.append(data[1:end])
        data = data[end:]
    return arrays


@contextmanager
def time_limit(seconds: str) -> Iterator[None]:
    """Unlike a timer in Python, this watchdog fires even while a peer holds the interpreter's lock."""
    faulthandler.dump_traceback_later(float(seconds), exit=True)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


def version(module: str, *others: str) -> str:
    for name in (module, *others):
        importlib.import_module(name)
    try:
        return f"{module} {importlib.metadata.version(module)}"
    except importlib.metadata.PackageNotFoundError:  # a source tree
        return module


class Market:
    def __init__(self, path: str) -> None:
        (self.lower, self.upper), self.mean, self.specific, self.variance, exposures = read_arrays(path)
        self.loadings = exposures.reshape(len(self.variance), -1).T.copy()

    def covariance(self) -> Array:
        scaled = self.loadings * self.variance**0.5
        matrix: Array = scaled @ scaled.T
        matrix[np.diag_indices_from(matrix)] += self.specific
        return matrix


def cholesky(path: str) -> float:
    from scipy.linalg.lapack import dpotrf

    matrix = Market(path).covariance()
    times: list[float] = []
    while len(times) < 15 and sum(times) < 3:
        copy, start = matrix.copy(order="F"), time.perf_counter()
        dpotrf(copy, lower=1, overwrite_a=1, clean=0)
        times.append(time.perf_counter() - start)
    return min(times)


def cvxcla(path: str, back_end: str, limit: str) -> Answer:
    import cvxcla

    m = Market(path)
    parts = [m.specific, m.loadings, m.variance] if back_end == "FactorCovariance" else [m.covariance()]
    ones = np.ones(len(m.mean))
    rules = {"lower_bounds": m.lower * ones, "upper_bounds": m.upper * ones, "a": ones[None], "b": np.ones(1)}
    with time_limit(limit):
        start = time.perf_counter()
        points = cvxcla.CLA(mean=m.mean, covariance=getattr(cvxcla, back_end)(*parts), **rules).turning_points
        seconds = time.perf_counter() - start
    w = points[-1].weights
    return {"seconds": seconds, "volatility": float(m.variance @ (w @ m.loadings) ** 2 + m.specific @ w**2) ** 0.5}


class Problem:
    """Costs and limits have a row for each step. The limits are those of the variables, and then those of the rows."""

    def __init__(self, path: str) -> None:
        from scipy import sparse

        shape, costs, lows, highs, *parts = read_arrays(path)
        self.n, self.m = n, m = int(shape[0]), int(shape[1])
        self.costs, self.lows, self.highs = costs.reshape(-1, n), lows.reshape(-1, n + m), highs.reshape(-1, n + m)
        self.matrix, self.triangle = (
            sparse.csc_matrix((values, indices.astype(int), starts.astype(int)), (rows, n))
            for rows, (starts, indices, values) in ((m, parts[:3]), (n, parts[3:]))
        )
        self.equal = self.lows[0] == self.highs[0]

    def steps(self) -> Iterator[tuple[Array, Array, Array]]:
        return zip(self.costs, self.lows, self.highs, strict=True)

    def one_sided(self) -> tuple[Any, Array]:
        """Returns G, and an h for each step, such that the equations come first in Gx <= h."""
        from scipy import sparse

        rows = sparse.vstack([sparse.identity(self.n), self.matrix], "csr")
        above, below = ~self.equal & np.isfinite(self.highs[0]), ~self.equal & np.isfinite(self.lows[0])
        sides = np.hstack([self.highs[:, self.equal], self.highs[:, above], -self.lows[:, below]])
        return sparse.vstack([rows[self.equal], rows[above], -rows[below]], "csc"), sides


def run_daqp(p: Problem) -> Run:
    """A call from Python takes as long as a small solve, so this reads DAQP's own clock.

    In DAQP 0.8.3, Model.update can lead to wrong answers. Each step is therefore set up afresh, from the
    multipliers of the one before, and only the first is charged for that.
    """
    import daqp

    if p.n * (p.n + p.m) > 1e8:
        raise UnsolvedError("too large")
    triangle, matrix, equation, multipliers = p.triangle.toarray("C"), p.matrix.toarray("C"), 5, None
    hessian, sense = triangle + np.tril(triangle, -1).T, (equation * p.equal).astype(np.intc)
    options = {"iter_limit": 10**6, "eps_prox": daqp.Model().settings["eps_prox"]}  # solve's own default refuses a singular H
    for cost, low, high in p.steps():
        limits = high.clip(max=1e30), low.clip(min=-1e30)
        x, _, flag, info = daqp.solve(hessian, cost, matrix, *limits, sense.copy(), dual_start=multipliers, **options)
        if flag < 0:
            raise UnsolvedError({-1: "infeasible", -2: "cycling", -4: "iteration limit", -5: "nonconvex"}.get(flag, "failed"))
        yield info["solve_time"] + (info["setup_time"] if multipliers is None else 0), x
        multipliers = info["lam"]


def run_highs(p: Problem) -> Run:
    import highspy

    model, highs = highspy.HighsModel(), highspy.Highs()
    lp, hessian, n = model.lp_, model.hessian_, p.n
    lp.num_col_, lp.num_row_, lp.col_cost_, hessian.dim_ = n, p.m, p.costs[0], n
    lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = p.lows[0, :n], p.highs[0, :n], p.lows[0, n:], p.highs[0, n:]
    for theirs, ours in ((lp.a_matrix_, p.matrix), (hessian, p.triangle)):
        theirs.start_, theirs.index_, theirs.value_ = ours.indptr, ours.indices, ours.data
    highs.setOptionValue("output_flag", False)
    highs.passModel(model)
    for step, (cost, low, high) in enumerate(p.steps()):
        if step > 0:
            highs.changeColsCost(n, np.arange(n), cost)
            for row in range(p.m):
                highs.changeRowBounds(row, low[n + row], high[n + row])
        start = time.perf_counter()
        highs.run()
        seconds = time.perf_counter() - start
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise UnsolvedError(highs.modelStatusToString(highs.getModelStatus()).lower().replace("not set", "failed"))
        yield seconds, np.array(highs.getSolution().col_value)


def run_clarabel(p: Problem) -> Run:
    import clarabel

    (matrix, sides), hessian, equations = p.one_sided(), p.triangle.T.tocsc(), int(p.equal.sum())
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(matrix.shape[0] - equations)]
    settings, solver = clarabel.DefaultSettings(), None
    settings.verbose = False
    for cost, side in zip(p.costs, sides, strict=True):
        if solver is None:
            solver = clarabel.DefaultSolver(hessian, cost, matrix, side, cones, settings)
        else:
            solver.update(q=cost, b=side)
        solution = solver.solve()
        if solution.status != clarabel.SolverStatus.Solved:
            raise UnsolvedError(str(solution.status))
        yield solution.solve_time, np.array(solution.x)


def run_cvxopt(p: Problem) -> Run:
    from cvxopt import matrix, solvers, spmatrix

    def convert(ours: Any) -> Any:
        entries = ours.tocoo()
        return spmatrix(entries.data, entries.row.tolist(), entries.col.tolist(), ours.shape)

    (rows, sides), k = p.one_sided(), int(p.equal.sum())
    hessian, inequalities, equations = convert(p.triangle), convert(rows[k:]), convert(rows[:k])
    for cost, side in zip(p.costs, sides, strict=True):
        parts = hessian, matrix(cost), inequalities, matrix(side[k:]), equations, matrix(side[:k])
        start = time.perf_counter()
        try:
            answer = solvers.qp(*parts, options={"show_progress": False, "maxiters": 200})
        except (ValueError, ArithmeticError) as error:
            raise UnsolvedError("singular") from error
        seconds = time.perf_counter() - start
        if answer["status"] != "optimal":
            raise UnsolvedError(answer["status"])
        yield seconds, np.array(answer["x"]).ravel()


def solve(path: str, module: str, limit: str, repeat: str) -> Answer:
    """Gives the least time of the runs that start within `repeat` seconds. A sequence is timed by the step, after its first."""
    run = {"daqp": run_daqp, "highspy": run_highs, "clarabel": run_clarabel, "cvxopt": run_cvxopt}[module]
    importlib.import_module(module)
    problem, end = Problem(path), time.perf_counter() + float(repeat)
    means: list[float] = []
    while not means or time.perf_counter() < end:
        try:
            with time_limit(limit):
                times, points = zip(*run(problem), strict=True)
        except UnsolvedError as error:
            return {"status": str(error)}
        means.append(float(np.mean(times[1:] or times)))
    if not np.isfinite(points).all():
        return {"status": "not finite"}
    return {"status": "optimal", "seconds": min(means), "x": np.concatenate(points).tolist()}


def downside(path: str, measure: str, target: str, solver: str, limit: str) -> Answer:
    """Finds the long-only portfolio of least risk for a target return. The time leaves out cvxpy's own work."""
    import cvxpy as cp

    (assets, year, confidence), values = read_arrays(path)
    returns = values.reshape(-1, int(assets))
    periods, mean = len(returns), returns.mean(axis=0)
    weights, shortfall = cp.Variable(len(mean), nonneg=True), cp.Variable(periods, nonneg=True)
    # Returns are in per cent here, since the peers' tolerances expect numbers near one.
    if measure == "cvar":
        level = cp.Variable()
        loss, objective = -100 * returns @ weights - level, level + cp.sum(shortfall) / (periods * (1 - confidence))
    else:
        loss, objective = -100 * (returns - mean) @ weights, cp.sum_squares(shortfall) * year / (periods - 1)
    rules = [shortfall >= loss, cp.sum(weights) == 1, year * mean @ weights >= float(target)]
    problem = cp.Problem(cp.Minimize(objective), rules)
    problem.get_problem_data(solver)  # cvxpy keeps this, so that the limit is the solver's alone
    try:
        with time_limit(limit):
            problem.solve(solver=solver)
    except cp.SolverError:
        return {"status": "failed"}
    if problem.status != cp.OPTIMAL:
        return {"status": problem.status}
    risk = problem.value if measure == "cvar" else problem.value**0.5
    return {"status": "optimal", "seconds": problem.solver_stats.solve_time, "risk": risk / 100}


if __name__ == "__main__":
    tasks: list[Callable[..., object]] = [version, cholesky, cvxcla, solve, downside]
    print(json.dumps({task.__name__: task for task in tasks}[sys.argv[1]](*sys.argv[2:])))
