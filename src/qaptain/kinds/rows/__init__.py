"""Machines with lengths, side by side in rows."""

from typing import Annotated, SupportsIndex

from qaptain.core.inputs import Input, PinInput
from qaptain.kinds.kind import Kind
from qaptain.kinds.rectangles import EXTENSIONS, RectangleInputs


class RowInputs(RectangleInputs, PinInput, total=False):
    rows: Annotated[
        SupportsIndex | None,
        Input(
            "Stand machines side by side, by length, in this many rows.",
            "N",
            int,
            states_site=True,
            label="Machine rows",
        ),
    ]


KIND = Kind(
    name="rows",
    noun="rows",
    problem="model:RowProblem",
    solver="solver:RowSolver",
    reader="read:RowReader",
    view="view:RowView",
    inputs=RowInputs,
    asked_with="--rows",
    extensions=EXTENSIONS,
    templates={"line": "template"},
    warm_ups=("rows",),
)
