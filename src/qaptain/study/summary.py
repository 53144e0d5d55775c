"""A comparison's tables and charts."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.system.atomic_files import write_file
from qaptain.report.chart_style import rendered
from qaptain.report.comparison_charts import convergence_chart, fronts_chart
from qaptain.report.renderer import RendererError
from qaptain.report.spreadsheets import format_csv
from qaptain.report.tables import Table
from qaptain.study.scores import Scored, pooled, shortfall
from qaptain.study.statistics import FEWEST_INSTANCES, losses, mean_ranks, paired_tests

log = logging.getLogger("qaptain")
_FRONT_MEASURES = {
    "hypervolume ratio": "hypervolume_ratio",
    "share of reference": "share",
    "GD": "gd",
    "IGD+": "igd_plus",
    "epsilon": "epsilon",
    "points": "points",
}


def mean(values: Any) -> float | None:
    """Return the mean, or None if there is nothing to take it of."""
    return float(np.mean(values)) if len(values) else None


def tables(scored: Sequence[Scored]) -> list[Table]:
    """Sum up instances of one kind: by instance, by method, and by pair of methods."""
    several, methods = scored[0].instance.several, list(scored[0].scores)
    main, word = ("hypervolume_ratio", "hypervolume ratio") if several else ("gap", "gap %")
    others = [*_FRONT_MEASURES][1:] if several else ["best cost", "hit rate", "median s to target"]
    rows = []
    for each in scored:
        for method in methods:
            values = each.values(method, main)
            spread = float(values.std(ddof=1)) if len(values) > 1 else None
            counts = len(values), each.failures[method]
            rows.append(
                [each.instance.name, method, *counts, mean(values), spread, *_details(each, method)]
            )
    pooled_names = ", ".join(each.instance.name for each in scored if each.origin == "pooled")
    note = f"Measured against the pooled runs, as nothing better is known: {pooled_names}." * bool(
        pooled_names
    )
    found = [
        Table(
            "By instance", ["instance", "method", "runs", "failed", word, "sd", *others], rows, note
        )
    ]

    extra, heading = ("share", "share of reference") if several else ("hit", "hit rate")
    overall = [
        [
            method,
            *(
                mean(
                    [each.values(method, measure).mean() for each in scored if each.scores[method]]
                )
                for measure in (main, extra)
            ),
            float(rank),
            sum(each.failures[method] for each in scored),
        ]
        for method, rank in zip(methods, mean_ranks(losses(scored, by_run=False)), strict=True)
    ]
    found.append(Table("By method", ["method", word, heading, "mean rank", "failed"], overall))
    if len(methods) > 1:
        by_run = len(scored) < FEWEST_INSTANCES
        pairs = "runs of one instance and seed" if by_run else "the means of each instance"
        note = f"Wilcoxon signed-rank test on {word}, pairing {pairs}, with Holm's correction."
        results = paired_tests(methods, losses(scored, by_run))
        found.append(
            Table(
                "Paired tests", ["method", "against", "wins", "ties", "losses", "p"], results, note
            )
        )
    return found


def _details(each: Scored, method: str) -> list[Any]:
    if each.instance.several:
        return [mean(each.values(method, measure)) for measure in [*_FRONT_MEASURES.values()][1:]]
    if not each.scores[method]:
        return [None] * 3
    best = each.values(method, "cost").tolist()[each.values(method, "gap").argmin()]
    seconds = float(np.median(each.values(method, "time_to_target")))
    return [best, mean(each.values(method, "hit")), seconds if seconds < np.inf else None]


def convergence(each: Scored) -> dict[str, Array]:
    """Return each method's mean gap over time, from when all of its runs have an answer."""
    curves = {}
    for method, runs in each.outcomes.items():
        histories = [outcome.history for outcome in runs.values() if len(outcome.history)]
        if histories:
            first = max(*(history[0, 0] for history in histories), 1e-4)
            last = max(first, *(outcome.runtime or 0 for outcome in runs.values()))
            times = np.geomspace(first, last, 50).clip(first, last)
            costs = np.mean(
                [h[np.searchsorted(h[:, 0], times, "right") - 1, 1] for h in histories], axis=0
            )
            curves[method] = np.c_[times, shortfall(each.instance, costs, each.standard)]
    return curves


def overlaid_fronts(each: Scored, title: str) -> Any:
    """Draw each method's front, pooled over its runs."""
    fronts = {
        method: pooled(each.instance, [outcome.costs for outcome in runs.values()])
        for method, runs in each.outcomes.items()
        if runs
    }
    reference = None if each.origin == "pooled" else each.standard
    return fronts_chart(fronts, reference, each.instance.problem.objectives, title)


def write_summary(folder: Path, scored: Sequence[Scored]) -> list[Table]:
    """Write summary.md, a CSV file for each kind of instance, and a chart for each instance."""
    found = []
    for several, name in (False, "summary.csv"), (True, "fronts.csv"):
        if kind := [each for each in scored if each.instance.several == several]:
            found += (own := tables(kind))
            write_file(folder / name, format_csv([own[0].headings, *own[0].rows]))
    write_file(folder / "summary.md", "\n".join(table.markdown() for table in found))
    for each in scored:
        if any(each.outcomes.values()):
            name, several = each.instance.name, each.instance.several
            chart = (
                overlaid_fronts(each, name)
                if several
                else convergence_chart(convergence(each), name)
            )
            write_chart(folder / f"{'front' if several else 'convergence'}-{name}.png", chart)
    return found


def write_chart(path: Path, chart: Any) -> bool:
    """Write a picture, and tell whether that worked. Its failure must not cost the tables."""
    try:
        write_file(path, rendered(chart, path.suffix))
    except RendererError as error:
        log.warning("%s could not be drawn: %s. Repeat the command elsewhere.", path, error)
        return False
    return True
