"""Departments with areas, in a building."""

from typing import Annotated, Any

from qaptain.core.inputs import (
    CellSizeInput,
    Input,
    MetricInput,
    MoveCostInput,
    PinInput,
    SpacingInputs,
    repeated_rule,
)
from qaptain.kinds.kind import Kind
from qaptain.kinds.rectangles import EXTENSIONS, RectangleInputs


class FloorInputs(
    RectangleInputs, MetricInput, CellSizeInput, PinInput, MoveCostInput, SpacingInputs, total=False
):
    max_aspect: Annotated[
        Any, Input("The most that a department's long side may be over its short one.", "X")
    ]
    min_side: Annotated[Any, Input("The least side of a department.", "LENGTH")]
    aisle_width: Annotated[Any, Input("Let the search add aisles that are this wide.", "LENGTH")]
    snap: Annotated[Any, Input("Put the walls on a grid of this step.", "LENGTH")]
    adjacent: Annotated[
        Any,
        repeated_rule(
            "Make departments A,B share a wall, or those in a table.",
            "A,B|FILE",
            r"(keep )?adjacent",
        ),
    ]


KIND = Kind(
    name="floor",
    noun="a floor",
    problem="model.problem:FloorProblem",
    solver="solver:FloorSolver",
    reader="files.read:FloorReader",
    view="view.view:FloorView",
    inputs=FloorInputs,
    asked_with="--building, such as --building 40x25",
    options=("max_moved", "budget"),
    extensions=EXTENSIONS,
    templates={"floor": "template"},
    warm_ups=("floors/open", "floors/zones"),
)
