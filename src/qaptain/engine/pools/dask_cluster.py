"""Running colonies on the workers of a Dask cluster."""

import contextlib
import logging
import pickle
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, require
from qaptain.engine.archives import Points
from qaptain.engine.pools.worker import Worker
from qaptain.engine.worker_messages import Epoch, EpochResult, Job, Snapshots

log = logging.getLogger("qaptain")
CONNECT_SECONDS = 5
PATIENCE_SECONDS = 60
"""How long a search waits while the cluster has no worker."""
# How many times in a row the job is sent to a worker that dies each time it gets it.
_MOST_INVITATIONS = 3

# On a worker: what each search has left there, by its token.
_jobs: dict[str, Job] = {}
_workers: dict[tuple[str, int], Worker] = {}
_last_used: dict[str, float] = {}

# Evaluated on a worker as it stands, since qaptain itself may be missing there.
_PROBE = (
    "[__import__('sys').version_info[:2], *(next((d.version for d in "
    "__import__('importlib.metadata').metadata.distributions(name=n)), None) "
    "for n in ('qaptain', 'distributed'))]"
)


@contextlib.contextmanager
def connected(cluster: Any) -> Iterator[Any]:
    """Yield a Dask client for an address, or the client that the user gave."""
    distributed = require("distributed", "cluster", "A cluster")
    if isinstance(cluster, distributed.Client):
        if cluster.status != "running":
            raise InputError("The Dask client is closed.")
        yield cluster
        return
    try:
        client = distributed.Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {cluster} ({error}). Check the address, such as "
            "tcp://127.0.0.1:8786, and that `dask scheduler` is running."
        ) from None
    try:
        yield client
    finally:
        with contextlib.suppress(OSError, TimeoutError):
            client.close(timeout=1)


def workers_of(client: Any) -> dict[str, int]:
    """Return the number of threads of each worker that is alive, by its address."""
    try:
        return client.sync(client.scheduler.ncores, callback_timeout=5)
    except (OSError, TimeoutError, AttributeError, RuntimeError) as error:
        raise ConnectionError("the scheduler no longer answers") from error


def mismatch(client: Any, address: str) -> str | None:
    """Say how a worker's software differs from this process's, if it does."""
    answers = client.run(eval, _PROBE, {}, workers=[address], on_error="ignore")
    ours = eval(_PROBE, {})
    for name, mine, theirs in zip(
        ("Python", "qaptain", "distributed"), ours, answers.get(address, ours), strict=True
    ):
        mine, theirs = (
            x if isinstance(x, str | None) else ".".join(map(str, x)) for x in (mine, theirs)
        )
        if mine != theirs:
            has = f"{name} {theirs}" if theirs else f"no {name}"
            return (
                f"The worker at {address} has {has}, but this is {name} {mine}. "
                "Install the same on both."
            )
    return None


def _install(token: str, payload: bytes) -> None:
    """On a worker: keep the job, and compile what it needs by trying it out."""
    for other, used in list(_last_used.items()):
        if time.monotonic() - used > 3600:  # its client died without cleaning up
            _forget(other)
    job = _jobs[token] = pickle.loads(payload)
    _last_used[token] = time.monotonic()
    trial = Worker(job, 0, np.zeros(1, np.uint8))
    if job.task.size < 300:
        trial.run_epoch(Epoch(0, None, 0.05, (0.0, 0.0), trial.colony.archive.points()))


def _run_epoch(token: str, index: int, message: bytes) -> EpochResult | None:
    """On a worker: run an epoch, or return None if a restart has wiped the job."""
    if token not in _jobs:
        return None
    epoch, resumed = pickle.loads(message)  # as bytes, since Dask would look inside tuples
    if (token, index) not in _workers:
        _workers[token, index] = Worker(_jobs[token], index, np.zeros(1, np.uint8))
        if resumed:
            _workers[token, index].restore(resumed)
    _last_used[token] = time.monotonic()
    return _workers[token, index].run_epoch(epoch)


def _snapshot(token: str, index: int) -> Any:
    return _workers[token, index].snapshot() if (token, index) in _workers else None


def _halt(token: str) -> None:
    for (owner, _), worker in list(_workers.items()):
        if owner == token:
            worker.colony.run.halt[0] = 1


def _forget(token: str) -> None:
    _halt(token)
    for key in [key for key in list(_workers) if key[0] == token]:
        _workers.pop(key, None)
    _jobs.pop(token, None)
    _last_used.pop(token, None)


