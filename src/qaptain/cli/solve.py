"""``qaptain solve``."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.cli.options import (
    Certify,
    Cluster,
    Json,
    Outputs,
    PickOptions,
    ProblemOptions,
    Texts,
    grouped,
    number,
    option,
    pairs,
    weights_of,
)
from qaptain.cli.terminal import INTERRUPTED, progress_bar
from qaptain.cli.warm import compiling_beside
from qaptain.core.errors import InputError, counted
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE

if TYPE_CHECKING:
    from qaptain.api.results import Front, Solution
    from qaptain.engine.loop.progress import Progress
    from qaptain.kinds.assignment.model.problem import Problem
    from qaptain.kinds.rectangles.model import RectangleProblem
    from qaptain.tables.benchmarks.catalog import Instance

_METHODS = f"One objective: {', '.join(SINGLE)}. Several: {', '.join(SEVERAL)}."


@grouped
def solve(
    *,
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="PROBLEM",
            help="A workbook, a .dat or .json file, or a benchmark instance's name.",
        ),
    ] = None,
    output: Outputs = None,
    as_json: Json = False,
    stated: ProblemOptions,
    start: Annotated[
        str | None, option("Today's layout, or an earlier result, to improve on.", "FILE")
    ] = None,
    max_moved: Annotated[
        int | None, option("Move at most this many facilities from the start.", "K")
    ] = None,
    time_limit: Annotated[
        float | None,
        option("With no limit, the search stops by itself.", "SECONDS", "--time-limit", "-t"),
    ] = None,
    iterations: Annotated[int | None, option("Rounds of the method's outer loop.", "N")] = None,
    target: Annotated[str | None, option("Stop at a cost this good.", "COST")] = None,
    seed: Annotated[int | None, option("By default one is drawn and reported.", "N")] = None,
    workers: Annotated[
        int | None, option("Threads. By default forage takes every core.", "N")
    ] = None,
    method: Annotated[str, option(_METHODS, "NAME")] = "forage",
    settings: Annotated[
        Texts, option("Set one of the method's parameters. May repeat.", "NAME=VALUE", "--set")
    ] = None,
    weights: Annotated[
        str | None, option("Solve one weighted sum of the objectives, such as 2,1.", "W,W")
    ] = None,
    picking: PickOptions,
    max_points: Annotated[
        int | None, option("Thin a front past this size (default 250,000).", "N")
    ] = None,
    checkpoint: Annotated[
        str | None, option("Save the search here, and resume from it.", "FILE")
    ] = None,
    cluster: Cluster = None,
    certify: Certify = None,
) -> None:
    """Find the best layout, or the best trade-offs between several flows."""
    from qaptain.cli.result_output import check_outputs, save_all, show
    from qaptain.core.results import Front
    from qaptain.kinds.assignment.methods import find_method
    from qaptain.kinds.rectangles.model import RectangleProblem
    from qaptain.tables.cells.read_log import recording

    check_outputs(output or [], None, [file, checkpoint, *stated.inputs()])
    problem = stated.read(file)
    several = len(problem.objectives) > 1 and weights is None
    rectangles = isinstance(problem, RectangleProblem)
    check_outputs(output or [], several, [], rectangles)
    if rectangles and max_moved is not None:
        raise InputError("--max-moved cannot be used with a floor or rows. Leave it out.")
    picking.checked(problem.objectives if several else ("cost",))
    for flag, value in ("--target", target), ("--certify", certify):
        if several and value is not None:
            raise InputError(f"{flag} is for one objective. Add --weights for one weighted sum.")
    with recording() as lines:
        starts = _read_starts(start, file, problem, stated)
    stated.check_start(starts is not None)
    problem.readings += tuple(lines)
    own = (
        {"max_points": max_points}
        if several
        else {
            "weights": weights_of(weights, "--weights"),
            "target": None if target is None else number(target, "--target"),
            "certify": certify,
        }
    )
    result = search(
        problem,
        several,
        method=find_method(method, several).configured(**pairs(settings, "--set")),
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        start=starts,
        max_moved=max_moved,
        checkpoint=checkpoint,
        cluster=cluster,
        **own,
    )
    choice = None
    try:
        if isinstance(result, Front):
            choice = picking.pick(result)
    finally:  # limits that no point meets must not cost the search, and nor must a closed pipe
        try:
            show(result, choice, None if weights else known_instance(file, stated), as_json)
        finally:
            save_all(result, output or [], choice)
    if result.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _read_starts(
    start: str | None,
    file: str | None,
    problem: "Problem | RectangleProblem",
    stated: ProblemOptions,
) -> Any:
    """Return the layouts that are named, or else those of the problem's workbook, or None."""
    from qaptain.kinds.assignment.files.given_layouts import own_start, read_layouts
    from qaptain.kinds.rectangles.given_rectangles import read_starts
    from qaptain.kinds.rectangles.model import RectangleProblem

    if (reference := start or own_start(file)) is None:
        return None
    if isinstance(problem, RectangleProblem):
        return read_starts(reference, problem, stated.decimal, stated.encoding)
    return read_layouts(reference, problem, stated.encoding).assignments


def known_instance(file: str | None, stated: ProblemOptions) -> "Instance | None":
    """Return the catalog's entry, unless a flag has made it another problem."""
    from qaptain.tables.benchmarks.catalog import identify, locate

    plain = (
        replace(stated, decimal=None, encoding=None, exact_names=False, third_matrix=None)
        == ProblemOptions()
    )
    return identify(locate(file)) if file and plain else None


def certifying_status(now: "Progress") -> str:
    """Say how the work on the bound stands."""
    from qaptain.core.results import figure

    bound = "none yet" if now.bound is None else figure(now.bound)
    return f"{now.elapsed:.1f} s  best {figure(now.cost)}  bound {bound}  (Ctrl-C stops)"


def search(
    problem: "Problem | RectangleProblem", several: bool, **options: Any
) -> "Solution | Front":
    """Search, under a progress bar."""
    from qaptain.api import solve as solver
    from qaptain.core.results import figure

    with compiling_beside(), progress_bar("Searching") as update:

        def watch(now: "Progress") -> None:
            if now.certifying:
                update(now.fraction, certifying_status(now), "Certifying")
                return
            best = (
                counted(now.points, "point")
                if several
                else "no valid layout yet"
                if now.cost is None
                else f"best {figure(now.cost)}"
            )
            speed = now.moves / max(now.elapsed, 1e-3)
            update(
                now.fraction, f"{now.elapsed:.1f} s  {best}  {speed:,.0f} moves/s  (Ctrl-C stops)"
            )

        if several:
            return solver.solve_pareto(problem, callback=watch, **options)
        return solver.solve(problem, callback=watch, **options)
