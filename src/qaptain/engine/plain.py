"""The formulation for a kind whose task is priced in the user's own units.

Such a kind writes only a ``PlainTask`` and a method.
"""

import hashlib
import json
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.request import BaseRequest
from qaptain.engine.colony import BaseColony


class PlainTask:
    """A ``SearchTask`` that can also turn its rows into layouts, and back."""

    cost_type: Any = np.float64
    size: int
    objectives: int
    worker_bytes = 10**6
    ceiling: float  # no valid layout's cost is larger in size. An invalid one costs over twice it.

    @property
    def tolerance(self) -> float:
        """How far rounding may take a cost from the problem's own."""
        return 1e-9 * self.ceiling

    def checked(self, assignments: Any) -> Array:
        """Copy solutions into rows that kernels can trust."""
        return np.array(assignments, np.int32, order="C", ndmin=2)

    def costs(self, assignments: Any) -> Array:
        """Return a row of costs, one an objective, for each solution."""
        raise NotImplementedError

    def layout_of(self, row: Array) -> Array:
        """Return a solution in the user's terms."""
        raise NotImplementedError

    def row_of(self, layout: Array) -> Array:
        """Return a solution that is much like a layout, valid or not."""
        raise NotImplementedError

    def random_row(self, rng: np.random.Generator) -> Array:
        """Return a random solution."""
        raise NotImplementedError

    def fingerprint(self) -> tuple[Any, list[Array]]:
        """Return JSON and arrays that hold all of the problem that decides what is best."""
        raise NotImplementedError


class PlainColony(BaseColony[Any]):
    """What the methods for a plain task work with."""

    def random(self, count: int) -> Array:
        rows = [self.task.random_row(self.rng) for _ in range(count)]
        return np.array(rows, np.int32).reshape(count, self.task.size)


class PlainEncoding:
    """A plain task, with the user's starts."""

    colony_type, stand_in, caveat, only_solution = PlainColony, "", "", None

    def __init__(self, task: PlainTask, starts: Array | None) -> None:
        self.task = task
        self.starts = self.encode(() if starts is None else starts)

    def encode(self, solutions: Any) -> Array:
        rows = list(map(self.task.row_of, solutions))
        return np.array(rows, np.int32).reshape(-1, self.task.size)

    def decode(self, rows: Array) -> Array:
        return np.array(list(map(self.task.layout_of, self.task.checked(rows))))

    def user_cost(self, cost: Any) -> Any:
        """Return a cost as a Python number, or None for that of an invalid layout."""
        return None if cost > 1.5 * self.task.ceiling else np.asarray(cost).item()

    def task_cost(self, cost: Any) -> Any:
        """Return a target, which no invalid layout may meet."""
        return min(cost + 1e-12 * abs(cost), 1.5 * self.task.ceiling)


class PlainFormulation:
    """A request, and what makes its task."""

    settled = False

    def __init__(
        self, request: BaseRequest[Any], new_task: Callable[[], PlainTask], check_seconds: float
    ) -> None:
        self._request, self._new_task, self.check_seconds = request, new_task, check_seconds

    @cached_property
    def task(self) -> PlainTask:
        """What the methods search."""
        return self._new_task()

    @cached_property
    def fallback(self) -> Array:
        """A first layout, which may be invalid."""
        return self.task.layout_of(self.task.random_row(np.random.default_rng(0)))

    def fingerprint(self) -> str:
        facts, arrays = self.task.fingerprint()
        digest = hashlib.sha256(json.dumps([self._request.weights, facts]).encode())
        for array in arrays:
            digest.update(array.tobytes())
        return digest.hexdigest()

    def encode(self, method: Any) -> PlainEncoding:
        return PlainEncoding(self.task, self._request.start)
