"""A QAP, as the loop takes it."""

import hashlib
import json
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.arrays import Array
from qaptain.search.qap.big_m import tamed
from qaptain.search.qap.colony import Colony
from qaptain.search.qap.method import Method
from qaptain.search.qap.reduction import Reduction
from qaptain.search.qap.request import Request


class QapEncoding(Reduction):
    """The normal form of a request, with the user's starts. ``request`` may be a stand-in."""

    colony_type = Colony

    def __init__(self, request: Request, anchor: Array, may_transpose: bool) -> None:
        super().__init__(tamed(request), anchor, may_transpose)
        self._true = request
        self.stand_in = "" if self.request is request else "big-m"
        self.starts = self.encode([] if request.start is None else request.start)
        self.only_solution = None if self.task.model.active else self.task.anchor
        self.caveat = self.inexact * (
            "Costs could overflow int64, so the search runs in floating point and may miss "
            "small differences. The cost that is returned is still exact."
        )

    def encode(self, solutions: Any) -> Array:
        """Return the nearest permutations that break no rule."""
        rows = np.array([self.reduce(assignment) for assignment in solutions], np.int32)
        return self.task.repaired(rows.reshape(-1, self.task.size))

    def decode(self, rows: Array) -> Array:
        """Return the user's assignments."""
        return self.restore(self.settle(rows))

    def true_cost(self, row: Array) -> Any:
        """Price a permutation on the user's own data."""
        return self._true.total(self._true.costs(self.restore(row)))

    def reaches(self, row: Array, target: Any) -> bool:
        """Tell whether a permutation's true cost is at least as good as a target."""
        return bool(self._true.signs[0] * (self.true_cost(row) - target) <= 0)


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
        request = self.request
        problem, rules = request.problem, request.problem.constraints
        home = (
            None
            if request.max_moved is None or request.start is None
            else request.start[0].tolist()
        )
        facts = (
            request.weights,
            request.max_moved,
            home,
            problem.maximize,
            sorted(rules.fixed.items()),
        )
        digest = hashlib.sha256(json.dumps(facts).encode())
        tables = [x for o in problem.cost_functions for x in (o.flow, o.distance, o.placement_cost)]
        for table in *tables, rules.capacities, rules.banned:
            digest.update(b"-" if table is None else f"{table.dtype.kind}{table.shape}".encode())
            digest.update(b"" if table is None else np.ascontiguousarray(table).ravel().data)
        return digest.hexdigest()

    def encode(self, method: Method) -> QapEncoding:
        """Reduce the request to its normal form."""
        return QapEncoding(self.request, self.fallback, method.may_transpose)
