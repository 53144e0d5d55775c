"""The method for graphs: match them, and then again and again match the weakest nodes anew."""

import math
import threading
import weakref
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import BaseMethod, State
from qaptain.engine.statistics import Statistics
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.growth import Steps, grown
from qaptain.kinds.matching.methods.guide import Guide, guide_for
from qaptain.kinds.matching.methods.polishing import annealed, fused, reassigned
from qaptain.kinds.matching.methods.refinement import matched_by_colours, may_be_copies
from qaptain.kinds.matching.methods.replay import new_record, recorded
from qaptain.kinds.matching.methods.soft_assignment import MOST_PAIRS, soft_assigned
from qaptain.kinds.matching.methods.weak_nodes import WeakNodes
from qaptain.kinds.matching.task import MatchTask, vacancies

_ROUND_SECONDS = 0.01
_FIRST, _COLOURS, _IMMIGRANT, _USUAL = range(4)  # what an attempt is
_SHARES = np.array([0.5, 1, 1, 1, 1, 1, 0.3])  # of the time, for each of the usual attempts
_DENSE_DEGREE = 150  # past this, percolation takes longer than soft assignment
_guides: weakref.WeakKeyDictionary[MatchTask, Guide] = weakref.WeakKeyDictionary()
_guiding = threading.Lock()


@dataclass(frozen=True)
class Rematching(BaseMethod[MatchTask, MatchColony]):
    """A series of attempts, each of which pauses often. An iteration is 10 ms of work."""

    name = "rematching"
    uses_all_cores = True

    def start(self, colony: MatchColony) -> State:
        state = {"credit": np.zeros(1), "match": colony.best, "spent": np.zeros(len(_SHARES))}
        return state | {"attempt": np.array(_FIRST), "immigrant": colony.best} | new_record()

    def advance(self, colony: MatchColony, state: State) -> None:
        if "steps" not in colony.scratch:
            colony.bound = colony.task.lower_bound
            colony.scratch["steps"] = _Search(colony, state).steps()
        state["credit"] += _ROUND_SECONDS
        while state["credit"] > 0 and not colony.stopped and not colony.proven:
            state["credit"] -= next(colony.scratch["steps"])

    def round_seconds(self, task: MatchTask) -> float:
        return _ROUND_SECONDS

    def default_iterations(self, task: MatchTask) -> int:
        return math.ceil(max(60, 4 * patience(task)) / _ROUND_SECONDS)


def has_stalled(task: MatchTask, done: Statistics) -> bool:
    """Tell whether a search has gone on for long enough since its last gain."""
    return done.iterations - done.last_gain > max(patience(task) / _ROUND_SECONDS, done.last_gain)


def patience(task: MatchTask) -> float:
    """Return the seconds' worth of work in which each kind of attempt is made at least once."""
    soft = task.size * task.places * (task.size * task.places <= MOST_PAIRS)
    return 0.2 + min(task.edges * 1e-4, 2) + 1e-5 * task.edges + 1.2e-6 * soft


