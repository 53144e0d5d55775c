"""How rows are tabulated and drawn."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout
from qaptain.kinds.rectangles.view.view import RectangleView
from qaptain.kinds.rows.model import places_in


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
        if (problem := self.result.problem) is None:
            return {}
        places = zip(places_in(self.shown.layout.values), map(str, problem.facilities), strict=True)
        return {name: f"{name}={place.name(problem.rows)}" for place, name in sorted(places)}

    def page(self) -> Any:
        from qaptain.kinds.rectangles.view.page import RectanglePage
        from qaptain.kinds.rows.what_if.section import rows_section

        return RectanglePage(self, self.planner(), rows_section)

    def planner(self) -> Callable[[Array, list[Any]], Any]:
        from qaptain.kinds.rows.sketch import RowPlan

        return partial(RowPlan, self.result.facilities)
