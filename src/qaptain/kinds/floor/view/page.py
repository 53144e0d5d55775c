"""What a floor's page has that the page of rows lacks."""

from collections.abc import Callable, Iterator
from typing import Any

from qaptain.kinds.floor.what_if.section import floor_section
from qaptain.kinds.rectangles.view.page import RectanglePage
from qaptain.report.page.frame import keyed
from qaptain.report.page.result_page import Tabulator
from qaptain.report.tables import Table


class FloorPage(RectanglePage):
    def __init__(self, view: Tabulator, planner: Callable[..., Any], moves: Table) -> None:
        super().__init__(view, planner, floor_section)
        self._moves = moves

    def tables(self) -> Iterator[str]:
        moves = keyed("moves", self._moves, f"<h3>{self._moves.title}</h3>")
        yield f'<div class="{self.if_unfollowed}">{moves}</div>'
        yield from super().tables()
