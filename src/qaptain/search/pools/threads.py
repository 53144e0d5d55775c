"""Running colonies on this machine's threads."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, Protocol

import numpy as np

from qaptain.arrays import Array
from qaptain.search.archives import Points
from qaptain.search.qap.colony import Brief, Colony, Order, Report

Snapshots = dict[int, dict[str, Array]]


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


class Team(Protocol):
    """Colonies that run legs together, on threads or on a cluster."""

    size: int
    leg_seconds: float

    def ready(self, timeout: float) -> bool:
        """Wait for at least one colony to be able to start."""

    def begin(self, order: Order, known: Callable[[], Points]) -> None:
        """Start a leg. A colony that is new to the search is told all that is ``known``."""

    def wait(self, timeout: float) -> bool:
        """Wait for the leg to end, and tell whether it has."""

    def reports(self) -> list[Report]:
        """Return the reports of the colonies that have ended the leg."""

    def halt(self) -> None:
        """Make the colonies return at once."""

    def snapshots(self) -> Snapshots:
        """Return each colony's state, between two legs."""

    def close(self) -> None:
        """Let go of the colonies."""


class Threads:
    """One colony on each of some threads."""

    def __init__(self, brief: Brief, size: int, resumed: Snapshots, racing: bool) -> None:
        self.size = size
        self.leg_seconds = 0.1 if brief.task.objectives == 1 else 0.2
        self._racing = racing  # the first to reach the target may stop the others
        self._halt = np.zeros(1, np.uint8)
        self._colonies = [Colony(brief, index, self._halt) for index in range(size)]
        for colony in self._colonies:
            if colony.index in resumed:
                colony.restore(resumed[colony.index])
        self._newcomers = set(range(size)) - set(resumed)
        self._threads = [Background() for _ in range(size)]
        self._running: list[Future[Report]] = []

    def ready(self, timeout: float) -> bool:
        return True

    def begin(self, order: Order, known: Callable[[], Points]) -> None:
        first = order._replace(news=known()) if self._newcomers else order
        self._running = [
            thread.submit(self._run, colony, first if colony.index in self._newcomers else order)
            for thread, colony in zip(self._threads, self._colonies, strict=True)
        ]
        self._newcomers = set()

    def _run(self, colony: Colony, order: Order) -> Report:
        report = colony.carry_out(order)
        if self._racing and colony.stopped:
            self.halt()
        return report

    def wait(self, timeout: float) -> bool:
        return not wait(self._running, timeout).not_done

    def reports(self) -> list[Report]:
        return [future.result() for future in self._running if future.done()]

    def halt(self) -> None:
        self._halt[0] = 1

    def snapshots(self) -> Snapshots:
        return {colony.index: colony.snapshot() for colony in self._colonies}

    def close(self) -> None:
        self.halt()
        for thread in self._threads:
            thread.close()
