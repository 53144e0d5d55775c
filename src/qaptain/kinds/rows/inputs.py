"""The inputs of rows."""

from typing import Annotated, SupportsIndex

from qaptain.core.inputs import Input
from qaptain.kinds.rectangles.inputs import RectangleInputs


class RowInputs(RectangleInputs, total=False):
    rows: Annotated[
        SupportsIndex | None,
        Input("Stand machines side by side, by length, in this many rows.", "N", int),
    ]
