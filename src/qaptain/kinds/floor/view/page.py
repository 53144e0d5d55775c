"""What a floor's page has that the page of rows lacks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from qaptain.core.layouts import Layout
from qaptain.kinds.rectangles.view.page import RectanglePage
from qaptain.report.page.frame import titled
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.kinds.floor.view.view import FloorView


class FloorPage(RectanglePage):
    view: "FloorView"

    def tables(self) -> Iterator[str]:
        yield titled(self.view.moves())
        yield from super().tables()

    @cached_property
    def _most_aisles(self) -> int:
        layout = self.result.layout
        return max(len(self.view.added_aisles(layout.holding(x))) for x in layout.values[self.rows])

    def point_table(self, layout: Layout) -> Table:
        table, added = self.view.table(layout), len(self.view.added_aisles(layout))
        blanks = [["-"] * len(table.headings)] * (self._most_aisles - added)
        return replace(table, rows=[*table.rows, *blanks])
