"""How a floor is tabulated and drawn. A saved result that lacks its problem has no building."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout
from qaptain.kinds.rectangles.view.dxf import format_dxf
from qaptain.kinds.rectangles.view.view import RectangleView


class FloorView(RectangleView):
    def listed(self, layout: Layout) -> tuple[list[str], list[list[str]]]:
        problem = self.result.problem
        side = layout.values.max() if problem is None else max(problem.width, problem.height)
        places = max(3 - int(np.floor(np.log10(side))), 0)  # to about a thousandth of the building
        dummies = () if problem is None else problem.dummies
        rows = [
            [
                f"{name}{' (empty)' * (i in dummies)}",
                *(f"{value:z,.{places}f}" for value in (*box, box[2] * box[3])),
            ]
            for i, (name, box) in enumerate(zip(layout.facilities, layout.keyed, strict=True))
        ]
        return ["Facility", "x", "y", "Width", "Height", "Area"], rows

    def planner(self) -> Callable[[Array, list[Any]], Any] | None:
        from qaptain.kinds.floor.view.sketch import FloorPlan

        return self.result.problem and partial(FloorPlan, self.result.problem)

    def dxf(self) -> bytes:
        if (problem := self.result.problem) is None:
            return super().dxf()
        return format_dxf(self.shown.layout, (problem.width, problem.height), problem.dummies)
