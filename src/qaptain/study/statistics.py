"""Ranks, and paired tests between methods."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from qaptain.core.arrays import Array
from qaptain.study.scores import Scored

FEWEST_INSTANCES = 6
"""With fewer, no signed-rank test over instances can reach p < 0.05, so runs are paired."""


class PairedTest(NamedTuple):
    """Two methods over the same pairs. ``p`` is after Holm's correction."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p: float


def losses(scored: Sequence[Scored], by_run: bool) -> Array:
    """Return a column for each method, and a row for each instance or each of its seeds.

    Lower is better: the gap, or the hypervolume that is missing. A failure is infinite.
    """
    rows: list[list[float]] = []
    for each in scored:
        measure, sign = ("hypervolume_ratio", -1) if each.instance.several else ("gap", 1)
        seeds = sorted({seed for runs in each.scores.values() for seed in runs})
        table = [
            [
                sign * runs[seed][measure] if seed in runs else np.inf
                for runs in each.scores.values()
            ]
            for seed in seeds
        ]
        rows += table if by_run or not table else [np.mean(table, axis=0).tolist()]
    return np.array(rows).reshape(-1, len(scored[0].scores)).round(12)


def mean_ranks(table: Array) -> Array:
    """Return each column's mean rank, from 1 for the best."""
    return (
        stats.rankdata(table, axis=1).mean(axis=0)
        if len(table)
        else np.full(table.shape[1], np.nan)
    )


def paired_tests(methods: Sequence[str], table: Array) -> list[PairedTest]:
    """Put each pair of methods to Wilcoxon's two-sided signed-rank test."""
    finite = np.isfinite(table)
    table = np.where(finite, table, 3 * np.abs(table[finite]).max(initial=0) + 1)
    found = []
    for i, j in itertools.combinations(range(len(methods)), 2):
        lead = table[:, j] - table[:, i]
        p = float(stats.wilcoxon(lead[lead != 0]).pvalue) if np.count_nonzero(lead) > 1 else 1.0
        wins, ties, defeats = (int(np.sum(np.sign(lead) == sign)) for sign in (1, 0, -1))
        found.append(PairedTest(methods[i], methods[j], wins, ties, defeats, p))
    corrected = holm([test.p for test in found])
    return [test._replace(p=p) for test, p in zip(found, corrected, strict=True)]


def holm(p_values: Sequence[float]) -> list[float]:
    """Correct p-values for the number of tests, by Holm's step-down rule."""
    order = np.argsort(p_values)
    raised = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(raised, 1)[np.argsort(order)].tolist()
