"""The page of a solution or a front of any kind, and what a notebook shows."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_LOCATIONS, InputError, counted
from qaptain.core.layouts import Layout
from qaptain.core.results import GIVEN, Choice, Front, Point, Solution, figure
from qaptain.report import summary
from qaptain.report.chart_style import rendered, specification, styled
from qaptain.report.front_chart import front_chart, shown_points
from qaptain.report.ledger import Card, Ledger, rounded
from qaptain.report.page.change_sections import rules_section, steps_section
from qaptain.report.page.frame import (
    HERE,
    cards,
    document,
    folded,
    framed,
    inert,
    keyed,
    note,
    search_box,
    svg,
)
from qaptain.report.page.run_sections import readings_section, search_section
from qaptain.report.page.scripts import module_script
from qaptain.report.quality import quality_sentences
from qaptain.report.renderer import RendererError
from qaptain.report.spreadsheets import Rows, format_csv
from qaptain.report.steps import has_steps
from qaptain.report.tables import Table

_MOST_POINTS, _MOST_ROWS = 100, 4000  # each point of a front's page brings its own table
_FIRST_ROWS = 1000  # of a table that has more than a page can hold
_LASTING = "Start", "Moving", "Note"  # the remarks that are true of any layout


class Tabulator(Protocol):
    """What a page takes from a ``LayoutView``."""

    result: Solution | Front
    shown: Point
    noun: str
    place: str
    cost_title: str
    flow_title: str
    shows_steps: bool

    @property
    def ledger(self) -> Ledger | None: ...

    def terms(self) -> list[str]: ...

    def table(self, layout: Layout, most: int | None = None) -> Table: ...

    def rows(self, layout: Layout) -> Rows: ...

    def remarks(self) -> dict[str, str]: ...


class Picture(NamedTuple):
    """The charts of the shown layout and of the start. A front's script redraws the first."""

    chart: Any
    before: Any
    width: float
    notes: Sequence[str]


