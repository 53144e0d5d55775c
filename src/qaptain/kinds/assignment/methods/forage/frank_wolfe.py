"""A start from the Frank-Wolfe relaxation, as in FAQ (Vogelstein and others, 2015).

The assignment is relaxed to a doubly stochastic matrix. Each step moves it towards
the permutation that its gradient favours, and the end is rounded to a permutation.
"""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude, slices
from qaptain.engine.method import State
from qaptain.kinds.assignment.kernels.linear_assignment import auction
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task

_TOLERANCE = 0.02
_WHOLE_STEPS = 8


def step_seconds(task: Task) -> float:
    """Estimate the time of one step."""
    dense = 0 if task.sparse else 2e-11 * task.size**3 * task.model.terms
    return 2e-4 + 5e-8 * task.size**2 + dense


class Relaxation:
    """The matrices of a task in float32, scaled so that no product can overflow."""

    def __init__(self, colony: Colony) -> None:
        self._colony, task = colony, colony.task
        flows, lengths = (max(magnitude(pair[k]) for pair in task.terms()) or 1 for k in (0, 1))
        self._terms: list[tuple[Any, Array]] = []
        for weight, distance in task.terms():
            near = np.multiply(
                distance.T, 1 / lengths, out=np.empty(distance.shape, np.float32), casting="unsafe"
            )
            near -= near.mean()  # changes no step, and saves digits
            flow: Any = np.multiply(
                weight, 1 / flows, out=np.empty(weight.shape, np.float32), casting="unsafe"
            )
            if task.sparse and task.size > 400:
                from scipy.sparse import csr_array

                flow = csr_array(flow)
            self._terms.append((flow, near))
        linear = task.linear()
        self._linear: Any = (
            0
            if linear is None
            else np.clip(linear / flows / lengths, -1e20, 1e20).astype(np.float32)
        )

    def begin(self, state: State, nudge: Array | None) -> None:
        """Start from the centre, or a little way from it towards an assignment."""
        n = self._colony.task.size
        state["blend"] = np.full((n, n), 1 / n, np.float32)
        state["pull"] = sum(
            np.outer(flow.sum(axis=1), near.mean(axis=0)) for flow, near in self._terms
        )  # type: ignore[assignment]
        if nudge is not None:
            self._move(state, nudge, self._pull(nudge), 1 / n)

    def step(self, state: State) -> bool:
        """Take a step, and tell whether it was long enough to be worth another."""
        blend, pull = state["blend"], state["pull"]
        corner = self._cheapest(pull + self._linear)
        there = self._pull(corner)
        if self._colony.stopped:
            return False
        at = np.arange(len(corner)), corner
        here, across = _dot(pull, blend), float(pull[at].sum(dtype=float))
        slope = across - here
        if isinstance(self._linear, np.ndarray):
            slope += self._linear[at].sum(dtype=float) - _dot(self._linear, blend)
        curvature = there[at].sum(dtype=float) - 2 * across + here
        length = (
            min(max(-slope / curvature, 0), 1)
            if curvature > 0
            else float(slope + curvature / 2 < 0)
        )
        apart = _dot(blend, blend) - 2 * blend[at].sum(dtype=float) + len(corner)
        self._move(state, corner, there, float(length))
        self._colony.offer(self._colony.repaired(corner))
        return bool(length * np.sqrt(max(apart, 0) / len(corner)) > _TOLERANCE)

    def follow(self, similarity: Array) -> None:
        """Assign by ``similarity``, and then take full steps, in which right pairs attract more."""
        corner = self._cheapest(-similarity)
        for _ in range(_WHOLE_STEPS):
            before, corner = corner, self._cheapest(self._pull(corner) + self._linear)
            if self._colony.stopped or np.array_equal(before, corner):
                break
        self._colony.offer(self._colony.repaired(corner))

    def rounded(self, state: State) -> Array:
        """Return the nearest assignment, and let go of the matrices."""
        del state["pull"]
        return self._colony.repaired(self._cheapest(-state.pop("blend")))[0]

    def _move(self, state: State, corner: Array, there: Array, length: float) -> None:
        state["blend"] *= 1 - length
        state["blend"][np.arange(len(corner)), corner] += length
        there -= state["pull"]
        there *= length
        state["pull"] += there

    def _pull(self, assignment: Array) -> Array:
        """Return the quadratic part's gradient at an assignment, in pieces that can be halted."""
        n = len(assignment)
        pull = np.zeros((n, n), np.float32)
        for flow, near in self._terms:
            seen = near[assignment]
            for part in slices(n, 4 * 10**9 // n**2):
                if not self._colony.stopped:
                    pull[part] += flow[part] @ seen
        return pull

    def _cheapest(self, costs: Array) -> Array:
        """Solve a linear assignment nearly, by auctions with ever smaller bids."""
        colony, n = self._colony, len(costs)
        padded = np.zeros((n, colony.model.width), np.float32)
        square = np.subtract(costs, costs.mean(axis=0), out=padded[:, :n])
        square -= square.min(axis=1, keepdims=True)
        square /= square.max() or 1
        if colony.task.banned is not None:
            square[colony.task.banned] = 3
        prices = np.where(np.arange(colony.model.width) < n, 0, np.inf).astype(np.float32)
        settled, p = colony.task.anchor, np.zeros(n, np.int32)
        for increment in 0.05 * 0.2 ** np.arange(6):
            prices -= prices.min()
            auction(padded, prices, increment, p, colony.run.spare, colony.run.halt)
            if colony.stopped:
                break
            settled = p.copy()
        return settled


def _dot(first: Array, second: Array) -> float:
    return float(np.einsum("ij,ij->i", first, second).sum(dtype=float))
