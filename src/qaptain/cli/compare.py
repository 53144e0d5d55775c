"""``qaptain compare``."""

import contextlib
import logging
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qaptain.cli.common.options import Cluster, Jobs, Json, References, Runs, option
from qaptain.cli.common.terminal import INTERRUPTED, notes_on_stderr, progress_bar, say_table, tell
from qaptain.core.errors import InputError, quoted
from qaptain.core.given.flag_values import Texts, pairs

if TYPE_CHECKING:
    from qaptain.study.trials import Solver


def compare(
    names: Annotated[
        list[str],
        typer.Argument(metavar="INSTANCE...", help="Files, or names of instances or suites."),
    ],
    method: Annotated[
        Texts, option("Such as bfo, bfo,mutation=block or mine.py:Mine. May repeat.", "NAME")
    ] = None,
    command: Annotated[
        Texts,
        option(
            "A program, as 'NAME=PROGRAM {instance} {time_limit} {seed}'. May repeat.", "TEMPLATE"
        ),
    ] = None,
    settings: Annotated[
        Texts, option("Set a parameter of each method that has it.", "NAME=VALUE", "--set")
    ] = None,
    runs: Runs = 5,
    time_limit: Annotated[
        float | None,
        option("For each run. With no limit given, 2.", "SECONDS", "--time-limit", "-t"),
    ] = None,
    iterations: Annotated[int | None, option("Rounds of each method's outer loop.", "N")] = None,
    output: Annotated[str, option("The study's folder.", "FOLDER", "-o", "--output")] = "study",
    seed: Annotated[int, option("The first seed.", "N", min=0)] = 1,
    workers: Annotated[int, option("Threads for each run.", "N", min=1)] = 1,
    jobs: Jobs = None,
    renumber: Annotated[
        bool,
        option("Renumber facilities and locations at random for each seed.", None, "--renumber"),
    ] = False,
    stop_at_best_known: Annotated[
        bool,
        option("Give each method the best-known cost as its target.", None, "--stop-at-best-known"),
    ] = False,
    reference: References = None,
    timeout: Annotated[
        float | None,
        option("When a run counts as hung: by default 1.5 limits and 10 s.", "SECONDS", min=0.001),
    ] = None,
    retry_failed: Annotated[
        bool, option("Run again what failed or hung.", None, "--retry-failed")
    ] = False,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Compare methods at equal time. A repeated command runs only what is missing."""
    from qaptain.report.json_results import format_json
    from qaptain.study.compare import Study, keep_records, plan
    from qaptain.study.run_store import FORMAT
    from qaptain.study.scores import score
    from qaptain.study.summary import write_summary
    from qaptain.study.trials import Conditions, Solver, StudyInstance
    from qaptain.tables.benchmarks.catalog import expanded

    folder, references = Path(output), Path(reference) if reference else None
    with notes_on_stderr(logging.WARNING):
        instances = [
            StudyInstance.open(name, references) for name in dict.fromkeys(expanded(names))
        ]
    methods = [Solver.of_method(text) for text in method or ([] if command else ["forage"])]
    solvers = _with_settings(methods, pairs(settings, "--set"), instances[0].several)
    solvers += map(Solver.of_command, command or ())
    limit = 2.0 if time_limit is None and iterations is None else time_limit
    conditions = Conditions(limit, iterations, workers, renumber, stop_at_best_known)
    trials = plan(instances, solvers, range(seed, seed + runs), conditions, timeout)
    with watching_runs(folder) as watch:
        done = Study(folder, jobs, cluster, retry_failed, watch).run(trials)
    keep_records(folder, instances, done)
    tables = write_summary(folder, score(instances, done))
    if as_json:
        listed = [
            {"title": t.title, "rows": [dict(zip(t.headings, row, strict=True)) for row in t.rows]}
            for t in tables
        ]
        sys.stdout.write(format_json({"format": FORMAT, "tables": listed}))
    for table in () if as_json else tables:
        say_table(table, titled=True)
    tell(f"\nThe runs, tables and charts are in {folder}")


def _with_settings(
    methods: list["Solver"], settings: dict[str, str], several: bool
) -> list["Solver"]:
    for name, value in settings.items():
        takers = [name.replace("-", "_") in each.configured(several).parameters for each in methods]
        if not any(takers):
            raise InputError(f"--set: none of the methods has a parameter {quoted(name)}.")
        methods = [
            replace(
                each, label=f"{each.label},{name}={value}", settings={**each.settings, name: value}
            )
            if takes and name not in each.settings
            else each
            for each, takes in zip(methods, takers, strict=True)
        ]
    return methods


@contextlib.contextmanager
def watching_runs(folder: Path) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that shows how many runs are done."""
    with progress_bar("Running") as update:
        first = True

        def watch(done: int, total: int) -> None:
            nonlocal first
            if first:
                tell(f"{total - done:,} of {total:,} runs to do.")
            first = False
            update(done / total, f"{done:,} of {total:,} runs")

        try:
            yield watch
        except KeyboardInterrupt:
            tell(f"Interrupted. The runs that ended are in {folder}: repeat the command to go on.")
            raise typer.Exit(INTERRUPTED) from None
