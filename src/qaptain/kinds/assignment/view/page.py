"""What the page of an assignment has of its own: the drawing, the editor and the breakdown."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_LOCATIONS, counted
from qaptain.core.results import Front, Solution, figure
from qaptain.kinds.assignment.view.cost_breakdown import Explanation, solution_factors
from qaptain.kinds.assignment.view.cost_map import CostMap
from qaptain.kinds.assignment.view.flow_reach import LARGE_FROM, reach_tables
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.section import what_if_section
from qaptain.report.chart_style import styled
from qaptain.report.front_chart import shown_points
from qaptain.report.page.frame import folded, note, titled
from qaptain.report.page.result_page import Page, Picture
from qaptain.report.spreadsheets import guarded
from qaptain.report.tables import Table

_MOVED = "Facilities with a thick orange edge move."
_FIRST_ROWS = 1000  # of a table that has more than a page can hold
_LEGEND = 140  # its width


class AssignmentPage(Page):
    scripts = (Path(__file__).with_name("front.js"),)

    @cached_property
    def _assignments(self) -> Array:
        """All that the page can show: the solution or some points of the front, and the start."""
        values, start = self.result.layout.values, self.result.start
        shown = values[None] if self.rows is None else values[self.rows]
        return shown if start is None else np.r_[shown, [start]]

    @cached_property
    def _map(self) -> CostMap | None:
        """The picture of a solution that is too large to draw facility by facility."""
        problem = self.result.problem
        if problem is None or self.rows is not None:
            return None
        most = LARGE_FROM - 1 if problem.premises is None else MAX_LOCATIONS
        return CostMap(problem, self._assignments) if len(problem.facilities) > most else None

    def _explained(self, assignment: Array) -> Explanation:
        result = self.result
        assert isinstance(result, Solution)
        problem = result.problem.moving_from(result.start)
        return Explanation(problem, assignment, solution_factors(result), result.maximizing)

    def _mapped(self, cost_map: CostMap, assignment: Array) -> Any:
        return cost_map.chart(assignment, self._explained(assignment).shares())

    @cached_property
    def _drawing(self) -> Drawing | None:
        problem = None if self._map else self.result.problem
        return Drawing(problem, self._assignments) if problem and problem.facilities else None

    def front_rows(self, front: Front) -> Array:
        return shown_points(front, self.choice)

    def subtitle(self) -> str:
        facilities = counted(len(self.result.facilities), "facility")
        return f"{facilities} on {counted(len(self.result.locations), 'location')}"

    def picture(self) -> Picture | None:
        start = self.result.start
        if (cost_map := self._map) is not None:
            return Picture(
                self._mapped(cost_map, self.shown.assignment),
                None if start is None else self._mapped(cost_map, start),
                cost_map.width + _LEGEND,
                (*cost_map.notes, "Each picture has its own scale." * (start is not None)),
            )
        if (drawing := self._drawing) is None:
            return None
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
        if self._map is not None:
            chart, notes, moved = self._mapped(self._map, result.assignment), [*self._map.notes], ""
        else:
            drawing = Drawing(result.problem, self._assignments[::-1])
            chart, moved = drawing.chart(result.assignment, result.start), f" {_MOVED}"
            notes = list(filter(None, (drawing.flow_note, drawing.plan.caveat)))
        if result.start is not None:
            notes.append(f"The start cost {figure(result.start_cost)}.{moved}")
        title = alt.Title(f"Cost {figure(result.cost)}", subtitle=notes)
        return styled(chart.properties(title=title))

    @cached_property
    def _moving(self) -> Array:
        start, p = self.result.start, self.shown.assignment
        return np.flatnonzero(p != (p if start is None else start))

    def start_cards(self) -> list[tuple[str, str, str]]:
        count = counted(len(self.result.facilities), "facility")
        return [("Moves", f"{len(self._moving):,}", f"of {count}")]

    def tables(self) -> Iterator[str]:
        who, where = self.result.facilities, self.result.locations
        most = _FIRST_ROWS if len(who) > MAX_LOCATIONS else None
        ends = self._assignments[::-1]  # the start, if there is one, and the solution
        moves = [[str(who[i]), *(str(where[k]) for k in ends[:, i])] for i in self._moving[:most]]
        count = len(self._moving)
        cut = f"The first {len(moves):,} of {count:,}." * (len(moves) < count)
        yield titled(Table("Who moves", ["Facility", "From", "To"], moves, cut))
        table = self.view.table(self.shown.layout, most).html()
        yield folded("The layout as a table", table, opened=self.result.start is None)

    def explanation(self, heading: str) -> Iterator[str]:
        result, p = self.result, self.shown.assignment
        if not result.facilities:
            return
        if self._drawing is not None:
            yield from what_if_section(result, self.shown.layout, self._drawing, self._assignments)
        else:
            yield note(
                "This layout is too large to try moves on. To price one, use qaptain evaluate."
            )
        yield heading
        yield from map(titled, reach_tables(result.problem, p, result.start))
        if isinstance(result, Solution):
            yield _tables(self._explained(p))
            return
        problem = result.problem.moving_from(result.start)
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
