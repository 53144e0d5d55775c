"""Finding a small graph in the larger one that it was cut from."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.kernels.backtracking import KEY_STEP, Descent, descend
from qaptain.kinds.matching.methods.growth import Steps
from qaptain.kinds.matching.task import MatchTask, listed

_LARGEST_PIECE, _LARGEST_WEIGHTED = 200, 1000
_WORK, _WORK_SECONDS = 10**6, 4e-9
_SECONDS = 0.05, 4
_INDUCED_SHARE = 0.7


def may_be_piece(task: MatchTask) -> bool:
    """Tell whether one graph is small, and the other is larger and has the degrees to hold it."""
    if task.size > _LARGEST_WEIGHTED or task.size == task.places or not len(task.a.ends):
        return False
    ours, theirs = (np.sort(np.diff(graph.starts)) for graph in (task.a, task.b))
    fits = bool((ours <= theirs[-task.size :]).all())
    return fits and (task.size <= _LARGEST_PIECE or _has_the_weights(task))


def sought(colony: MatchColony, fallback: Array, seconds: float) -> Steps:
    """Try a node on every place for about so long, and return a match that keeps every edge."""
    task, rng = colony.task, colony.rng
    chances = np.diff(task.a.starts) ** 3.0 + 1e18 * (task.anchor >= 0)
    root, first = rng.choice(task.size, p=chances / chances.sum()), rng.integers(task.places)
    choices = np.zeros((task.size, 4), np.int64)
    choices[0] = root, -1, first, first + task.places
    induced = rng.random() < _INDUCED_SHARE
    descent = Descent(
        p=np.full(task.size, -1, np.int32),
        holder=np.full(task.places, -1, np.int32),
        keys=1 + KEY_STEP * rng.integers(2**40, size=task.size),
        touched_a=np.zeros(task.size, np.int64),
        touched_b=np.zeros(task.places, np.int64),
        blame=rng.uniform(1, 2, task.size),
        choices=choices,
        anchor=task.anchor,
        scales=task.scales[: len(task.scales) * _has_the_weights(task)],
        counters=np.zeros(3, np.int64),
        rng_state=colony.run.rng_state,
        induced=bool(induced),
    )
    work, bans = np.clip(seconds, *_SECONDS) / _WORK_SECONDS, listed(task.bans)
    # Most places fail at once, so each may take more than its share. One descent must fit.
    effort = int(max(work / task.places, task.size * len(task.a.ends)) * 30 ** rng.random())
    while descent.counters[1] < work:
        before = descent.counters[1]
        going_on = descend(task.a, task.b, bans, descent, effort, _WORK)
        yield 1e-4 + (descent.counters[1] - before) * _WORK_SECONDS
        if not going_on:
            break
    return descent.p if descent.p.min() >= 0 else fallback


def _has_the_weights(task: MatchTask) -> bool:
    """Tell whether each weight of the small graph is one of the large graph's, which vary."""
    if not np.ptp(task.b.weights):
        return False
    for ours, theirs, scale in zip(task.a.weights.T, task.b.weights.T, task.scales, strict=True):
        known, wanted = np.unique(theirs), ours / scale
        at = np.searchsorted(known, wanted - 1e-6 * np.abs(wanted)).clip(max=len(known) - 1)
        if not np.allclose(known[at], wanted, 1e-6, 0):
            return False
    return True
