"""Bounds and proofs, for docs/performance.md. The instances come from ``qaptain fetch qaplib``.

    python benchmarks/bounds.py certify SECONDS PATTERN
    python benchmarks/bounds.py exact SECONDS PATTERN

PATTERN picks instances of the catalog by name. ``certify`` fails if a bound passes a known cost.
"""

import re
import sys

import qaptain
from qaptain.tables.benchmarks.catalog import catalog


def instances(pattern):
    for each in sorted(catalog().values(), key=lambda each: each.size):
        if each.best_known is not None and re.fullmatch(pattern, each.name):
            yield each, qaptain.read(each.name)


def certify(seconds, pattern):
    print("| instance | % below the best known: plain | certified | s |\n|---|--:|--:|--:|")
    for each, problem in instances(pattern):
        plain = qaptain.solve(problem, time_limit=min(seconds / 4, 1), seed=1, workers=2)
        found = qaptain.solve(problem, start=plain, iterations=0, workers=2, certify=seconds)
        bounds = [x.lower_bound or 0 for x in (plain, found)]
        assert max(bounds) <= each.best_known, each.name
        gaps = (f"{100 * (1 - bound / (each.best_known or 1)):.2f} |" for bound in bounds)
        print(f"| {each.name} |", *gaps, f"{found.certify_time:.1f} |", flush=True)


def exact(seconds, pattern):
    print("| instance | cost | bound | s |\n|---|--:|--:|--:|")
    for each, problem in instances(pattern):
        found = qaptain.solve(problem, method="exact", time_limit=seconds, seed=1, workers=2)
        assert found.lower_bound <= each.best_known <= found.cost, each.name
        print(
            f"| {each.name} | {found.cost} | {found.lower_bound} | {found.runtime:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    {"certify": certify, "exact": exact}[sys.argv[1]](float(sys.argv[2]), sys.argv[3])
