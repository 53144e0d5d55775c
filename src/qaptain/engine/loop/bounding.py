"""Working out a lower bound during a search, once that is cheap beside it."""

import numpy as np

from qaptain.engine.formulation import LowerBound
from qaptain.engine.loop.state import SearchState
from qaptain.engine.loop.stopping import Stopping
from qaptain.engine.pools.background import Background


class Bounding:
    """Runs a bounder once, when that takes at most 5% of the time spent."""

    def __init__(
        self,
        state: SearchState,
        stopping: Stopping,
        background: Background,
        bounder: LowerBound | None,
    ) -> None:
        self._state, self._stopping, self._background = state, stopping, background
        self._bounder = bounder
        self._halt = np.zeros(1, np.uint8)

    def bound_if_due(self) -> None:
        """Raise the state's bound, if the time for that has come."""
        state, limit = self._state, self._state.settings.time_limit
        if (
            self._bounder is None
            or not state.statistics.epochs
            or state.proven
            or state.stop_reason
        ):
            return
        assert state.encoding is not None
        seconds = self._bounder.seconds(state.encoding.task)
        if seconds <= max(0.05 * state.elapsed, 0.001) and (
            limit is None or state.elapsed + seconds < limit
        ):
            call = self._background.submit(self._bounder.compute, state.encoding.task, self._halt)
            self._bounder = None
            state.raise_bound(self._stopping.result_of(call))

    def close(self) -> None:
        """Halt a bound that is still being worked out."""
        self._halt[0] = 1
