"""A child process that runs one job at a time, so that a crash is only a message."""

import contextlib
import logging
import multiprocessing
import signal
import threading
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from pkgutil import resolve_name
from typing import Any, NamedTuple

from qaptain.core.errors import Infeasible, InputError

_ENDED = (
    "The work ended without an answer, perhaps for lack of memory. The project is safe. "
    "Close other programs, and try again."
)


class Line(NamedTuple):
    """A long job's line to the server."""

    report: Callable[[dict[str, Any]], None]
    must_stop: Callable[[], bool]


class Child:
    """A job is "module:function" in ``jobs``. After a crash, the next job starts a new process."""

    def __init__(self, preparation: str) -> None:
        self._preparation = preparation
        self._turn, self._sending, self._waking = (threading.Lock() for _ in range(3))
        self._process: BaseProcess | None = None
        self._closed = False

    def wake(self) -> None:
        """Start the process, unless it runs."""
        with self._waking:
            if not (self._closed or (self._process and self._process.is_alive())):
                context = multiprocessing.get_context("spawn")
                self._pipe, far_end = context.Pipe()
                process = context.Process(target=_serve, args=(far_end, self._preparation))
                process.start()
                far_end.close()
                self._process = process

    def run(
        self, job: str, *arguments: Any, report: Callable[[dict[str, Any]], None] | None = None
    ) -> Any:
        """Return a job's answer. With ``report``, the job gets a ``Line`` as its first argument."""
        with self._turn:
            self.wake()
            try:
                self._send((job, arguments, report is not None))
                while (message := self._pipe.recv())[0] == "report":
                    assert report is not None
                    report(message[1])
            except (EOFError, OSError):
                self.kill()
                raise InputError(_ENDED) from None
        if message[0] == "error":
            raise InputError(message[1])
        return message[1]

    def ask_to_stop(self) -> None:
        """Ask the job to return what it has."""
        with contextlib.suppress(OSError):
            self._send(None)

    def kill(self) -> None:
        """End the process at once."""
        with self._waking:
            if self._process:
                self._process.kill()
                self._process.join()

    def close(self) -> None:
        """End the process for good."""
        self._closed = True
        self.kill()

    def _send(self, message: Any) -> None:
        with self._sending:
            self._pipe.send(message)


def _serve(pipe: Any, preparation: str) -> None:
    """Run jobs until the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its children itself
    warnings.simplefilter("ignore")  # a job returns what it has to say
    logging.getLogger("qaptain").addHandler(logging.NullHandler())
    sending = threading.Lock()

    def report(facts: dict[str, Any]) -> None:
        with sending:
            pipe.send(("report", facts))

    line = Line(report, pipe.poll)
    resolve_name(f"qaptain.web.jobs.{preparation}")()
    with contextlib.suppress(EOFError, OSError):
        while True:
            if (message := pipe.recv()) is not None:  # None asked an earlier job to stop
                job, arguments, reports = message
                pipe.send(_outcome(job, (line, *arguments) if reports else arguments))


def _outcome(job: str, arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "answer", resolve_name(f"qaptain.web.jobs.{job}")(*arguments)
    except (InputError, Infeasible) as error:
        return "error", str(error)
    except MemoryError:
        return "error", "There is not enough memory for this problem. The project is safe."
    except BrokenPipeError:
        raise
    except Exception as error:
        traceback.print_exc()
        return "error", f"qaptain failed, with {error!r}. The terminal has the details."
