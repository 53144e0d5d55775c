"""Improving a large assignment by solving parts of it anew (POPMUSIC: Taillard and Voss, 2002)."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.methods.forage.restarts import advance_restarts, new_restarts
from qaptain.kinds.assignment.methods.forage.subtasks import inner_colony, share_chance, subtask
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task
from qaptain.kinds.assignment.task.reduction import exact_product

_SIZES = 25, 65


def improve_part(colony: Colony, seconds: float) -> None:
    """Rearrange what the best assignment has around a few locations, with the rest held still."""
    colony.offer(colony.immigrants)
    colony.immigrants = colony.immigrants[:0]
    p = colony.best
    inside = np.flatnonzero(_around_pivots(colony)[p])
    inner = inner_colony(colony, _part(colony.task, p, inside), seconds)
    share_chance(colony, inner)
    inner.offer(inner.task.anchor)
    moves = int(seconds / inner.task.move_seconds)
    advance_restarts(inner, new_restarts(inner) | {"span": np.array(moves)}, moves)
    colony.run.moves[0] += inner.run.moves[0]
    p[inside] = p[inside][inner.best]
    colony.offer(p)


def _around_pivots(colony: Colony) -> Array:
    """Mask the locations that are most like each of some pivots."""
    rng, distance = colony.rng, colony.task.terms()[0][1]
    size, pivots = rng.integers(*_SIZES), round(12 ** rng.random())
    chosen, landmarks = np.zeros(len(distance), bool), rng.integers(len(distance), size=32)
    seen = distance[:, landmarks].astype(float)
    for pivot in rng.integers(len(distance), size=pivots):
        unlike = np.square(seen - seen[pivot]).sum(axis=1)
        chosen[np.argsort(unlike, kind="stable")[: size // pivots]] = True
    return chosen


def _part(task: Task, p: Array, inside: Array) -> Task:
    outside, places = np.delete(np.arange(len(p)), inside), p[inside]
    terms, own, banned = [], task.linear(), task.banned
    linear = 0 if own is None else own[np.ix_(inside, places)]
    for weight, distance in task.terms():
        terms.append((weight[np.ix_(inside, inside)], distance[np.ix_(places, places)]))
        ties = weight[np.ix_(inside, outside)].astype(task.cost_type)
        linear = linear + exact_product(ties, distance[np.ix_(places, p[outside])].T)
    banned = None if banned is None else banned[np.ix_(inside, places)]
    return subtask(terms, linear, task.model.mirrored, banned)
