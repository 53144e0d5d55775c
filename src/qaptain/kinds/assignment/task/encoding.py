"""What every task that is made from a request has: a way back to the user's costs."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.model.costs import Objective
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.big_m import tamed


def _rent_type(objective: Objective) -> str:
    return "" if objective.placement_cost is None else objective.placement_cost.dtype.kind


class RequestEncoding:
    """``request`` is what is searched: the user's, or a stand-in with its huge entries tamed."""

    task: Any
    scales: list[Any]  # each of the request's costs is the task's, times this, plus an offset
    offsets: list[Any]
    inexact: bool  # integers, too large to search as integers

    def __init__(self, request: Request) -> None:
        self._true, self.request = request, tamed(request)
        self.stand_in = "" if self.request is request else "big-m"
        pairs = zip(request.cost_functions, self.request.cost_functions, strict=True)
        if any(_rent_type(true) != _rent_type(tame) for true, tame in pairs):
            self.stand_in += " in floats"  # a checkpoint that has integers there is in other units

    @property
    def caveat(self) -> str:
        """A warning for the user, if there is one."""
        return self.inexact * (
            "Costs could overflow int64, so the search runs in floating point and may miss "
            "small differences. The cost that is returned is still exact."
        )

    def restore(self, rows: Array) -> Array:
        """Return the user's assignment for a row of the task, or for each of several."""
        raise NotImplementedError

    def user_cost(self, cost: Any, objective: int = 0) -> Any:
        """Convert one of the task's costs to the user's units."""
        value = cost.item() if isinstance(cost, np.generic) else cost
        return self.request.signs[objective] * (
            self.scales[objective] * value + self.offsets[objective]
        )

    def task_cost(self, cost: Any) -> Any:
        """Return the highest cost of the task that is at least as good as the user's ``cost``."""
        if cost % 1 == 0 and isinstance(self.offsets[0], int):
            cost = int(cost)
        above = self.request.signs[0] * cost - self.offsets[0]
        if isinstance(above, float):
            above += 1e-12 * max(abs(cost), abs(self.offsets[0]))
        if self.task.exact:
            return min(max(int(above // self.scales[0]), -(2**63)), 2**63 - 2)
        return above / self.scales[0]

    def true_cost(self, row: Array) -> Any:
        """Price a row on the user's own data. One that breaks a rule has no cost."""
        assignment = self.restore(row)
        return (
            self._true.total(self._true.costs(assignment))
            if self._true.admitted(assignment[None])[0]
            else None
        )

    def reaches(self, row: Array, target: Any) -> bool:
        """Tell whether a row's true cost is at least as good as a target."""
        cost = self.true_cost(row)
        return cost is not None and bool(self._true.signs[0] * (cost - target) <= 0)
