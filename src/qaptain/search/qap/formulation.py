"""A QAP, as the loop takes it."""

import hashlib
import json
from functools import cached_property

import numpy as np

from qaptain.arrays import Array
from qaptain.search.qap.colony import Colony
from qaptain.search.qap.method import Method
from qaptain.search.qap.reduction import Reduction
from qaptain.search.qap.request import Request


class QapEncoding(Reduction):
    """The normal form of a request, with the user's starts."""

    colony_type = Colony

    def __init__(self, request: Request, anchor: Array, may_transpose: bool) -> None:
        super().__init__(request, anchor, may_transpose)
        given = [] if request.start is None else list(map(self.reduce, request.start))
        self.starts = self.task.repaired(np.array(given, np.int32).reshape(-1, self.task.size))
        self.only_solution = None if self.task.model.active else self.task.anchor
        self.provable = not self.inexact
        self.caveat = self.inexact * (
            "Costs could overflow int64, so the search runs in floating point and may miss "
            "small differences. The cost that is returned is still exact."
        )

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
