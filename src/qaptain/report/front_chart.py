"""The picture of a front: a scatter plot, or parallel coordinates past three objectives."""

from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.front_thinning import unit_scaled, well_spread
from qaptain.core.results import Choice, Front, figure
from qaptain.report.chart_style import BLUE, GREY, INK, ORANGE, cost_axis, records, shortened
from qaptain.report.summary import knee_word
from qaptain.report.tables import cell_text


def shown_points(front: Front, choice: Choice, most: int | None = None) -> Array:
    """Return the rows to draw: well spread, with the knee and the choice among them."""
    if most is None:
        most = 800 if len(front.objectives) <= 3 else 200
        most = max(min(most, 300_000 // max(len(front.facilities), 1)), 20)
    return well_spread(front.minimised_costs, most, [choice.index, front.pick().index])


def front_chart(front: Front, rows: Array, choice: Choice) -> Any:
    """Draw some rows of a front. The parameter ``chosen`` holds the row that is ringed."""
    columns = {f"f{m}": front.costs[rows, m].astype(float) for m in range(len(front.objectives))}
    tips = [
        f"Point {k + 1}: "
        + "; ".join(
            f"{shortened(name, 24)} {figure(cost)}"
            for name, cost in zip(front.objectives, costs, strict=True)
        )
        for k, costs in zip(rows.tolist(), front.costs[rows].tolist(), strict=True)
    ]
    draw = _scatter if len(front.objectives) <= 3 else _parallel
    chart = draw(
        front, rows, columns | {"point": rows, "tip": tips}, f"datum.point == {front.pick().index}"
    )
    return chart.add_params(alt.param(name="chosen", value=int(choice.index))).properties(
        width=620, height=380
    )


def _scatter(front: Front, rows: Array, columns: dict[str, Any], knee: str) -> Any:
    x, y = cost_axis(alt.X, "f0", front.objectives[0]), cost_axis(alt.Y, "f1", front.objectives[1])
    base = alt.Chart(records(columns)).encode(x, y, tooltip=alt.TooltipValue(alt.expr("datum.tip")))
    size = 110 if len(rows) < 80 else 45
    points = base.mark_circle(size=size, color=BLUE, opacity=0.85, cursor="pointer")
    if "f2" in columns:
        legend = alt.Legend(title=shortened(front.objectives[2], 24), format="~s", tickCount=4)
        points = points.encode(
            color=alt.Color("f2:Q", scale=alt.Scale(scheme="viridis"), legend=legend)
        )
    label: dict[str, Any] = {
        "text": knee_word(front),
        "align": "left",
        "dx": 13,
        "dy": -12,
        "fontSize": 13,
        "fontWeight": "bold",
    }
    layers = [
        points,
        base.transform_filter(knee).mark_point(
            shape="diamond", size=190, fill=ORANGE, stroke="white", opacity=1
        ),
        base.transform_filter(knee).mark_text(stroke="white", strokeWidth=4, **label),
        base.transform_filter(knee).mark_text(color=INK, **label),
        base.transform_filter("datum.point == chosen").mark_point(
            size=420, color=INK, strokeWidth=2, opacity=1
        ),
    ]
    if front.start_costs is not None:
        start = alt.Chart(records({f"f{m}": [float(front.start_costs[m])] for m in (0, 1)})).encode(
            x, y
        )
        layers += [
            start.mark_point(shape="cross", size=140, filled=True, color=GREY, opacity=1),
            start.mark_text(text="start", color=GREY, dy=17, fontSize=13),
        ]
    return alt.layer(*layers)


def _parallel(front: Front, rows: Array, columns: dict[str, Any], knee: str) -> Any:
    count = len(front.objectives)
    heights = unit_scaled(front.costs[rows])
    lines = {name: np.repeat(columns[name], count) for name in ("point", "tip")}
    x = alt.X("m:Q", axis=None, scale=alt.Scale(domain=[-0.4, count - 0.6], nice=False))
    y = alt.Y("height:Q", axis=None, scale=alt.Scale(domain=[-0.16, 1.08], nice=False))
    data = records(
        lines | {"m": np.tile(np.arange(count), len(rows)), "height": heights.ravel().round(4)}
    )
    base = alt.Chart(data).encode(
        x, y, detail="point:N", tooltip=alt.TooltipValue(alt.expr("datum.tip"))
    )
    texts = [
        {"m": m, "height": height, "text": text}
        for m, name in enumerate(front.objectives)
        for height, text in (
            (1.04, cell_text(columns[f"f{m}"].max())),
            (-0.04, cell_text(columns[f"f{m}"].min())),
            (-0.11, shortened(name, 90 // count)),
        )
    ]
    ends = records({"m": np.repeat(np.arange(count), 2), "height": [0, 1] * count})
    return alt.layer(
        base.mark_line(color=BLUE, opacity=0.25, strokeWidth=1.5, cursor="pointer"),
        alt.Chart(ends).mark_line(color=GREY, strokeWidth=1).encode(x, y, detail="m:N"),
        alt.Chart({"values": texts}).mark_text(color=INK, fontSize=12).encode(x, y, text="text:N"),
        base.transform_filter("datum.point == chosen").mark_line(color=INK, strokeWidth=5),
        base.transform_filter(knee).mark_line(color=ORANGE, strokeWidth=3, strokeDash=[7, 3]),
        base.transform_filter(f"{knee} && datum.m == 0").mark_text(
            text=knee_word(front),
            color=ORANGE,
            align="right",
            dx=-6,
            fontSize=13,
            fontWeight="bold",
        ),
    )
