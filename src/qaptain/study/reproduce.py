"""Rerunning the paper: Tables 2 and 4, Figures 4 to 7, and the two ablations."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, counted
from qaptain.core.system.atomic_files import write_file
from qaptain.kinds.assignment.kernels.operators import MUTATIONS
from qaptain.report.spreadsheets import format_csv
from qaptain.report.tables import Table
from qaptain.study import paper_results
from qaptain.study.compare import Study, plan
from qaptain.study.scores import Scored, score
from qaptain.study.summary import mean, overlaid_fronts, write_chart
from qaptain.study.trials import Conditions, Solver, StudyInstance
from qaptain.tables.benchmarks.catalog import instance_folder, locate

# The paper's methods run for their default iterations. These others get one second each.
_TIMED = "drezner-ga", "hybrid-ga", "forage"
_MUTATED = ["bfo", *(f"bfo,mutation={mutation}" for mutation in MUTATIONS[1:])]
_ABLATED = [f"{method},tabu_moves=0" for method in _MUTATED]


def reproduce(study: Study, runs: int, references: Path | None) -> list[Table]:
    """Run what is missing, write the tables and figures, and return the tables."""
    singles, fronts = _instances(references)
    trials, seeds = [], range(1, runs + 1)
    for instances, methods in (
        (singles, ["classic-bfo", *_MUTATED, *_ABLATED, *_TIMED]),
        (fronts, [*paper_results.TABLE_4_METHODS, "forage"]),
    ):
        for method in methods:
            conditions = Conditions(stop_at_best_known=True)
            conditions = replace(conditions, time_limit=1.0) if method in _TIMED else conditions
            trials += plan(instances, [Solver.of_method(method)], seeds, conditions)
    done = study.run(trials)
    one = score(singles, [run for run in done if run[0].instance in paper_results.TABLE_2])
    several = score(fronts, [run for run in done if run[0].instance in paper_results.TABLE_4])
    tables = {
        "table2": _table_2(one, runs),
        "mutations": _mutations(one),
        "table4": _table_4(several, runs),
        "spread": _spread(several, runs),
        "indicators": _indicators(several),
    }
    for name, table in tables.items():
        write_file(study.folder / f"{name}.csv", format_csv([table.headings, *table.rows]))
    pictures = []
    for number, name in paper_results.FIGURES.items():
        each = next(each for each in several if each.instance.name == name)
        chart = overlaid_fronts(each, f"Figure {number}: {name}, pooled over the runs")
        if write_chart(study.folder / f"figure{number}.png", chart):
            pictures.append(f"![Figure {number}](figure{number}.png)\n")
    write_file(
        study.folder / "README.md",
        "\n".join([*(table.markdown() for table in tables.values()), *pictures]),
    )
    return list(tables.values())


def _instances(references: Path | None) -> tuple[list[StudyInstance], list[StudyInstance]]:
    missing = []
    for name in *paper_results.TABLE_2, *paper_results.TABLE_4:
        try:
            locate(name)
        except InputError:
            missing.append(name)
    if missing:
        raise InputError(
            "Some of the paper's instances are not on this machine. "
            f"Run `qaptain fetch {' '.join(missing)}`, "
            f"or put their .dat files in {instance_folder()} or in a folder that "
            "QAPTAIN_DATA names."
        )
    singles, fronts = (
        [replace(StudyInstance.open(name, references), name=name) for name in table]
        for table in (paper_results.TABLE_2, paper_results.TABLE_4)
    )
    return singles, fronts


def _best(each: Scored, method: str) -> Any:
    return min(each.values(method, "cost").tolist(), default=None)


def _table_2(scored: Sequence[Scored], runs: int) -> Table:
    rows = []
    for each in scored:
        optimum, original = paper_results.TABLE_2[each.instance.name]
        hits = int(each.values("bfo", "hit").sum())
        ours = [_best(each, method) for method in ("classic-bfo", "bfo", *_TIMED)]
        rows.append(
            [each.instance.name, optimum, original, ours[0], optimum, ours[1], hits, *ours[2:]]
        )
    headings = [
        "instance",
        "optimum",
        "classic-bfo (paper)",
        "classic-bfo",
        "bfo (paper)",
        "bfo",
        "bfo hits",
        *_TIMED,
    ]
    note = "Of the genetic algorithms, the paper quotes Ji's as optimal on esc32e, esc32f, lipa50b."
    return Table(f"Table 2: the best cost of {counted(runs, 'run')}", headings, rows, note)


def _mutations(scored: Sequence[Scored]) -> Table:
    rows = []
    for methods, tabu in (_MUTATED, "yes"), (_ABLATED, "no"):
        for mutation, method in zip(MUTATIONS, methods, strict=True):
            hits = [each.values(method, "hit") for each in scored]
            gaps = [gap for each in scored for gap in each.values(method, "gap")]
            solved = sum(bool(hit.any()) for hit in hits)
            rows.append(
                [mutation, tabu, mean(gaps), mean([x for hit in hits for x in hit]), solved]
            )
    headings = [
        "mutation",
        "tabu search",
        "mean gap %",
        "hit rate",
        f"instances solved, of {len(scored)}",
    ]
    return Table("The three mutations of bfo, with and without tabu search", headings, rows)


def _table_4(scored: Sequence[Scored], runs: int) -> Table:
    rows = []
    for each in scored:
        row: list[Any] = [each.instance.name]
        for method, theirs in zip(
            paper_results.TABLE_4_METHODS, paper_results.TABLE_4[each.instance.name], strict=True
        ):
            row += [theirs, mean(each.values(method, "gd"))]
        rows.append([*row, mean(each.values("forage", "gd")), each.origin])
    pairs = (
        heading
        for method in paper_results.TABLE_4_METHODS
        for heading in (f"{method} (paper)", method)
    )
    note = "Pooled: no exact front exists and none was given, so it is the best of all runs here."
    pooled = any(each.origin == "pooled" for each in scored)
    return Table(
        f"Table 4: mean GD over {counted(runs, 'run')}",
        ["instance", *pairs, "forage", "reference"],
        rows,
        note * pooled,
    )


def _spread(scored: Sequence[Scored], runs: int) -> Table:
    rows = []
    for each in scored:
        shares, distances = each.values("mobfo", "share"), each.values("mobfo", "gd")
        if len(shares):
            counts = [int(np.sum(shares == 1)), shares.min(), int(np.sum(distances == 0))]
            rows.append([each.instance.name, *counts, np.median(distances), distances.max()])
    headings = [
        "instance",
        "whole fronts",
        "least share",
        "runs with GD 0",
        "median GD",
        "worst GD",
    ]
    return Table(f"The spread of mobfo over {counted(runs, 'run')}", headings, rows)


def _indicators(scored: Sequence[Scored]) -> Table:
    rows = []
    for size in "KC10", "KC20":
        group = [each for each in scored if each.instance.name.startswith(size)]
        for method in group[0].scores:
            measures = (
                mean([x for each in group for x in each.values(method, measure)])
                for measure in ("igd_plus", "hypervolume_ratio", "share")
            )
            seconds = mean(
                [run.runtime for each in group for run in each.outcomes[method].values()]
            )
            rows.append([size, method, *measures, seconds])
    headings = ["instances", "method", "IGD+", "hypervolume ratio", "share of reference", "seconds"]
    return Table(
        "The same runs by other indicators", headings, rows, "One lucky point scores a GD of 0."
    )
