"""What the page of an assignment has of its own: the drawing, the editor and the breakdown."""

import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_LOCATIONS, counted
from qaptain.core.results import Front, Solution
from qaptain.kinds.assignment.view.cost_breakdown import Explanation, fee_factor, solution_factors
from qaptain.kinds.assignment.view.cost_map import CostMap
from qaptain.kinds.assignment.view.flow_reach import LARGE_FROM, reach_tables
from qaptain.kinds.assignment.view.glimpse import glimpse
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.problem_data import offered_locations
from qaptain.kinds.assignment.view.what_if.section import MOST_FACILITIES, what_if_section
from qaptain.report.chart_style import styled
from qaptain.report.front_chart import shown_points
from qaptain.report.ledger import rounded
from qaptain.report.page.frame import folded, keyed, note, titled
from qaptain.report.page.result_page import Page, Picture
from qaptain.report.spreadsheets import guarded

_MOVED = "Those with a thick orange edge move."
_LEGEND = 140  # its width
_MOST_CHARTED = 60  # facilities in a glimpse. A chart of more takes over half a second.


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

    def _explained(self, assignment: Array, m: int = 0) -> Explanation:
        """Take apart a solution's cost, or one of a front's."""
        result = self.result
        factors, maximize = (
            (solution_factors(result), result.maximizing)
            if isinstance(result, Solution)
            else ({m: 1}, result.maximize[m])
        )
        return Explanation(
            result.problem, assignment, factors, maximize, result.start, fee_factor(result)
        )

    @cached_property
    def _offered(self) -> Array | None:
        """The locations of the editor, if the page has room for one."""
        if self._drawing is None or len(self.result.facilities) > MOST_FACILITIES:
            return None
        drawn = np.unique(self._drawing.plan.locations)
        return offered_locations(self.result.problem, self._assignments, drawn)

    @property
    def has_editor(self) -> bool:
        return self._offered is not None

    def editor_data(self) -> dict[str, Any]:
        """Return what a job's own scripts need."""
        return {}

    def picture_title(self) -> Any:
        """Return the title of a picture that stands alone."""
        ledger = self.view.ledger
        return (
            ledger.title_lines() if ledger else f"Cost {rounded(cast(Solution, self.result).cost)}"
        )

    def _mapped(self, cost_map: CostMap, assignment: Array) -> Any:
        return cost_map.chart(assignment, self._explained(assignment).shares())

    @cached_property
    def _drawing(self) -> Drawing | None:
        problem = None if self._map else self.result.problem
        return Drawing(problem, self._assignments) if problem and problem.facilities else None

    def front_rows(self, front: Front) -> Array:
        return shown_points(front, self.choice)

    def subtitle(self) -> str:
        facilities = counted(len(self.result.facilities), self.view.noun)
        return f"{facilities} on {counted(len(self.result.locations), self.view.place)}"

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
            drawing.chart(self.shown.assignment, start, self.shown.seats),
            None if start is None else drawing.chart(start),
            drawing.plan.size[0],
            (drawing.flow_note, _MOVED * moving, drawing.plan.caveat),
        )

    def chart(self) -> Any:
        result = self.result
        if isinstance(result, Front) or result.problem is None:
            return super().chart()
        if self._map is not None:
            chart, notes = self._mapped(self._map, result.assignment), [*self._map.notes]
        else:
            drawing = Drawing(result.problem, self._assignments[::-1])
            chart = drawing.chart(result.assignment, result.start, result.seats)
            notes = [drawing.flow_note, drawing.plan.caveat, _MOVED * bool(result.moved)]
        notes += textwrap.wrap(self.view.remarks().get("Broken", ""), 110)
        title = alt.Title(self.picture_title(), subtitle=list(filter(None, notes)))
        return styled(chart.properties(title=title))

    def glimpse(self) -> bytes:
        if len(self.result.facilities) <= _MOST_CHARTED or self._drawing is None:
            return super().glimpse()
        return glimpse(self._drawing, self.shown.assignment)

    def editor(self) -> Iterator[str]:
        if self._drawing is not None and self._offered is not None:
            yield what_if_section(self, self._drawing, self._offered, self.editor_data())
            return
        count = len(self.result.facilities)
        cause = (
            f"Moves can be tried on a page of up to {MOST_FACILITIES} facilities, "
            f"and this one has {count:,}."
            if count > MOST_FACILITIES
            else "This page has no room for the distances that trying moves would take."
        )
        yield note(cause, "To price a layout, use qaptain evaluate.")

    def explanation(self) -> Iterator[str]:
        result, p, view = self.result, self.shown.assignment, self.view
        reach = "".join(map(titled, reach_tables(result.problem, p, result.start)))
        yield f'<div class="written">{reach}</div>'
        names = result.problem.objectives if isinstance(result, Front) else ("",)
        for m, name in enumerate(names):
            own = self._explained(p, m)
            both = {
                "pairs": own.costliest_pairs(view.flow_title),
                "each": own.by_facility(view.noun, view.place),
            }
            tables = "".join(
                keyed(f"{key}-{m}", x, f"<h3>{x.title}</h3>") for key, x in both.items()
            )
            yield folded(str(name), tables, opened=m == 0) if names[1:] else tables

    def front_data(self, front: Front, rows: Array) -> dict[str, Any]:
        names = [[str(name) for name in side] for side in (front.facilities, front.locations)]
        places, sites = front.assignments[rows], np.arange(len(front.locations))
        if self._drawing is not None:
            plan = self._drawing.plan
            points = (front[row] for row in rows.tolist())
            places, sites = (
                np.array([plan.places(x.assignment, x.seats) for x in points]),
                plan.locations,
            )
        return {
            "names": names,
            "csvNames": [list(map(guarded, side)) for side in names],
            "start": None if front.start is None else front.start.tolist(),
            "places": places.tolist(),
            "sites": sites.tolist(),
            "seated": self.shown.seats is not None,
        }
