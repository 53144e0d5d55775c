"""Resuming a search from its checkpoint, and saving it as it goes."""

import logging
import math
import time

from qaptain.engine.loop.checkpoint_file import CheckpointFile, Saved
from qaptain.engine.loop.epoch_exchange import Exchange
from qaptain.engine.loop.state import SearchState, Statistics

_TIME_SHARE = 0.008
_NUMBER_SECONDS = 1.5e-8
log = logging.getLogger("qaptain")


class Checkpoints:
    """A search's checkpoint. With no file named, it does nothing."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._saved_at, self._seconds = -math.inf, 0.0
        self._file: CheckpointFile | None = None
        self.last: Saved | None = None

    def resume(self) -> None:
        """Check the path, and take the state up from the file if there is one."""
        state, path = self._state, self._state.settings.checkpoint
        if path is not None:
            self._file = CheckpointFile(path, state.formulation.fingerprint(), state.method)
            self.last = self._file.load()
            if self.last is not None:
                self._file.check_seed(self.last, state.settings.seed)
                state.resume(self.last.statistics, self.last.solutions)
                log.info("Resuming %s after %.1f s of search.", path, state.statistics.runtime)

    def save_if_due(self, exchange: Exchange) -> None:
        """Save between two epochs: each second, if that is cheap."""
        state = self._state
        numbers = (
            len(state.archive or ()) * state.formulation.fallback.size * (exchange.pool.size + 1)
        )
        if exchange.resumable and self._is_due(numbers):
            self.save(exchange)

    def _is_due(self, numbers: int) -> bool:
        seconds = max(self._seconds, _NUMBER_SECONDS * numbers)  # a front may have grown since
        return time.monotonic() - self._saved_at >= max(1.0, seconds / _TIME_SHARE)

    def save(self, exchange: Exchange) -> None:
        """Save now. If the workers were halted midway, their last saved state stands."""
        state, began = self._state, time.monotonic()
        if self._file is None or not state.archive or state.encoding is None:
            return
        state.statistics.runtime = state.elapsed
        statistics, stand_in = state.statistics.copy(), state.encoding.stand_in
        if exchange.resumable:
            workers = exchange.pool.snapshots()
        else:
            before = Statistics(statistics.seed) if self.last is None else self.last.statistics
            statistics.epochs, statistics.iterations = before.epochs, before.iterations
            workers = self.last.workers if self.last and self.last.fits(state.encoding) else {}
        archive = state.archive.snapshot()
        self.last = Saved(
            statistics,
            state.solutions(),
            archive,
            exchange.migrants,
            workers,
            stand_in,
            state.bound,
        )
        self._file.save(self.last)
        self._saved_at = time.monotonic()
        self._seconds = self._saved_at - began
