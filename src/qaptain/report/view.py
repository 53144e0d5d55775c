"""The part of a kind that tabulates and draws its results. Every file is saved here."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from qaptain.core.errors import InputError
from qaptain.core.layouts import Assignment, Layout
from qaptain.core.results import Choice, Front, Point, Presenter, Result, Solution
from qaptain.core.system.atomic_files import PathLike, reason, write_file
from qaptain.report.json_results import format_json, problem_fields, restored_result, result_fields
from qaptain.report.renderer import RendererError, warm_up
from qaptain.report.spreadsheets import Rows, format_csv, format_xlsx
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page

DRAWN = ".html", ".png", ".svg", ".pdf"


class View:
    """One result. Charts are slow to import, so that waits until one is asked for."""

    if_not_drawn = ""  # advice for when the renderer fails

    def __init__(self, result: Any, choice: Choice | None = None) -> None:
        self.result = result

    @classmethod
    def check_extension(cls, path: PathLike, extension: str, several: bool) -> None:
        """Refuse one of the kind's extensions, if it cannot be written for this result."""

    @classmethod
    def check_fit(cls, path: PathLike, extension: str, named: Any) -> None:
        """Refuse a format that could not hold all the names of a problem, or of its result."""

    @classmethod
    def restored(cls, kind: Presenter, problem_type: Any, saved: Any, source: str) -> Result:
        """Return the result that was saved as JSON."""
        return restored_result(kind, problem_type, saved, source)

    def fields(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        raise NotImplementedError

    def sheets(self) -> dict[str, Rows]:
        """Return a workbook's sheets. The first is also the CSV file, and can be read back."""
        raise NotImplementedError

    def chart(self) -> Any:
        """Return the one picture, for a file or a notebook."""
        raise NotImplementedError

    def content(self, extension: str) -> str | bytes:
        """Return a file's content."""
        if extension == ".json":
            return format_json(self.fields())
        if extension == ".xlsx":
            return format_xlsx(self.sheets())
        if extension == ".csv":
            return format_csv(next(iter(self.sheets().values())))
        from qaptain.report.chart_style import rendered

        return rendered(self.chart(), extension)

    def save(self, path: PathLike) -> None:
        """Write a file, in the format that its extension names."""
        extension = self.result.kind.check_output(path, isinstance(self.result, Front), self.result)
        if extension in DRAWN:
            warm_up()  # it starts while the charts are made
        try:
            write_file(path, self.content(extension))
        except RendererError as error:
            advice = f" {self.if_not_drawn}".rstrip()
            raise InputError(f"{path} could not be drawn: {error}.{advice}") from None
        except OSError as error:
            raise InputError(f"{path} could not be written: {reason(error)}.") from None


class LayoutView(View):
    """A solution, or a front with one of its points ``shown``.

    As it stands, it serves any kind whose layouts are assignments.
    """

    result: Solution | Front
    noun = "facility"
    if_not_drawn = (
        "Save the result as .html, which a browser draws, or as .json, which `qaptain report` "
        "draws on another machine."
    )

    def __init__(self, result: Solution | Front, choice: Choice | None = None) -> None:
        super().__init__(result)
        self.shown: Point = choice or result.pick() if isinstance(result, Front) else result

    def table(self, layout: Layout, most: int | None = None) -> Table:
        """List a layout for a person."""
        count, started = len(layout.facilities), layout.start is not None
        if isinstance(layout, Assignment):  # naming a million places would take a second
            layout = layout.first(most)
        moved = layout.moved
        rows = [
            [str(name), str(place), *[str(moved[name][0]) if name in moved else ""] * started]
            for name, place in list(layout.location_of.items())[:most]
        ]
        note = f"The first {len(rows):,} of {count:,}." * (len(rows) < count)
        return Table("Layout", ["Facility", "Location", *["Moves from"] * started], rows, note)

    def lines(self, most: int) -> Iterator[Table | str]:
        """Yield what a terminal shows of the layout."""
        yield self.table(self.shown.layout, most)

    def remarks(self) -> dict[str, str]:
        """Return what must be read beside the cost, each under a word for the terminal."""
        return {}

    def rows(self, layout: Layout) -> Rows:
        """List a layout for a spreadsheet, with every digit."""
        yield ["facility", "location", *(() if layout.start is None else ("previous", "moves"))]
        moved = layout.moved
        for name, place in layout.location_of.items():
            before = str(moved[name][0] if name in moved else place), ("no", "yes")[name in moved]
            yield [str(name), str(place), *(() if layout.start is None else before)]

    def front_rows(self, front: Front) -> Rows:
        """List each point: its number, its costs, and each facility's location."""
        yield ["point", *map(str, front.objectives), *map(str, front.facilities)]
        places = [str(name) for name in front.locations]
        for k, (costs, row) in enumerate(zip(front.costs.tolist(), front.assignments, strict=True)):
            yield [k + 1, *costs, *(places[at] for at in row.tolist())]

    def more_sheets(self) -> dict[str, Rows]:
        """Return the sheets between the layout and the summary."""
        return {}

    def page(self) -> "Page":
        """Return what makes the HTML page and the picture."""
        from qaptain.report.page.result_page import Page

        return Page(self)

    def fields(self) -> dict[str, Any]:
        return result_fields(self.result)

    def sheets(self) -> dict[str, Rows]:
        result, rows = self.result, self.rows(self.shown.layout)
        sheets = {"Layout": rows}
        if isinstance(result, Front):
            sheets = {"Front": self.front_rows(result), "Chosen": rows}
        return sheets | self.more_sheets() | {"Summary": self._summary_rows()}

    def chart(self) -> Any:
        return self.page().chart()

    def content(self, extension: str) -> str | bytes:
        if extension == ".json":
            return format_json(self.fields() | problem_fields(self.result))
        return self.page().html() if extension == ".html" else super().content(extension)

    def _summary_rows(self) -> Rows:
        result = self.result
        facts: list[Sequence[Any]] = [
            ["what", "value"],
            *zip(map(str, result.objectives), self.shown.costs, strict=True),
        ]
        if isinstance(result, Solution):
            facts += [
                ["cost of the start", result.start_cost],
                ["saving", result.saving],
                ["lower bound", result.lower_bound],
                ["proven optimal", "yes" if result.optimal else "no"],
            ]
        names = "method", "seed", "workers", "runtime", "stop_reason"
        facts += [[name, getattr(result, name)] for name in names]
        facts += [[word.lower(), remark] for word, remark in self.remarks().items()]
        return [row for row in facts if row[1] is not None]
