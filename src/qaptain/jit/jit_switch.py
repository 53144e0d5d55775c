"""Compiling kernels despite ``NUMBA_DISABLE_JIT=1``, as their vectors cannot run as Python."""

import contextlib
import threading
from collections.abc import Iterator

from numba import config

_thread = threading.local()


class _DisabledElsewhere(int):
    """A value for the setting that is false only in a thread that is compiling for qaptain."""

    def __bool__(self) -> bool:
        return not getattr(_thread, "enabled", False)


@contextlib.contextmanager
def jit_enabled() -> Iterator[None]:
    """Let Numba compile in this thread. The user's other threads see the setting as it was."""
    if config.DISABLE_JIT:
        config.DISABLE_JIT = _DisabledElsewhere(config.DISABLE_JIT)
    before, _thread.enabled = getattr(_thread, "enabled", False), True
    try:
        yield
    finally:
        _thread.enabled = before