class _Search:
    """One worker's search. Each attempt matches some nodes anew, and keeps the gains.

    The state holds what the current attempt began with, and is changed only between attempts.
    """

    def __init__(self, colony: MatchColony, state: State) -> None:
        self._colony, self._task, self._state = colony, colony.task, state
        with _guiding:  # the workers share one
            if self._task not in _guides:
                _guides[self._task] = guide_for(self._task)
            self._guide = _guides[self._task]
        self._p, self._spent = state["match"], state["spent"].copy()
        self._sparse = self._task.edges < _DENSE_DEGREE * (self._task.size + self._task.places)

    def steps(self) -> Generator[float, None, None]:
        """Make attempt after attempt, and yield the seconds' worth of work of each step."""
        colony, state = self._colony, self._state
        while True:
            yield from recorded(colony, state, self._attempt(int(state["attempt"])))
            state["match"], state["spent"] = self._p, self._spent.copy()
            if state["attempt"] == _FIRST and colony.index == 0 and may_be_copies(self._task):
                state["attempt"][...] = _COLOURS
            elif state["attempt"] != _IMMIGRANT and len(colony.immigrants):
                state["attempt"][...], state["immigrant"] = _IMMIGRANT, colony.immigrants[0]
            else:
                state["attempt"][...], colony.immigrants = _USUAL, colony.immigrants[:0]

    def _attempt(self, attempt: int) -> Generator[float, None, None]:
        task = self._task
        if attempt == _FIRST:
            everything = np.flatnonzero(task.anchor < 0)
            yield from self._keep((yield from self._rematched(everything, not self._sparse)))
        elif attempt == _COLOURS:
            yield from self._keep((yield from matched_by_colours(task, self._p, patience(task))))
        elif attempt == _IMMIGRANT:
            yield from self._keep(self._state["immigrant"])
        else:
            yield from self._usual_attempt()

    def _usual_attempt(self) -> Generator[float, None, None]:
        """Make the kind of attempt that is furthest behind its share of the time."""
        attempts = (
            self._afresh,
            self._regrow,
            self._soften,
            self._regrow_part,
            self._soften_part,
            self._reheat,
            self._reassign,
        )
        colony, spent = self._colony, self._spent
        weak = WeakNodes(colony, self._guide, self._p)
        kind = int((spent / _SHARES + 1e-3 * colony.rng.random(len(spent))).argmin())
        work = attempts[kind](weak)
        try:
            while True:
                seconds = next(work)
                spent[kind] += seconds
                yield seconds
        except StopIteration as end:
            yield from self._keep(end.value)
        spent[kind] += 1e-3 + 1e-7 * self._task.edges

    def _keep(self, found: Array) -> Generator[float, None, None]:
        """Take what is no worse of another match."""
        candidates = [fused(self._task, self._p, found), found, self._p]
        self._p = candidates[int(self._colony.offer(candidates).argmin())]
        yield 1e-3 + 1e-7 * self._task.edges

    def _rematched(self, nodes: Array, softly: bool) -> Steps:
        colony, rng, partial = self._colony, self._colony.rng, self._p.copy()
        partial[nodes] = -1
        places = self._places_for(nodes)
        if softly and 0 < len(nodes) * len(places) <= MOST_PAIRS:
            found = yield from soft_assigned(
                colony, self._guide, partial, places, 3 * rng.random() ** 2
            )
        else:
            trust, noise = rng.uniform(3, 10), 3 * rng.random() ** 2
            found = yield from grown(colony, self._guide, partial, trust, noise)
        if 2 * len(nodes) > len(found):
            colony.offer(found)  # in case the search ends before it is polished
        return (yield from self._cooled(found, nodes, 0.4, 3e5))

    def _places_for(self, nodes: Array) -> Array:
        """Return the nodes' own places, and vacant ones: all, or those best tied to the match."""
        vacant = vacancies(self._p, self._task.places)
        most = (
            max(4 * len(nodes), 500)
            if 2 * len(nodes) < len(self._p)
            else MOST_PAIRS // len(nodes) - len(nodes)
        )
        if len(vacant) > most > 0:
            ties = self._guide.masses_b @ np.bincount(self._p[nodes], minlength=self._task.places)
            vacant = vacant[
                np.argsort(-(ties[vacant] + 0.5) * self._colony.rng.random(len(vacant)))[:most]
            ]
        return np.r_[self._p[nodes], vacant]

    def _cooled(self, p: Array, nodes: Array, heat: float, trials: float) -> Steps:
        sweeps, unit = np.clip(trials / max(len(nodes), 1), 10, 300), self._guide.unit
        return annealed(self._colony, p, nodes, (heat * unit, 0.1 * unit), sweeps)

    def _afresh(self, _: WeakNodes) -> Steps:
        return self._rematched(
            np.flatnonzero(self._task.anchor < 0),
            not self._sparse or self._colony.rng.random() < 0.1,
        )

    def _regrow(self, weak: WeakNodes) -> Steps:
        return self._rematched(weak.everywhere(), not self._sparse)

    def _soften(self, weak: WeakNodes) -> Steps:
        return self._rematched(weak.everywhere(), True)

    def _regrow_part(self, weak: WeakNodes) -> Steps:
        return self._rematched(weak.around_some(), not self._sparse)

    def _soften_part(self, weak: WeakNodes) -> Steps:
        return self._rematched(weak.around_some(), True)

    def _reassign(self, weak: WeakNodes) -> Steps:
        nodes = weak.unlinked()
        return reassigned(self._task, self._p, nodes, self._places_for(nodes))

    def _reheat(self, weak: WeakNodes) -> Steps:
        return self._cooled(self._p, weak.around_some(), 0.4 * 8 ** self._colony.rng.random(), 1e6)
