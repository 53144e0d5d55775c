"""``qaptain report``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from qaptain.cli.options import Outputs, PickOptions, ProblemOptions, grouped
from qaptain.errors import InputError


@grouped
def report(
    *,
    saved: Annotated[str, typer.Argument(metavar="RESULT", help="A result saved as JSON.")],
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="PROBLEM", help="Needed only if the result does not hold its problem."
        ),
    ] = None,
    output: Outputs = None,
    picking: PickOptions,
    stated: ProblemOptions,
) -> None:
    """Draw a saved result without solving again: by default, as RESULT.html."""
    from qaptain.api.results import Front, load
    from qaptain.cli.result_output import check_outputs, save_all
    from qaptain.cli.terminal import tell
    from qaptain.io.benchmarks.solution_files import same_costs

    result = load(saved)
    outputs = output or [str(Path(saved).with_suffix(".html"))]
    check_outputs(outputs, isinstance(result, Front), [saved, file, *stated.inputs()])
    if file or stated.has_flows:
        problem, layout = stated.read(file), result[0] if isinstance(result, Front) else result
        sides = tuple(tuple(map(str, names)) for names in (problem.facilities, problem.locations))
        if sides != (result.facilities, result.locations) or not same_costs(
            layout.costs,
            [
                objective.cost(layout.assignment)
                for objective in problem.moving_from(result.start).cost_functions
            ],
        ):
            raise InputError(
                f"{saved} is not a result of this problem: its names or its costs differ."
            )
        result = replace(result, problem=problem)
    elif result.problem is None:
        tell(
            f"Warning: {saved} does not hold its problem. To draw the layout, "
            "name the problem after it."
        )
    picking.checked(result.objectives if isinstance(result, Front) else ("cost",))
    save_all(result, outputs, picking.pick(result) if isinstance(result, Front) else None)
