"""A real scheduler and worker processes, on loopback."""

import contextlib
import csv
import os
import subprocess
import sys

import numpy as np
import pytest
from distributed import Client
from support import Case, free_address, random_problem

import qaptain
from qaptain.engine.pools import dask_cluster as cluster

pytestmark = pytest.mark.xdist_group("cluster")


class Dask:
    def __init__(self, folder):
        self.address, self.folder, self.processes = free_address(), folder, []
        self.scheduler = self.start("scheduler", "--host", self.address)
        self.ports = [free_address().rpartition(":")[2] for _ in range(2)]
        self.workers = [self.add_worker(port) for port in self.ports]
        self.client = Client(self.address, timeout=120, set_as_default=False)
        self.client.wait_for_workers(2, timeout=120)

    def start(self, *arguments):
        quiet = "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", "dask", *arguments, *quiet]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_worker(self, port=0):
        where = "--host", "127.0.0.1", "--worker-port", str(port)
        return self.start("worker", self.address, *where, "--nthreads", "1", "--no-nanny")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    started = Dask(tmp_path_factory.mktemp("dask"))
    yield started
    with contextlib.suppress(OSError, TimeoutError):
        started.client.close(timeout=1)
    for process in started.processes:
        process.kill()
        process.wait()


def test_a_cluster_finds_the_whole_front(dask):
    case = Case.of("symmetric", 8, 0, 2)
    front = qaptain.solve_pareto(case.problem(), cluster=dask.address, iterations=30, seed=1)
    assert (front.costs.tolist(), front.workers) == (case.front().tolist(), 2)


def test_a_cluster_keeps_sizes_and_rules(dask):
    line = abs(np.arange(3) - np.arange(3)[:, None])
    problem = qaptain.Problem(
        np.ones((4, 4), int), line, sizes=[2, 2, 1, 1], capacities=3, apart=[(0, 1, 2)]
    )
    # The small ones share the middle: twice (2 + 4 * 1).
    assert qaptain.solve(problem, cluster=dask.address).cost == 12


def test_a_seeded_run_repeats_and_resumes(dask, tmp_path):
    problem, options = random_problem(40), {"cluster": dask.client, "iterations": 60, "seed": 1}
    whole = qaptain.solve(problem, **options)
    options["checkpoint"] = tmp_path / "run.ckpt"
    qaptain.solve(problem, callback=lambda now: now.iterations > 10, **options)
    resumed = qaptain.solve(problem, **options)
    assert (resumed.assignment.tolist(), resumed.moves) == (whole.assignment.tolist(), whole.moves)


def test_compare_spreads_its_runs(dask, cli, instance, tmp_path):
    ran = cli(
        "compare",
        instance(),
        "--method",
        "forage",
        "--runs",
        3,
        "--iterations",
        9,
        "--cluster",
        dask.address,
    )
    assert ran.status == 0, ran.err
    with (tmp_path / "study" / "runs.csv").open() as table:
        assert [row["status"] for row in csv.DictReader(table)] == ["ok"] * 3


def test_a_worker_with_another_version_is_refused(dask, monkeypatch):
    here = f"'1.0' if __import__('os').getpid() == {os.getpid()} else '2.0'"
    monkeypatch.setattr(cluster, "_PROBE", f"[(3, 11), {here}, '1']")
    with pytest.raises(qaptain.InputError, match=r"has qaptain 2\.0, but this is qaptain 1\.0"):
        qaptain.solve(random_problem(20), cluster=dask.client, iterations=1)


def test_a_worker_that_comes_back_before_it_is_missed_is_used_again(dask, caplog):
    module, wiped = f"__import__('importlib').import_module('{cluster.__name__}')", []

    def meddle(now):
        if not wiped and now.iterations > 20:  # as a new process would be
            wiped.append(dask.client.run(eval, f"{module}._jobs.clear()", {}))
        elif "is gone" in caplog.text:
            return all(dask.client.run(eval, f"len({module}._jobs)", {}).values())
        return False

    solution = qaptain.solve(
        random_problem(60), cluster=dask.client, time_limit=60, callback=meddle
    )
    assert solution.stop_reason == "callback"


def test_workers_die_and_join_and_then_the_scheduler_dies(dask, caplog):
    problem, seen, stage = random_problem(60), [], iter(["kill", "join", "end"])
    events = []

    def meddle(now):
        seen.append(now)
        if not events and now.iterations > 20:
            dask.workers[0].kill()
            events.append((next(stage), now))
        elif len(events) == 1 and "is gone" in caplog.text and now.moves > events[0][1].moves:
            dask.add_worker(dask.ports[0])  # at the address of the dead one
            events.append((next(stage), now))
        elif len(events) == 2 and len(colonies()) == 2 and all(colonies().values()):
            dask.scheduler.kill()
            events.append((next(stage), now))

    def colonies():
        return dask.client.run(
            eval, f"len(__import__('importlib').import_module('{cluster.__name__}')._workers)", {}
        )

    solution = qaptain.solve(problem, cluster=dask.address, time_limit=200, callback=meddle)
    assert [name for name, _ in events] == ["kill", "join", "end"]
    assert solution.stop_reason == "cluster_lost"
    assert problem.cost(solution.assignment) == solution.cost <= min(now.cost for now in seen)


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with pytest.raises(
        qaptain.InputError, match=r"No Dask scheduler answers at tcp://127\.0\.0\.1"
    ):
        qaptain.solve(random_problem(20), cluster=free_address())
