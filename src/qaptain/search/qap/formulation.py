"""A QAP, as the loop takes it."""

import hashlib
import json

import numpy as np

from qaptain.arrays import Array
from qaptain.search.qap.colony import Colony
from qaptain.search.qap.goal import Goal
from qaptain.search.qap.method import Method
from qaptain.search.qap.reduction import Reduction


class QapEncoding(Reduction):
    """The normal form of a goal, with the user's starts."""

    colony_type = Colony

    def __init__(self, goal: Goal, anchor: Array, may_transpose: bool) -> None:
        super().__init__(goal, anchor, may_transpose)
        given = [] if goal.start is None else list(map(self.reduce, goal.start))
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
    """A goal, and an assignment that breaks none of its rules."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.fallback, self.settled = goal, goal.anchor(), goal.settled
        self.check_seconds = 2e-9 * len(self.fallback) ** 2

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which assignments are best."""
        goal = self.goal
        problem, rules = goal.problem, goal.problem.constraints
        home = None if goal.max_moved is None or goal.start is None else goal.start[0].tolist()
        facts = goal.weights, goal.max_moved, home, problem.maximize, sorted(rules.fixed.items())
        digest = hashlib.sha256(json.dumps(facts).encode())
        tables = [x for o in problem.cost_functions for x in (o.flow, o.distance, o.placement_cost)]
        for table in *tables, rules.capacities, rules.banned:
            digest.update(b"-" if table is None else f"{table.dtype.kind}{table.shape}".encode())
            digest.update(b"" if table is None else np.ascontiguousarray(table).ravel().data)
        return digest.hexdigest()

    def encode(self, method: Method) -> QapEncoding:
        """Reduce the goal to its normal form."""
        return QapEncoding(self.goal, self.fallback, method.may_transpose)
