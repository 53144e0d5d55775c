"""The default method beside qaptain's other methods, for docs/performance.md.

    python benchmarks/rivals.py one [FAMILY...]     one objective, under each condition
    python benchmarks/rivals.py several             the same for a sample with two objectives
    python benchmarks/rivals.py orders              few moves on large problems

All run on one core, with equal time limits. Every method gets one short run. Where another then
beats the default, the two run again for longer, with more seeds, and a loss is printed.
"""

import sys
from functools import partial
from statistics import mean

import numpy as np
from families import FAMILIES, grid, ingredients, walking

import qaptain
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE
from qaptain.study.indicators import hypervolume

MOVING = {"few": 0.1, "some": 0.3, "most": 0.7}  # the share of facilities that may move
CONDITIONS = "none", "pins", "bans", "capacities", "spare", "placement", "fees", "start", *MOVING


def case(name, condition, objectives=1):
    """Return a problem of a family with one more condition, and the arguments of its search."""
    flow, distance, options = ingredients(name, seed=7)
    rng, n, search = np.random.default_rng(7), len(flow), {}
    flows = [flow, ingredients(name, seed=8)[0]][:objectives]
    plain = qaptain.Problem(flow, distance, **options)
    valid = qaptain.solve(plain, method="tabu", iterations=1, seed=1)
    start, typical = valid.assignment, abs(valid.cost) / n
    if condition == "pins":
        options["fixed"] = {i: start[i] for i in range(0, n, 5)}
    elif condition == "bans":
        bans = rng.random((n, len(distance))) < 0.3
        bans[np.arange(n), start] = False
        options["forbidden"] = [*options.get("forbidden", []), *np.argwhere(bans).tolist()]
    elif condition == "capacities":
        options["capacities"] = options.get("capacities", 1) + (np.arange(len(distance)) % 4 == 0)
    elif condition == "spare":
        kept = 2 * n // 3
        flows = [each[:kept, :kept] for each in flows]
        if "forbidden" in options:
            options["forbidden"] = [ban for ban in options["forbidden"] if ban[0] < kept]
        if "placement_cost" in options:
            options["placement_cost"] = options["placement_cost"][:kept]
    elif condition == "placement":
        options["placement_cost"] = typical * rng.random((n, len(distance)))
    elif condition == "fees":
        options["move_costs"], search["start"] = typical / 3, start
    elif condition == "start":
        search["start"] = qaptain.solve(plain, method="tabu", iterations=20 * n, seed=1).assignment
    elif condition in MOVING:
        search = {"start": start, "max_moved": int(MOVING[condition] * n)}
    return qaptain.Problem(flows if objectives > 1 else flows[0], distance, **options), search


def costs(problem, search, methods, seconds, seeds):
    """Return each method's mean cost, where lower is better."""
    run = partial(qaptain.solve, problem, time_limit=seconds, workers=1, **search)
    found = [[run(method=method, seed=seed) for seed in seeds] for method in methods]
    return [mean(-x.cost if x.maximizing else x.cost for x in runs) for runs in found]


def volumes(problem, search, methods, seconds, seeds):
    """Return minus each method's mean hypervolume, on the scale of all their points."""
    run = partial(qaptain.solve_pareto, problem, time_limit=seconds, workers=1, **search)
    found = [[run(method=method, seed=seed).costs for seed in seeds] for method in methods]
    points = np.concatenate([front for fronts in found for front in fronts])
    low, span = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-300)
    return [-mean(hypervolume((x - low) / span) for x in fronts) for fronts in found]


def compare(names, methods, measure, objectives, seconds):
    rivals, losses = [name for name in methods if name != "forage"], 0
    for name in names:
        for condition in CONDITIONS:
            score = partial(measure, *case(name, condition, objectives))
            ours, *theirs = score(["forage", *rivals], seconds, [0])
            ahead = [x for x, cost in zip(rivals, theirs, strict=True) if excess(ours, cost) > 1e-7]
            if ahead:
                ours, *theirs = score(["forage", *ahead], 4 * seconds, range(1, 5))
                if (gap := excess(ours, min(theirs))) > 1e-7:
                    losses += 1
                    print(f"{name}, {condition}: {gap:.3f}% behind {ahead[np.argmin(theirs)]}")
    print(f"behind in {losses} of {len(names) * len(CONDITIONS)}")


def excess(ours, theirs):
    return 100 * (ours - theirs) / (abs(theirs) or 1)


def one(*names):
    compare(names or FAMILIES, SINGLE, costs, 1, 0.05)


def several(*names):
    compare(names or ("keyboard", "one_way", "banned"), SEVERAL, volumes, 2, 0.1)


def orders():
    """Print the default's saving over tabu search's. Flows count the pairs in skewed baskets."""
    for rows, columns, most in (15, 20, 20), (30, 50, 100):
        rng, n = np.random.default_rng(0), rows * columns
        flow, use = np.zeros((n, n), int), rng.permutation(np.arange(1, n + 1) ** -0.9)
        for size in rng.integers(2, 8, 20 * n):
            basket = np.unique(rng.choice(n, size, p=use / use.sum()))
            flow[np.ix_(basket, basket)] += 1
        problem = qaptain.Problem(np.triu(flow, 1), walking(grid(rows, columns)))
        search = {"start": rng.permutation(n), "max_moved": most}
        before = problem.cost(search["start"])
        ours, tabu = costs(problem, search, ["forage", "tabu"], 2, range(3))
        print(f"| {n} | {most} | {(before - ours) / (before - tabu):.3f} |")


if __name__ == "__main__":
    {"one": one, "several": several, "orders": orders}[sys.argv[1]](*sys.argv[2:])
