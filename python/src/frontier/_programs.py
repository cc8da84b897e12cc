"""Quadratic programs, given as NumPy or SciPy matrices, as a file or as a cvxpy problem."""

import os
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._command import InputError, run
from ._exchange import Document, Floats, Problem
from ._result import PathResult, Result

if TYPE_CHECKING:
    from ._model import Model

_BY_VARIABLE = ("lower", "upper", "x0", "d_cost", "d_lower", "d_upper")
_BY_ROW = ("min", "max", "d_rhs")


class Solution(Result):
    """A minimiser `x`, with multipliers that satisfy Hx + c = Aᵀy + z: positive at a lower limit, negative at an upper.

    `status` is "optimal", "weak_minimum" or "local_minimum". Any other outcome raises an exception, whose `result` is a
    Solution with the proof in `farkas` or `ray`, or with the last point reached.
    """

    def _read(self, document: Document) -> None:
        self.status: str = document["status"]
        self.objective: float | None = document["objective"]
        self.x: Floats = document["x"].copy()
        self.y: Floats = document["y"].copy()
        self.z: Floats = document["z"].copy()
        self.farkas: Floats | None = document.get("farkas")
        self.ray: Floats | None = document.get("ray")


class Path(PathResult):
    """The exact solution of a program at every t. For an array of t, each method gives a row for each."""

    def x(self, t: ArrayLike) -> Floats:
        """Return the minimiser."""
        return self._linear("x", t)

    def y(self, t: ArrayLike) -> Floats:
        """Return the multipliers of the rows."""
        return self._linear("y", t)

    def z(self, t: ArrayLike) -> Floats:
        """Return the multipliers of the bounds."""
        return self._linear("z", t)

    def objective(self, t: ArrayLike) -> Any:
        """Return the value of the objective."""
        return self._quadratic("objective", t)


class ModelPath(Path):
    """The exact solution of a cvxpy problem at every value of its parameter."""

    _model: "Model"

    def value(self, expression: Any, t: ArrayLike) -> Any:
        """Return the value of a variable, or of any expression in the problem's variables and parameters."""
        return self._each(t, lambda s, step: self._model.value(expression, s["from"] + step, s["x"] + step * s["dx"]))[()]

    def dual(self, constraint: Any, t: ArrayLike) -> Any:
        """Return what cvxpy would give as the `dual_value` of a constraint."""
        return self._each(t, lambda s, step: self._model.dual(constraint, s["y"] + step * s["dy"]))[()]


def solve(H: Any, c: ArrayLike | None = None, **options: Any) -> Solution:
    """Minimise ½xᵀHx + cᵀx + `constant` subject to `min` ≤ `A`x ≤ `max` and `lower` ≤ x ≤ `upper`.

    H is symmetric, and may be singular, indefinite or None. H and A are dense or SciPy sparse. A limit may be infinite, or
    one number for all. `x0` is a guess, and `variables` and `rows` are names. The path of a problem file may stand for all
    these. Other keywords are the flags of `frontier solve`, as in `starts=100`.
    """
    problem = _problem(H, c, options)
    return run(["solve"], options, Solution, problem)


@overload
def sweep(H: Any, c: Floats | list[float] | None = None, start: float = 0, stop: float = np.inf, **options: Any) -> Path: ...
@overload
def sweep(problem: Any, parameter: Any, start: float = 0, stop: float = np.inf, **options: Any) -> ModelPath: ...
def sweep(problem: Any = None, parameter: Any = None, start: float = 0, stop: float = np.inf, **options: Any) -> Path:  # type: ignore[misc]
    """Follow a solution exactly as t runs from `start` to `stop`.

    `sweep(problem, parameter, start, stop)` takes a cvxpy problem, and a scalar parameter that enters its costs or limits
    affinely. Its other parameters keep their values. `sweep(H, c, start, stop, ...)` takes the arguments of `solve`, and
    their change for each unit of t: `d_cost`, `d_rhs` (of both `min` and `max`), `d_lower` and `d_upper`.
    """
    options |= {"start": start, "stop": stop}
    if not any(kind.__module__.startswith("cvxpy.") for kind in type(problem).__mro__):
        program = _problem(options.pop("H", problem), options.pop("c", parameter), options)
        return run(["sweep"], options, Path, program)
    from ._model import Model  # It imports cvxpy, which is optional.

    model = Model(problem, parameter, start, stop)
    path = run(["sweep"], options, ModelPath, Problem(_problem(model.H, model.c, dict(model.parts)), maximize=model.maximize))
    path._model = model
    return path


def _problem(H: Any, c: ArrayLike | None, keywords: dict[str, Any]) -> Any:
    """Take the parts of a program out of the keywords, and return them as the command reads them."""
    parts = {key: keywords.pop(key, None) for key in ("A", "constant", "variables", "rows", *_BY_VARIABLE, *_BY_ROW)}
    parts = {key: value for key, value in {"H": H, "c": c, **parts}.items() if value is not None}
    if isinstance(H, str | os.PathLike):
        if len(parts) > 1:
            raise InputError(f"a problem file holds the whole program, so {list(parts)[1]} cannot be given with it")
        return H
    problem = Problem(c=_numbers("c", [] if c is None else c))
    if problem["c"].ndim != 1 or not problem["c"].size:
        raise InputError("c must be a vector with an element for each variable; give zeros if there is no linear term")
    n, m = problem["c"].size, 0
    if H is not None:
        problem["H"], _ = _matrix("H", H, n, n)
    if "A" in parts:
        problem["A"], m = _matrix("A", parts["A"], None, n)
    for key in parts.keys() & {"constant", *_BY_VARIABLE, *_BY_ROW}:
        size, each = (1, "objective") if key == "constant" else (m, "row of A") if key in _BY_ROW else (n, "element of c")
        vector = _numbers(key, parts[key])
        if vector.shape not in ((), (size,)) or (key in _BY_ROW and "A" not in parts):
            raise InputError(f"{key} has the shape {vector.shape}, and needs one element for each {each} ({size})")
        problem[key] = np.broadcast_to(vector, size)
    for key, prefix, size in (("variables", "x", n), ("rows", "r", m)):
        problem[key] = list(map(str, parts[key])) if key in parts else [f"{prefix}[{k}]" for k in range(size)]
        if len(problem[key]) != size:
            raise InputError(f"{key} has {len(problem[key])} names, and needs {size}")
    return problem


def _numbers(name: str, given: Any) -> Floats:
    try:
        if np.iscomplexobj(given):
            raise TypeError("it is complex")
        return np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None


def _matrix(name: str, given: Any, rows: int | None, columns: int) -> tuple[Document, int]:
    """Return a matrix as the command reads it, and its number of rows."""
    if hasattr(given, "tocoo"):
        entries = given.tocoo()
        shape, matrix = entries.shape, {"values": _numbers(name, entries.data), "rows": entries.row, "columns": entries.col}
    else:
        matrix = {"values": np.atleast_2d(_numbers(name, given))}
        shape = matrix["values"].shape
    if shape != (shape[0] if rows is None else rows, columns):
        raise InputError(f"{name} has the shape {shape}, which does not fit the {columns} elements of c")
    return {**matrix, "sparse": "rows" in matrix}, shape[0]
