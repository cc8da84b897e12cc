import json

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.datasets import load_diabetes
from sklearn.linear_model import lars_path

import frontier


def simulated(rows, columns):
    random = np.random.default_rng(rows)
    X = random.normal(size=(rows, columns)) + random.normal(size=(rows, 1))
    return X, X[:, :3] @ [3, -2, 1] + random.normal(size=rows)


@pytest.mark.parametrize("data", [load_diabetes(return_X_y=True), simulated(60, 25), simulated(20, 40)])
def test_the_lasso_path_is_that_of_lars_at_every_knot(data):
    X, y = data
    beta, alpha = cp.Variable(X.shape[1]), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(X @ beta - y) / (2 * len(y)) + alpha * cp.norm1(beta)))
    path = frontier.sweep(problem, alpha)

    knots, _, coefficients = lars_path(X, y, method="lasso")
    knots[-1] = 0  # With more columns than rows, it stops within rounding of zero.
    assert_allclose(path.breakpoints, knots[::-1], rtol=1e-8)
    unique = slice(None) if len(y) > X.shape[1] else slice(-1)
    assert_allclose(path.value(beta, knots[unique]), coefficients.T[unique], atol=1e-8 * abs(coefficients).max())


def portfolio(t):
    w, mean = cp.Variable(4), cp.Parameter(4, value=[0.1, 0.3, 0.2, 0.15])
    aversion = cp.Parameter(nonneg=True, value=2)
    risk = cp.quad_form(w, np.diag([0.1, 0.4, 0.2, 0.3]) + 0.02)
    return cp.Maximize(t * (mean @ w) - aversion * risk + 3 * t + 1), [cp.sum(w) == 1, w >= 0, w <= [0.6, 0.5, np.inf, 1]]


def matrix(t):
    X, target = cp.Variable((2, 3)), np.array([[1, -2, 0.3], [0.5, 4, -1]])
    return cp.Minimize(cp.sum_squares(X - t * target) - 7 * t), [target[::-1] / 2 + 1 >= X, cp.sum(X, axis=1) == t - 2]


def attributes(t):
    S, D = cp.Variable((2, 2), symmetric=True), cp.Variable((2, 2), diag=True)
    x, y = cp.Variable(2, nonneg=True), cp.Variable(bounds=[-1, 0.5])
    loss = cp.sum_squares(S - np.array([[1, 2], [4, 5]])) + cp.sum_squares(D - S) + cp.sum_squares(x - [1, -1]) + cp.square(y - t)
    return cp.Minimize(loss), [S[0, 1] + x[0] <= t]


def piecewise(t):
    x = cp.Variable(3)
    loss = cp.sum(cp.huber(x - [3, -1, 0.2])) + cp.sum_squares(x) / 4 + cp.norm_inf(x - t) + cp.pos(x[0] - 2 * t)
    return cp.Minimize(loss), [x[1] >= cp.abs(t - 1) - 0.7, cp.NonNeg(t + 0.2 - x[2])]


def linear(t):
    x = cp.Variable(2)
    return cp.Maximize(x[0] + t * x[1]), [x >= 0, x[0] + 2 * x[1] <= 3 + t, x[0] <= 2]


def unconstrained(t):
    x = cp.Variable()
    return cp.Minimize(cp.square(x) + t * x), []


