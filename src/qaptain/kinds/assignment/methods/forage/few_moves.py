"""The search under a limit on moves: coolings that grow longer, until the last fills the time."""

import numpy as np

from qaptain.engine.annealing import BEGAN, LENGTH, geometric, has_ended, keep_pace, next_stretch
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.method import State
from qaptain.kinds.assignment.kernels.annealing import index_assignment
from qaptain.kinds.assignment.kernels.few_moves import Movers, anneal_few
from qaptain.kinds.assignment.methods.forage.annealing import neighbourhood_of, trial_seconds
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task

_HOT, _COLD = 1.0, 0.003  # times what a move has gained so far, on average
_FULL = 0.7  # the share of the time with no room for another swap. It rises to 1 at the end.
_SHORTEST = 30  # the first cooling's trials for each facility
_GROWTH = 3


def begin_few_moves(colony: Colony, state: State, until: float) -> None:
    """Start from the anchor with a descent, to end when the search's progress reaches ``until``."""
    start = colony.task.anchor
    state["mover"], state["mover cost"] = start.copy(), colony.offer(start)
    state["start cost"], state["cold at"] = state["mover cost"].copy(), np.array(until)
    state["cooling"], state["price"] = np.array([1.0, _SHORTEST * len(start), 0, 0]), np.zeros(1)


def advance_few_moves(colony: Colony, state: State, seconds: float) -> bool:
    """Anneal for about this long, and tell whether there is more to do."""
    task, p, cooling, scratch = colony.task, state["mover"], state["cooling"], colony.scratch
    if "movers" not in scratch:
        scratch["neighbourhood"], scratch["movers"] = neighbourhood_of(task), movers_of(task)
        index_assignment(task.model, scratch["neighbourhood"], p)
    neighbourhood, movers = scratch["neighbourhood"], scratch["movers"]
    each, progress = (
        2 * trial_seconds(task, neighbourhood),
        float(colony.progress / state["cold at"]),
    )
    if has_ended(cooling):
        left = (1 - progress) * state["cold at"] * colony.search_seconds / each
        length = _GROWTH * cooling[LENGTH]
        length = max(left, _SHORTEST * len(p)) if left < (1 + _GROWTH) * length else length
        cooling[:] = 0, length, 0, min(progress, 0.99)
        state["mover cost"] = colony.offer(p)  # fractions drift
    keep_pace(cooling, cooling[BEGAN], progress)
    trials, phases = next_stretch(cooling, seconds / each)
    gain = state["start cost"].item() - colony.run.best_cost[0].item()
    unit = gain / max(task.model.max_moved, 1) or 1e-3 * task.model.reach
    first, last = (geometric(_HOT, _COLD, phase, unit) for phase in phases)
    stretch = Stretch(trials, first, last, _FULL + (1 - _FULL) * phases[0] ** 8, state["price"])
    anneal_few(task.model, neighbourhood, movers, colony.run, stretch, p)
    if state["mover cost"] + movers.gains[1] < colony.run.best_cost[0]:
        colony.offer(movers.best)
    state["mover cost"] += movers.gains[0]
    return bool(progress < 1 or state["cold at"] == 1)


def movers_of(task: Task) -> Movers:
    """Allocate what the kernel keeps of who has moved."""
    flows = np.sum([np.abs(weight).sum(axis=1, dtype=float) for weight, _ in task.terms()], axis=0)
    return Movers(
        start=task.anchor.copy(),
        by_flow=np.argsort(-flows[: task.model.active], kind="stable").astype(np.int32),
        away=np.zeros(task.size + 1, np.int32),
        best=task.anchor.copy(),
        gains=np.zeros(2, task.cost_type),
    )
