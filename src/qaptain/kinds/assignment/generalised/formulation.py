"""A problem with sizes or rules between facilities, as the loop takes it."""

from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.colony import BaseColony
from qaptain.kinds.assignment.generalised.feasibility import first_layout
from qaptain.kinds.assignment.generalised.normal_form import GqapTask, build_task
from qaptain.kinds.assignment.generalised.packing import Packing
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.encoding import RequestEncoding


class GqapColony(BaseColony[GqapTask]):
    """What the method for the generalised QAP works with."""

    def random(self, count: int) -> Array:
        """Put each item on a location that it may take, whatever else that breaks."""
        allowed = self.task.limits.allowed
        rows = [
            (self.rng.random(allowed.shape, np.float32) + allowed).argmax(axis=1)
            for _ in range(count)
        ]
        return np.array(rows, np.int32).reshape(count, len(allowed))


class GqapEncoding(RequestEncoding):
    """A request's items and locations, with the user's starts and a first layout."""

    colony_type = GqapColony

    def __init__(self, request: Request, first: Array) -> None:
        super().__init__(request)
        self._packing = Packing.of(request.problem.constraints, request)
        self.task: GqapTask = build_task(self.request, self._packing)
        integral = [
            all(
                self.request.cost_functions[k].integral and isinstance(f, int)
                for k, f in factors.items()
            )
            for factors in request.factors
        ]
        self.scales, self.offsets = [1] * len(integral), [0 if whole else 0.0 for whole in integral]
        self.inexact = all(integral) and not self.task.exact
        self.starts = self.encode([first, *([] if request.start is None else request.start)])
        self.only_solution = None if len(self.task.limits.movable) else self.starts[0]

    def encode(self, solutions: Any) -> Array:
        """Give each item the location of one of its facilities, or else any that it may take."""
        allowed, items = self._packing.allowed, np.unique(self._packing.item, return_index=True)[1]
        rows = np.array(solutions)[:, items]
        return np.where(allowed[np.arange(len(items)), rows], rows, allowed.argmax(axis=1)).astype(
            np.int32
        )

    def restore(self, rows: Array) -> Array:
        """Give each facility its item's location."""
        return rows[..., self._packing.item].astype(np.int64)

    decode = restore

    def user_cost(self, cost: Any, objective: int = 0) -> Any:
        """Convert a cost. That of a solution which breaks a rule is None."""
        if np.ndim(cost) == 0:
            if cost > 1.5 * self.task.ceiling:
                return None
            cost = int(cost) if isinstance(self.offsets[objective], int) else cost
        return super().user_cost(cost, objective)

    def task_cost(self, cost: Any) -> Any:
        """Convert a target, which no solution that breaks a rule may meet."""
        return min(float(super().task_cost(cost)), 1.5 * self.task.ceiling)


class GqapFormulation:
    """A request, and so many seconds in which to seek a first layout that keeps its rules."""

    settled = False

    def __init__(self, request: Request, seconds: float, hurried: bool = False) -> None:
        self.request, self._seconds, self._hurried = request, seconds, hurried
        self.check_seconds = 2e-9 * len(request.problem.facilities) ** 2

    @cached_property
    def fallback(self) -> Array:
        """A first layout, which breaks some rules if no other was found."""
        return first_layout(self.request, self._seconds, self._hurried).assignment

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which assignments are best."""
        return self.request.fingerprint()

    def encode(self, method: Any) -> GqapEncoding:
        """Merge the parties, and lay the request out for the kernels."""
        return GqapEncoding(self.request, self.fallback)
