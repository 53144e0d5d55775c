"""What the loop asks of a pool of workers."""

from collections.abc import Callable
from typing import Protocol

from qaptain.engine.archives import Points
from qaptain.engine.worker_messages import Epoch, EpochResult, Snapshots


class Pool(Protocol):
    """Workers that run epochs together, on threads or on a cluster."""

    size: int
    epoch_seconds: float

    def ready(self, timeout: float) -> bool:
        """Wait for at least one worker to be able to start."""

    def begin(self, epoch: Epoch, known: Callable[[], Points]) -> None:
        """Start an epoch. A worker that is new to the search is told all that is ``known``."""

    def wait(self, timeout: float) -> bool:
        """Wait for the epoch to end, and tell whether it has."""

    def results(self) -> list[EpochResult]:
        """Return the results of the workers that have ended the epoch."""

    def halt(self) -> None:
        """Make the workers return at once."""

    def snapshots(self) -> Snapshots:
        """Return each worker's state, between two epochs."""

    def close(self) -> None:
        """Let go of the workers."""
