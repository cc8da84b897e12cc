"""Quadratic programs, given as NumPy or SciPy matrices, as a file or as a cvxpy problem."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._command import InputError, run
from ._exchange import Document, Floats, Problem
from ._result import PathResult, Result

if TYPE_CHECKING:
    from ._model import Model

_BY_VARIABLE = ("H", "c", "A", "lower", "upper", "x0", "d_cost", "d_lower", "d_upper")
_NAMES = ("variables", "rows")
_PARTS = (*_BY_VARIABLE, "min", "max", "d_rhs", "constant", *_NAMES)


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

    _model: "Model | None" = None

    def x(self, t: ArrayLike) -> Floats:
        """Return the minimiser. For a cvxpy problem, this is in the terms of the program that it was reduced to."""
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

    def value(self, expression: Any, t: ArrayLike) -> Any:
        """Return the value of a cvxpy variable, or of any expression in the problem's variables and parameters."""
        return self._each(t, lambda s, step: self._cvxpy().value(expression, s["from"] + step, s["x"] + step * s["dx"]))[()]

    def dual(self, constraint: Any, t: ArrayLike) -> Any:
        """Return what cvxpy would give as the `dual_value` of a constraint."""
        return self._each(t, lambda s, step: self._cvxpy().dual(constraint, s["y"] + step * s["dy"]))[()]

    def _cvxpy(self) -> "Model":
        if self._model is None:
            raise InputError("this path is not that of a cvxpy problem; use x(t) and y(t)")
        return self._model

    def _take(self, model: "Model") -> None:
        """Leave the variables that cvxpy added out of all that is shown or saved."""

        def own(record: Document) -> Document:
            return {k: v[model.own] if k in ("x", "dx", "z", "dz") and v is not None else v for k, v in record.items()}

        self._model, self._text, d = model, "", self.document
        lists = {key: [own(record) | {"exact": None} for record in d[key]] for key in ("segments", "points") if key in d}
        self.document = d | lists | {"variables": model.parts["variables"][model.own].tolist()}


def solve(H: Any, c: ArrayLike | None = None, **options: Any) -> Solution:
    """Minimise ½xᵀHx + cᵀx + `constant` subject to `min` ≤ `A`x ≤ `max` and `lower` ≤ x ≤ `upper`.

    H is symmetric, and may be singular, indefinite or None. H and A are dense or SciPy sparse. A limit may be infinite, or
    one number for all. `x0` is a guess, and `variables` and `rows` are names. The path of a problem file may stand for all
    these. Other keywords are the flags of `frontier solve`, as in `starts=100`.
    """
    return run(["solve"], options, Solution, _problem(options, H=H, c=c))


def sweep(problem: Any = None, parameter: Any = None, start: float = 0, stop: float = np.inf, **options: Any) -> Path:
    """Follow a solution exactly as t runs from `start` to `stop`.

    `sweep(problem, parameter, start, stop)` takes a cvxpy problem, and a scalar parameter that enters its costs or limits
    affinely. Its other parameters keep their values. `sweep(H, c, start, stop, ...)` takes the arguments of `solve`, and
    their change for each unit of t: `d_cost`, `d_rhs` (of both `min` and `max`), `d_lower` and `d_upper`.
    """
    options |= {"start": start, "stop": stop}
    if not any(kind.__module__.startswith("cvxpy.") for kind in type(problem).__mro__):
        return run(["sweep"], options, Path, _problem(options, H=problem, c=parameter))
    from ._model import Model  # It imports cvxpy, which is optional.

    model = Model(problem, parameter, start, stop)
    path = run(["sweep"], options, Path, Problem(_problem(dict(model.parts)), maximize=model.maximize))
    path._take(model)
    return path


def _problem(keywords: dict[str, Any], **given: Any) -> Any:
    """Take the parts of a program out of the keywords, and return them as the command reads them. It checks their shapes."""
    parts = {key: part for key in _PARTS if (part := keywords.pop(key, given.get(key))) is not None}
    if isinstance(parts.get("H"), str | os.PathLike) and len(parts) == 1:
        return parts["H"]
    labelled = [key for key in _BY_VARIABLE if isinstance(parts.get(key), pd.DataFrame | pd.Series)]
    if len({tuple(labels) for key in labelled for labels in parts[key].axes[1 if key == "A" else 0 :]}) > 1:
        raise InputError(f"the labels of {', '.join(labelled)} differ, but a program goes by position; reindex them alike")
    return Problem({key: list(map(str, part)) if key in _NAMES else _array(key, part) for key, part in parts.items()})


def _array(name: str, given: Any) -> Document:
    if hasattr(given, "tocoo") and name in ("H", "A"):
        entries = given.tocoo()
        return _array(name, entries.data) | {"shape": entries.shape, "sparse": True, "rows": entries.row, "columns": entries.col}
    try:
        if np.iscomplexobj(given):
            raise TypeError("it is complex")
        return {"values": (values := np.asarray(given, dtype=np.float64)), "shape": values.shape}
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None
