import datetime

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import frontier

# Wolfe's example (1959).
WOLFE = {"A": [[1, -1, 1]], "min": 1, "max": 1, "lower": 0}


def test_solve_gives_wolfes_answer():
    s = frontier.solve(np.eye(3), [1, 0, -2], **WOLFE, constant=2, method="wolfe", time_limit=datetime.timedelta(minutes=1))
    assert s.objective == pytest.approx(0.25)
    assert_allclose(np.r_[s.x, s.y, s.z], [0, 0.5, 1.5, -0.5, 1.5, 0, 0])


def test_sweep_gives_wolfes_path(tmp_path):
    path = frontier.sweep(np.eye(3), np.zeros(3), d_cost=[1, 0, -2], **WOLFE, variables=["a", "b", "c"])
    assert_allclose(path.breakpoints, [0, 1 / 3, 1 / 2])
    assert_allclose(path.x([0, 1]), [[0.5, 0, 0.5], [0, 0.5, 1.5]], atol=1e-15)
    assert_allclose(np.r_[path.y(1), path.z(1), path.objective(1)], [-0.5, 1.5, 0, 0, -1.75])
    assert list(path.events["name"]) == ["a", "b"]
    path.save(tmp_path / "path.html")
    assert (tmp_path / "path.html").stat().st_size > 1000


@pytest.mark.parametrize("n", [8, 400])
@pytest.mark.parametrize("form", [np.asfortranarray, scipy.sparse.csr_matrix, scipy.sparse.coo_array])
def test_every_form_of_matrix_meets_the_optimality_conditions(n, form):
    random = np.random.default_rng(n)
    root, A = (scipy.sparse.random(k, n, density=3 / n, random_state=k).toarray() for k in (n, 4))
    H, c = root.T @ root + np.eye(n), random.normal(size=n)
    s = frontier.solve(form(H), c, A=form(A), max=np.full(4, -0.1), lower=-1, upper=1e30)
    assert_allclose(H @ s.x + c, A.T @ s.y + s.z, atol=1e-9)
    assert_allclose(np.r_[np.minimum(-s.y, -0.1 - A @ s.x), np.minimum(s.z, s.x + 1)], 0, atol=1e-9)


def test_an_earlier_solution_is_a_warm_start():
    first = frontier.solve(np.eye(3), [1, 0, -2], **WOLFE)
    again = frontier.solve(np.eye(3), [1, 0, -2.1], **WOLFE, warm=first)
    assert_allclose(again.x, [0, 0.55, 1.55])
    assert any(line.startswith("warm start from warm") for line in again.assumptions)


def test_no_solution_comes_with_its_proof():
    with pytest.raises(frontier.NoSolutionError, match="infeasible") as caught:
        frontier.solve(None, [1, 1], A=[[1, 1]], min=3, upper=1)
    assert caught.value.result.farkas[0] > 0
    with pytest.raises(frontier.NoSolutionError, match="unbounded") as caught:
        frontier.sweep(None, [1.0], 0, 1, d_cost=1, upper=0)
    assert caught.value.result.after == "unbounded"


@pytest.mark.parametrize(
    ("H", "c", "others", "message"),
    [
        (np.triu(np.ones((2, 2))), [0, 0], {}, "H is not symmetric"),
        (scipy.sparse.eye(400, k=1), np.zeros(400), {}, "H is not symmetric"),
        (np.eye(3), [0, 0], {}, "H has the shape"),
        (np.eye(2) * 1j, [0, 0], {}, "H must hold real numbers"),
        ([[1, np.nan], [0, 1]], [0, 0], {}, "NaN"),
        (np.eye(2), [0, np.nan], {}, "NaN"),
        (np.eye(2), [0, 0], {"lower": [0, np.nan]}, "NaN"),
        (np.eye(2), [0, 0], {"lower": [0, 0, 0]}, "lower has the shape"),
        (np.eye(2), [0, 0], {"min": 0}, "row of A"),
        (np.eye(2), [0, 0], {"A": [[1, 2, 3]]}, "A has the shape"),
        (np.eye(2), [0, 0], {"variables": ["a"]}, "2 names"),
        (pd.DataFrame(np.eye(2)), pd.Series([0, 1], [1, 0]), {}, "labels of H, c differ"),
        (np.eye(2), None, {}, "c must be a vector"),
    ],
)
def test_bad_programs_are_refused(H, c, others, message):
    with pytest.raises(frontier.InputError, match=message):
        frontier.solve(H, c, **others)
