"""``qaptain solve``."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.cli.common.options import (
    Certify,
    Checkpoint,
    Cluster,
    Json,
    Outputs,
    PickOptions,
    ProblemOptions,
    Seed,
    TimeLimit,
    option,
)
from qaptain.cli.common.terminal import INTERRUPTED, progress_bar
from qaptain.core.errors import InputError, counted
from qaptain.core.given.flag_values import Texts, number, pairs, weights_of
from qaptain.kinds import KINDS, kind_of

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Front, Solution
    from qaptain.engine.loop.progress import Progress

_METHODS = "One objective: {}. Several: {}.".format(
    *(", ".join(name for kind in KINDS.values() for name in kind.methods[k]) for k in (0, 1))
)


def solve(
    *,
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="PROBLEM",
            help="A workbook, a project, a .dat or .json file, or a benchmark instance's name.",
        ),
    ] = None,
    output: Outputs = None,
    as_json: Json = False,
    stated: ProblemOptions,
    start: Annotated[
        str | None, option("Today's layout, or an earlier result, to improve on.", "FILE")
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Annotated[int | None, option("Rounds of the method's outer loop.", "N")] = None,
    target: Annotated[str | None, option("Stop at a cost this good.", "COST")] = None,
    seed: Seed = None,
    workers: Annotated[
        int | None, option("Threads. By default forage takes every core.", "N")
    ] = None,
    method: Annotated[str, option(_METHODS, "NAME")] = "forage",
    parameters: Annotated[
        Texts, option("Set one of the method's parameters. May repeat.", "NAME=VALUE", "--set")
    ] = None,
    weights: Annotated[
        str | None, option("Solve one weighted sum of the objectives, such as 2,1.", "W,W")
    ] = None,
    picking: PickOptions,
    max_points: Annotated[
        int | None, option("Thin a front past this size (default 250,000).", "N")
    ] = None,
    checkpoint: Checkpoint = None,
    cluster: Cluster = None,
    certify: Certify = None,
) -> None:
    """Find the best layout, or the best trade-offs between several flows."""
    from qaptain.cli.common.result_output import check_outputs, save_all, show
    from qaptain.core.results import Front

    check_outputs(output or [], [file, checkpoint, *stated.inputs()], start)
    problem = stated.read("solve", file, start)
    if problem.versus_moves and weights is not None:
        raise InputError("--versus-moves gives a front. To choose from it, use --pick-weights.")
    kind = kind_of(problem)
    several = problem.versus_moves or (len(problem.objectives) > 1 and weights is None)
    for path in output or ():
        kind.check_output(path, several, problem)
    for flag, value in ("--target", target), ("--certify", certify):
        if several and value is not None:
            raise InputError(f"{flag} is for one objective. Add --weights for one weighted sum.")
    starts = stated.read_starts(start, file, problem)
    if problem.versus_moves and starts is None:
        raise InputError("--versus-moves counts moves away from a layout. Give that as --start.")
    priced = problem.with_moves_apart(starts[0]) if problem.versus_moves else problem
    picking.checked(priced.objectives if several else ("cost",))
    own = (
        {"max_points": max_points}
        if several
        else {
            "weights": weights_of(weights, "--weights"),
            "target": None if target is None else number(target, "--target"),
            "certify": certify,
        }
    )
    chosen = kind.load(kind.solver).method(problem, method, several)
    result = search(
        problem,
        several,
        method=chosen.configured(**pairs(parameters, "--set")),
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        start=starts,
        checkpoint=checkpoint,
        cluster=cluster,
        **own,
    )
    choice = None
    try:
        if isinstance(result, Front):
            choice = picking.pick(result)
    finally:
        # The result is saved even if no point meets the limits, or if the output's pipe is closed.
        try:
            show(result, choice, None if weights else stated.known_instance(file), as_json)
        finally:
            save_all(result, output or [], choice)
    if result.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)


def certifying_status(now: "Progress") -> str:
    """Say how the work on the bound stands."""
    from qaptain.core.results import figure

    bound = "none yet" if now.bound is None else figure(now.bound)
    return f"{now.elapsed:.1f} s  best {figure(now.cost)}  bound {bound}  (Ctrl-C stops)"


def search(problem: "BaseProblem", several: bool, **options: Any) -> "Solution | Front":
    """Search, under a progress bar."""
    from qaptain.api import solve as solver
    from qaptain.api.warm import compiling_beside
    from qaptain.core.results import figure

    compiling = False

    def show_compiling(kernel: int, share: float) -> None:
        nonlocal compiling
        compiling = share < 1
        update(share, f"part {kernel}", "Compiling")

    with progress_bar("Searching") as update, compiling_beside(kind_of(problem), show_compiling):

        def watch(now: "Progress") -> None:
            if compiling:
                return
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
