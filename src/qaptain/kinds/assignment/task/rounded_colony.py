"""Letting a method search the rounded copy of a fractional task."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task
from qaptain.kinds.assignment.task.rounding import rounded

_LARGEST_DESCENT = 150  # a larger task is much further from its optimum than rounding puts it
_DESCENT_STEPS = 10


class _RoundedColony(Colony):
    """Works on the copy. All that it is offered is also priced on the true task."""

    def __init__(self, true: Colony, copy: Task) -> None:
        super().__init__(replace(true.job, task=copy, target=None), true.index, true.run.halt)
        self._true = true

    def offer(self, assignments: Any) -> Array:
        self._true.offer(assignments)
        return super().offer(assignments)

    def note_restart(self, leaders: Array) -> None:
        self._true.note_restart(leaders)


def _rounded_colony(colony: Colony) -> Colony | None:
    if "rounded" not in colony.scratch:
        copy = rounded(colony.task)
        colony.scratch["rounded"] = copy and _RoundedColony(colony, copy)
    return colony.scratch["rounded"]


def rounding_state(colony: Colony) -> State:
    """Return what a method's state needs for ``searcher`` to choose the copy, if there is one."""
    return {} if _rounded_colony(colony) is None else {"rounded best": colony.best}


@contextlib.contextmanager
def searcher(colony: Colony, state: State) -> Iterator[Colony]:
    """Lend the colony to search with for a round: that of the copy, or else the true one."""
    inner = _rounded_colony(colony) if "rounded best" in state else None
    if inner is None:
        yield colony
        return
    inner.rng, inner.progress, inner.immigrants = colony.rng, colony.progress, colony.immigrants
    if not inner.archive:
        inner.offer(state["rounded best"])
    inner.run.rng_state[0], inner.run.moves[0] = colony.run.rng_state[0], colony.run.moves[0]
    before = inner.run.best_cost[0]
    yield inner
    colony.run.rng_state[0], colony.run.moves[0] = inner.run.rng_state[0], inner.run.moves[0]
    colony.immigrants = inner.immigrants
    if inner.run.best_cost[0] < before:
        state["rounded best"][:] = inner.run.best
        colony.offer([inner.run.best, _descended(colony.task, inner.best)])


def _descended(task: Task, p: Array) -> Array:
    """Make the swaps whose gain was too small to show on the copy."""
    model, linear, banned = task.model, task.linear(), task.banned
    for _ in range(_DESCENT_STEPS if task.size <= _LARGEST_DESCENT else 0):
        # Entry i, j is the cost of i on j's location; the change of a swap has two halves.
        placed, half = 0.0 if linear is None else linear[:, p], 0.0
        for weight, distance in task.terms():
            near = distance[p][:, p]
            placed, half = placed + weight @ near.T, half + (weight + weight.T) * near / 2
        half = half + placed - np.diagonal(placed)[:, None]
        if banned is not None:
            half[banned[:, p]] = np.inf
        change = half + half.T
        if len(model.home):
            away = (model.site[p] != model.home[: model.n, None]) & (
                model.home[: model.n, None] >= 0
            )
            more = away - np.diagonal(away)[:, None].astype(int)
            change[more + more.T > model.max_moved - np.trace(away)] = np.inf
        i, j = divmod(int(change.argmin()), task.size)
        if change[i, j] >= -(2.0**-44) * model.reach:
            break
        p[[i, j]] = p[[j, i]]
    return p
