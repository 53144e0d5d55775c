"""What surrounds the search in docs/performance.md: start-up, reading, checkpoints, clusters.

python benchmarks/overheads.py [NAME...]
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
from instances import large

import qaptain
from qaptain.engine.loop.checkpoint import Checkpoints

Figures = Iterator[tuple[str, float]]
COMMAND = [sys.executable, "-m", "qaptain"]


def timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    began = time.perf_counter()
    call(*arguments, **options)
    return time.perf_counter() - began


def start_up(folder: Path) -> Figures:
    def command(*arguments):
        variables = os.environ | {"QAPTAIN_CACHE": str(folder / "cache")}
        return timed(
            subprocess.run, [*COMMAND, *arguments], env=variables, capture_output=True, check=True
        )

    solve = "solve", large(folder, "dense", 100), "--time-limit", "0.5"
    yield "--help, s", median(command("--help") for _ in range(5))
    yield "first run, s beyond the search", command(*solve) - 0.5
    yield "later runs, s beyond the search", median(command(*solve) for _ in range(5)) - 0.5


def default_length(_: Path) -> Figures:
    for name in "nug20", "nug30", "tai50a", "tai100a", "sko100a", "KC20-2fl-1rl", "KC30-3fl-1uni":
        problem = qaptain.read(name)
        solve = qaptain.solve_pareto if problem.objectives[1:] else qaptain.solve
        yield f"{name} with no limit, s", solve(problem).runtime


def interrupts(folder: Path) -> Figures:
    for n, wait in (100, 3), (5000, 12):
        with subprocess.Popen(
            [*COMMAND, "solve", large(folder, "dense", n), "-t", "99"],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        ) as process:
            process.stderr.readline()  # the file has been read
            time.sleep(wait)
            process.send_signal(signal.SIGINT)
            yield f"Ctrl-C at n = {n}, s to the answer", timed(process.stdout.readline)
            process.communicate()


def reading(folder: Path) -> Figures:
    rng = np.random.default_rng(0)
    names = np.array([f"Room {k}" for k in range(1000)])
    cells = np.c_[names, rng.random((1000, 1000)).round(4).astype(str)]
    np.savetxt(folder / "matrix.csv", np.r_[[["", *names]], cells], "%s", ",")
    edges = np.c_[rng.choice(names, (10**6, 2)), rng.integers(1, 99, 10**6).astype(str)]
    np.savetxt(folder / "list.csv", edges, "%s", ",", header="from,to,trips", comments="")
    for name in "matrix", "list":
        yield (
            f"a million values as a {name}, s",
            timed(qaptain.read, flow=folder / f"{name}.csv", grid="25x40"),
        )


def records(folder: Path) -> Figures:
    """Read in a process of its own, whose processor time and peak memory can be measured."""
    script = (
        "import resource, sys, qaptain; "
        "qaptain.read(grid='40x50', **{sys.argv[1]: sys.argv[2]}); "
        "used = resource.getrusage(resource.RUSAGE_SELF); "
        "peak = [x.split()[1] for x in open('/proc/self/status') if x.startswith('VmHWM')]; "
        "print(used.ru_utime + used.ru_stime, *peak)"
    )
    for rows in 10**5, 10**6:
        for role, path in record_files(folder, rows):
            began = time.perf_counter()
            ran = subprocess.run(
                [sys.executable, "-c", script, role, path], capture_output=True, check=True
            )
            yield f"{path.name}, {rows:,} rows, s", time.perf_counter() - began
            seconds, kilobytes = map(float, ran.stdout.split())
            yield "  s of processor time", seconds
            yield "  MB at the peak", kilobytes / 1000


def record_files(folder: Path, rows: int) -> Iterator[tuple[str, Path]]:
    import pandas as pd

    rng = np.random.default_rng(0)
    lines = pd.DataFrame(
        {
            "order": np.char.add("SO-", rng.integers(rows // 5, size=rows).astype(str)),
            "sku": np.char.add("SKU-", rng.integers(2000, size=rows).astype(str)),
            "quantity": rng.integers(1, 30, rows),
        }
    )
    times = pd.to_datetime(1_770_000_000 + rng.permutation(10 * rows)[:rows], unit="s")
    wide = lines.assign(date=times, customer=lines["order"] + "-C", price=rng.random(rows).round(2))
    wide = wide.assign(description=lines["sku"] + ", boxed, in blue", country="Portugal")
    lines.to_csv(folder / "lines.csv", index=False)
    wide.to_csv(folder / "lines-8-columns.csv", index=False)
    lines.to_parquet(folder / "lines.parquet")
    log = pd.DataFrame({"case": lines["order"], "station": lines["sku"], "time": times})
    log.to_csv(folder / "events.csv", index=False)
    for name in "lines.csv", "lines-8-columns.csv", "lines.parquet":
        yield "groups", folder / name
    yield "routes", folder / "events.csv"


def buildings(folder: Path) -> Figures:
    rng = np.random.default_rng(0)
    cells = np.full((300, 300), "", object)
    cells[::30] = cells[:, ::30] = "#"
    cells[15::30] = cells[:, 15::30] = ""  # the doors
    spots = rng.choice(np.flatnonzero(cells == ""), 500, replace=False)
    cells.flat[spots] = [f"Bay {k}" for k in range(500)]
    np.savetxt(folder / "plan.csv", cells, "%s", ",")
    flow = rng.integers(9, size=(500, 500))
    yield (
        "a 300 x 300 plan with 500 locations, s",
        timed(qaptain.read, flow=flow, plan=folder / "plan.csv"),
    )


def checkpoints(folder: Path) -> Figures:
    save, spent = Checkpoints.save, []
    for name, solve in ("tai100a", qaptain.solve), ("KC30-3fl-3rl", qaptain.solve_pareto):
        spent.clear()
        with patch.object(Checkpoints, "save", lambda *given: spent.append(timed(save, *given))):
            solve(qaptain.read(name), time_limit=20, checkpoint=folder / name)
        yield f"{name}: percent of 20 s spent on its {len(spent)} saves", 100 * sum(spent) / 20


def cluster(_: Path) -> Figures:
    from distributed import Client

    from qaptain.engine.pools.dask_cluster import Cluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    problem, begin, results = qaptain.read("tai100a"), Cluster.begin, Cluster.results
    with Client(**options) as client:
        pairs = [
            [
                qaptain.solve(problem, time_limit=6, seed=seed, workers=2, cluster=where).moves
                for where in (client, None)
            ]
            for seed in range(3)
        ]
        yield "two workers' moves, over two threads'", median(far / near for far, near in pairs)
        for name, solve in ("tai100a", qaptain.solve), ("KC30-3fl-3rl", qaptain.solve_pareto):
            orders, answers = [], []

            def counted_begin(pool, epoch, known, orders=orders):
                orders.append(len(pickle.dumps(epoch)))
                begin(pool, epoch, known)

            def counted_reports(pool, answers=answers):
                found = results(pool)
                answers.extend(len(pickle.dumps(result)) for result in found)
                return found

            with patch.multiple(Cluster, begin=counted_begin, results=counted_reports):
                solve(qaptain.read(name), time_limit=6, cluster=client)
            yield f"{name}: bytes to a colony each round", median(orders[7:])
            yield f"{name}: bytes from a colony each round", median(answers[14:])
        tasks = timed(
            lambda: client.gather([client.submit(abs, k, pure=False) for k in range(1000)])
        )
        yield "ms for the scheduler to pass one task", tasks


if __name__ == "__main__":
    parts = start_up, default_length, interrupts, reading, records, buildings, checkpoints, cluster
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            for label, value in (
                part(Path(scratch)) if part.__name__ in (sys.argv[1:] or [part.__name__]) else ()
            ):
                print(f"{label}: {value:,.3f}", flush=True)
