"""An assignment in a terminal, a workbook and the field's own formats."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from qaptain.core.errors import InputError
from qaptain.core.name_inference import is_numbering
from qaptain.core.results import Front, Presenter, Result
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.assignment.files.solution_files import format_front, format_solution
from qaptain.report.spreadsheets import Rows
from qaptain.report.tables import Table
from qaptain.report.view import LayoutView
from qaptain.tables.roles.premises.stored import restored_premises

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page


class AssignmentView(LayoutView):
    @classmethod
    def check_extension(cls, path: PathLike, extension: str, several: bool) -> None:
        if extension == (".sln" if several else ".po"):
            raise InputError(f"{path}: use .sln for one solution, and .PO for a front.")

    @classmethod
    def restored(cls, kind: Presenter, problem_type: Any, saved: Any, source: str) -> Result:
        result = super().restored(kind, problem_type, saved, source)
        if result.problem is not None and (stored := saved["problem"].get("building")) is not None:
            result.problem.premises = restored_premises(stored, len(saved["locations"]), source)
        return result

    def lines(self, most: int) -> Iterator[Table | str]:
        layout = self.shown.layout
        if is_numbering(layout.facilities) and is_numbering(layout.locations):
            places = [str(place) for place in layout.location_of.values()]
            yield f"Layout  {' '.join(places[:1000])}{' ...' * (len(places) > 1000)}"
            return
        yield self.table(layout, most)
        if empty := [str(place) for place, held in layout.facilities_at.items() if not held]:
            more = f" and {len(empty) - 20:,} more" * (len(empty) > 20)
            yield f"  Empty: {', '.join(empty[:20])}{more}"

    def more_sheets(self) -> dict[str, Rows]:
        held = [
            [str(place), ", ".join(map(str, names)) or None]
            for place, names in self.shown.facilities_at.items()
        ]
        return {"By location": [["location", "facilities"], *held]}

    def content(self, extension: str) -> str | bytes:
        if extension not in (".sln", ".po"):
            return super().content(extension)
        if isinstance(self.result, Front):
            return format_front(self.result.assignments, self.result.costs)
        return format_solution(self.result.assignment, self.result.cost)

    def page(self) -> "Page":
        from qaptain.kinds.assignment.view.page import AssignmentPage

        return AssignmentPage(self)
