"""A QAP, as the loop takes it."""

from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.reduction import Reduction


class QapEncoding(Reduction):
    """The normal form of a request, with the user's starts."""

    colony_type = Colony

    def __init__(self, request: Request, anchor: Array, may_transpose: bool) -> None:
        super().__init__(request, anchor, may_transpose)
        self.starts = self.encode([] if request.start is None else request.start)
        self.only_solution = None if self.task.model.active else self.task.anchor

    def encode(self, solutions: Any) -> Array:
        """Return the nearest permutations that break no rule."""
        rows = np.array([self.reduce(assignment) for assignment in solutions], np.int32)
        return self.task.repaired(rows.reshape(-1, self.task.size))

    def decode(self, rows: Array) -> Array:
        """Return the user's assignments."""
        return self.restore(self.settle(rows))


class QapFormulation:
    """A request, and an assignment that breaks none of its rules."""

    def __init__(self, request: Request) -> None:
        self.request, self.settled = request, request.settled
        self.check_seconds = 2e-9 * len(request.problem.facilities) ** 2

    @cached_property
    def fallback(self) -> Array:
        """The assignment that moves the fewest facilities. Finding it counts as search time."""
        return self.request.anchor()

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which assignments are best."""
        return self.request.fingerprint()

    def encode(self, method: Method) -> QapEncoding:
        """Reduce the request to its normal form."""
        return QapEncoding(self.request, self.fallback, method.may_transpose)
