"""Charts over time, and charts that put methods side by side."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.front_thinning import well_spread
from qaptain.core.results import LayoutResult, Solution, figure
from qaptain.report.chart_style import (
    BLUE,
    COLOURS,
    DASHES,
    GREY,
    SHAPES,
    cost_axis,
    records,
    shortened,
    styled,
)


def _seconds() -> Any:
    axis = alt.Axis(format="~g", values=[10.0**k for k in range(-4, 7)])
    return alt.X(
        "seconds:Q", title="seconds of search", scale=alt.Scale(type="log", nice=False), axis=axis
    )


def _by_method(channel: Any, methods: Sequence[str], looks: Sequence[Any]) -> Any:
    return channel("method:N", title=None, scale=alt.Scale(domain=list(methods), range=list(looks)))


def progress_chart(result: LayoutResult) -> Any:
    """Draw the best cost, or the size of the front, against time."""
    seconds, values = np.array([*result.history, (result.runtime, result.history[-1][1])], float).T
    y = cost_axis(
        alt.Y, "value", "best cost" if isinstance(result, Solution) else "points on the front"
    )
    data = records({"seconds": np.maximum(seconds, 1e-4), "value": values})
    layers = [
        alt.Chart(data)
        .mark_line(interpolate="step-after", color=BLUE, point=len(values) < 30)
        .encode(_seconds(), y, color=alt.value(BLUE))
    ]
    for side in "lower", "upper":
        if (bound := getattr(result, f"{side}_bound", None)) is not None:
            rule = alt.Chart(records({"value": [float(bound)]})).encode(y)
            label = f"{side} bound {figure(bound)}"
            layers += [
                rule.mark_rule(color=GREY, strokeDash=[6, 4]),
                rule.mark_text(text=label, color=GREY, align="left", x=6, dy=9, fontSize=12),
            ]
    return alt.layer(*layers).properties(width=620, height=220)


def convergence_chart(curves: Mapping[str, Array], title: str) -> Any:
    """Draw each method's gap against time. One with a single measurement is a point."""
    methods = list(curves)
    rows = [
        {"method": method, "seconds": t, "gap": gap, "last": k == len(curve) - 1}
        for method, curve in curves.items()
        for k, (t, gap) in enumerate(curve.tolist())
    ]
    ticks = alt.Axis(values=[0, *(10.0**k for k in range(-2, 5))], format="~g")
    y = alt.Y(
        "gap:Q",
        title="mean gap, %",
        scale=alt.Scale(type="symlog", constant=0.02, nice=False),
        axis=ticks,
    )
    base = alt.Chart({"values": rows}).encode(
        _seconds(), y, _by_method(alt.Color, methods, COLOURS)
    )
    lines = base.mark_line().encode(_by_method(alt.StrokeDash, methods, DASHES).legend(None))
    ends = base.transform_filter("datum.last").mark_point(filled=True, size=80, opacity=1)
    chart = lines + ends.encode(_by_method(alt.Shape, methods, SHAPES))
    chart = chart.resolve_scale(strokeDash="independent")
    return styled(chart.properties(width=560, height=320, title=shortened(title, 80)))


def fronts_chart(
    fronts: Mapping[str, Array], reference: Array | None, objectives: Sequence[Hashable], title: str
) -> Any:
    """Overlay fronts, on the first two objectives. Marks differ in size, so none hides another."""
    methods = list(fronts)
    x, y = cost_axis(alt.X, "f0", objectives[0]), cost_axis(alt.Y, "f1", objectives[1])

    def points(costs: Array, **facts: Any) -> list[dict[str, Any]]:
        some = costs[well_spread(costs, 300)].astype(float)
        return [{"f0": row[0], "f1": row[1], **facts} for row in some.tolist()]

    largest = 260 if max(map(len, fronts.values())) < 70 else 110
    sizes = np.geomspace(largest if methods[1:] else 30, 10, len(methods)).tolist()
    rows = [
        row
        for method, size in zip(methods, sizes, strict=True)
        for row in points(fronts[method], method=method, size=size)
    ]
    chart: Any = (
        alt.Chart({"values": rows})
        .mark_point(strokeWidth=1.2, opacity=0.9)
        .encode(
            x,
            y,
            _by_method(alt.Color, methods, COLOURS),
            _by_method(alt.Shape, methods, SHAPES),
            size=alt.Size("size:Q", scale=None),
        )
    )
    notes = [f"The first two of {len(objectives)} objectives."] if len(objectives) > 2 else []
    if reference is not None and len(objectives) == 2:
        notes.append("The grey line joins the points of the reference front.")
        chart = (
            alt.Chart({"values": points(reference)}).mark_line(color="#b9c1cb").encode(x, y) + chart
        )
    return styled(
        chart.properties(
            width=560, height=400, title=alt.Title(shortened(title, 80), subtitle=notes)
        )
    )
