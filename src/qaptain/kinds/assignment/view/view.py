"""An assignment in a terminal, a workbook and the field's own formats."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.name_inference import is_numbering
from qaptain.core.results import Front
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.assignment.files.solution_files import format_front, format_solution
from qaptain.kinds.assignment.view.flow_reach import LARGE_FROM, reach_tables
from qaptain.kinds.locations.view import PremisesView
from qaptain.report.spreadsheets import MAX_LETTERS, MAX_ROWS, Rows
from qaptain.report.steps import step_table
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page

_FIRST_ROWS = 10  # of a large layout, so that its totals stay on the screen


class AssignmentView(PremisesView):
    @classmethod
    def check_extension(cls, path: PathLike, extension: str, several: bool) -> None:
        if extension == (".sln" if several else ".po"):
            raise InputError(f"{path}: use .sln for one solution, and .PO for a front.")

    @classmethod
    def check_fit(cls, path: PathLike, extension: str, named: Any) -> None:
        for noun in "facilities", "locations":
            if extension == ".xlsx" and (count := len(getattr(named, noun))) >= MAX_ROWS:
                raise InputError(
                    f"{path}: a sheet holds {MAX_ROWS - 1:,} rows under its header, but there are "
                    f"{count:,} {noun}. Write a .csv or .json file."
                )

    def lines(self, most: int) -> Iterator[Table | str]:
        layout, p = self.shown.layout, self.shown.assignment
        if self.result.problem is not None:
            yield from reach_tables(self.result.problem, p, self.result.start)
        if is_numbering(layout.facilities) and is_numbering(layout.locations):
            places = [str(layout.locations[k]) for k in p[: None if len(p) < LARGE_FROM else 20]]
            yield f"Layout  {' '.join(places)}{' ...' * (len(p) > len(places))}"
            return
        yield self.table(layout, most if len(p) < LARGE_FROM else _FIRST_ROWS)
        if len(empty := np.flatnonzero(np.bincount(p, minlength=len(layout.locations)) == 0)):
            more = f" and {len(empty) - 20:,} more" * (len(empty) > 20)
            yield f"  Empty: {', '.join(str(layout.locations[k]) for k in empty[:20])}{more}"
        if self.shows_steps and len(p) < LARGE_FROM and self.shown.steps:
            yield step_table(self.shown, self.noun, self.result.units, most)

    def more_sheets(self) -> dict[str, Rows]:
        return {"By location": self._by_location()}

    def _by_location(self) -> Rows:
        yield ["location", "facilities"]
        for place, names in self.shown.facilities_at.items():
            text = ", ".join(map(str, names))
            if len(text) > MAX_LETTERS:
                text = f"{len(names):,} facilities, too many for one cell"
            yield [str(place), text or None]

    def content(self, extension: str) -> str | bytes:
        if extension not in (".sln", ".po"):
            return super().content(extension)
        if isinstance(self.result, Front):
            return format_front(self.result.assignments, self.result.costs)
        return format_solution(self.result.assignment, self.result.cost)

    def page(self) -> "Page":
        from qaptain.kinds.assignment.view.page import AssignmentPage

        return AssignmentPage(self)
