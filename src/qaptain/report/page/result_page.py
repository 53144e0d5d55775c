"""The page of a solution or a front of any kind, and what a notebook shows."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.layouts import Layout
from qaptain.core.results import Choice, Front, Point, Solution, figure
from qaptain.report import summary
from qaptain.report.chart_style import rendered, specification, styled
from qaptain.report.front_chart import front_chart, shown_points
from qaptain.report.page.frame import HERE, cards, document, folded, framed, inert, note, svg
from qaptain.report.page.run_sections import readings_section, search_section
from qaptain.report.quality import quality_sentences
from qaptain.report.renderer import RendererError
from qaptain.report.spreadsheets import Rows, format_csv
from qaptain.report.tables import Table

_MOST_POINTS, _MOST_ROWS = 100, 4000  # each point of a front's page brings its own table


class Tabulator(Protocol):
    """What a page takes from a ``LayoutView``."""

    result: Solution | Front
    shown: Point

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

    title = "Layout report"  # of a solution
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

    def start_cards(self) -> list[tuple[str, str, str]]:
        """Return the headline figures that follow the saving."""
        return []

    def tables(self) -> Iterator[str]:
        """Write what follows a solution's picture."""
        yield folded("The layout as a table", self.view.table(self.shown.layout).html(), True)

    def explanation(self, heading: str) -> Iterator[str]:
        """Write why the shown layout costs what it does, under a heading."""
        yield from ()

    def point_table(self, layout: Layout) -> Table:
        """List one point of a front. The script needs as many rows for each."""
        return self.view.table(layout)

    def front_data(self, front: Front, rows: Array) -> dict[str, Any]:
        """Return what the script needs to show each of a front's points."""
        layouts = [front[row].layout for row in rows.tolist()]
        points = [
            {
                "table": [list(map(str, row)) for row in self.point_table(layout).rows],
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
            title, parts = "Trade-off report", self._front_sections(self.result)
            scripts = [*self.scripts, HERE / "front.js"]
        sections = [*parts, *readings_section(self.result), *search_section(self.result)]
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

    def _solution_sections(self, solution: Solution) -> Iterator[str]:
        total, saving = ("Total", "Gain") if solution.maximizing else ("Cost", "Saving")
        facts = [(total, figure(solution.cost), summary.proof(solution))]
        if solution.start_cost is not None:
            against = f"against {figure(solution.start_cost)} at the start"
            facts += [(saving, summary.saving(solution), against), *self.start_cards()]
        if solution.weights and solution.weights[1:]:
            parts = zip(solution.objectives, solution.costs, solution.weights, strict=True)
            facts += [(str(name), figure(cost), f"weight {weight}") for name, cost, weight in parts]
        yield cards(*facts)
        yield from self._remarks()
        if quality := quality_sentences(solution):
            yield f"<p>{escape(' '.join(quality))}</p>"
        yield "<h2>The layout</h2>"
        if (picture := self.picture()) is None:
            yield from self._without_picture()
        else:
            drawn = framed(svg(picture.chart), picture.width, "layout", "The layout")
            if picture.before is not None:
                drawn = (
                    f'<div class="pair" style="--width:{picture.width}px">'
                    f"<div>{_before(picture)}</div><div><h3>After</h3>{drawn}</div></div>"
                )
            yield from (drawn, note(*picture.notes))
        yield from self.tables()
        if solution.problem is not None:
            yield from self.explanation("<h2>Why it costs what it does</h2>")

    def _front_sections(self, front: Front) -> Iterator[str]:
        rows, choice, picture = self.rows, self.choice, self.picture()
        assert rows is not None
        data = self.front_data(front, rows) | {
            "front": specification(styled(front_chart(front, rows, choice))),
            "rows": rows.tolist(),
            "chosen": choice.index,
            "knee": front.pick().index,
            "costs": [list(map(figure, costs)) for costs in front.costs[rows].tolist()],
        }
        yield "<h2>The trade-offs</h2>"
        yield note(
            "Each point is a layout that no other found beats on every objective. "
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
        starts = [f"{figure(cost)} at the start" for cost in front.start_costs or ()]
        costs, remarks = map(figure, choice.costs), starts or [""] * len(choice.costs)
        yield cards(*zip(map(str, front.objectives), costs, remarks, strict=True))
        yield from self._remarks()
        if picture is None:
            yield from self._without_picture()
        else:
            data["layout"] = specification(styled(picture.chart))
            yield framed("", picture.width, "layout", "The chosen layout")
            yield note(*picture.notes)
            if picture.before is not None:
                yield _before(picture)
        yield f'<div id="table">{self.point_table(choice.layout).html()}</div>'
        if front.problem is not None:
            yield from self.explanation(
                f"<h2>Why point {choice.index + 1:,} costs what it does</h2>"
            )
        yield f'<script id="data" type="application/json">{inert(data)}</script>'

    def _remarks(self) -> Iterator[str]:
        if remarks := self.view.remarks():
            yield f'<p id="remarks">{escape(" ".join(remarks.values()))}</p>'

    def _without_picture(self) -> Iterator[str]:
        if self.result.problem is None:
            yield note("The saved result does not hold its problem, so the layout cannot be drawn.")


def _before(picture: Picture) -> str:
    chart = framed(svg(picture.before), picture.width, "before", "The layout at the start")
    return f"<h3>Before</h3>{chart}"
