"""A thread for slow calls, which the loop can wait for or abandon."""

import atexit
import os
import queue
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from typing import Any, TypeVar

from qaptain.jit.compiler import is_compiling

Answer = TypeVar("Answer")
_EXIT_SECONDS = 20
_running: set[Future[Any]] = set()


def is_busy() -> bool:
    """Tell whether any call is still running, such as one that a search has abandoned."""
    return bool(_running)


@atexit.register
def _await_calls() -> None:
    """Let halted calls end. BLAS frees its buffers at the exit, and would crash one of them."""
    deadline = time.monotonic() + _EXIT_SECONDS
    while _running and time.monotonic() < deadline and not is_compiling():
        time.sleep(0.01)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_running.clear)


class Background:
    """A thread that takes jobs in turn.

    It is a daemon, unlike an executor's, so Ctrl-C need not wait for the compiler.
    """

    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._serve, name="qaptain", daemon=True).start()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Queue a call."""
        future: Future[Any] = Future()
        self._jobs.put((future, function, arguments))
        return future

    def close(self) -> None:
        """Let the thread end when its jobs are done."""
        self._jobs.put(None)

    def _serve(self) -> None:
        for future, function, arguments in iter(self._jobs.get, None):
            _running.add(future)
            try:
                future.set_result(function(*arguments))
            except BaseException as error:  # raised again in the thread that asks for the result
                future.set_exception(error)
            _running.discard(future)


def side_by_side(calls: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """Make each call on a thread of its own, and the first on this one."""
    others = []
    for call in calls[1:]:
        with closing(Background()) as thread:
            others.append(thread.submit(call))
    return [*(call() for call in calls[:1]), *(other.result() for other in others)]
