"""Has cvxpy reduce a problem to a quadratic program that moves with t, and take its solutions back."""

from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solution import Solution

from ._command import InputError
from ._exchange import Document, Floats

# The program is affine in t, so two values give it all. A far power of two leaves the slopes no error of cancellation.
_FAR = 2.0**200


class Model:
    """A cvxpy problem as the arguments of a sweep. The problem, its variables and its parameters are left as they were."""

    def __init__(self, problem: Any, parameter: Any, start: float, stop: float) -> None:
        _check(problem, parameter, start, stop)
        self._parameter, self._variables = parameter, {v.id: v.name() for v in problem.variables()}
        self._fixed = {p.id: cp.Constant(p.value) for p in problem.parameters() if p is not parameter}
        self.maximize = isinstance(problem.objective, cp.Maximize)
        objective = _substitute(problem.objective, self._fixed)
        constraints = {c.id: _substitute(c, self._fixed) for c in problem.constraints}
        near, far = self._reduce(objective, [*constraints.values()])
        if slope := (far["constant"] - near["constant"]) / _FAR:  # A constant cannot move, but the cost of a fixed variable can.
            one = cp.Variable(name="one")
            term = type(objective)((-slope if self.maximize else slope) * cp.sum(parameter) * (one - 1))
            near, far = self._reduce(objective + term, [*constraints.values(), one == 1])
        self._program, limits = near["param_prob"], near["b"]
        self.parts: Document = {"H": near.get("P"), "c": near["c"], "constant": near["constant"], "A": near["A"], "max": limits}
        self.parts["min"] = np.where(np.arange(len(limits)) < near["dims"].zero, limits, -np.inf)
        self.parts["d_cost"] = (far["c"] - near["c"]) / _FAR
        self.parts["d_rhs"] = np.subtract(far["b"], limits, out=np.zeros_like(limits), where=np.isfinite(limits)) / _FAR
        self._name({c.id: f"constraints[{k}]" for k, c in enumerate(problem.constraints)})

    def _name(self, given: dict[int, str]) -> None:
        """Tell the model's own variables from those that cvxpy adds. A row that it adds is named for its own variable."""
        columns = sorted(self._program.variables, key=lambda v: self._program.var_id_to_col[v.id])
        names = [self._variables.get(v.id, v.name()) for v in columns]
        self.own = np.repeat([name in self._variables.values() for name in names], [v.size for v in columns])
        self.parts["variables"] = np.concatenate([_elements(name, v.shape) for name, v in zip(names, columns, strict=True)])
        own, held = self.parts["variables"][self.own], self.parts["A"].tocsr()[:, self.own].tolil().rows
        added = [f"{own[row[0]]} (row {i})" if len(row) == 1 else f"row {i}" for i, row in enumerate(held)]
        rows = [
            n for c in self._program.constraints for n in (_elements(given[c.id], c.shape) if c.id in given else [""] * c.size)
        ]
        self.parts["rows"] = [name or added[i] for i, name in enumerate(rows)]

    def _reduce(self, objective: Any, constraints: list[Any]) -> tuple[Document, Document]:
        """Return ½xᵀPx + cᵀx + constant and Ax ≤ b, whose first rows are equations, at 0 and at _FAR. No solver is run."""
        problem = cp.Problem(objective, constraints)
        if not problem.is_dcp():
            raise InputError("the problem is not convex by cvxpy's rules (DCP); a parameter that scales a norm needs nonneg=True")
        if not problem.is_dpp() or _bends(objective.expr):
            raise InputError("the parameter does not enter affinely: it divides, multiplies itself, or is inside a function")
        (near, chain, inverse), (far, _, moved) = (self._at(t, lambda: problem.get_problem_data(cp.CLARABEL)) for t in (0, _FAR))
        if near["dims"].zero + near["dims"].nonneg < len(near["b"]):
            raise InputError("the problem is no QP: it needs a cone, as a 2-norm, a quadratic constraint or a logarithm does")
        if any(key in near and (near[key] - far[key]).count_nonzero() for key in "PA"):
            raise InputError(
                "the parameter is in a matrix: it multiplies a quadratic term or a constraint's variable, so the path is curved. "
                "It may scale a linear cost or move a limit; for gamma * risk - gain, sweep risk - t * gain, with t = 1/gamma"
            )
        self._steps = list(zip(chain.reductions, inverse, strict=True))[-2::-1]
        return near | {"constant": inverse[-1]["offset"]}, far | {"constant": moved[-1]["offset"]}

    def _at(self, t: float, compute: Callable[[], Any]) -> Any:
        before = self._parameter.value
        self._parameter.save_value(np.full(self._parameter.shape, float(t)))
        try:
            return compute()
        finally:
            self._parameter.save_value(before)

    def _invert(self, x: Floats, y: Floats) -> Any:
        rows = self._program.constraints
        duals = np.split(0.0 + y if self.maximize else 0.0 - y, np.cumsum([c.size for c in rows], dtype=int))
        solution = Solution(cp.OPTIMAL, 0.0, {self._program.x.id: x}, {c.id: duals[k] for k, c in enumerate(rows)}, {})
        for reduction, inverse in self._steps:
            solution = reduction.invert(solution, inverse)
        return solution

    def value(self, expression: Any, t: float, x: Floats) -> Any:
        if not isinstance(expression, cp.Expression) or any(v.id not in self._variables for v in expression.variables()):
            raise InputError(f"{expression} is not one of the problem's variables, or an expression in them")
        values = self._invert(x, np.zeros(len(self.parts["max"]))).primal_vars
        known = {v.id: cp.Constant(values[v.id]) for v in expression.variables()} | {self._parameter.id: self._parameter}
        value = self._at(t, lambda: _substitute(expression, self._fixed | known).value)
        return value.toarray() if hasattr(value, "toarray") else value

    def dual(self, constraint: Any, y: Floats) -> Any:
        duals = self._invert(np.zeros(len(self.own)), y).dual_vars
        if not isinstance(constraint, cp.Constraint) or constraint.id not in duals:
            raise InputError(f"{constraint} is not one of the problem's constraints; pass the object that it was built with")
        return np.reshape(duals[constraint.id], constraint.shape)


