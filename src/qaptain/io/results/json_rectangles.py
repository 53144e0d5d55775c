"""What the JSON of a floor or of rows has of its own."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.rectangles.layout import RectangleFront, RectangleSolution
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rows.model import RowProblem


def rectangle_problem_fields(problem: RectangleProblem) -> dict[str, Any]:
    """Return the arguments that make the problem again, but for its names."""
    fields = {"flow": [flow.tolist() for flow in problem.flows]}
    if isinstance(problem, RowProblem):
        return fields | {"lengths": problem.lengths.tolist(), "rows": problem.rows}
    assert isinstance(problem, FloorProblem)
    return fields | {
        "areas": problem.areas.tolist(),
        "width": problem.width,
        "height": problem.height,
        "max_aspect": problem.max_aspect.tolist(),
        "min_side": problem.min_side.tolist(),
        "metric": problem.metric,
        "points": {str(problem.facilities[i]): at for i, at in problem.points.items()},
        "on_wall": [str(problem.facilities[i]) for i in problem.on_wall],
    }


def holds_rectangles(saved: dict[str, Any]) -> bool:
    """Tell a saved result of a floor or of rows from one of an assignment."""
    return "rectangles" in (saved["front"][0] if "front" in saved else saved)


def restored_rectangles(
    saved: dict[str, Any], fields: dict[str, Any]
) -> RectangleSolution | RectangleFront:
    """Finish a result from the ``fields`` that every kind has."""
    count = len(fields["facilities"])
    if fields.get("start") is not None:
        fields["start"] = _boxes(fields["start"], count)
    if (stated := fields.get("problem")) is not None:
        kind = RowProblem if "lengths" in stated else FloorProblem
        problem = kind(**stated, facilities=fields["facilities"], objectives=fields["objectives"])
        problem.readings = tuple(map(str, saved.get("readings") or ()))
        fields["problem"] = problem
    if "front" not in saved:
        return RectangleSolution(**fields, rectangles=_boxes(saved["rectangles"], count))
    layouts = np.array([_boxes(point["rectangles"], count) for point in saved["front"]])
    fields["assignments"] = None
    return RectangleFront(**fields, rectangles=layouts)


def _boxes(listed: Any, count: int) -> Array:
    boxes = np.array(listed, float)
    if boxes.shape != (count, 4) or not (abs(boxes) < 1e100).all() or (boxes[:, 2:] < 0).any():
        raise ValueError("the rectangles do not fit the names")
    return boxes
