"""Rectangles in a terminal, a workbook and a drawing for CAD."""

from collections.abc import Callable
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout
from qaptain.core.results import Front
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.rectangles.layout import SIDES
from qaptain.kinds.rectangles.view.dxf import dxf_library, format_dxf
from qaptain.report.spreadsheets import Rows
from qaptain.report.tables import Table
from qaptain.report.view import LayoutView


class RectangleView(LayoutView):
    @classmethod
    def check_extension(cls, path: PathLike, extension: str, several: bool) -> None:
        if extension == ".dxf":
            dxf_library()

    def listed(self, layout: Layout) -> tuple[list[str], list[list[str]]]:
        """Return the headings and the rows of a layout's table."""
        raise NotImplementedError

    def planner(self) -> Callable[[Array, list[Any]], Any] | None:
        """Return what makes a plan for some layouts and flows, or None if none can be drawn."""
        raise NotImplementedError

    def dxf(self) -> bytes:
        """Return the shown layout as a drawing for CAD."""
        return format_dxf(self.shown.layout)

    def table(self, layout: Layout, most: int | None = None) -> Table:
        headings, rows = self.listed(layout)
        note = f"The first {most} of {len(rows):,}." * (len(rows[:most]) < len(rows))
        return Table("Layout", headings, rows[:most], note)

    def rows(self, layout: Layout) -> Rows:
        yield ["facility", *SIDES]
        for name, box in zip(layout.facilities, layout.keyed.tolist(), strict=True):
            yield [str(name), *box]

    def front_rows(self, front: Front) -> Rows:
        """List each facility of each point, with the point's costs."""
        for point in front:
            header, *rows = self.rows(point.layout)
            if point.index == 0:
                yield ["point", *header, *(f"cost of {name}" for name in front.objectives)]
            yield from ([point.index + 1, *row, *point.costs] for row in rows)

    def more_sheets(self) -> dict[str, Rows]:
        layout = self.shown.layout
        return {} if layout.start is None else {"Before": self.rows(layout.holding(layout.start))}

    def content(self, extension: str) -> str | bytes:
        return self.dxf() if extension == ".dxf" else super().content(extension)
