"""The convex quadratic bound (Anstreicher and Brixius, 2001), for a task of any size."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import helmert

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.assignment.methods.exact.lower_bounds import (
    assignment_prices,
    lower_bound,
    placement_costs,
    rounded_down,
    rounding,
)
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class ConvexBound(Method):
    """Searches for nothing. It takes the quick bounds, and then a Frank-Wolfe step a round."""

    name = "convex-bound"
    honours_restrictions = True
    may_transpose = True

    def start(self, colony: Colony) -> State:
        colony.bound = lower_bound(colony.task, colony.run.halt)
        return {"blend": np.full((colony.task.size,) * 2, 1 / colony.task.size)}

    def advance(self, colony: Colony, state: State) -> None:
        task = colony.task
        if not task.model.mirrored:
            if "convex" not in colony.scratch:
                colony.scratch["convex"] = _ConvexCost(task)
            bound = colony.scratch["convex"].descend(state["blend"], colony.run.halt)
            colony.bound = max(colony.bound, bound)

    def round_seconds(self, task: Task) -> float:
        return 2e-4 + 2e-9 * task.size**3


class _ConvexCost:
    """A convex function of a doubly stochastic matrix, which on permutations is the cost.

    In the eigenvectors of both matrices, a term is a sum of squares, each times a product of
    two eigenvalues. A permutation's squares sum to 1 along each row and column, so prices can
    be taken off those products until none is negative.
    """

    def __init__(self, task: Task) -> None:
        n, basis = task.size, helmert(task.size).T
        self._task, self._linear, self._constant = task, placement_costs(task), 0.0
        self._margin = 200 * n * rounding(task)
        self._terms = []
        for weight, distance in ((w.astype(float), d.astype(float)) for w, d in task.terms()):
            (down, left), (across, right) = (
                np.linalg.eigh(basis.T @ matrix @ basis) for matrix in (weight / 2, -distance)
            )
            products = -np.outer(down, across)
            rows = np.r_[0, np.cumsum(-np.diff(down) * (across[1:] + across[:-1]) / 2)]
            columns = (products - rows[:, None]).min(axis=0)
            self._terms.append((basis @ left, products - rows[:, None] - columns, basis @ right))
            self._constant += rows.sum() + columns.sum() - weight.sum() * distance.sum() / n**2 / 2
            self._linear += np.outer(weight.sum(axis=1), distance.sum(axis=1)) / n

    def descend(self, blend: Array, halt: Array) -> int | float:
        """Take a step, and return the bound that the tangent plane at ``blend`` gives."""
        slope, squares = self._linear.copy(), 0.0
        points = [left.T @ blend @ right for left, _, right in self._terms]
        for (left, curvature, right), point in zip(self._terms, points, strict=True):
            slope += 2 * left @ (curvature * point) @ right.T
            squares += (curvature * point**2).sum()
        least, _, holders = assignment_prices(slope, halt)
        if not halt[0]:
            way = -blend
            way[holders, np.arange(len(blend))] += 1
            bend = sum((c * (left.T @ way @ right) ** 2).sum() for left, c, right in self._terms)
            allowed = np.isfinite(slope)
            fall = -(slope[allowed] @ way[allowed])
            blend += way * (
                1 if blend[~allowed].any() else np.clip(fall / (2 * bend + 1e-300), 0, 1)
            )
        return rounded_down(self._task, self._constant + least - squares, self._margin)
