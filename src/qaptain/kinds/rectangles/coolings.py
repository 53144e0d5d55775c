"""Repeated coolings, of one cost or of random weighted sums of several."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.annealing import BEGAN, Phases, has_ended, keep_pace, next_stretch
from qaptain.engine.method import DEFAULT, BaseMethod, State, TaskT
from qaptain.engine.plain import PlainColony

_POOL = 8
VARIATION = "luck"
"""The state's key, as checkpoints have it, for a number from 0 to 1 that each cooling draws."""


@dataclass(frozen=True)
class Coolings(BaseMethod[TaskT, PlainColony]):
    """Coolings that grow longer. Some start afresh, and the others reheat a good layout.

    With one objective, those come from a pool that holds the best of a few lines of descent.
    """

    name = DEFAULT
    uses_all_cores = True

    fresh_share: ClassVar[float]
    reheats: ClassVar[tuple[float, float]]  # the range of the phases that a reheating starts at

    def trial_seconds(self, task: TaskT) -> float:
        """Estimate the time of one trial, from the sizes alone so that runs can be repeated."""
        raise NotImplementedError

    def lengths(self, task: TaskT) -> tuple[float, float]:
        """Return the trials of the first cooling, and of the longest."""
        raise NotImplementedError

    def cool(
        self, colony: PlainColony, state: State, trials: int, phases: Phases, found: Array
    ) -> int:
        """Anneal ``state["row"]``. Leave the best and others in ``found``, and return how many."""
        raise NotImplementedError

    def fresh_row(self, colony: PlainColony, state: State) -> tuple[Array, float]:
        """Return a layout to start afresh from, and the phase to start at."""
        return colony.random(1)[0], 0.0

    def start(self, colony: PlainColony) -> State:
        task = colony.task
        spread = np.abs(task.flows).sum(axis=(1, 2))
        return {
            "row": colony.founders(1)[0],
            "cooling": np.zeros(4),
            "count": np.array(0),
            "penalty": np.zeros(1),
            VARIATION: np.array(0.5),
            "pool": np.zeros((_POOL + 1, task.size), np.int32),  # the last is this cooling's best
            "pool_costs": np.full(_POOL + 1, np.inf),
            "parent": np.array(-1),
            "weights": np.ones(task.objectives),
            "spread": np.where(spread > 0, spread / spread.max(initial=1e-300), 1),
        }

    def advance(self, colony: PlainColony, state: State) -> None:
        task, cooling = colony.task, state["cooling"]
        if len(colony.immigrants):
            colony.offer(colony.immigrants)
            colony.immigrants = colony.immigrants[:0]
        budget = self.round_seconds(task) / self.trial_seconds(task)
        overhead = budget / 12
        found = np.zeros((1 if task.objectives == 1 else 12, task.size), np.int32)
        while budget > 0 and not colony.stopped:
            if has_ended(cooling):
                self._restart(colony, state)
            keep_pace(cooling, cooling[BEGAN], colony.progress)
            trials, phases = next_stretch(cooling, budget)
            costs = colony.offer(found[: self.cool(colony, state, trials, phases, found)])
            if len(costs) and costs[0, 0] < state["pool_costs"][-1]:
                state["pool"][-1], state["pool_costs"][-1] = found[0], costs[0, 0]
            budget -= trials + overhead

    def _restart(self, colony: PlainColony, state: State) -> None:
        task, rng, count = colony.task, colony.rng, int(state["count"])
        shortest, longest = self.lengths(task)
        if task.objectives > 1:
            state["weights"][:] = rng.dirichlet(np.full(task.objectives, 0.7)) / state["spread"]
            longest = min(
                longest, max(colony.search_seconds / self.trial_seconds(task) / 30, shortest)
            )
        _add_to_pool(state)
        if rng.random() < self.fresh_share if count else not len(colony.starts):
            state["row"][:], first = self.fresh_row(colony, state)
        elif task.objectives == 1 and count and rng.random() > colony.progress / 2:
            entrants = rng.integers(_POOL, size=2)
            parent = state["pool_costs"][:-1].argsort()[entrants.min() % min(count, _POOL)]
            if state["pool_costs"][parent] < np.inf:
                state["row"][:], state["parent"][...] = state["pool"][parent], parent
            first = rng.uniform(*self.reheats)
        else:
            costs, rows = colony.archive.points()
            state["row"][:] = rows[(costs @ state["weights"]).argmin()]
            first = rng.uniform(*self.reheats)
        length = min(shortest * 1.4 ** min(count, 60), longest) * 4 ** -rng.random()
        state["cooling"][:] = first, max(length * (1 - first), 1), 0, colony.progress
        state[VARIATION][...] = rng.random()
        state["count"] += 1

    def round_seconds(self, task: TaskT) -> float:
        return max(0.005, 1e-8 * task.worker_bytes)

    def default_iterations(self, task: TaskT) -> int:
        seconds = min(max(3 * self.lengths(task)[1] * self.trial_seconds(task), 1), 30)
        return math.ceil(seconds / self.round_seconds(task))


def _add_to_pool(state: State) -> None:
    """Let the last cooling's best replace its parent, or if it has none the worst member."""
    costs, parent = state["pool_costs"], int(state["parent"])
    place = parent if parent >= 0 else costs[:-1].argmax()
    if costs[-1] < costs[place] and not np.isclose(costs[:-1], costs[-1], rtol=1e-9).any():
        state["pool"][place], costs[place] = state["pool"][-1], costs[-1]
    costs[-1], state["parent"][...] = np.inf, -1


def weighted_flow(colony: PlainColony, state: State, build: Callable[[Array], Any]) -> Any:
    """Return ``build`` of the state's weighted sum of flows, cached until the weights change."""
    key = state["weights"].tobytes()
    if colony.scratch.get("weights") != key:
        colony.scratch["weights"] = key
        colony.scratch["weighted"] = build(np.tensordot(state["weights"], colony.task.flows, 1))
    return colony.scratch["weighted"]
