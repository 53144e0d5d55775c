"""``qaptain report``."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qaptain.cli.common.options import Outputs, PickOptions, ProblemOptions
from qaptain.core.errors import InputError
from qaptain.kinds import kind_of

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Front, Solution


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
    from qaptain.api.load import load
    from qaptain.cli.common.result_output import check_outputs, save_all
    from qaptain.cli.common.terminal import tell
    from qaptain.core.results import Front, Solution

    result = load(saved)
    if not isinstance(result, Solution | Front):
        raise InputError(
            f"{saved} is a match of graphs. To draw one, run: qaptain match -o pairs.png"
        )
    outputs = output or [str(Path(saved).with_suffix(".html"))]
    check_outputs(outputs, [saved, file, *stated.inputs()])
    for path in outputs:
        result.kind.check_output(path, isinstance(result, Front), result)
    if file or stated.suffice:
        problem = stated.read("report", file, saved)
        if not _is_result_of(result, problem):
            raise InputError(
                f"{saved} is not a result of this problem: its names or its costs differ."
            )
        result = replace(result, problem=problem, kind=kind_of(problem))
    elif result.problem is None:
        tell(
            f"Warning: {saved} does not hold its problem. To draw the layout, "
            "name the problem after it."
        )
    result = replace(result, units=stated.units(result.units))
    picking.checked(result.objectives if isinstance(result, Front) else ("cost",))
    save_all(result, outputs, picking.pick(result) if isinstance(result, Front) else None)


def _is_result_of(result: "Solution | Front", problem: "BaseProblem") -> bool:
    from qaptain.core.results import Front, same_costs

    point = result[0] if isinstance(result, Front) else result
    names = [tuple(map(str, side)) for side in (problem.facilities, problem.locations)]
    if type(point.layout) is not problem.layout_type or names != [
        point.facilities,
        point.locations,
    ]:
        return False
    values = point.layout.values
    problem = problem.priced_from(result.layout.start, result.versus_moves)
    # With no locations to tell two problems apart, the layout must at least fit this one.
    if not point.locations and problem.breaches(values):
        return False
    return same_costs(point.costs, problem.costs_of(values[None])[0].tolist())
