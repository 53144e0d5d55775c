"""A large, sparse problem, as the loop takes it."""

import hashlib
import json
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.core.distances import Distances
from qaptain.engine.colony import BaseColony
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.sparse.task import SparseTask


class SparseEncoding:
    """Its costs are floats that may be rounded, so they only stand in for the user's."""

    colony_type, stand_in, caveat, only_solution = BaseColony, "sparse", "", None

    def __init__(self, request: Request, first: Array) -> None:
        self._request, self.task = request, SparseTask(request)
        given = self.encode([first] if request.start is None else request.start)
        # The task numbers partners close together, and places too, so that order is a start.
        self.starts = np.r_[given, [self.task.completed(np.arange(self.task.free))]]
        self._priced: tuple[Array, Any] = np.zeros(0), None

    def encode(self, solutions: Any) -> Array:
        return np.array([self.task.row_of(_repaired(self._request, p)) for p in solutions])

    def decode(self, rows: Array) -> Array:
        return np.array(list(map(self.task.assignment_of, rows)))

    def user_cost(self, cost: Any) -> Any:
        return round(cost) if self.task.whole else float(cost)

    def task_cost(self, cost: Any) -> Any:
        return cost

    def true_cost(self, row: Array) -> Any:
        if not np.array_equal(row, self._priced[0]):
            request, task = self._request, self.task
            self._priced = (
                row,
                (
                    self.user_cost(task.costs(row).item())
                    if task.exact
                    else request.total(request.costs(task.assignment_of(row)))
                ),
            )
        return self._priced[1]

    def reaches(self, row: Array, target: Any) -> bool:
        return bool(self.true_cost(row) <= target)


class SparseFormulation:
    """A request that has only pins and capacities to keep."""

    def __init__(self, request: Request) -> None:
        self.request, self.settled = request, request.settled
        flows = sum(len(objective.entries[2]) for objective in request.cost_functions)
        self.check_seconds = 7e-8 * flows * (1 if request.start is None else 4)

    @cached_property
    def fallback(self) -> Array:
        """The start, or else the facilities in their own order."""
        request, rules = self.request, self.request.problem.constraints
        if request.start is None:
            return rules.complete(rules.feasible)
        return _repaired(request, request.start[0])

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which assignments are best."""
        request, rules = self.request, self.request.problem.constraints
        digest = hashlib.sha256(json.dumps([request.weights, sorted(rules.fixed.items())]).encode())
        parts: list[Any] = [rules.capacities]
        for objective in request.cost_functions:
            (tails, heads, flows), distance = objective.entries, objective.given_distance
            parts += [tails.astype(np.int64), heads.astype(np.int64), flows]
            parts += distance.facts if isinstance(distance, Distances) else [distance]
        for part in parts:
            whole = isinstance(part, np.ndarray)
            digest.update((f"{part.dtype.kind}{part.shape}" if whole else repr(part)).encode())
            digest.update(np.ascontiguousarray(part).ravel().data if whole else b"")
        return digest.hexdigest()

    def encode(self, method: Any) -> SparseEncoding:
        """Build the task."""
        return SparseEncoding(self.request, self.fallback)


def _repaired(request: Request, assignment: Array) -> Array:
    """Put the pinned facilities in place, and those that they push out on any vacant place."""
    rules = request.problem.constraints
    if rules.kept(assignment[None])[0]:
        return assignment
    wanted = assignment[rules.free]
    stays = rank_among_equals(wanted) < rules.room[wanted]
    vacant = rules.room - np.bincount(wanted[stays], minlength=len(rules.room))
    wanted[~stays] = np.repeat(np.arange(len(vacant)), vacant)[: np.count_nonzero(~stays)]
    repaired = assignment.copy()
    repaired[rules.free], repaired[list(rules.fixed)] = wanted, list(rules.fixed.values())
    return repaired
