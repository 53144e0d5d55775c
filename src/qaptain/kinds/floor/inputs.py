"""The inputs of a floor."""

from typing import Annotated, Any

from qaptain.core.inputs import Input, MetricInput
from qaptain.kinds.rectangles.inputs import RectangleInputs


class FloorInputs(RectangleInputs, MetricInput, total=False):
    max_aspect: Annotated[
        Any, Input("The most that a department's long side may be over its short one.", "X")
    ]
    min_side: Annotated[Any, Input("The least side of a department.", "LENGTH")]
