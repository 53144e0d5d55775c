"""``qaptain report``."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qaptain.cli.options import Outputs, PickOptions, ProblemOptions, grouped
from qaptain.core.errors import InputError

if TYPE_CHECKING:
    from qaptain.api.results import Front, Solution
    from qaptain.kinds.assignment.model.problem import Problem
    from qaptain.kinds.rectangles.model import RectangleProblem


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
    from qaptain.api.load import load
    from qaptain.api.results import Front, Solution
    from qaptain.cli.result_output import check_outputs, save_all
    from qaptain.cli.terminal import tell
    from qaptain.kinds.rectangles.layout import RectangleResult

    result = load(saved)
    if not isinstance(result, Solution | Front):
        raise InputError(
            f"{saved} is a match of graphs. To draw one, run: qaptain match -o pairs.png"
        )
    outputs = output or [str(Path(saved).with_suffix(".html"))]
    inputs = [saved, file, *stated.inputs()]
    check_outputs(outputs, isinstance(result, Front), inputs, isinstance(result, RectangleResult))
    if file or stated.has_flows:
        problem = stated.read(file)
        if not _is_result_of(result, problem):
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


def _is_result_of(result: "Solution | Front", problem: "Problem | RectangleProblem") -> bool:
    import numpy as np

    from qaptain.api.results import Front
    from qaptain.kinds.assignment.files.solution_files import same_costs
    from qaptain.kinds.rectangles.layout import Rectangles
    from qaptain.kinds.rectangles.model import RectangleProblem

    layout = result[0] if isinstance(result, Front) else result
    if tuple(map(str, problem.facilities)) != result.facilities:
        return False
    if isinstance(problem, RectangleProblem):
        if not isinstance(layout, Rectangles) or problem.breaches(layout):
            return False
        return same_costs(layout.costs, np.atleast_1d(problem.cost(layout)).tolist())
    if tuple(map(str, problem.locations)) != result.locations:
        return False
    objectives = problem.moving_from(result.start).cost_functions
    return same_costs(layout.costs, [each.cost(layout.assignment) for each in objectives])
