"""When a search ends: at a limit, a target, a proof, a stall or a signal."""

import signal
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from qaptain.engine.loop.interrupts import Interrupts
from qaptain.engine.loop.state import SearchState

STOPPED_BY_USER = "interrupted", "callback"
POLL_SECONDS = 0.02
GRACE_SECONDS = 0.25
"""How long a thread that was told to stop is waited for."""

Done = Callable[[float], bool]
"""Waits for something for up to so many seconds, and tells whether it has happened."""


class Stopping:
    """Sets the state's ``stop_reason``, and keeps checking for one while it waits for threads."""

    def __init__(
        self, state: SearchState, interrupts: Interrupts, while_waiting: Callable[[], None]
    ) -> None:
        self._state, self._interrupts, self._while_waiting = state, interrupts, while_waiting

    def is_over(self) -> bool:
        """Between two epochs: look at every reason to stop."""
        state = self._state
        if state.stop_reason in ("", "time_limit"):
            state.stop_reason = self._achieved() or state.stop_reason
        return self.must_stop()

    def _achieved(self) -> str:
        state = self._state
        assert state.encoding is not None
        if state.on_target:
            return "target"
        if state.proven or state.encoding.only_solution is not None:
            return "optimal"
        if state.stage.stalled is not None and state.stage.stalled(state.statistics):
            return "finished"
        limit = state.iteration_limit
        if limit is not None and state.statistics.iterations >= limit:
            return "finished" if state.settings.iterations is None else "iterations"
        return ""

    def must_stop(self, clocked: bool = True) -> bool:
        """At any moment: look at the signals and the clock."""
        state, limit = self._state, self._state.settings.time_limit
        if self._interrupts.caught is not None:
            state.stop_reason = "interrupted"
        elif clocked and not state.stop_reason and limit is not None:
            # The check at the exit takes time too, for a large front or a large problem.
            checking = max(len(state.archive or ()), 1) * state.formulation.check_seconds
            if state.elapsed + checking >= limit:
                state.stop_reason = "time_limit"
        return bool(state.stop_reason)

    def wait_for(self, done: Done) -> bool:
        """Wait for something to be done, and return False if the search must stop first."""
        try:
            while not done(self._poll_seconds()):
                self._while_waiting()
                if self.must_stop():
                    return False
        except KeyboardInterrupt:  # under a signal handler that is not Python's own
            self._interrupts.caught = signal.SIGINT
            return not self.must_stop()
        return True

    def _poll_seconds(self) -> float:
        limit = self._state.settings.time_limit
        if limit is None:
            return POLL_SECONDS
        return min(max(limit - self._state.elapsed, 1e-3), POLL_SECONDS)

    def result_of(self, future: Future[Any]) -> Any:
        """Return a call's result, or None if the search must stop long before it ends."""

        def done(timeout: float) -> bool:
            return bool(wait([future], timeout).done)

        return future.result() if self.wait_for(done) or within(GRACE_SECONDS / 2, done) else None


def within(seconds: float, done: Done) -> bool:
    """Wait a little for something, whatever the limits say."""
    deadline = time.monotonic() + seconds
    while not done(POLL_SECONDS):
        if time.monotonic() > deadline:
            return False
    return True
