"""Where a user waits, for docs/performance.md: the first answer, short searches, floats.

    python benchmarks/waiting.py [NAME...] [--beside FOLDER]

FOLDER is the src/ of another version, which is then measured in turn with this one.
"""

import argparse
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean, median
from unittest.mock import patch

import numpy as np
import scipy.optimize
from families import FAMILIES, family, grid, links, walking

import qaptain


def under(source, call, cases, jobs=1):
    """Make the calls in new processes, which import qaptain from ``source``."""
    context = multiprocessing.get_context("spawn")
    with (
        patch.object(sys, "path", [source, *sys.path]),
        ProcessPoolExecutor(jobs, context) as pool,
    ):
        return list(pool.map(call, *zip(*cases, strict=True)))


def timed(call, *arguments, **options):
    began = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - began


def first_answer(sources):
    """Seconds, with an empty cache: the demo, and a float problem. Then a warm demo."""
    rng, runs = np.random.default_rng(0), {source: [] for source in sources}
    floats = "solve", "--flow", "flow.csv", "--coordinates", "points.csv", "--iterations", "20"
    for source in sources * 3:
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(f"{folder}/flow.csv", rng.integers(9, size=(30, 30)), "%d", ",")
            np.savetxt(
                f"{folder}/points.csv", rng.random((30, 2)), "%f", ",", header="x,y", comments=""
            )
            variables = os.environ | {"PYTHONPATH": source, "QAPTAIN_CACHE": folder}
            options = {"cwd": folder, "env": variables, "capture_output": True, "check": True}
            runs[source].append(
                [
                    timed(subprocess.run, [sys.executable, "-m", "qaptain", *words], **options)[1]
                    for words in (["demo"], floats, ["demo"])
                ]
            )
    for source, times in runs.items():
        yield source, *np.median(times, axis=0)


def scipy_call(_):
    """For each band of sizes: SciPy's mean gap and ours, then both median milliseconds."""
    from qaptain.tables.benchmarks.catalog import catalog

    rows = []
    for each in catalog().values():
        if each.suite == "qaplib" and 12 <= each.size <= 100 and each.best_known:
            problem, gaps, times = qaptain.read(each.name), [], []
            for call in scipy.optimize.quadratic_assignment, qaptain.quadratic_assignment:
                runs = [timed(call, problem.flow, problem.distance) for _ in range(5)]
                gaps.append(100 * (runs[0][0].fun / each.best_known - 1))
                times.append(1000 * median(run[1] for run in runs))
            rows.append([each.size, *gaps, *times])
    table = np.array(rows)
    for low, high in (12, 20), (21, 35), (36, 60), (61, 100):
        band = table[(low <= table[:, 0]) & (table[:, 0] <= high)]
        yield f"n = {low} to {high}", *band[:, 1:3].mean(axis=0), *np.median(band[:, 3:], axis=0)
    late = table[:, 4] > np.maximum(10 * table[:, 3], 10)
    yield f"past 10 times SciPy's time and 10 ms, of {len(table)}", late.sum()


def tabu_rates(seed):
    rng = np.random.default_rng(seed)
    flow, points = links(rng, 1, 100, 99), 100 * rng.random((100, 2))
    distance = np.linalg.norm(points - points[:, None], axis=2)
    problems = [qaptain.Problem(flow, each) for each in (distance.round().astype(int), distance)]
    whole, floats = (qaptain.solve(each, method="tabu", time_limit=1) for each in problems)
    return (floats.moves / floats.runtime) / (whole.moves / whole.runtime)


def float_rate(sources):
    """Tabu moves a second on floats, over those on integers, at n = 100."""
    for source in sources:
        yield source, median(under(source, tabu_rates, [(seed,) for seed in range(7)]))


def family_cost(name, number, seconds, seed):
    found = qaptain.solve(family(name, number), time_limit=seconds, seed=seed, workers=1)
    return -found.cost if found.maximizing else found.cost


def families(sources):
    """Percent by which 1 s of each version is above 10 s of the last one, on one core."""
    cases = [(name, number) for name in FAMILIES for number in (4, 5)]  # 0 to 3 were tuned on
    long = np.c_[under(sources[-1], family_cost, [(*case, 10, 0) for case in cases], 2)]
    runs = [(*case, 1, seed) for case in cases for seed in (1, 2, 3)]
    short = [np.reshape(under(source, family_cost, runs, 2), (-1, 3)) for source in sources]
    gaps = (100 * (short - long) / abs(long)).mean(axis=2).T
    rows = dict(zip(FAMILIES, gaps.reshape(len(FAMILIES), 2, -1).mean(axis=1), strict=True))
    yield from ((name, *row) for name, row in rows.items())
    del rows["two_buildings"], rows["matching"]  # each is won or lost by 15% or more
    yield "mean, without two_buildings and matching", *np.mean(list(rows.values()), axis=0)


def annex_gap(number):
    problem = family("two_buildings", number)
    annex = qaptain.Problem(problem.flow, problem.distance[:30, :30])
    best = qaptain.solve(annex, time_limit=1).cost
    return 100 * (qaptain.solve(problem, time_limit=3, seed=number).cost / best - 1)


def wide_site(side):
    problem = qaptain.Problem(links(np.random.default_rng(0), 0.5, 50), walking(grid(side, side)))
    found = qaptain.solve(problem, time_limit=10, seed=1)
    return found.cost, found.moves, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def spare(sources):
    """Percent above the annex alone after 3 s. Then 50 facilities: cost, moves, peak MB."""
    for source in sources:
        yield source, mean(under(source, annex_gap, [(number,) for number in range(5)]))
        for side in 32, 100:
            yield f"{side * side:,} locations", *under(source, wide_site, [(side,)])[0]


def records(_):
    """Costs after 60 s on two cores, for 2 seeds. The better permutation is saved."""
    for name in "tai343e01", "bl100":
        problem = qaptain.read(name)
        runs = [qaptain.solve(problem, time_limit=60, seed=seed, workers=2) for seed in (1, 2)]
        min(runs, key=lambda run: run.cost).save(f"{name}.sln")
        yield name, *(run.cost for run in runs)


if __name__ == "__main__":
    parts = first_answer, scipy_call, float_rate, families, spare, records
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--beside", action="append", default=[])
    given = parser.parse_args()
    for part in parts:
        if part.__name__ in (given.names or [part.__name__]):
            print(f"\n{part.__doc__}")
            for row in part([str(Path(qaptain.__file__).parents[1]), *given.beside]):
                print(
                    *(x if isinstance(x, str) else f"{x:,.3f}" for x in row), sep=" | ", flush=True
                )
