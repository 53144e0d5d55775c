"""The default method beside tabu search under a limit on moves, for docs/performance.md.

    python benchmarks/few_moves.py orders
    python benchmarks/few_moves.py families

Both run on one core, from a random start. A figure is the default's saving over tabu search's.
"""

import sys
from statistics import mean

import numpy as np
from families import FAMILIES, family, grid, walking

import qaptain


def ratio(problem, start, most, seconds, seeds):
    limits = {"start": start, "max_moved": most, "time_limit": seconds, "workers": 1}
    ours, tabu = (
        mean(qaptain.solve(problem, method=name, seed=seed, **limits).saving for seed in seeds)
        for name in ("forage", "tabu")
    )
    return ours / tabu


def orders():
    """Flows count the pairs in baskets, of which a few items are in most."""
    for rows, columns, most in (15, 20, 20), (30, 50, 100):
        rng, n = np.random.default_rng(0), rows * columns
        flow, use = np.zeros((n, n), int), rng.permutation(np.arange(1, n + 1) ** -0.9)
        for size in rng.integers(2, 8, 20 * n):
            basket = np.unique(rng.choice(n, size, p=use / use.sum()))
            flow[np.ix_(basket, basket)] += 1
        problem = qaptain.Problem(np.triu(flow, 1), walking(grid(rows, columns)))
        print(f"| {n} | {most} | {ratio(problem, rng.permutation(n), most, 2, range(3)):.3f} |")


def families():
    ratios = {}
    for name in FAMILIES:
        problem = family(name, seed=1)
        start = qaptain.solve(problem, method="tabu", iterations=1, seed=1).assignment
        for share in 0.1, 0.3, 0.7:
            ratios[name, share] = ratio(problem, start, int(share * len(start)), 0.5, range(2))
    print(f"mean {mean(ratios.values()):.4f} over {len(ratios)}")
    print("behind:", {case: round(x, 4) for case, x in ratios.items() if x < 1 - 1e-9})


if __name__ == "__main__":
    {"orders": orders, "families": families}[sys.argv[1]]()
