"""The attempts that one worker makes, and how they share its time."""

from collections.abc import Callable, Generator

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.growth import Steps, Style, grown
from qaptain.kinds.matching.methods.guide import Guide
from qaptain.kinds.matching.methods.pieces import may_be_piece, sought
from qaptain.kinds.matching.methods.polishing import annealed, fused, reassigned
from qaptain.kinds.matching.methods.refinement import matched_by_colours, may_be_copies
from qaptain.kinds.matching.methods.replay import new_record, recorded
from qaptain.kinds.matching.methods.soft_assignment import MOST_PAIRS, soft_assigned
from qaptain.kinds.matching.methods.weak_nodes import WeakNodes
from qaptain.kinds.matching.model.completion import repaired, vacancies
from qaptain.kinds.matching.task import MatchTask

Shares = dict[Callable[[WeakNodes], Steps], float]
"""The usual attempts, each with its share of the time."""

_FIRST, _COLOURS, _IMMIGRANT, _USUAL = range(4)  # what an attempt is
_DENSE_DEGREE = 150  # past this, percolation takes longer than soft assignment


def new_state(colony: MatchColony) -> State:
    """Return the state of a search that has made no attempt."""
    state = {"match": colony.best, "spent": np.zeros(0), "attempt": np.array(_FIRST)}
    return state | {"immigrant": colony.best} | new_record()


def patience(task: MatchTask) -> float:
    """Return the seconds' worth of work in which each kind of attempt is made at least once."""
    soft = task.size * task.places * (task.size * task.places <= MOST_PAIRS)
    return 0.2 + min(task.edges * 1e-4, 2) + 1e-5 * task.edges + 1.2e-6 * soft


class Search:
    """One worker's search. Each attempt matches some nodes anew, and keeps the gains.

    The state holds what the current attempt began with, and is changed only between attempts.
    """

    def __init__(self, colony: MatchColony, state: State, guide: Guide) -> None:
        self._colony, self._task, self._state, self._guide = colony, colony.task, state, guide
        self._piece = may_be_piece(self._task)
        self._p, self._spent = state["match"], np.resize(state["spent"], len(self._shares()))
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
            yield from self._keep((yield from self._first()))
        elif attempt == _COLOURS:
            yield from self._keep((yield from matched_by_colours(task, self._p, patience(task))))
        elif attempt == _IMMIGRANT:
            yield from self._keep(self._state["immigrant"])
        else:
            yield from self._usual_attempt()

    def _shares(self) -> Shares:
        shares: Shares = {
            self._afresh: 0.5,
            self._regrow: 1,
            self._soften: 1,
            self._regrow_part: 1,
            self._soften_part: 1,
            self._reheat: 1,
            self._reassign: 0.3,
        }
        return shares | {self._seek: 6} if self._piece else shares

    def _usual_attempt(self) -> Generator[float, None, None]:
        """Make the kind of attempt that is furthest behind its share of the time."""
        colony, spent, shares = self._colony, self._spent, self._shares()
        weak = WeakNodes(colony, self._guide, self._p)
        kind = int((spent / list(shares.values()) + 1e-3 * colony.rng.random(len(spent))).argmin())
        work = list(shares)[kind](weak)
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
        found = repaired(found, self._task.bans, self._task.anchor)
        candidates = [fused(self._task, self._p, found), found, self._p]
        self._p = candidates[int(self._colony.offer(candidates).argmin())]
        yield 1e-3 + 1e-7 * self._task.edges

    def _rematched(self, nodes: Array, softly: bool) -> Steps:
        colony, rng, partial = self._colony, self._colony.rng, self._p.copy()
        partial[nodes] = -1
        if not len(nodes):
            return partial
        places = self._places_for(nodes)
        if softly and len(nodes) * len(places) <= MOST_PAIRS:
            found = yield from soft_assigned(
                colony, self._guide, partial, places, 3 * rng.random() ** 2
            )
        else:
            trust, noise = rng.uniform(3, 10), 3 * rng.random() ** 2
            found = yield from grown(colony, self._guide, partial, Style(trust, noise, -2 - trust))
        if 2 * len(nodes) > len(found):
            # The search may end before this is polished.
            colony.offer(repaired(found, self._task.bans, self._task.anchor))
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

    def _first(self) -> Steps:
        """Match the nodes that are neither fixed nor in the user's start."""
        if self._piece and (self._task.start == self._task.anchor).all():
            yield from self._keep((yield from sought(self._colony, self._p, 0)))
        return (yield from self._rematched(np.flatnonzero(self._task.start < 0), not self._sparse))

    def _afresh(self, _: WeakNodes) -> Steps:
        return self._rematched(
            np.flatnonzero(self._task.anchor < 0),
            not self._sparse or self._colony.rng.random() < 0.1,
        )

    def _seek(self, _: WeakNodes) -> Steps:
        return sought(self._colony, self._p, self._spent.sum())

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
