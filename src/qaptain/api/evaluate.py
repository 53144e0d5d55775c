"""``qaptain evaluate``, for a floor or rows."""

from typing import Any

import numpy as np

from qaptain.cli.options import ProblemOptions, weights_of
from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.weights import checked_weights
from qaptain.kinds.rectangles.given_rectangles import read_rectangles
from qaptain.kinds.rectangles.model import RectangleProblem

_MOST_NOTES = 20


def rectangle_evaluation(
    problem: RectangleProblem,
    layout: str,
    stated: ProblemOptions,
    reference: str | None,
    weights: str | None,
    start: str | None,
) -> dict[str, Any]:
    """Return what ``--json`` prints: the costs of a layout or a front, and what is wrong."""
    several = len(problem.objectives) > 1
    if start:
        raise InputError("--start is for move costs, which floors and rows do not have.")
    if reference and not several:
        raise InputError("--reference is for a front, but the problem has one objective.")

    def priced(file: str) -> tuple[Array, Array]:
        layouts = read_rectangles(file, problem, stated.decimal, stated.encoding)
        return layouts, np.array([np.atleast_1d(problem.cost(each)) for each in layouts])

    layouts, costs = priced(layout)
    if len(layouts) > 1 and not several:
        raise InputError(f"{layout} holds {len(layouts):,} layouts. With one objective, give one.")
    points = [
        {"costs": own, "assignment": None, "rectangles": boxes}
        for own, boxes in zip(costs.tolist(), layouts.tolist(), strict=True)
    ]
    fields: dict[str, Any] = {"format": 2, "locations": []}
    fields |= {
        side: list(map(str, getattr(problem, side))) for side in ("facilities", "objectives")
    }
    if several:
        fields["front"] = points
    if len(points) == 1:
        fields |= points[0]
        if weights or not several:
            factors = checked_weights(weights_of(weights or "1", "--weights"), problem.objectives)
            fields["cost"] = float(costs[0] @ factors)
    if reference:
        from qaptain.study.indicators import indicators

        fields["indicators"] = indicators(costs, priced(reference)[1])
    broken = list(dict.fromkeys(rule for each in layouts for rule in problem.breaches(each)))
    notes = [f"It breaks a rule: {rule}." for rule in broken[:_MOST_NOTES]]
    notes += [f"It breaks {len(broken) - _MOST_NOTES:,} more."] * (len(broken) > _MOST_NOTES)
    return fields | {"feasible": not broken, "broken": broken, "notes": notes}
