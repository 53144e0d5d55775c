"""The method for graphs: match them, and then again and again match the doubtful nodes anew."""

import math
import threading
import weakref
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import BaseMethod, State
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.growth import Steps, grown
from qaptain.kinds.matching.methods.guide import Guide, guide_for
from qaptain.kinds.matching.methods.polishing import annealed, fused, reassigned
from qaptain.kinds.matching.methods.refinement import matched_by_colours, may_be_copies
from qaptain.kinds.matching.methods.soft_assignment import MOST_PAIRS, soft_assigned
from qaptain.kinds.matching.methods.weak_nodes import Doubts
from qaptain.kinds.matching.task import MatchTask, vacancies

_ROUND_SECONDS = 0.01
_DENSE_DEGREE = 150  # past this, percolation takes longer than soft assignment
_guides: weakref.WeakKeyDictionary[MatchTask, Guide] = weakref.WeakKeyDictionary()
_guiding = threading.Lock()


@dataclass(frozen=True)
class Rematching(BaseMethod[MatchTask, MatchColony]):
    """Its state is a generator, so a match is not checkpointed. An iteration is 10 ms of work."""

    name = "rematching"
    uses_all_cores = True

    def start(self, colony: MatchColony) -> State:
        colony.bound, colony.scratch["steps"] = colony.task.floor, _Search(colony).steps()
        return {"credit": np.zeros(1)}

    def advance(self, colony: MatchColony, state: State) -> None:
        state["credit"] += _ROUND_SECONDS
        while state["credit"] > 0 and not colony.stopped and not colony.proven:
            state["credit"] -= next(colony.scratch["steps"])

    def round_seconds(self, task: MatchTask) -> float:
        return _ROUND_SECONDS

    def default_iterations(self, task: MatchTask) -> int:
        return math.ceil(max(60, 4 * patience(task)) / _ROUND_SECONDS)

    def has_stalled(self, task: MatchTask, iterations: int, last_gain: int) -> bool:
        """Tell whether a search with no limit has gone on for long enough since its last gain."""
        return iterations - last_gain > max(patience(task) / _ROUND_SECONDS, last_gain)


def patience(task: MatchTask) -> float:
    """Return the seconds' worth of work in which each kind of attempt is made at least once."""
    soft = task.size * task.places * (task.size * task.places <= MOST_PAIRS)
    return 0.2 + min(task.edges * 1e-4, 2) + 1e-5 * task.edges + 1.2e-6 * soft


class _Search:
    """One worker's search. Each attempt matches some nodes anew, and keeps the gains."""

    def __init__(self, colony: MatchColony) -> None:
        self._colony, self._task = colony, colony.task
        with _guiding:  # the workers share one
            if self._task not in _guides:
                _guides[self._task] = guide_for(self._task)
            self._guide = _guides[self._task]
        self._p = colony.best
        self._sparse = self._task.edges < _DENSE_DEGREE * (self._task.size + self._task.places)

    def steps(self) -> Generator[float, None, None]:
        colony, task = self._colony, self._task
        everything = np.flatnonzero(task.anchor < 0)
        attempts = (
            self._afresh,
            self._regrow,
            self._soften,
            self._regrow_part,
            self._soften_part,
            self._reheat,
            self._reassign,
        )
        spent, shares = np.zeros(len(attempts)), np.array([0.5, 1, 1, 1, 1, 1, 0.3])
        yield from self._keep((yield from self._rematched(everything, not self._sparse)))
        if colony.index == 0 and may_be_copies(task):
            yield from self._keep((yield from matched_by_colours(task, self._p, patience(task))))
        while True:
            for immigrant in colony.immigrants:
                yield from self._keep(immigrant)
            colony.immigrants = colony.immigrants[:0]
            doubts = Doubts(colony, self._guide, self._p)
            kind = int((spent / shares + 1e-3 * colony.rng.random(len(spent))).argmin())
            work = attempts[kind](doubts)
            try:
                while True:
                    seconds = next(work)
                    spent[kind] += seconds
                    yield seconds
            except StopIteration as end:
                yield from self._keep(end.value)
            spent[kind] += 1e-3 + 1e-7 * task.edges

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

    def _afresh(self, _: Doubts) -> Steps:
        return self._rematched(
            np.flatnonzero(self._task.anchor < 0),
            not self._sparse or self._colony.rng.random() < 0.1,
        )

    def _regrow(self, doubts: Doubts) -> Steps:
        return self._rematched(doubts.everywhere(), not self._sparse)

    def _soften(self, doubts: Doubts) -> Steps:
        return self._rematched(doubts.everywhere(), True)

    def _regrow_part(self, doubts: Doubts) -> Steps:
        return self._rematched(doubts.around_some(), not self._sparse)

    def _soften_part(self, doubts: Doubts) -> Steps:
        return self._rematched(doubts.around_some(), True)

    def _reassign(self, doubts: Doubts) -> Steps:
        nodes = doubts.unlinked()
        return reassigned(self._task, self._p, nodes, self._places_for(nodes))

    def _reheat(self, doubts: Doubts) -> Steps:
        return self._cooled(
            self._p, doubts.around_some(), 0.4 * 8 ** self._colony.rng.random(), 1e6
        )
