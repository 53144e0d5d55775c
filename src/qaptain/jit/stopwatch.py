"""Keeping compilation off the search's clock."""

import gc
import os
import threading
import time


class _Stopwatch:
    """Adds up the time in which at least one thread compiles or loads a kernel.

    The garbage collector rests meanwhile, as it would take a tenth of that time.
    """

    def __init__(self) -> None:
        self._depth, self._collecting = 0, False
        self.reset()

    def reset(self) -> None:
        if self._depth and self._collecting:  # forked while another thread compiled
            gc.enable()
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._total = 0.0

    def __enter__(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since, self._collecting = time.perf_counter(), gc.isenabled()
                gc.disable()
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += time.perf_counter() - self._since
                if self._collecting:
                    gc.enable()

    def is_running(self) -> bool:
        """Tell whether any thread is compiling."""
        return self._depth > 0

    def clock(self) -> float:
        """Return seconds on a clock that stands still during compilation."""
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._total


compiling = _Stopwatch()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=compiling.reset)
