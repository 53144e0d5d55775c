"""What the page of an assignment has of its own: the drawing, the editor and the breakdown."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import counted
from qaptain.core.results import Front, Solution, figure
from qaptain.kinds.assignment.view.cost_breakdown import Explanation, solution_factors
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.section import what_if_section
from qaptain.report.chart_style import styled
from qaptain.report.front_chart import shown_points
from qaptain.report.page.frame import folded, titled
from qaptain.report.page.result_page import Page, Picture
from qaptain.report.spreadsheets import guarded
from qaptain.report.tables import Table

_MOVED = "Facilities with a thick orange edge move."


class AssignmentPage(Page):
    scripts = (Path(__file__).with_name("front.js"),)

    @cached_property
    def _assignments(self) -> Array:
        """All that the page can show: the solution or some points of the front, and the start."""
        values, start = self.result.layout.values, self.result.start
        shown = values[None] if self.rows is None else values[self.rows]
        return shown if start is None else np.r_[shown, [start]]

    @cached_property
    def _drawing(self) -> Drawing | None:
        problem = self.result.problem
        return Drawing(problem, self._assignments) if problem and problem.facilities else None

    def front_rows(self, front: Front) -> Array:
        return shown_points(front, self.choice)

    def subtitle(self) -> str:
        facilities = counted(len(self.result.facilities), "facility")
        return f"{facilities} on {counted(len(self.result.locations), 'location')}"

    def picture(self) -> Picture | None:
        if (drawing := self._drawing) is None:
            return None
        start = self.result.start
        moving = start is not None and (self.rows is not None or bool(self.shown.moved))
        return Picture(
            drawing.chart(self.shown.assignment, start),
            None if start is None else drawing.chart(start),
            drawing.plan.size[0],
            (drawing.flow_note, _MOVED * moving, drawing.plan.caveat),
        )

    def chart(self) -> Any:
        result = self.result
        if isinstance(result, Front) or result.problem is None:
            return super().chart()
        drawing = Drawing(result.problem, self._assignments[::-1])
        notes = [note for note in (drawing.flow_note, drawing.plan.caveat) if note]
        if result.start is not None:
            notes.append(f"The start cost {figure(result.start_cost)}. {_MOVED}")
        title = alt.Title(f"Cost {figure(result.cost)}", subtitle=notes)
        return styled(drawing.chart(result.assignment, result.start).properties(title=title))

    def start_cards(self) -> list[tuple[str, str, str]]:
        count = counted(len(self.result.facilities), "facility")
        return [("Moves", f"{len(self.shown.moved):,}", f"of {count}")]

    def tables(self) -> Iterator[str]:
        moves = [[str(name), *map(str, places)] for name, places in self.shown.moved.items()]
        yield titled(Table("Who moves", ["Facility", "From", "To"], moves))
        table = self.view.table(self.shown.layout).html()
        yield folded("The layout as a table", table, opened=self.result.start is None)

    def explanation(self, heading: str) -> Iterator[str]:
        if self._drawing is None:
            return
        result, p = self.result, self.shown.assignment
        yield from what_if_section(result, self.shown.layout, self._drawing, self._assignments)
        yield heading
        problem = result.problem.moving_from(result.start)
        if isinstance(result, Solution):
            yield _tables(Explanation(problem, p, solution_factors(result), result.maximizing))
            return
        for m, name in enumerate(result.objectives):
            tables = _tables(Explanation(problem, p, {m: 1}, result.maximize[m]))
            yield folded(str(name), tables, opened=m == 0)

    def front_data(self, front: Front, rows: Array) -> dict[str, Any]:
        names = [[str(name) for name in side] for side in (front.facilities, front.locations)]
        places, sites = front.assignments[rows], np.arange(len(front.locations))
        if self._drawing is not None:
            plan = self._drawing.plan
            places, sites = np.array([plan.places(p) for p in places]), plan.locations
        return {
            "names": names,
            "csvNames": [list(map(guarded, side)) for side in names],
            "start": None if front.start is None else front.start.tolist(),
            "places": places.tolist(),
            "sites": sites.tolist(),
        }


def _tables(explanation: Explanation) -> str:
    return "\n".join(map(titled, (explanation.costliest_pairs(), explanation.by_facility())))
