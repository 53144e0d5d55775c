"""A thread for slow calls, which the loop can wait for or walk away from."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any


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
            try:
                future.set_result(function(*arguments))
            except BaseException as error:  # raised again in the thread that asks for the result
                future.set_exception(error)
