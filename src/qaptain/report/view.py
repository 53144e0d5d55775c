"""The part of a kind that tabulates and draws its results. Every file is saved here."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import mul
from typing import TYPE_CHECKING, Any

from qaptain.core.arrays import Number
from qaptain.core.errors import InputError
from qaptain.core.layouts import Assignment, Layout
from qaptain.core.request import BaseRequest
from qaptain.core.results import GIVEN, Choice, Front, Point, Presenter, Result, Solution
from qaptain.core.system.atomic_files import PathLike, reason, write_file
from qaptain.report.json_results import format_json, problem_fields, restored_result, result_fields
from qaptain.report.ledger import Ledger
from qaptain.report.renderer import RendererError, warm_up
from qaptain.report.spreadsheets import MAX_ROWS, Rows, format_csv, format_xlsx
from qaptain.report.steps import has_steps, step_rows
from qaptain.report.tables import Table
from qaptain.report.terms import breaking, terms_of

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page

DRAWN = ".html", ".png", ".svg", ".pdf"


class View:
    """One result. Charts are slow to import, so that waits until one is asked for."""

    if_not_drawn = ""  # advice for when the renderer fails

    def __init__(self, result: Any, choice: Choice | None = None) -> None:
        self.result = result

    @classmethod
    def of(cls, result: Any, choice: Choice | None) -> "View":
        """Return the view of a result."""
        return cls(result, choice)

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

    def further_sheets(self) -> dict[str, Rows]:
        """Return the sheets after those, which a CSV file need not wait for."""
        return {}

    def chart(self) -> Any:
        """Return the one picture, for a file or a notebook."""
        raise NotImplementedError

    def content(self, extension: str) -> str | bytes:
        """Return a file's content."""
        if extension == ".json":
            return format_json(self.fields())
        if extension == ".xlsx":
            return format_xlsx(self.sheets() | self.further_sheets())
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
    noun, place, cost_title = "facility", "location", "Cost"
    flow_title, travel_noun = "Flow", "travel"
    shows_steps = True  # to a person. JSON has them in any case.
    if_not_drawn = (
        "Save the result as .html, which a browser draws, or as .json, which `qaptain report` "
        "draws on another machine."
    )

    def __init__(self, result: Solution | Front, choice: Choice | None = None) -> None:
        super().__init__(result)
        self.shown: Point = choice or result.pick() if isinstance(result, Front) else result

    def travel(self) -> tuple[Number, Number] | None:
        """Return the cost of the start and of the shown layout, without the moves, if it is one."""
        result, count = self.result, len(self.result.objectives) - self.result.versus_moves
        if result.start_costs is None:
            return None
        if isinstance(result, Solution) and not result.units.are_real:
            return result.start_cost or 0, result.travel_cost
        if count > 1 and not result.units.are_real:
            return None
        signs = [-1 if maximize else 1 for maximize in result.maximize[:count]]
        before, after = (sum(map(mul, signs, x)) for x in (result.start_costs, self.shown.costs))
        after -= 0 if result.versus_moves else count * self.shown.moving_cost
        return max(signs) * before, max(signs) * after

    @cached_property
    def ledger(self) -> Ledger | None:
        """What the shown layout saves and costs."""
        if (travel := self.travel()) is None:
            return None
        result, shown = self.result, self.shown
        maximizing = all(result.maximize[: len(result.maximize) - result.versus_moves])
        if isinstance(result, Solution) and not result.units.are_real:
            maximizing = result.maximizing
        counts = len(shown.layout.movers), len(shown.facilities)
        return Ledger(result.units, *travel, maximizing, shown.moving_cost, *counts, self.noun)

    def table(self, layout: Layout, most: int | None = None) -> Table:
        """List a layout for a person."""
        count, started, seats = len(layout.facilities), layout.start is not None, _seats(layout)
        if isinstance(layout, Assignment):  # naming a million places would take a second
            layout = layout.first(most)
        moved = layout.moved
        rows = [
            [
                str(name),
                str(place),
                *seats[i : i + 1],
                *[str(moved[name][0]) if name in moved else ""] * started,
            ]
            for i, (name, place) in enumerate(list(layout.location_of.items())[:most])
        ]
        note = f"The first {len(rows):,} of {count:,}." * (len(rows) < count)
        more = ["Seat"] * bool(seats) + ["Moves from"] * started
        return Table("Layout", [self.noun.capitalize(), self.place.capitalize(), *more], rows, note)

    def pins(self) -> dict[str, str]:
        """Return, by name, the value of --fix that keeps each facility where it is shown."""
        return {str(name): f"{name}={at}" for name, at in self.shown.layout.location_of.items()}

    def lines(self, most: int) -> Iterator[Table | str]:
        """Yield what a terminal shows of the layout."""
        yield self.table(self.shown.layout, most)

    def terms(self) -> list[str]:
        """List every rule, price and limit."""
        return terms_of(self.result, self.shown)

    def remarks(self) -> dict[str, str]:
        """Return what must be read beside the cost, each under a word for the terminal."""
        result, layout, said = self.result, self.shown.layout, {}
        if result.problem is None:
            return {}
        problem = result.problem.priced_from(layout.start, versus_moves=False)
        if layout.start is not None:
            said["Start"] = breaking("The start", problem.measured_breaches(layout.start))
        if result.stop_reason == GIVEN:
            start = None if layout.start is None else layout.start[None]
            limits = BaseRequest(problem, None, start, result.max_moved, result.budget)
            broken = problem.all_breaches(layout) + limits.passed_limits(layout.values)
            said["Broken"] = breaking("This layout", broken)
        if (
            isinstance(result, Front)
            and problem.home is not None
            and problem.move_costs is not None
        ):
            said["Moving"] = "Each cost includes that of the moves." * (not result.versus_moves)
        return {word: text for word, text in said.items() if text}

    def rows(self, layout: Layout) -> Rows:
        """List a layout for a spreadsheet, with every digit."""
        moved, seats, started = layout.moved, _seats(layout), layout.start is not None
        yield ["facility", "location", *["seat"] * bool(seats), *("previous", "moves") * started]
        for i, (name, place) in enumerate(layout.location_of.items()):
            before = str(moved[name][0] if name in moved else place), ("no", "yes")[name in moved]
            yield [str(name), str(place), *seats[i : i + 1], *before * started]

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
        figures = self.ledger.fields() if self.ledger and isinstance(self.result, Solution) else {}
        return result_fields(self.result) | figures

    def sheets(self) -> dict[str, Rows]:
        result, rows = self.result, self.rows(self.shown.layout)
        sheets = {"Layout": rows}
        if isinstance(result, Front):
            sheets = {"Front": self.front_rows(result), "Chosen": rows}
        return sheets

    def further_sheets(self) -> dict[str, Rows]:
        sheets = self.more_sheets()
        if self.shows_steps and has_steps(self.shown):
            sheets["Steps"] = step_rows(self.shown, self.noun, self.result.units)
        if terms := self.terms()[: MAX_ROWS - 1]:
            sheets["Rules"] = [["rule, price or limit"], *([term] for term in terms)]
        return sheets | {"Summary": self._summary_rows()}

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
        if (ledger := self.ledger) is not None:
            facts += [["moving cost", ledger.moving_cost or None], *ledger.fields().items()]
            facts += [[name, value or None] for name, value in result.units._asdict().items()]
        names = "method", "seed", "workers", "runtime", "stop_reason"
        facts += [[name, getattr(result, name)] for name in names]
        facts += [[word.lower(), remark] for word, remark in self.remarks().items()]
        return [row for row in facts if row[1] is not None]


def _seats(layout: Layout) -> list[int]:
    """Return the seats as people count them, from 1, if the layout has any."""
    seats = getattr(layout, "seats", None)
    return [] if seats is None else (seats + 1).tolist()
