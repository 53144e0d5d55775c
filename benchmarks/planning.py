"""The benchmarks of docs/performance.md for sizes, rules, floors and rows.

    python benchmarks/planning.py best FOLDER SECONDS [PATTERN]
    python benchmarks/planning.py below FOLDER SECONDS PATTERN
    python benchmarks/planning.py growth

FOLDER holds instances, and a best.csv with the best cost known for each. ``best`` stops
each run at that cost. ``below`` seeks a lower one, and saves the layout.
"""

import csv
import re
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np

import qaptain

SEEDS = range(1, 6)


def instances(folder, pattern):
    with Path(folder, "best.csv").open() as table:
        for row in csv.DictReader(table):
            if re.search(pattern, row["name"]):
                problem = qaptain.read(Path(folder, f"{row['name']}.txt"))
                yield row["name"], problem, float(row.get("best") or row["best_slicing"])


def best(folder, seconds, pattern=""):
    print("| instance | reached, of 5 | median gap % | median s |\n|---|--:|--:|--:|")
    for name, problem, known in instances(folder, pattern):
        target = known + 0.005  # published costs have two decimals
        runs = [
            qaptain.solve(problem, time_limit=float(seconds), seed=seed, target=target, workers=2)
            for seed in SEEDS
        ]
        gap = 100 * (median(run.cost for run in runs) / known - 1)
        hits, took = sum(run.cost <= target for run in runs), median(run.runtime for run in runs)
        print(f"| {name} | {hits} | {gap:.3f} | {took:.2f} |", flush=True)


def below(folder, seconds, pattern):
    for name, problem, known in instances(folder, pattern):
        found = qaptain.solve(problem, time_limit=float(seconds), seed=1, workers=2)
        print(
            f"| {name} | {known:,.2f} | {found.cost:,.2f} | {found.time_to_best:.1f} |", flush=True
        )
        if found.cost < known - 0.005:
            found.save(f"{name}.csv")


def grown(kind, n):
    rng = np.random.default_rng(n)
    flow, sizes = rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < 0.2), rng.uniform(1, 10, n)
    side = (1.1 * sizes.sum()) ** 0.5
    floor = kind == "floor"
    problem = (
        qaptain.FloorProblem(flow, sizes, side, side, max_aspect=4)
        if floor
        else qaptain.RowProblem(flow, sizes, kind)
    )
    found = qaptain.solve(problem, time_limit=10, seed=1)
    first = found.history[0][0]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return f"| {kind} | {n:,} | {first:.2f} | {found.runtime:.1f} | {found.moves:,} | {peak:,.0f} |"


def growth():
    print("| floor, or rows | n | first valid layout, s | took, s | moves | peak MB |")
    for case in ("floor", 200), ("floor", 500), (1, 1000), (3, 1000), (1, 2000):
        with ProcessPoolExecutor(1) as process:  # so that each has a peak of its own
            print(process.submit(grown, *case).result(), flush=True)


if __name__ == "__main__":
    {call.__name__: call for call in (best, below, growth)}[sys.argv[1]](*sys.argv[2:])
