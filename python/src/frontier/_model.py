"""Has cvxpy reduce a problem to a quadratic program that moves with t, and take its solutions back."""

from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solution import Solution

from ._command import InputError
from ._exchange import Document, Floats

# The program is affine in t, so two values give it all. A far power of two leaves the slopes no error of cancellation.
_FAR = 2.0**200
_IN_A_MATRIX = (
    "the parameter multiplies a quadratic term or a constraint's variable, so the path is not piecewise linear; "
    "it may scale a linear cost or move a limit (for gamma * risk - gain, sweep risk - t * gain, where t is 1/gamma)"
)


class Model:
    """A cvxpy problem as the arguments of a sweep. The problem, its variables and its parameters are left as they were."""

    def __init__(self, problem: Any, parameter: Any, start: float, stop: float) -> None:
        _check(problem, parameter, start, stop)
        self._parameter, self._variables = parameter, problem.variables()
        self._fixed = {id(p): cp.Constant(p.value) for p in problem.parameters() if p is not parameter}
        problem = cp.Problem(problem.objective.tree_copy(self._fixed), [c.tree_copy(self._fixed) for c in problem.constraints])
        if not problem.is_dcp():
            raise InputError("the problem is not convex by cvxpy's rules (DCP); a parameter that scales a norm needs nonneg=True")
        if not problem.is_dpp():
            raise InputError("the parameter does not enter affinely by cvxpy's rules (DPP): it divides, or multiplies itself")
        near, far = self._reduce(problem, 0), self._reduce(problem, _FAR)
        if near["constant"] != far["constant"]:  # A program's constant cannot move, but the cost of a variable held at 1 can.
            one, slope = cp.Variable(name="one"), (far["constant"] - near["constant"]) / _FAR
            term = slope * cp.sum(parameter) * (one - 1) * (-1 if isinstance(problem.objective, cp.Maximize) else 1)
            problem = cp.Problem(type(problem.objective)(problem.objective.expr + term), [*problem.constraints, one == 1])
            near, far = self._reduce(problem, 0), self._reduce(problem, _FAR)
        if near["dims"].zero + near["dims"].nonneg < len(near["b"]):
            raise InputError(
                "the problem needs a cone, as a 2-norm, a quadratic constraint or a logarithm does; sweep takes a QP"
            )
        if any(key in near and (near[key] - far[key]).count_nonzero() for key in "PA"):
            raise InputError(_IN_A_MATRIX)
        self._program, limits = near["param_prob"], near["b"]
        self.maximize = isinstance(problem.objective, cp.Maximize)
        self.H, self.c = near.get("P"), near["c"]
        names = {c.id: f"constraints[{k}]" for k, c in enumerate(problem.constraints)}
        columns = sorted(self._program.variables, key=lambda v: self._program.var_id_to_col[v.id])
        self.parts: Document = {
            "A": near["A"],
            "min": np.where(np.arange(len(limits)) < near["dims"].zero, limits, -np.inf),
            "max": limits,
            "constant": near["constant"],
            "d_cost": (far["c"] - near["c"]) / _FAR,
            "d_rhs": np.subtract(far["b"], limits, out=np.zeros_like(limits), where=np.isfinite(limits)) / _FAR,
            "variables": [name for v in columns for name in _elements(v.name(), v.shape)],
            "rows": [name for c in self._program.constraints for name in _elements(names.get(c.id, f"row{c.id}"), c.shape)],
        }

    def _reduce(self, problem: Any, t: float) -> Document:
        """Return ½xᵀPx + cᵀx + constant and Ax ≤ b, whose first rows are equations. No solver is run."""
        before = self._parameter.value
        self._parameter.save_value(np.full(self._parameter.shape, float(t)))
        try:
            data, chain, inverse = problem.get_problem_data(cp.CLARABEL)
        finally:
            self._parameter.save_value(before)
        self._steps = list(zip(chain.reductions, inverse, strict=True))[-2::-1]
        return {**data, "constant": float(inverse[-1][cp.settings.OFFSET])}

    def _invert(self, x: Floats, y: Floats) -> Any:
        rows = self._program.constraints
        duals = np.split(0.0 + y if self.maximize else 0.0 - y, np.cumsum([c.size for c in rows], dtype=int))
        solution = Solution(cp.OPTIMAL, 0.0, {self._program.x.id: x}, {c.id: duals[k] for k, c in enumerate(rows)}, {})
        for reduction, inverse in self._steps:
            solution = reduction.invert(solution, inverse)
        return solution

    def value(self, expression: Any, t: float, x: Floats) -> Any:
        if not isinstance(expression, cp.Expression) or not {*map(id, expression.variables())} <= {*map(id, self._variables)}:
            raise InputError(f"{expression} is not one of the problem's variables, or an expression in them")
        values = self._invert(x, np.zeros(len(self.parts["max"]))).primal_vars
        known = {id(v): cp.Constant(values[v.id]) for v in expression.variables()}
        known[id(self._parameter)] = cp.Constant(np.full(self._parameter.shape, t))
        value = expression.tree_copy(self._fixed | known).value
        return value.toarray() if hasattr(value, "toarray") else value

    def dual(self, constraint: Any, y: Floats) -> Any:
        duals = self._invert(np.zeros(len(self.c)), y).dual_vars
        if not isinstance(constraint, cp.Constraint) or constraint.id not in duals:
            raise InputError(f"{constraint} is not one of the problem's constraints; pass the object that it was built with")
        return np.reshape(duals[constraint.id], constraint.shape)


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