class Page:
    """A page with the figures and the tables. A kind's subclass adds pictures and explanations."""

    title, front_title = "Layout report", "Trade-off report"
    scripts: tuple[Path, ...] = ()  # for a front, before the shared script

    def __init__(self, view: Tabulator) -> None:
        self.view, self.result, self.shown = view, view.result, view.shown
        self.rows = self.front_rows(view.result) if isinstance(view.result, Front) else None

    def front_rows(self, front: Front) -> Array:
        """Choose the points that a front's page can turn to."""
        most = min(_MOST_POINTS, _MOST_ROWS // len(front.facilities))
        return shown_points(front, self.choice, max(most, len(front.objectives) + 2))

    def subtitle(self) -> str:
        """Say how large the problem is."""
        if self.result.problem is None:
            return counted(len(self.result.facilities), "facility")
        return self.result.problem.description()

    def picture(self) -> Picture | None:
        """Draw the layout, if it can be drawn."""
        return None

    @property
    def has_editor(self) -> bool:
        """Whether a script makes the whole page follow the layout that is shown."""
        return False

    @property
    def if_unfollowed(self) -> str:
        """The class of a part that only an editor can rewrite for another layout."""
        return "" if self.has_editor else "written"

    def ledger_data(self) -> dict[str, Any]:
        """Return what an editor needs for ledger.js."""
        among = counted(len(self.result.facilities), self.view.noun)
        units = self.result.units
        return {
            "units": self.view.ledger and units._asdict(),
            "among": among,
            "plain": units.are_real,
        }

    def tables(self) -> Iterator[str]:
        """Write what follows the picture."""
        shown, view = self.shown, self.view
        if view.shows_steps:
            steps = "".join(steps_section(shown, view.noun, self.result.units))
            yield f'<div class="{self.if_unfollowed}">{steps}</div>'
        most = _FIRST_ROWS if len(shown.facilities) > MAX_LOCATIONS else None
        table = keyed("table", view.table(shown.layout, most))
        yield folded(
            "The layout as a table", table, opened=not has_steps(shown) or self.rows is not None
        )

    def editor(self) -> Iterator[str]:
        """Write the section in which moves are tried."""
        yield from ()

    def explanation(self) -> Iterator[str]:
        """Write why the shown layout costs what it does."""
        yield from ()

    def front_data(self, front: Front, rows: Array) -> dict[str, Any]:
        """Return what the script needs to show each of a front's points."""
        layouts = [front[row].layout for row in rows.tolist()]
        points = [
            {
                "table": [list(map(str, row)) for row in self.view.table(layout).rows],
                "csv": format_csv(self.view.rows(layout)).decode(),
            }
            for layout in layouts
        ]
        return {"points": points}

    def chart(self) -> Any:
        """Return the one picture, for a file or a notebook."""
        if not isinstance(self.result, Front):
            raise InputError(
                "This result does not hold its problem. Name the problem's files after it."
                if self.result.problem is None
                else "This result has no picture. Save it as .html, .xlsx or .csv."
            )
        return styled(front_chart(self.result, shown_points(self.result, self.choice), self.choice))

    def glimpse(self) -> bytes:
        """Return an SVG picture that is quick enough to follow a search."""
        return rendered(self.chart(), ".svg")

    @property
    def choice(self) -> Choice:
        """The point of a front that is shown."""
        assert isinstance(self.shown, Choice)
        return self.shown

    def html(self) -> str:
        """Return the page."""
        if isinstance(self.result, Solution):
            title, parts, scripts = self.title, self._solution_sections(self.result), []
        else:
            title, parts = self.front_title, self._front_sections(self.result)
            scripts = [*self.scripts, HERE / "front.js"]
        sections = [*parts, *readings_section(self.result), *search_section(self.result)]
        sections.append(module_script(HERE / "printing.js"))
        return document(title, self.subtitle(), sections, scripts)

    def notebook_html(self) -> str:
        """Return what a notebook shows: a line, the picture and a short table."""
        result = self.result
        table = (
            summary.front_table(result, result.sample(10))
            if isinstance(result, Front)
            else self.view.table(result.layout, 30)
        )
        try:
            picture = rendered(self.chart(), ".svg").decode()
        except RendererError as error:
            picture = note(f"The picture is missing: {error}.")
        except InputError:  # there is nothing to draw
            picture = ""
        headline = f"<p><b>{escape(repr(result)[1:-1])}</b></p>"
        return f'{headline}<div style="overflow-x:auto">{picture}</div>{table.html()}'

    def pictures(self, data: dict[str, Any] | None) -> Iterator[str]:
        """Write the layout and the start. A front's layout goes into the ``data`` of its script."""
        if (picture := self.picture()) is None:
            if self.result.problem is None:
                yield note("The saved result does not hold its problem, so it cannot be drawn.")
            return
        if data is not None:
            data["layout"] = specification(styled(picture.chart))
        drawn = framed(
            svg(picture.chart) if data is None else "", picture.width, "layout", "The layout"
        )
        if picture.before is not None:
            before = framed(svg(picture.before), picture.width, "before", "The layout at the start")
            drawn = (
                f'<div class="pair" style="--width:{picture.width}px">'
                f"<div><h3>Before</h3>{before}</div><div><h3>After</h3>{drawn}</div></div>"
            )
        yield drawn + f'<div class="unedited">{note(*picture.notes)}</div>'

    def _solution_sections(self, solution: Solution) -> Iterator[str]:
        title = "Total" if solution.maximizing else self.view.cost_title
        moves = ", with the moves" * bool(solution.moving_cost)
        outward = math.ceil if solution.maximizing else math.floor  # so that a bound stays true
        proof = summary.proof(solution, lambda x: figure(outward(x) if abs(x) >= 100 else x))
        facts = [(title + moves, rounded(solution.cost), proof)]
        if solution.weights and solution.weights[1:]:
            parts = zip(solution.objectives, solution.costs, solution.weights, strict=True)
            facts += [
                (f"{name}{moves}", rounded(x), f"weight {weight}") for name, x, weight in parts
            ]
        yield from self._headline(facts)
        if quality := quality_sentences(solution):
            yield f'<p class="written">{escape(" ".join(quality))}</p>'
        yield "<h2>The layout</h2>"
        yield from self._layout_sections(None)

    def _front_sections(self, front: Front) -> Iterator[str]:
        rows, choice = self.rows, self.choice
        assert rows is not None
        data = self.front_data(front, rows) | {
            "front": specification(styled(front_chart(front, rows, choice))),
            "rows": rows.tolist(),
            "chosen": choice.index,
            "knee": front.pick().index,
            "kneeWords": "the knee" if front.has_knee else "a compromise",
            "costs": [list(map(rounded, costs)) for costs in front.costs[rows].tolist()],
        }
        yield "<h2>The trade-offs</h2>"
        yield note(
            "Each point is a layout that no other found beats on every objective."
            * (front.stop_reason != GIVEN),
            "Click one to see it.",
            f"{len(rows):,} well-spread points of {len(front):,} are shown."
            * (len(rows) < len(front)),
        )
        yield framed("", 720, "front", "The trade-offs")
        yield (
            '<h2 id="chosen" aria-live="polite"></h2><p class="controls">'
            '<button id="previous">Previous</button> <button id="next">Next</button> '
            '<button id="download">Download this layout as CSV</button></p>'
        )
        starts = [f"{rounded(cost)} at the start" for cost in front.start_costs or ()]
        costs, remarks = map(rounded, choice.costs), starts or [""] * len(choice.costs)
        facts = list(zip(map(str, front.objectives), costs, remarks, strict=True))
        yield from self._headline(
            facts[:-1] if front.versus_moves and self.view.ledger and self.has_editor else facts
        )
        yield from self._layout_sections(data)
        yield f'<script id="data" type="application/json">{inert(data)}</script>'

    def _headline(self, costs: list[Card]) -> Iterator[str]:
        ledger, remarks = self.view.ledger, self.view.remarks()
        followed = ledger is not None and (self.has_editor or self.rows is None)
        yield cards(ledger=ledger.cards() if ledger and followed else [], costs=costs)
        yield '<p id="edited">This layout was changed by hand, under "What if".</p>'
        yield f'<p id="broken">{escape(remarks.pop("Broken", ""))}</p>'
        spans = (
            f'<span class="{"written" * (word not in _LASTING)}">{escape(text)}</span>'
            for word, text in remarks.items()
        )
        yield f'<p id="remarks">{" ".join(spans)}</p>' * bool(remarks)

    def _layout_sections(self, data: dict[str, Any] | None) -> Iterator[str]:
        findable = 0 < len(self.result.facilities) <= MAX_LOCATIONS
        yield search_box(f"a {self.view.noun}") * findable
        yield from self.pictures(data)
        yield from self.tables()
        yield module_script(HERE / "find_facility.js") * findable
        if self.result.problem is not None and self.result.facilities:
            yield from self.editor()
            why = "".join(self.explanation())
            yield (
                f'<div class="{self.if_unfollowed}"><h2>Why it costs what it does</h2>{why}</div>'
                * bool(why)
            )
        yield from rules_section(self.view.terms())