def _substitute(tree: Any, leaves: dict[int, Any]) -> Any:
    return tree.tree_copy({id(leaf): leaves[leaf.id] for leaf in tree.variables() + tree.parameters() if leaf.id in leaves})


def _bends(e: Any) -> bool:
    """Find a nonlinear function of the parameter alone, such as t**2, which cvxpy may drop from an objective."""
    return bool(e.args and e.parameters()) and (not (e.variables() or e.is_atom_affine()) or any(map(_bends, e.args)))


def _check(problem: Any, parameter: Any, start: float, stop: float) -> None:
    if not isinstance(problem, cp.Problem) or not isinstance(parameter, cp.Parameter):
        raise InputError("sweep takes a cvxpy Problem, and then one of its Parameters")
    if parameter.size != 1 or parameter.is_complex():
        raise InputError("the parameter must be a real scalar; to move a vector, write it as base + t * direction")
    if not any(p is parameter for p in problem.parameters()) or not problem.variables():
        raise InputError(f"the problem must have a variable, and hold the parameter {parameter.name()}")
    if problem.is_mixed_integer():
        raise InputError("the problem has an integer or boolean variable; sweep takes continuous ones only")
    if (parameter.is_nonneg() and start < 0) or (parameter.is_nonpos() and stop > 0):
        raise InputError(f"the range from {start} to {stop} goes against the sign with which {parameter.name()} is declared")
    for other in problem.parameters():
        if isinstance(other, cp.CallbackParam):
            raise InputError(f"{other.name()} is computed by a callback, which may depend on t; write it as an expression")
        if other is not parameter and other.value is None:
            raise InputError(f"the other parameter {other.name()} has no value")


def _elements(name: str, shape: tuple[int, ...]) -> list[str]:
    """Name the elements in cvxpy's order, which is by columns."""
    return [f"{name}{list(place[::-1]) or ''}" for place in np.ndindex(*shape[::-1])]
