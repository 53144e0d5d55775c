"""What floors and rows share, as each facility of both is a rectangle. It is no kind itself."""

from typing import Annotated

from qaptain.core.inputs import FlowInputs, Input, Table
from qaptain.kinds.kind import DATA, PICTURES

EXTENSIONS = ".html", *DATA, *PICTURES, ".dxf"


class RectangleInputs(FlowInputs, total=False):
    building: Annotated[
        Table,
        Input(
            "Lay out departments by area, in a building: 40x25, a table of rectangles, "
            "a plan drawn in cells, or a DXF.",
            "WxH|FILE",
            in_python="It also takes a pair of numbers, or the lines of a drawn plan.",
            states_site=True,
            sheet=r"building|rows",  # such a table may state a number of rows instead
        ),
    ]
