"""The steps from today's layout to another: which chain of moves comes when, and what it saves."""

import math
from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.layouts import Layout, Steps
from qaptain.kinds.locations.chains import PARKED, Occupancy, Step, chains_between

_RANKING_SECONDS = 1.0


class Relocation:
    """A change from a layout's start to its values. A kind's subclass prices the moves.

    As it stands, it serves a result that has lost its problem, and knows no savings.
    """

    ranking_seconds = math.inf  # about how long ``savings`` takes, from the sizes alone
    most_savings = 0  # for how many of the steps the saving so far can be worked out quickly
    whole = False  # whether savings are integers

    def __init__(self, layout: Layout) -> None:
        assert layout.start is not None
        self.layout, self.before, self.after = layout, layout.start, layout.values
        self.sizes, self.fees = np.ones(len(self.after)), np.zeros(len(self.after))
        self.capacities: Array = np.bincount(self.before, minlength=len(layout.locations))

    def savings(self, before: Array, groups: Array, in_turn: bool) -> Array:
        """Return the travel that each group of moves saves: alone, or after the earlier groups.

        ``groups`` numbers the facilities that move from 0, and has -1 for the others.
        """
        return np.zeros(groups.max() + 1)

    def may_stop_at(self, assignment: Array) -> bool:
        """Tell whether a layout on the way breaks no rule that both ends keep."""
        return True

    def steps(self) -> Steps:
        """Put the moves in an order that can be followed."""
        made, chains, chain = list[Step](), list[int](), 1
        now = self.before.copy()
        room = Occupancy(self.before, self.after, self.sizes, self.capacities)
        for movers in self._best_first(room, now):
            made += room.make(movers)
            chains += [chain] * (len(made) - len(chains))
            now[movers] = self.after[movers]
            chain += self.may_stop_at(now)
        who, where = self.layout.facilities, (*self.layout.locations, None)  # PARKED is the last
        return Steps([(who[i], where[a], where[b]) for i, a, b in made], chains, self._so_far(made))

    def _best_first(self, room: Occupancy, now: Array) -> Iterator[list[int]]:
        """Yield the chains by their gain for each move, given those that have been made.

        With sizes, a chain takes along those that must make room for it.
        """
        pending = dict(enumerate(chains_between(self.before, self.after)))
        groups = np.full(len(now), -1)
        for k, movers in pending.items():
            groups[movers] = k
        counts = np.bincount(groups + 1)[1:]
        fees = np.bincount(groups + 1, self.fees)[1:]
        rounds = max(_RANKING_SECONDS / (self.ranking_seconds + 2e-7 * len(pending)), 1)
        at_once = math.ceil(len(pending) / rounds)
        while pending:
            groups[now == self.after] = -1
            saved = self.savings(now, groups, in_turn=False)
            gains = ((saved - fees[: len(saved)]) / counts[: len(saved)]).tolist()
            for k in sorted(pending, key=lambda k: -gains[k])[:at_once]:
                movers = pending.pop(k, [])
                while (full := room.lacking_room(movers)) is not None:
                    helper = min(pending, key=lambda j: room.growth(pending[j])[full])
                    movers += pending.pop(helper)
                if movers:
                    yield movers

    def _so_far(self, made: list[Step]) -> list[Number | None]:
        """Return the saving after each step. While a facility is parked, there is none."""
        listed: list[Number | None] = [None] * len(made)
        if not made or not self.most_savings:
            return listed
        who, left, reached = np.array(made).T
        marks = np.flatnonzero(np.cumsum((reached == PARKED) * 1 - (left == PARKED)) == 0)
        if len(marks) > self.most_savings:
            marks = marks[:: -math.ceil(len(marks) / self.most_savings)][::-1]
        groups = np.full(len(self.after), -1)
        groups[who] = np.searchsorted(marks, np.arange(len(made)))
        totals = self.savings(self.before, groups, in_turn=True).cumsum().tolist()
        for k, total in zip(marks.tolist(), totals, strict=True):
            listed[k] = round(total) if self.whole else total
        return listed
