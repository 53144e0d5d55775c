"""Sketches of a floor or of rows, and the charts that they become."""

from collections.abc import Callable
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import counted
from qaptain.core.results import LayoutResult
from qaptain.kinds.rectangles.view.sketch import OPACITY, Sketch, heaviest_flows
from qaptain.report.chart_style import DASHES

LAYERS = "boxes", "rules", "bands", "curves", "dots", "texts"
"""Those that differ from one layout to the next."""


class Drawing:
    """Sketches some layouts of a result, and its start, at one scale."""

    def __init__(self, result: LayoutResult, layouts: Array, plan_of: Callable[..., Any]) -> None:
        flows, flow_note = heaviest_flows(result.problem)
        every = layouts if result.layout.start is None else np.r_[layouts, [result.layout.start]]
        plan = plan_of(every, flows)
        if plan.routes_flows:
            flows, flow_note = [], ""
        sketches = [plan.sketch(layout) for layout in every]
        for sketch in sketches:
            sketch.add_legend(result.objectives if flows else ())
        self.sketches = sketches[: len(layouts)]
        self.before = None if result.layout.start is None else sketches[-1]
        self.notes = [note for note in (plan.note, flow_note) if note]
        if unnamed := sketches[0].unnamed:
            self.notes.append(f"Too small to name here: {counted(unnamed, 'facility')}.")


def sketch_chart(sketch: Sketch, named: bool = False) -> Any:
    """Turn a sketch into a chart. If ``named``, a script supplies each layer's data by its name."""

    def layer(name: str) -> Any:
        data = {"name": name} if named and name in LAYERS else {"values": getattr(sketch, name)}
        return alt.Chart(data).encode(
            x=alt.X("x:Q", scale=None, axis=None), y=alt.Y("y:Q", scale=None, axis=None)
        )

    def own(**fields: str) -> dict[str, Any]:
        return {option: alt.expr(f"datum.{field}") for option, field in fields.items()}

    tip, ends = alt.TooltipValue(alt.expr("datum.tip")), {"x2": "x2:Q", "y2": "y2:Q"}
    lettering = own(text="text", fontSize="size", fontWeight="weight", angle="angle", align="align")
    dashes = alt.Scale(domain=list(range(len(DASHES))), range=DASHES)

    def patches(name: str, opacity: float = 1) -> Any:
        look = own(fill="fill", stroke="edge")
        marks = layer(name).mark_rect(fillOpacity=opacity, aria=name == "boxes", **look)
        return marks.encode(tooltip=tip, description="tip:N", **ends)

    def strokes(name: str) -> Any:
        look = own(stroke="colour", strokeWidth="width", strokeDash="dashed ? [4, 5] : []")
        return layer(name).mark_rule(strokeCap="square", **look).encode(**ends)

    curves, *lettered = (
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
    below = [patches("ground"), patches("boxes", OPACITY), patches("bands"), strokes("rules")]
    below += [strokes("walls"), patches("pillars")]
    below.insert(0 if sketch.flows_behind else len(below), curves)
    return alt.layer(*below, *lettered).properties(
        width=round(sketch.width), height=round(sketch.height)
    )
