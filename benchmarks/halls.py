"""The benchmarks of docs/performance.md for floors with aisles.

    python benchmarks/halls.py trials FOLDER
    python benchmarks/halls.py moves FOLDER
    python benchmarks/halls.py shapes
    python benchmarks/halls.py growth

FOLDER holds halls as JSON, a reference layout of each, and their costs in trial.csv.
"""

import csv
import json
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np

import qaptain

SEEDS = range(1, 6)


def stated(folder):
    for row in csv.DictReader((Path(folder) / "trial.csv").open()):
        given = json.loads((Path(folder) / f"{row['name']}.json").read_text())
        yield row["name"], given, float(row["trial"])


def runs(problem, seconds, **more):
    return [qaptain.solve(problem, time_limit=seconds, seed=seed, **more) for seed in SEEDS]


def first_valid(found):
    return f"{max(x.history[0][0] for x in found):.2f}"


def trials(folder):
    print("| hall | aisles | median over the reference | worst | slowest first valid, s |")
    for name, given, reference in stated(folder):
        for aisles, changes in ("given", {}), ("added", {"aisles": None, "aisle_width": 4}):
            found = runs(qaptain.FloorProblem(**given | changes), 20)
            ratios = [x.cost / reference for x in found]
            figures = f"{median(ratios):.3f} | {max(ratios):.3f} | {first_valid(found)}"
            print(f"| {name} | {aisles} | {figures} |", flush=True)


def moves(folder):
    """Today's plan is the reference layout, after the flows have been dealt to other shops."""
    print("| hall | limit | median saving | least | most moved | others exactly in place |")
    for name, given, _ in list(stated(folder))[1::2]:
        path = Path(folder) / f"{name}-trial.csv"
        today = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 5))
        order = np.r_[np.random.default_rng(0).permutation(len(today) - 2), -2, -1]
        given["flow"] = np.array(given["flow"])[order][:, order]
        for fee, most in (None, 4), (None, 8), (2000, None):
            problem = qaptain.FloorProblem(**given, move_costs=fee)
            found = runs(problem, 10, start=today, max_moved=most)
            savings = [x.saving / x.start_cost for x in found]
            exact = all((x.rectangles != today).any(axis=1).sum() == len(x.moved) for x in found)
            figures = (
                f"{median(savings):.1%} | {min(savings):.1%} | {max(len(x.moved) for x in found)}"
            )
            print(f"| {name} | {most or f'{fee} a move'} | {figures} | {exact} |", flush=True)


def generated(n, width, height, share, machines=0, **more):
    """Fill a share of the free floor. The flows are those of products with a few steps each."""
    rng, flow = np.random.default_rng(n), np.zeros((n, n))
    for _ in range(n // 3):
        steps = rng.choice(n, rng.integers(3, 8), replace=False)
        flow[steps[:-1], steps[1:]] += rng.integers(5, 60)
    free = qaptain.FloorProblem([[0]], [1], width, height, **more).building.free_area
    areas = 3 ** rng.random(n)
    areas *= share * free / areas.sum()
    sides = {i: ((1.5 * areas[i]) ** 0.5, (areas[i] / 1.5) ** 0.5) for i in range(machines)}
    return qaptain.FloorProblem(flow, areas, width, height, max_aspect=3, dimensions=sides, **more)


def shapes():
    u, court = {"blocked": [(30, 26, 30, 34)]}, {"blocked": [(28, 28, 34, 14)]}
    u_aisles = [(13, 11, 64, 4), (13, 11, 4, 49), (73, 11, 4, 49)]
    ring = [(12, 12, 66, 4), (12, 54, 66, 4), (12, 12, 4, 46), (74, 12, 4, 46)]
    h_aisles = [(0, 12, 80, 4), (0, 40, 80, 4), (24, 12, 4, 32)]
    pillars = [(x, y) for x in range(10, 80, 10) for y in range(8, 56, 8)]
    problems = {
        "a U": generated(28, 90, 60, 0.9, aisles=u_aisles, **u),
        "a U, 97% full": generated(28, 90, 60, 0.97, aisles=u_aisles, **u),
        "a U, added aisles": generated(28, 90, 60, 0.76, aisle_width=4, **u),
        "a courtyard": generated(30, 90, 70, 0.9, aisles=ring, **court),
        "a courtyard, added aisles": generated(30, 90, 70, 0.76, aisle_width=4, **court),
        "pillars, added aisles": generated(25, 80, 56, 0.76, aisle_width=3, pillars=pillars),
        "12 machines among 30": generated(30, 80, 56, 0.8, 12, aisles=h_aisles),
    }
    print("| hall | worst over best seed | slowest first valid, s |")
    for name, problem in problems.items():
        found = runs(problem, 5)
        costs = [x.cost for x in found]
        print(f"| {name} | {max(costs) / min(costs):.3f} | {first_valid(found)} |", flush=True)


def grown(n, added):
    rows = round((n / 9) ** 0.5)
    width, height = round(7 * n / rows) + 8, 28 * rows
    aisles = [(0, 12 + 28 * k, width, 4) for k in range(rows)]
    aisles += [(x, 12, 4, height - 24) for x in (width // 4, 3 * width // 4)]
    own = {"share": 0.74, "aisle_width": 4} if added else {"share": 0.9, "aisles": aisles}
    found = qaptain.solve(generated(n, width, height, **own), time_limit=10, seed=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    figures = f"{first_valid([found])} | {found.moves:,} | {peak:,.0f}"
    return f"| {n} | {'added' if added else 'given'} | {figures} |"


def growth():
    print("| departments | aisles | first valid layout, s | moves in 10 s | peak MB |")
    for added in False, True:
        for n in 50, 150, 500:
            with ProcessPoolExecutor(1) as process:  # so that each has a peak of its own
                print(process.submit(grown, n, added).result(), flush=True)


if __name__ == "__main__":
    {call.__name__: call for call in (trials, moves, shapes, growth)}[sys.argv[1]](*sys.argv[2:])
