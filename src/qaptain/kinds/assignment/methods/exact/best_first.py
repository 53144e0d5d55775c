"""Branch and bound on the semidefinite relaxation, with a node on each of several threads.

The open nodes are arrays of the method's state, so a checkpoint holds them. A node stays open
until it is done, and after a resumption the work on it begins again.
"""

import math
from functools import partial

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.system.blas_threads import one_blas_thread
from qaptain.engine.method import State
from qaptain.engine.pools.background import side_by_side
from qaptain.kinds.assignment.methods.exact.branch_and_bound import (
    bound_data,
    cutoff_of,
    state_bound,
)
from qaptain.kinds.assignment.methods.exact.node_search import NodeSearch
from qaptain.kinds.assignment.methods.exact.orbits import Orbits
from qaptain.kinds.assignment.methods.exact.semidefinite import WarmStart
from qaptain.kinds.assignment.methods.exact.subproblems import Node
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task

_TURN_SECONDS = 0.04
_MOST_OPEN = 20_000  # past this the search goes depth first
_WARM_BYTES = 4 * 10**8
_BOUND, _PLACED, _BANNED, _NUMBER = _COLUMNS = tuple(
    f"nodes/{name}" for name in (*Node._fields, "number")
)


def new_nodes(task: Task) -> State:
    """Return the state of a search that has only its root."""
    active = task.model.active
    return {
        _BOUND: np.array([-math.inf]),
        _PLACED: np.full((1, active), -1, np.int16),
        _BANNED: np.zeros((1, active, task.size), bool),
        _NUMBER: np.zeros(1, np.int64),
        "nodes/made": np.array(1),
        "nodes/credit": np.array(0.0),
    }


def advance_nodes(colony: Colony, state: State, seconds: float) -> None:
    """Work on the open nodes, and tell the colony what bound now holds."""
    if "best first" not in colony.scratch:
        colony.scratch["best first"] = _BestFirst(colony)
    state["nodes/credit"] += seconds
    while state["nodes/credit"] > 0 and not (colony.stopped or colony.proven):
        state["nodes/credit"] -= colony.scratch["best first"].take_turn(state)


class _BestFirst:
    """All threads take a turn of equal work and then meet, so that a search can be repeated."""

    def __init__(self, colony: Colony) -> None:
        self._colony, self._orbits = colony, Orbits(colony.task)
        self._threads = colony.job.threads
        self._data = bound_data(colony.task)
        self._running: dict[int, NodeSearch] = {}
        self._warm: dict[int, WarmStart] = {}

    def take_turn(self, state: State) -> float:
        """Advance as many nodes as there are threads, and return about how long that takes."""
        colony = self._colony
        cutoff = cutoff_of(colony, self._data)
        self._keep(state, state[_BOUND] <= cutoff)
        self._begin_nodes(state)
        for search in self._running.values():
            search.cutoff = cutoff
        seconds = self._advance_all()
        for number, search in list(self._running.items()):
            if search.found:
                colony.offer(search.found.pop())
            state[_BOUND][state[_NUMBER] == number] = search.bound
            if search.done:
                self._replace(state, number, search)
        state_bound(colony, self._data, state[_BOUND].min(initial=math.inf))
        return seconds

    def _begin_nodes(self, state: State) -> None:
        numbers = state[_NUMBER]
        keys = -numbers if len(numbers) > _MOST_OPEN else state[_BOUND]
        waiting = np.flatnonzero(~np.isin(numbers, list(self._running)))
        free = self._threads - len(self._running)
        for k in waiting[np.argsort(keys[waiting], kind="stable")[:free]] if free else ():
            node = Node(float(state[_BOUND][k]), state[_PLACED][k].copy(), state[_BANNED][k].copy())
            data, warm = bound_data(self._colony.task), self._warm.pop(numbers[k], None)
            search = NodeSearch(data, self._orbits, node, warm, self._colony.run.halt)
            self._running[int(numbers[k])] = search

    def _advance_all(self) -> float:
        searches = list(self._running.values())
        if len(searches) == 1 < self._threads:  # the library's own threads may help instead
            return searches[0].advance(_TURN_SECONDS)
        with one_blas_thread():
            turns = [partial(search.advance, _TURN_SECONDS) for search in searches]
            return max([1e-3, *side_by_side(turns)])

    def _replace(self, state: State, number: int, search: NodeSearch) -> None:
        """Close a node, and open its children."""
        self._keep(state, state[_NUMBER] != number)
        if not search.children or search.warm is None:
            return
        numbers = int(state["nodes/made"]) + np.arange(len(search.children))
        state["nodes/made"] += len(numbers)
        for name, rows in zip(
            _COLUMNS, (*zip(*search.children, strict=True), numbers), strict=True
        ):
            state[name] = np.concatenate([state[name], np.array(rows)])
        self._warm |= dict.fromkeys(numbers.tolist(), search.warm)
        held = {id(warm): warm.nbytes for warm in self._warm.values()}
        while sum(held.values()) > _WARM_BYTES:  # the oldest go first
            held.pop(id(self._warm.pop(next(iter(self._warm)))), None)

    def _keep(self, state: State, kept: Array) -> None:
        if not kept.all():
            for number in state[_NUMBER][~kept].tolist():
                self._running.pop(number, None)
                self._warm.pop(number, None)
            state |= {name: state[name][kept] for name in _COLUMNS}
