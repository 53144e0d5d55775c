"""What a floor's page has that the page of rows lacks."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from qaptain.core.layouts import Layout
from qaptain.kinds.floor.what_if.section import floor_section
from qaptain.kinds.rectangles.view.page import RectanglePage
from qaptain.report.page.frame import titled
from qaptain.report.page.result_page import Tabulator
from qaptain.report.tables import Table


class FloorPage(RectanglePage):
    def __init__(self, view: Tabulator, planner: Callable[..., Any], moves: Table) -> None:
        super().__init__(view, planner, floor_section)
        self._moves = moves

    def tables(self) -> Iterator[str]:
        yield titled(self._moves)
        yield from super().tables()

    @cached_property
    def _most_rows(self) -> int:
        """The points of a front may differ in how many aisles they add."""
        layout = self.result.layout
        return max(len(self.view.table(layout.holding(x)).rows) for x in layout.values[self.rows])

    def point_table(self, layout: Layout) -> Table:
        table = self.view.table(layout)
        blanks = [["-"] * len(table.headings)] * (self._most_rows - len(table.rows))
        return replace(table, rows=[*table.rows, *blanks])
