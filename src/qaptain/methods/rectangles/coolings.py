"""Repeated coolings, of one cost or of random weighted sums of several."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from qaptain.arrays import Array
from qaptain.search.method import BaseMethod, State, TaskT
from qaptain.search.rectangles.formulation import RectangleColony

FIRST_PHASE, LENGTH, DONE, BEGAN = range(4)
"""A cooling: where it starts between hot (0) and cold (1), its trials in all and so far, and
the search's progress when it began."""


@dataclass(frozen=True)
class Coolings(BaseMethod[TaskT, RectangleColony]):
    """Coolings that grow longer. Some start afresh, and the others reheat a good layout."""

    name = "forage"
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
        self,
        colony: RectangleColony,
        state: State,
        trials: int,
        phases: tuple[float, float],
        found: Array,
    ) -> int:
        """Anneal ``state["row"]``. Leave the best and others in ``found``, and return how many."""
        raise NotImplementedError

    def fresh_row(self, colony: RectangleColony, state: State) -> tuple[Array, float]:
        """Return a layout to start afresh from, and the phase to start at."""
        return colony.random(1)[0], 0.0

    def start(self, colony: RectangleColony) -> State:
        task = colony.task
        spread = np.abs(task.flows).sum(axis=(1, 2))
        return {
            "row": colony.founders(1)[0],
            "cooling": np.zeros(4),
            "count": np.array(0),
            "penalty": np.zeros(1),
            "weights": np.ones(task.objectives),
            "spread": np.where(spread > 0, spread / spread.max(initial=1e-300), 1),
        }

    def advance(self, colony: RectangleColony, state: State) -> None:
        task, cooling = colony.task, state["cooling"]
        if len(colony.immigrants):
            colony.offer(colony.immigrants)
            colony.immigrants = colony.immigrants[:0]
        budget = self.round_seconds(task) / self.trial_seconds(task)
        overhead = budget / 12
        found = np.zeros((1 if task.objectives == 1 else 12, task.size), np.int32)
        while budget > 0 and not colony.stopped:
            if cooling[DONE] >= cooling[LENGTH]:
                self._restart(colony, state)
            first, length, done, began = cooling
            # However slow the machine is, the cooling ends before the search does.
            done = max(
                done, length * min((colony.progress - began) / (0.97 * (1 - began) + 1e-9), 0.99)
            )
            trials = math.ceil(min(budget, length - done))
            before, after = (
                first + (1 - first) * min(x / length, 1) for x in (done, done + trials)
            )
            colony.offer(found[: self.cool(colony, state, trials, (before, after), found)])
            cooling[DONE] = done + trials
            budget -= trials + overhead

    def _restart(self, colony: RectangleColony, state: State) -> None:
        task, rng, count = colony.task, colony.rng, int(state["count"])
        shortest, longest = self.lengths(task)
        if task.objectives > 1:
            state["weights"][:] = rng.dirichlet(np.full(task.objectives, 0.7)) / state["spread"]
            longest = min(
                longest, max(colony.search_seconds / self.trial_seconds(task) / 30, shortest)
            )
        if rng.random() < self.fresh_share if count else not len(colony.starts):
            state["row"][:], first = self.fresh_row(colony, state)
        else:
            costs, rows = colony.archive.points()
            state["row"][:], first = (
                rows[(costs @ state["weights"]).argmin()],
                rng.uniform(*self.reheats),
            )
        length = min(shortest * 1.4 ** min(count, 60), longest) * 4 ** -rng.random()
        state["cooling"][:] = first, max(length * (1 - first), 1), 0, colony.progress
        state["count"] += 1

    def round_seconds(self, task: TaskT) -> float:
        return max(0.005, 1e-8 * task.worker_bytes)

    def default_iterations(self, task: TaskT) -> int:
        seconds = min(max(3 * self.lengths(task)[1] * self.trial_seconds(task), 1), 30)
        return math.ceil(seconds / self.round_seconds(task))


def weighted_flow(colony: RectangleColony, state: State, build: Callable[[Array], Any]) -> Any:
    """Return what ``build`` makes of the state's weighted sum, which is kept while that stands."""
    key = state["weights"].tobytes()
    if colony.scratch.get("weights") != key:
        colony.scratch["weights"] = key
        colony.scratch["weighted"] = build(np.tensordot(state["weights"], colony.task.flows, 1))
    return colony.scratch["weighted"]
