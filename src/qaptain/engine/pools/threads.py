"""Running colonies on this machine's threads."""

from collections.abc import Callable
from concurrent.futures import Future, wait

import numpy as np

from qaptain.engine.archives import Points
from qaptain.engine.pools.background import Background
from qaptain.engine.pools.worker import Worker
from qaptain.engine.worker_messages import Epoch, EpochResult, Job, Snapshots


class Threads:
    """One colony on each of some threads."""

    def __init__(self, job: Job, size: int, resumed: Snapshots, racing: bool) -> None:
        self.size = size
        self.epoch_seconds = 0.1 if job.task.objectives == 1 else 0.2
        self._racing = racing  # the first to reach the target may stop the others
        self._halt = np.zeros(1, np.uint8)
        self._workers = [Worker(job, index, self._halt) for index in range(size)]
        for index, worker in enumerate(self._workers):
            if index in resumed:
                worker.restore(resumed[index])
        self._newcomers = set(range(size)) - set(resumed)
        self._threads = [Background() for _ in range(size)]
        self._running: list[Future[EpochResult]] = []

    def ready(self, timeout: float) -> bool:
        return True

    def begin(self, epoch: Epoch, known: Callable[[], Points]) -> None:
        first = epoch._replace(migrants=known()) if self._newcomers else epoch
        self._running = [
            thread.submit(self._run, worker, first if index in self._newcomers else epoch)
            for index, (thread, worker) in enumerate(zip(self._threads, self._workers, strict=True))
        ]
        self._newcomers = set()

    def _run(self, worker: Worker, epoch: Epoch) -> EpochResult:
        result = worker.run_epoch(epoch)
        if self._racing and worker.colony.stopped:
            self.halt()
        return result

    def wait(self, timeout: float) -> bool:
        return not wait(self._running, timeout).not_done

    def results(self) -> list[EpochResult]:
        return [future.result() for future in self._running if future.done()]

    def halt(self) -> None:
        self._halt[0] = 1

    def snapshots(self) -> Snapshots:
        return {index: worker.snapshot() for index, worker in enumerate(self._workers)}

    def close(self) -> None:
        self.halt()
        for thread in self._threads:
            thread.close()
