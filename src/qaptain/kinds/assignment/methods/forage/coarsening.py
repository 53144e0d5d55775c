"""Solving a clustered task coarsely: each group is one facility, and each room one location."""

import numpy as np

from qaptain.core.arrays import Array, inverse, without_prefix
from qaptain.engine.method import State
from qaptain.kinds.assignment.methods.forage.clusters import paired_clusters
from qaptain.kinds.assignment.methods.forage.subtasks import inner_colony, share_chance, subtask
from qaptain.kinds.assignment.methods.forage.tuning import is_patterned_twice
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task

_SIZES = range(100, 3001)


def begin_coarsening(colony: Colony, state: State, method: Method, share: float) -> bool:
    """Give the coarse task this share of the search, if both sides have like clusters."""
    task = colony.task
    affordable = 4e-7 * task.size**2 + 0.2 < colony.search_seconds
    if task.size not in _SIZES or len(task.model.home) or not affordable:
        return False
    labels = paired_clusters(*task.terms()[0]) if is_patterned_twice(task) else None
    if labels is None:
        return False
    state["groups"], state["rooms"] = labels
    state["coarse span"] = np.array([colony.progress, share])
    inner = _coarse_colony(colony, state)
    inner.offer(inner.task.anchor)
    own = method.start(inner) | {"best": inner.best, "visits": np.array(0)}
    state |= {f"coarse/{name}": value for name, value in own.items()}
    return True


def advance_coarsening(colony: Colony, state: State, method: Method) -> Array | None:
    """Search the coarse task for a round. When its time is up, return its best, in full."""
    inner, own = _coarse_colony(colony, state), without_prefix("coarse/", state)
    inner.offer(own["best"])
    for _ in range(round(method.round_seconds(colony.task) / method.round_seconds(inner.task))):
        method.advance(inner, own)
    colony.run.moves[0] += inner.run.moves[0]
    own["best"], own["visits"] = inner.best, own["visits"] + 1
    for name in [name for name in state if name.startswith("coarse/")]:
        del state[name]
    over, visits = inner.progress >= 1 or inner.proven, int(own["visits"])
    # Hand a result in now and then before the end too, in case the search is cut short.
    if over or (visits >= 16 and visits.bit_count() == 1):
        p = _expanded(own["best"][state["groups"]], state["rooms"], colony.task.banned)
        p = colony.polish(p, colony.task.size, tabu_search=False)[0]
    if over:
        del colony.scratch["coarse"], state["groups"], state["rooms"], state["coarse span"]
        return p
    state |= {f"coarse/{name}": value for name, value in own.items()}
    return None


def _expanded(wanted: Array, rooms: Array, banned: Array | None) -> Array:
    """Put each facility on a location of the room that it wants, as far as the bans allow."""
    if banned is None:
        return np.argsort(rooms, kind="stable")[inverse(np.argsort(wanted, kind="stable"))]
    from scipy.optimize import linear_sum_assignment

    return np.asarray(linear_sum_assignment(np.where(banned, np.inf, wanted[:, None] != rooms))[1])


def _coarse_colony(colony: Colony, state: State) -> Colony:
    """Return the coarse task's colony, ready for a round."""
    began, share = state["coarse span"].tolist()
    if "coarse" not in colony.scratch:
        task = _coarse_task(colony.task, state["groups"], state["rooms"])
        colony.scratch["coarse"] = inner_colony(colony, task, share * colony.search_seconds)
    inner: Colony = colony.scratch["coarse"]
    share_chance(colony, inner)
    inner.progress = min((colony.progress - began) / share, 1)
    return inner


def _coarse_task(task: Task, groups: Array, rooms: Array) -> Task:
    """Add up the flows between groups, and average the distances between rooms."""
    sizes = np.bincount(rooms)
    members, places = np.eye(len(sizes))[groups], np.eye(len(sizes))[rooms]
    pairs = np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)
    own = task.linear()
    terms, linear = [], 0 if own is None else members.T @ own @ places / sizes
    for whole_weight, whole_distance in task.terms():
        weight = members.T @ whole_weight @ members
        distance = places.T @ whole_distance @ places / pairs
        linear = linear + np.outer(weight.diagonal(), distance.diagonal()) / 2
        np.fill_diagonal(weight, 0)
        np.fill_diagonal(distance, 0)
        terms.append((weight, distance))
    return subtask(terms, linear, task.model.mirrored, sizes[:, None] != sizes)
