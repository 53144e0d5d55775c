"""Departments with areas, in a building."""

from typing import Annotated, Any

from qaptain.core.inputs import Input, MetricInput
from qaptain.kinds.kind import Kind
from qaptain.kinds.rectangles import EXTENSIONS, RectangleInputs


class FloorInputs(RectangleInputs, MetricInput, total=False):
    max_aspect: Annotated[
        Any, Input("The most that a department's long side may be over its short one.", "X")
    ]
    min_side: Annotated[Any, Input("The least side of a department.", "LENGTH")]


KIND = Kind(
    name="floor",
    noun="a floor",
    problem="model.problem:FloorProblem",
    solver="solver:FloorSolver",
    reader="files.read:FloorReader",
    view="view.view:FloorView",
    inputs=FloorInputs,
    asked_with="--building, such as --building 40x25",
    options=("max_moved", "move_costs", "budget"),
    extensions=EXTENSIONS,
    templates={"floor": "template"},
    warm_ups=("floors/open", "floors/zones"),
)
