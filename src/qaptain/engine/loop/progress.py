"""Telling the user's callback how the search stands."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.archives import Incumbent, ParetoArchive
from qaptain.engine.loop.state import SearchState


@dataclass(frozen=True)
class Progress:
    """How a search stands. A callback that returns True for it stops the search."""

    elapsed: float
    fraction: float  # of the limit that is used up, from 0 to 1
    iterations: int
    moves: int
    cost: Any  # one objective: the best so far
    points: int  # the size of the front so far
    _assignments: Callable[[], Array] = field(repr=False)
    bound: Any = None  # one objective: what no cost can be better than, if that is known
    certifying: bool = False  # the search is over, and the clock is that of ``certify``

    @property
    def assignment(self) -> Array:
        """The best assignment so far. Of a front, it is the best compromise when this is read."""
        return self._assignments()[0]


class ProgressReporter:
    """Calls the callback, and stops the search if it asks."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._reported_at = 0.0

    def report_if_due(self) -> None:
        """Report during a long wait."""
        if self._state.elapsed - self._reported_at > 0.3:
            self.report()

    def report(self) -> None:
        """Report now, once there is something to report."""
        state, statistics = self._state, self._state.statistics
        self._reported_at = elapsed = state.elapsed
        if state.settings.callback is None or not state.archive or state.encoding is None:
            return
        cost, decode, shown = state.best_user_cost, state.encoding.decode, state.stage.shown
        archive = state.archive
        best = state.encoding.starts[:0] if cost is None else archive.points().assignments
        priced = state.bound is not None and not state.encoding.stand_in
        progress = Progress(
            elapsed,
            state.fraction(elapsed, statistics.iterations),
            state.iterations,
            statistics.moves,
            cost,
            len(state.archive),
            lambda: shown(decode(best if isinstance(archive, Incumbent) else _compromise(archive))),
            state.encoding.user_cost(state.bound) if priced else None,
        )
        if state.settings.callback(progress) and not state.stop_reason:
            state.stop_reason = "callback"


def _compromise(archive: ParetoArchive) -> Array:
    """Return a stack of one: the solution whose costs, each scaled to its range, add up least."""
    costs, assignments = archive.points()
    spans = np.ptp(costs, axis=0)
    return assignments[[(costs / np.where(spans, spans, 1)).sum(axis=1).argmin()]]
