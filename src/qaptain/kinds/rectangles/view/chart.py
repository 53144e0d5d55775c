"""The chart of a floor or of rows, for a file, a page or a notebook."""

from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import counted
from qaptain.core.results import figure
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.floor.sketch import FloorPlan
from qaptain.kinds.rectangles.layout import (
    RectangleChoice,
    RectangleFront,
    RectangleResult,
    Rectangles,
)
from qaptain.kinds.rectangles.view.sketch import Sketch, heaviest_flows
from qaptain.kinds.rows.sketch import RowPlan
from qaptain.report.chart_style import DASHES, shortened, styled
from qaptain.report.front_chart import front_chart, shown_points

LAYERS = "boxes", "rules", "curves", "dots", "texts"


class Drawing:
    """Sketches some layouts of a result, and its start, at one scale."""

    def __init__(self, result: RectangleResult, layouts: list[Array]) -> None:
        problem, (flows, flow_note) = result.problem, heaviest_flows(result.problem)
        every = np.array(layouts if result.start is None else [*layouts, result.start])
        plan = (
            FloorPlan(problem, every, flows)
            if isinstance(problem, FloorProblem)
            else RowPlan(result.facilities, every, flows)
        )
        sketches = [plan.sketch(layout) for layout in every]
        for sketch in sketches:
            sketch.add_legend(result.objectives if flows else ())
        self.sketches = sketches[: len(layouts)]
        self.before = None if result.start is None else sketches[-1]
        self.notes = [note for note in (plan.note, flow_note) if note]
        if unnamed := sketches[0].unnamed:
            self.notes.append(f"Too small to name here: {counted(unnamed, 'facility')}.")


def sketch_chart(sketch: Sketch, named: bool = False) -> Any:
    """Turn a sketch into a chart. If ``named``, a script supplies each layer's data by its name."""

    def layer(name: str) -> Any:
        data = {"name": name} if named else {"values": getattr(sketch, name)}
        return alt.Chart(data).encode(
            x=alt.X("x:Q", scale=None, axis=None), y=alt.Y("y:Q", scale=None, axis=None)
        )

    def own(**fields: str) -> dict[str, Any]:
        return {option: alt.expr(f"datum.{field}") for option, field in fields.items()}

    tip, ends = alt.TooltipValue(alt.expr("datum.tip")), {"x2": "x2:Q", "y2": "y2:Q"}
    lettering = own(text="text", fontSize="size", fontWeight="weight", angle="angle", align="align")
    dashes = alt.Scale(domain=list(range(len(DASHES))), range=DASHES)
    boxes, rules, curves, *lettered = (
        # Not quite opaque, so that the overlaps of a start show.
        layer("boxes")
        .mark_rect(fillOpacity=0.85, **own(fill="fill", stroke="edge"))
        .encode(tooltip=tip, **ends),
        layer("rules")
        .mark_rule(strokeCap="square", **own(stroke="colour", strokeWidth="width"))
        .encode(**ends),
        layer("curves")
        .mark_line(interpolate="catmull-rom", opacity=0.55)
        .encode(
            detail="line:N",
            order="t:Q",
            tooltip=tip,
            color=alt.Color("colour:N", scale=None),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
            strokeDash=alt.StrokeDash("dash:N", scale=dashes, legend=None),
        ),
        layer("dots")
        .mark_point(opacity=1, stroke="white", **own(fill="colour", shape="shape", size="size"))
        .encode(tooltip=tip),
        layer("texts")
        .transform_filter("datum.halo")
        .mark_text(strokeWidth=3.5, strokeJoin="round", **own(stroke="halo"), **lettering),
        layer("texts").mark_text(**own(fill="colour"), **lettering),
    )
    below = [curves, boxes, rules] if sketch.flows_behind else [boxes, rules, curves]
    return alt.layer(*below, *lettered).properties(
        width=round(sketch.width), height=round(sketch.height)
    )


def _cost(value: Any) -> str:
    """Write a cost for a title, where ten digits would only distract."""
    return figure(round(value, 1) if abs(value) >= 1000 else float(f"{value:.5g}"))


def main_chart(result: RectangleResult, shown: Rectangles) -> Any:
    """Draw the plan: after the start's if there was one, or under the front that it is part of."""
    drawing = Drawing(result, [shown.rectangles])
    sketch = drawing.sketches[0]
    plan, notes = sketch_chart(sketch), drawing.notes
    if isinstance(result, RectangleFront):
        assert isinstance(shown, RectangleChoice)
        costs = zip(result.objectives, shown.costs, strict=True)
        made_of = "; ".join(f"{shortened(name, 24)}: {_cost(cost)}" for name, cost in costs)
        title = alt.Title(f"Point {shown.index + 1:,}", subtitle=[made_of, *notes])
        points = front_chart(result, shown_points(result, shown), shown)
        return styled(alt.vconcat(points, plan.properties(title=title), spacing=30))
    if drawing.before is None:
        return styled(
            plan.properties(title=alt.Title(f"Cost {_cost(result.cost)}", subtitle=notes))
        )
    before = sketch_chart(drawing.before).properties(
        title=f"Before: cost {_cost(result.start_cost)}"
    )
    joined = alt.hconcat if sketch.width < 1.3 * sketch.height else alt.vconcat
    both = joined(before, plan.properties(title=f"After: cost {_cost(result.cost)}"), spacing=30)
    return styled(
        both.properties(title=alt.Title(f"Saving {_cost(result.saving)}", subtitle=notes))
    )