class Cluster:
    """A colony on each thread of each worker, up to ``most``. Workers may come and go."""

    epoch_seconds = 0.5

    def __init__(self, client: Any, job: Job, most: int, resumed: Snapshots) -> None:
        self.size = 0
        self._client, self._most, self._resumed = client, most, dict(resumed)
        self._token = uuid.uuid4().hex
        self._payload = pickle.dumps(job)
        self._threads: dict[str, int] = {}  # of every worker alive
        self._met: set[str] = set()  # the workers that have been sent the job, or are left out
        self._invitations: Counter[str] = Counter()
        self._joining: dict[str, Any] = {}
        self._places: dict[int, str] = {}  # the worker of each colony
        self._newcomers: set[int] = set()
        self._running: dict[int, Any] = {}
        self._ended = threading.Event()
        self._looked = -np.inf
        self._last_had_workers = time.monotonic()
        self._waiting = False

    def _submit(self, address: str, function: Callable[..., Any], *arguments: Any) -> Any:
        future = self._client.submit(
            function, self._token, *arguments, workers=[address], pure=False
        )
        future.add_done_callback(lambda _: self._ended.set())
        return future

    def _refresh_workers(self) -> None:
        """Drop the workers that died, and bring in those that joined."""
        if time.monotonic() - self._looked > 0.4:
            self._looked = time.monotonic()
            self._threads = workers_of(self._client)
            for address in set(self._places.values()) - set(self._threads):
                self._drop(address)
            # A new worker at a dead one's address must be sent the job again.
            self._met &= set(self._threads)
            for address in sorted(set(self._threads) - self._met):
                if self._invitations[address] < _MOST_INVITATIONS:
                    self._invite(address)
        for address, future in list(self._joining.items()):
            if address not in self._threads or future.done():
                del self._joining[address]
                if address in self._threads and self._succeeded(future):
                    del self._invitations[address]
                    free = (k for k in range(self._most) if k not in self._places)
                    for _, index in zip(range(self._threads[address]), free, strict=False):
                        self._places[index] = address
                        self._newcomers.add(index)
                else:
                    self._met.discard(address)
        self.size = max(self.size, len(self._places))
        if self._places or self._joining:
            self._last_had_workers = time.monotonic()

    def _invite(self, address: str) -> None:
        if problem := mismatch(self._client, address):
            if not self.size:
                raise InputError(problem)
            log.warning("%s It is left out.", problem)
            self._met.add(address)
            return
        with contextlib.suppress(OSError, TimeoutError, KeyError):  # it died meanwhile
            payload = self._client.scatter(self._payload, workers=[address], hash=False, timeout=2)
            self._joining[address] = self._submit(address, _install, payload)
            self._invitations[address] += 1
            self._met.add(address)

    def _drop(self, address: str) -> None:
        log.warning(
            "The worker at %s is gone. The search goes on with what it had reported.", address
        )
        self._met.discard(address)
        self._places = {k: at for k, at in self._places.items() if at != address}
        self._running = {k: f for k, f in self._running.items() if k in self._places or f.done()}

    @staticmethod
    def _succeeded(future: Any) -> bool:
        """Tell a result from a lost worker. An error in the method itself is raised."""
        if future.status == "error" and type(future.exception()).__name__ != "KilledWorker":
            future.result()
        return bool(future.status == "finished")

    def ready(self, timeout: float) -> bool:
        self._refresh_workers()
        # The first epoch waits for all who were there, so that a seeded run can be repeated.
        if self._places and (self._running or not self._joining):
            return True
        if not self._joining and not self._waiting:
            self._waiting = True
            log.warning("The cluster has no workers. Waiting up to %d s for one.", PATIENCE_SECONDS)
        if time.monotonic() - self._last_had_workers > PATIENCE_SECONDS:
            raise ConnectionError("it has no workers")
        time.sleep(timeout)
        return False

    def begin(self, epoch: Epoch, known: Callable[[], Points]) -> None:
        first = epoch._replace(migrants=known()) if self._newcomers else epoch
        self._running = {
            index: self._submit(
                address,
                _run_epoch,
                index,
                pickle.dumps(
                    (first, self._resumed.pop(index, None))
                    if index in self._newcomers
                    else (epoch, None)
                ),
            )
            for index, address in sorted(self._places.items())
        }
        self._newcomers = set()

    def wait(self, timeout: float) -> bool:
        self._ended.clear()
        if all(future.done() for future in self._running.values()):
            return True
        if not self._ended.wait(timeout):
            self._refresh_workers()
        return all(future.done() for future in self._running.values())

    def _gather(self, futures: dict[int, Any]) -> dict[int, Any]:
        results = {}
        for index, future in futures.items():
            if future.done() and self._succeeded(future):
                # A worker may die after its job and before its result is fetched.
                with contextlib.suppress(OSError, TimeoutError, CancelledError):
                    results[index] = self._client.sync(self._fetch, future, callback_timeout=3)
        return results

    async def _fetch(self, future: Any) -> Any:
        return await self._client.gather(future, asynchronous=True)

    def results(self) -> list[EpochResult]:
        results = self._gather(self._running)
        for index, result in results.items():
            # The worker restarted between two checks, so it seems alive but has lost the job.
            if result is None and index in self._places and index not in self._newcomers:
                self._drop(self._places[index])
        return [result for result in results.values() if result is not None]

    def _tell_all(self, function: Callable[[str], None]) -> None:
        with contextlib.suppress(OSError, TimeoutError, AttributeError, RuntimeError):
            workers = sorted({*self._places.values(), *self._joining})
            if workers:
                self._client.run(
                    function, self._token, workers=workers, on_error="ignore", callback_timeout=0.5
                )

    def halt(self) -> None:
        self._tell_all(_halt)

    def snapshots(self) -> Snapshots:
        running = self._running
        self._running = {
            k: self._submit(at, _snapshot, k) for k, at in self._places.items() if k in running
        }
        while not self.wait(0.05):
            pass
        taken = self._gather(self._running)
        return self._resumed | {k: state for k, state in taken.items() if state is not None}

    def close(self) -> None:
        self._tell_all(_forget)
