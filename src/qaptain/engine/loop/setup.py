"""Setting a search up: its task, its first solutions, its length, and its workers."""

import contextlib
import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.errors import warn
from qaptain.core.system.cores import available_cores
from qaptain.engine.archives import Archive, Points, new_archive
from qaptain.engine.formulation import Encoding
from qaptain.engine.loop.checkpoint_file import Saved
from qaptain.engine.loop.epoch_exchange import Exchange
from qaptain.engine.loop.settings import MAX_WORKERS
from qaptain.engine.loop.state import SearchState
from qaptain.engine.loop.stopping import Stopping
from qaptain.engine.pools.background import Background
from qaptain.engine.pools.dask_cluster import Cluster, connected
from qaptain.engine.pools.pool import Pool
from qaptain.engine.pools.threads import Threads
from qaptain.engine.worker_messages import Job

_WORKER_MEMORY = 2e9  # the default number of workers keeps their own arrays within this


def start_workers(
    state: SearchState,
    stopping: Stopping,
    background: Background,
    saved: Saved | None,
    stack: contextlib.ExitStack,
) -> Exchange | None:
    """Set the search up, until the stack is closed. Return None if it must stop first."""
    client = _connect(state, stack)
    prepared = stopping.result_of(background.submit(_prepare, state, saved))
    if prepared is None:
        return None
    _install(state, prepared)
    saved = prepared.saved
    pool = stack.enter_context(contextlib.closing(_open_pool(state, prepared.job, client, saved)))
    return Exchange(state, stopping, pool, None if saved is None else saved.migrants)


class _Prepared(NamedTuple):
    """What the slow part of the set-up makes."""

    encoding: Encoding
    archive: Archive
    iteration_limit: int | None
    job: Job
    saved: Saved | None  # the checkpoint, if its workers can go on


def _prepare(state: SearchState, saved: Saved | None) -> _Prepared:
    """Do the slow part. It runs on another thread, and so leaves the state as it is."""
    method, settings = state.method, state.settings
    encoding = state.formulation.encode(method)
    task, starts = encoding.task, encoding.starts
    method.check_task(task)
    archive = new_archive(task, settings.max_points)
    if saved is not None and not saved.fits(encoding):
        # Its costs or its rows are in other terms, so the workers start afresh from its solutions.
        starts, saved = np.concatenate([encoding.encode(saved.solutions), starts]), None
    if saved is not None:
        archive.restore(saved.archive)
    first = (
        starts if len(starts) or encoding.only_solution is None else encoding.only_solution[None]
    )
    archive.add(Points(task.costs(first), first), own=False)
    iterations = settings.iterations
    if settings.time_limit is None and iterations is None:
        iterations = method.default_iterations(task)
    seconds = min(
        math.inf if iterations is None else iterations * method.round_seconds(task),
        math.inf if state.time_limit is None else state.time_limit,
    )
    target = (
        None
        if settings.target is None or encoding.stand_in
        else encoding.task_cost(settings.target)
    )
    seed, colony_type = state.statistics.seed, encoding.colony_type
    job = Job(task, method, colony_type, seed, starts, target, settings.max_points, seconds)
    return _Prepared(encoding, archive, iterations, job, saved)


def _install(state: SearchState, prepared: _Prepared) -> None:
    """Put what was prepared into the state."""
    state.encoding, state.archive, state.iteration_limit = prepared[:3]
    if prepared.saved is not None:
        state.raise_bound(prepared.saved.bound)
    if prepared.encoding.only_solution is not None:
        state.raise_bound(state.best_cost)
    if prepared.encoding.caveat:
        warn(prepared.encoding.caveat)


def _connect(state: SearchState, stack: contextlib.ExitStack) -> Any:
    """Return a client of the user's cluster, if there is one, until the stack is closed."""
    if state.settings.cluster is None:
        return None
    with state.off_the_clock():
        return stack.enter_context(connected(state.settings.cluster))


def _open_pool(state: SearchState, job: Job, client: Any, saved: Saved | None) -> Pool:
    """Start the workers: as many as the user, the checkpoint or the method asks for."""
    resumed = {} if saved is None else saved.workers
    most, workers = state.method.useful_workers(job.task), state.settings.workers
    shared = state.method.shares_a_colony
    if client is not None:
        return Cluster(client, job, 1 if shared else min(workers or MAX_WORKERS, most), resumed)
    if workers is None and saved is not None:
        workers = min(saved.statistics.workers, max(available_cores(), 64))
    if workers is None and state.method.uses_all_cores:
        workers = min(available_cores(), int(_WORKER_MEMORY / job.task.worker_bytes))
    size = min(workers or 1, most)
    if shared:
        job, state.threads, size = replace(job, threads=size), size, 1
    return Threads(job, size, resumed, racing=state.iteration_limit is None)
