"""What the page of a floor or of rows has of its own: plans to scale, and the costliest pairs."""

import textwrap
from collections.abc import Callable, Iterator
from functools import cached_property
from html import escape
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array, largest
from qaptain.core.layouts import Layout
from qaptain.core.results import Front
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rectangles.view.chart import LAYERS, Drawing, sketch_chart
from qaptain.kinds.rectangles.what_if.section import MOST_FACILITIES
from qaptain.report.chart_style import shortened, styled
from qaptain.report.front_chart import front_chart, shown_points
from qaptain.report.ledger import rounded
from qaptain.report.page.frame import keyed
from qaptain.report.page.result_page import Page, Picture, Tabulator
from qaptain.report.tables import Table

_PAIRS = 10


class RectanglePage(Page):
    def __init__(
        self, view: Tabulator, planner: Callable[..., Any], what_if: Callable[[Page], str]
    ) -> None:
        super().__init__(view)
        self._planner, self._what_if = planner, what_if

    @cached_property
    def _drawing(self) -> Drawing:
        values = self.result.layout.values
        layouts = values[None] if self.rows is None else values[self.rows]
        return Drawing(self.result, layouts, self._planner)

    def picture(self) -> Picture:
        drawing = self._drawing
        tallest = max(drawing.sketches, key=lambda sketch: sketch.height)
        return Picture(
            sketch_chart(tallest, named=self.rows is not None),
            drawing.before and sketch_chart(drawing.before),
            round(tallest.width),
            drawing.notes,
        )

    @property
    def has_editor(self) -> bool:
        return self.result.problem is not None and len(self.result.facilities) <= MOST_FACILITIES

    def front_data(self, front: Front, rows: Array) -> dict[str, Any]:
        data = super().front_data(front, rows)
        for point, sketch in zip(data["points"], self._drawing.sketches, strict=True):
            point["marks"] = {layer: getattr(sketch, layer) for layer in LAYERS}
        return data

    def editor(self) -> Iterator[str]:
        yield self._what_if(self)

    def explanation(self) -> Iterator[str]:
        for m in range(len(self.result.objectives)):
            table = costliest_pairs(self.result.problem, self.shown.layout, m)
            yield keyed(f"pairs-{m}", table, f"<h3>{escape(table.title)}</h3>")

    def chart(self) -> Any:
        """Draw the plan. A solution's follows the start's, and a front's goes under the front."""
        result, shown = self.result, self.shown
        drawing = Drawing(result, shown.layout.values[None], self._planner)
        sketch = drawing.sketches[0]
        said = [*self.view.remarks().values(), *drawing.notes]
        plan = sketch_chart(sketch)
        notes = textwrap.wrap(" ".join(said), max(round(sketch.width / 6), 80))
        if isinstance(result, Front):
            costs = zip(result.objectives, shown.costs, strict=True)
            made_of = "; ".join(f"{shortened(name, 24)}: {rounded(cost)}" for name, cost in costs)
            title = alt.Title(f"Point {self.choice.index + 1:,}", subtitle=[made_of, *notes])
            points = front_chart(result, shown_points(result, self.choice), self.choice)
            return styled(alt.vconcat(points, plan.properties(title=title), spacing=30))
        if drawing.before is None:
            title = alt.Title(f"Cost {rounded(result.cost)}", subtitle=notes)
            return styled(plan.properties(title=title))
        both = (alt.hconcat if sketch.width < 1.3 * sketch.height else alt.vconcat)(
            sketch_chart(drawing.before).properties(
                title=f"Before: cost {rounded(result.start_cost or 0)}"
            ),
            plan.properties(title=f"After: cost {rounded(result.travel_cost)}"),
            spacing=30,
        )
        title = alt.Title(
            self.view.ledger.title_lines() if self.view.ledger else "", subtitle=notes
        )
        return styled(both.properties(title=title))


def costliest_pairs(problem: RectangleProblem, layout: Layout, m: int) -> Table:
    """List the pairs that add the most to one objective, both directions together."""
    distances, flow = problem.distances(layout.values), problem.flows[m]
    volumes = np.triu(np.add(flow, flow.T, dtype=float), 1)
    costs = (volumes * distances).ravel()
    fees = problem.moving_cost_of(layout)
    used, total, rows = np.flatnonzero(costs), costs.sum() + fees, []
    for pair in largest(costs, used, _PAIRS).tolist():
        i, j = divmod(pair, len(flow))
        share = f"{costs[pair] / total:.1%}" if total else None
        names = str(problem.facilities[i]), str(problem.facilities[j])
        rows.append([*names, volumes[i, j], distances[i, j], costs[pair], share])
    title = "The costliest pairs" + f" for {problem.objectives[m]}" * bool(problem.flows[1:])
    note = "The shares are of the cost with the moves." * (problem.move_costs is not None)
    return Table(title, ["Between", "and", "Flow", "Distance", "Cost", "Share"], rows, note)
