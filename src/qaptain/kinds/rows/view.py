"""How rows are tabulated and drawn."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout
from qaptain.kinds.rectangles.view.view import RectangleView


class RowView(RectangleView):
    def listed(self, layout: Layout) -> tuple[list[str], list[list[str]]]:
        """List the machines in the order in which they stand."""
        x, y, lengths, _ = layout.values.T
        rows = [
            [str(layout.facilities[i]), f"{y[i] + 1:g}", f"{x[i]:,.8g}", f"{lengths[i]:,.8g}"]
            for i in np.lexsort((x, y))
        ]
        return ["Facility", "Row", "x", "Length"], rows

    def pins(self) -> dict[str, str]:
        """Only a single row takes pins."""
        x, y, *_ = self.shown.layout.values.T
        names = [] if y.any() else [self.result.facilities[i] for i in x.argsort()]
        return {str(name): f"{name}={place}" for place, name in enumerate(names, 1)}

    def page(self) -> Any:
        from qaptain.kinds.rectangles.view.page import RectanglePage
        from qaptain.kinds.rows.what_if.section import rows_section

        return RectanglePage(self, self.planner(), rows_section)

    def planner(self) -> Callable[[Array, list[Any]], Any]:
        from qaptain.kinds.rows.sketch import RowPlan

        return partial(RowPlan, self.result.facilities)