@pytest.mark.parametrize("model", [portfolio, matrix, attributes, piecewise, linear, unconstrained])
def test_values_and_duals_are_those_of_a_solve(model):
    t = cp.Parameter(value=0.125)
    problem = cp.Problem(*model(t))
    path = frontier.sweep(problem, t, 0, 4)
    assert t.value == 0.125
    assert all(v.value is None for v in problem.variables())
    for t.value in (0.07, 0.83, 1.9, 3.7):
        problem.solve(cp.CLARABEL, ignore_dpp=True, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
        assert_allclose([path.objective(t.value), path.value(problem.objective.expr, t.value)], problem.value, atol=1e-7)
        for v in problem.variables():
            assert_allclose(path.value(v, t.value), v.value.toarray() if v.attributes["diag"] else v.value, atol=1e-5)
        for c in problem.constraints:
            assert_allclose(path.dual(c, t.value), c.dual_value, atol=1e-5)


def test_the_path_says_where_the_problem_has_no_solution():
    x, t = cp.Variable(name="x"), cp.Parameter()
    path = frontier.sweep(cp.Problem(cp.Minimize(cp.square(x)), [x >= t, x <= 2, t >= -1]), t, -5, 5)
    assert_allclose(path.breakpoints, [-1, 0, 2])
    assert (path.before, path.after) == ("infeasible", "infeasible")
    assert list(path.events["name"]) == ["constraints[0]"]
    for wrong in (lambda: path.value(x, 3), lambda: path.value(cp.Variable(), 1), lambda: path.dual(x <= 2, 1)):
        with pytest.raises(frontier.InputError, match="is not o"):
            wrong()


@pytest.mark.parametrize("method", ["auto", "wolfe"])
def test_what_is_saved_has_the_models_own_variables(method, tmp_path):
    x, t = cp.Variable(2, name="x", nonneg=True), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - [1, 3]) + t * cp.norm1(x) + t))
    path = frontier.sweep(problem, t, 0, 8, method=method, at=[1, 4])
    path.save(tmp_path / "path.json")
    saved = json.loads((tmp_path / "path.json").read_text())
    assert saved["variables"] == ["x[0]", "x[1]"]
    assert_allclose([point["x"] for point in saved["points"]], [[0.5, 2.5], [0, 1]], atol=1e-12)
    assert "x[1] (row" in repr(path)


def test_a_small_slope_beside_a_large_limit_keeps_its_digits():
    x, t = cp.Variable(), cp.Parameter()
    path = frontier.sweep(cp.Problem(cp.Minimize(x), [x >= 1e6 + 1e-3 * t]), t, 0, 1e12)
    assert path.value(x, 1e12) == pytest.approx(1e6 + 1e9, rel=1e-14)


x, t = cp.Variable(2), cp.Parameter(nonneg=True, name="t")


@pytest.mark.parametrize(
    ("objective", "constraints", "reason"),
    [
        (t * cp.sum_squares(x) - x[0], [], "multiplies a quadratic term"),
        (cp.sum_squares(t * x - 1), [], "multiplies"),
        (cp.sum_squares(x), [t * x[0] >= 1], "multiplies"),
        (cp.norm2(x) - t * x[0], [], "cone"),
        (x[0], [cp.sum_squares(x) <= t], "cone"),
        (cp.sum_squares(x), [x >= cp.exp(t)], "affinely|cone"),
        (cp.sum_squares(x) + t * t * x[0], [], "affinely"),
        (cp.sum_squares(x) + t**2, [], "affinely"),
        (cp.sum_squares(x) + x[0] / t, [], "affinely"),
        (cp.sum_squares(x) + t * cp.Variable(integer=True), [], "integer"),
        (t * x[0] - cp.sum_squares(x), [], "not convex"),
        (cp.sum_squares(x), [], "hold the parameter t"),
        (cp.sum_squares(x - t), [x <= cp.Parameter(name="cap")], "cap has no value"),
        (cp.sum_squares(x - t), [x <= cp.CallbackParam(lambda: t.value)], "callback"),
    ],
)
def test_other_problems_are_refused_with_the_reason(objective, constraints, reason):
    with pytest.raises(frontier.InputError, match=reason):
        frontier.sweep(cp.Problem(cp.Minimize(objective), constraints), t, 0, 1)


def test_the_parameter_must_be_a_scalar_within_its_sign():
    vector = cp.Parameter(2)
    with pytest.raises(frontier.InputError, match="scalar"):
        frontier.sweep(cp.Problem(cp.Minimize(cp.sum_squares(x - vector))), vector, 0, 1)
    with pytest.raises(frontier.InputError, match="sign"):
        frontier.sweep(cp.Problem(cp.Minimize(t * cp.norm1(x))), t, -1, 1)
