"""Running methods x instances x seeds, in parallel, and only what is missing."""

import contextlib
import logging
import queue
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from qaptain.core.errors import InputError, quoted
from qaptain.core.system.atomic_files import write_file
from qaptain.core.system.cores import available_cores
from qaptain.engine.loop.settings import Settings
from qaptain.kinds.assignment.files.solution_files import format_solution
from qaptain.study.run_store import Store
from qaptain.study.trial_process import TrialProcess, run_copy
from qaptain.study.trials import Conditions, Outcome, Solver, StudyInstance, Trial

log = logging.getLogger("qaptain")
Runs = list[tuple[Trial, Outcome]]


def plan(
    instances: Sequence[StudyInstance],
    solvers: Sequence[Solver],
    seeds: Iterable[int],
    conditions: Conditions,
    timeout: float | None = None,
) -> list[Trial]:
    """List the trials, after refusing whatever could not run."""
    Settings(conditions.time_limit, conditions.iterations, workers=conditions.workers)
    for names in [instance.name for instance in instances], [each.label for each in solvers]:
        if len(set(names)) < len(names):
            raise InputError(f"{quoted(max(names, key=names.count))} is named twice. Rename one.")
    for solver in solvers:
        for several in {instance.several for instance in instances} if solver.method else ():
            solver.configured(several)
        for name in "time_limit", "iterations":
            if getattr(conditions, name) is None and f"{{{name}}}" in " ".join(solver.command):
                raise InputError(
                    f"{solver.label} takes {{{name}}}: give --{name.replace('_', '-')}."
                )
    timeout = timeout or (
        3600 if conditions.time_limit is None else 1.5 * conditions.time_limit + 10
    )
    return [
        Trial(
            s.name,
            s.path,
            s.digest,
            solver,
            seed,
            conditions,
            s.best_known if conditions.stop_at_best_known else None,
            timeout,
        )
        for seed in seeds
        for s in instances
        for solver in solvers
    ]


@dataclass
class Study:
    """A folder of runs, and the means to fill it."""

    folder: Path
    jobs: int | None = None  # runs at a time; by default, as many as the cores can hold
    cluster: Any = None
    retry_failed: bool = False
    watch: Callable[[int, int], None] = lambda done, total: None

    def run(self, trials: Sequence[Trial]) -> Runs:
        """Return the outcome of each trial, running those that the folder lacks."""
        store = Store(self.folder)
        outcomes = {trial.key: store.get(trial) for trial in trials}
        done = {
            k: o for k, o in outcomes.items() if o and (o.status == "ok" or not self.retry_failed)
        }
        missing = [trial for trial in trials if trial.key not in done]
        self.watch(len(done), len(outcomes))
        if missing:
            fresh = self._locally(missing) if self.cluster is None else self._on_cluster(missing)
            with contextlib.closing(fresh):  # type: ignore[type-var]
                for trial, outcome in fresh:
                    store.add(trial, outcome)
                    done[trial.key] = outcome
                    if outcome.error:
                        who = f"{trial.solver.label} on {trial.instance}, seed {trial.seed}"
                        log.warning("%s: %s: %s", who, outcome.status, outcome.error)
                    self.watch(len(done), len(outcomes))
        return [(trial, done[trial.key]) for trial in trials]

    def _locally(self, trials: list[Trial]) -> Iterator[tuple[Trial, Outcome]]:
        jobs = self.jobs or max(available_cores() // max(t.conditions.workers for t in trials), 1)
        processes = [TrialProcess() for _ in range(min(jobs, len(trials)))]
        idle: queue.SimpleQueue[TrialProcess] = queue.SimpleQueue()
        for process in processes:
            idle.put(process)

        def run(trial: Trial) -> tuple[Trial, Outcome]:
            process = idle.get()
            try:
                return trial, process.run(trial)
            finally:
                idle.put(process)

        pool = ThreadPoolExecutor(len(processes))
        try:
            ended: queue.SimpleQueue[Future[tuple[Trial, Outcome]]] = queue.SimpleQueue()
            for trial in trials:
                pool.submit(run, trial).add_done_callback(ended.put)
            for _ in trials:
                yield _next_of(ended).result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for process in processes:
                process.close()

    def _on_cluster(self, trials: list[Trial]) -> Iterator[tuple[Trial, Outcome]]:
        from qaptain.engine.pools.dask_cluster import connected, mismatch, workers_of

        with connected(self.cluster) as client:
            try:
                for address in workers_of(client):
                    if problem := mismatch(client, address):
                        raise InputError(problem)
                # As a task, a file is sent once and survives the death of a worker.
                files = {
                    path: client.submit(bytes, path.read_bytes())
                    for path in {t.path for t in trials}
                }
                waiting = {}
                for trial in trials:
                    # A Path made on Windows cannot be unpickled on Linux, nor the reverse.
                    sent = replace(trial, path=cast(Path, None))
                    copy = trial.path.name, files[trial.path]
                    waiting[client.submit(run_copy, sent, *copy, pure=False)] = trial
                warned = False
                while waiting:
                    time.sleep(0.2)
                    if not workers_of(client) and not warned:
                        warned = True
                        log.warning("The cluster has no workers. Waiting for one.")
                    for future in [future for future in waiting if future.done()]:
                        fault = future.exception()
                        yield (
                            waiting.pop(future),
                            Outcome("failed", str(fault)) if fault else future.result(),
                        )
            except ConnectionError as error:
                raise InputError(
                    f"The cluster is lost: {error}. Repeat the command to go on."
                ) from None


def _next_of(items: queue.SimpleQueue[Any]) -> Any:
    """Wait in short spells, since on Windows Ctrl-C does not end a wait for a lock."""
    while True:
        with contextlib.suppress(queue.Empty):
            return items.get(timeout=0.2)


def keep_records(folder: Path, instances: Sequence[StudyInstance], runs: Runs) -> None:
    """Save any assignment that beats a best-known cost."""
    for instance in instances:
        own = [o for t, o in runs if t.instance == instance.name and len(o.assignments)]
        if instance.best_known is not None and own:
            best = min(own, key=lambda outcome: outcome.costs[0, 0])
            if (cost := best.costs[0, 0].item()) < instance.best_known:
                path = folder / f"{instance.name}-{cost}.sln"
                write_file(path, format_solution(best.assignments[0], cost))
                log.warning("%s beats the best-known cost, %s.", path, instance.best_known)
