"""Resuming a search from its checkpoint, and saving it as it goes."""

import logging
import math
import secrets
import time
from dataclasses import replace

from qaptain.engine.loop.checkpoint_file import CheckpointFile, Saved, saved_seed
from qaptain.engine.loop.epoch_exchange import Exchange
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.statistics import Statistics

_TIME_SHARE = 0.008
_NUMBER_SECONDS = 1.5e-8
log = logging.getLogger("qaptain")


def seeded(settings: Settings) -> Settings:
    """Return settings that have a seed: the user's, the checkpoint's, or a new one."""
    seed = settings.seed
    if seed is None and settings.checkpoint is not None:
        seed = saved_seed(settings.checkpoint)
    return replace(settings, seed=secrets.randbits(31) if seed is None else seed)


class Checkpoints:
    """One stage's use of the checkpoint. With no file, it does nothing."""

    def __init__(self, state: SearchState, file: CheckpointFile | None, last: Saved | None) -> None:
        self._state, self._file, self.last = state, file, last
        self._saved_at, self._seconds = -math.inf, 0.0
        if last is not None:
            state.resume(last.statistics, last.solutions)
            path = state.settings.checkpoint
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
            state.earlier,
        )
        self._file.save(self.last)
        self._saved_at = time.monotonic()
        self._seconds = self._saved_at - began
