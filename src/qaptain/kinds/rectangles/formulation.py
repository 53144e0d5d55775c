"""A floor or a row problem, as the loop takes it."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.engine.colony import BaseColony
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.floor.task import FloorTask
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rectangles.task import RectangleTask
from qaptain.kinds.rows.model import RowProblem
from qaptain.kinds.rows.task import RowTask


class RectangleColony(BaseColony[Any]):
    """What the methods for floors and rows work with."""

    def random(self, count: int) -> Array:
        """Return random solutions, one a row."""
        return np.array([self.task.random_row(self.rng) for _ in range(count)], np.int32).reshape(
            count, self.task.size
        )


class RectangleEncoding:
    """A task whose costs are the user's own, with the user's starts."""

    colony_type, stand_in, caveat, only_solution = RectangleColony, "", "", None

    def __init__(self, task: RectangleTask, starts: Array) -> None:
        self.task = task
        self.starts = self.encode(starts)

    def encode(self, solutions: Any) -> Array:
        """Return a row for each set of rectangles."""
        return np.array(list(map(self.task.row_of, solutions)), np.int32).reshape(
            -1, self.task.size
        )

    def decode(self, rows: Array) -> Array:
        """Return each row's rectangles."""
        return np.array(list(map(self.task.rectangles, self.task.checked(rows))))

    def user_cost(self, cost: Any) -> Any:
        """Return a cost, or None for that of an invalid layout."""
        return None if cost > 1.5 * self.task.ceiling else float(cost)

    def task_cost(self, cost: Any) -> Any:
        """Return a target, which no invalid layout may meet."""
        return min(cost + 1e-12 * abs(cost), 1.5 * self.task.ceiling)

    def true_cost(self, row: Array) -> Any:
        """Price a row."""
        return self.user_cost(self.task.costs(row)[0, 0])

    def reaches(self, row: Array, target: Any) -> bool:
        """Tell whether a row is at least as good as a target."""
        return bool(self.task.costs(row)[0, 0] <= self.task_cost(target))


@dataclass
class RectangleFormulation:
    """A problem, with what the call adds to it."""

    problem: RectangleProblem
    weights: tuple[Number, ...] | None  # None keeps the objectives apart
    starts: Array

    settled = False

    @property
    def check_seconds(self) -> float:
        """About how long the check at the exit takes for each layout."""
        n = len(self.problem.facilities)
        return 2e-4 + 5e-6 * n + 3e-8 * n**2

    @cached_property
    def task(self) -> RectangleTask:
        """What the methods search."""
        if isinstance(self.problem, FloorProblem):
            return FloorTask(self.problem, self.weights)
        assert isinstance(self.problem, RowProblem)
        return RowTask(self.problem, self.weights)

    @cached_property
    def fallback(self) -> Array:
        """A first layout, which may be invalid."""
        return self.task.rectangles(self.task.random_row(np.random.default_rng(0)))

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which layouts are best."""
        digest = hashlib.sha256(json.dumps([self.weights, self.problem.fingerprint()]).encode())
        for flow in self.problem.flows:
            digest.update(flow.astype(float).tobytes())
        return digest.hexdigest()

    def encode(self, method: Any) -> RectangleEncoding:
        """Turn the starts into rows."""
        return RectangleEncoding(self.task, self.starts)
