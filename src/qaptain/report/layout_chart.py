"""The picture of a layout: facilities on their locations, and flows between them."""

import textwrap
import unicodedata
from typing import Any

import altair as alt
import numpy as np

from qaptain.arrays import Array
from qaptain.model.problem import Problem
from qaptain.model.results import figure
from qaptain.report.chart_style import BLUE, COLOURS, DASHES, GREY, INK, ORANGE, records, shortened
from qaptain.report.layout_positions import MOST_BOXES, Plan, floor_plan

_FONT_SIZE = 12
_LETTER = 6.6  # about the width of one, in pixels
_MOST_FLOWS = 240


class Drawing:
    """Draws layouts of one problem on one plan, so that they can be compared."""

    def __init__(self, problem: Problem, assignments: Array) -> None:
        self._problem = problem
        names = [str(name) for name in problem.facilities]
        words = [len(word) for name in names for word in name.split()]
        self._letters = int(
            np.clip(max(*words, min(max(map(len, names)), 10), 5) if words else 5, 5, 15)
        )
        self._labels = [_wrapped(name, self._letters) for name in names]
        lines = max((label.count("\n") + 1 for label in self._labels), default=1)
        box = round(self._letters * _LETTER + 14), 24 + 14 * lines
        self.plan: Plan = floor_plan(problem, assignments, box)
        self._flows, self.flow_note = _strongest_flows(problem)

    def chart(self, assignment: Array, start: Array | None = None) -> Any:
        """Draw a layout, and mark who has moved. The parameter ``at`` holds each one's place."""
        plan, problem, (width, height) = self.plan, self._problem, self.plan.box
        x, y = (
            channel(f"{name}:Q", scale=None, axis=None)
            for channel, name in ((alt.X, "x"), (alt.Y, "y"))
        )
        names = [str(problem.locations[k]) for k in plan.locations]
        places = alt.Chart(
            records(
                {
                    "x": plan.points[:, 0],
                    "y": plan.points[:, 1],
                    "name": names,
                    "label": [shortened(name, self._letters + 2) for name in names],
                }
            )
        ).encode(x, y, tooltip=alt.value(alt.expr("datum.name")))
        n = len(assignment)
        homes = np.full(n, -1) if start is None else start
        facilities = (
            alt.Chart(
                records(
                    {
                        "i": range(n),
                        "name": map(str, problem.facilities),
                        "label": self._labels,
                        "home": homes,
                    }
                )
            )
            .transform_calculate(
                x="xs[at[datum.i]]",
                y="ys[at[datum.i]]",
                moved="datum.home >= 0 && datum.home != sites[at[datum.i]]",
            )
            .encode(x, y, tooltip=alt.value(alt.expr("datum.name")))
        )
        boxes: dict[str, Any] = {"width": width, "height": height, "cornerRadius": 5}

        def if_moved(moved: Any, other: Any) -> Any:
            return alt.condition("datum.moved", alt.value(moved), alt.value(other))

        layers = [
            places.mark_rect(fill="#f7f8fa", stroke="#b9c1cb", strokeDash=[3, 3], **boxes),
            self._lines(x, y),
            facilities.mark_rect(**boxes).encode(
                fill=if_moved("#fdeee2", "#e7f1f8"),
                stroke=if_moved(ORANGE, BLUE),
                strokeWidth=if_moved(2.5, 1),
            ),
        ]
        if len(plan.locations) <= MOST_BOXES:
            lift = alt.expr("6 - 7 * (length(split(datum.label, '\\n')) - 1)")
            layers += [
                places.mark_text(dy=10 - height / 2, fontSize=10, color=GREY).encode(
                    text="label:N"
                ),
                facilities.mark_text(
                    dy=lift, fontSize=_FONT_SIZE, lineHeight=14, lineBreak="\n", color=INK
                ).encode(text="label:N"),
            ]
        arrays = {
            "at": plan.places(assignment),
            "sites": plan.locations,
            "xs": plan.points[:, 0],
            "ys": plan.points[:, 1],
        }
        params = (alt.param(name=name, value=values.tolist()) for name, values in arrays.items())
        return (
            alt.layer(*layers)
            .add_params(*params)
            .properties(width=plan.size[0], height=plan.size[1])
        )

    def _lines(self, x: Any, y: Any) -> Any:
        """Draw each flow as an arc, so that those along one row of boxes stay apart."""
        names = [shortened(name) for name in self._problem.objectives]
        legend = (
            alt.Legend(title=None, orient="bottom", symbolStrokeWidth=3, symbolSize=500, columns=3)
            if names[1:]
            else None
        )
        start, end = "at[datum.i]", "at[datum.j]"
        across, down = f"(xs[{end}] - xs[{start}])", f"(ys[{end}] - ys[{start}])"
        bend = "(datum.t == 0.5) * (datum.m % 2 ? -1 : 1) * (0.12 + 0.04 * floor(datum.m / 2))"
        width, height = self.plan.size
        return (
            alt.Chart(
                {
                    "values": [
                        flow | {"t": t, "objective": names[flow["m"]]}
                        for flow in self._flows
                        for t in (0, 0.5, 1)
                    ]
                }
            )
            .transform_calculate(
                x=f"clamp(xs[{start}] + datum.t * {across} - {bend} * {down}, 4, {width - 4})",
                y=f"clamp(ys[{start}] + datum.t * {down} + {bend} * {across}, 4, {height - 4})",
            )
            .mark_line(interpolate="catmull-rom", opacity=0.55)
            .encode(
                x,
                y,
                detail="pair:N",
                order="t:Q",
                strokeWidth=alt.StrokeWidth("width:Q", scale=None),
                color=alt.Color(
                    "objective:N", scale=alt.Scale(domain=names, range=COLOURS), legend=legend
                ),
                strokeDash=alt.StrokeDash(
                    "objective:N", scale=alt.Scale(domain=names, range=DASHES), legend=legend
                ),
                tooltip=alt.value(alt.expr("datum.name")),
            )
        )


def _wrapped(name: str, letters: int) -> str:
    """Break a name into at most three lines. The whole of it shows on hovering."""
    if any(unicodedata.east_asian_width(letter) == "W" for letter in name):
        letters = max(letters // 2, 2)
    return "\n".join(textwrap.wrap(name, letters, max_lines=3, placeholder="\u2026")) or "\u2423"


def _strongest_flows(problem: Problem) -> tuple[list[dict[str, Any]], str]:
    """Choose the flows to draw, both directions together, and say if some are left out."""
    names, flows, total = problem.facilities, list[dict[str, Any]](), 0
    most = min(max(2 * len(names), 45), _MOST_FLOWS) // len(problem.objectives)
    for m, objective in enumerate(problem.cost_functions):
        volumes = np.triu(objective.flow + objective.flow.T.astype(float), 1).ravel()
        pairs = np.flatnonzero(volumes > 0)
        total += len(pairs)
        if len(pairs) > most:
            pairs = pairs[np.argpartition(-volumes[pairs], most)[:most]]
        # Many flows of like volume would blot the picture out, so the mean width is capped too.
        unit = min(9 / volumes.max(), 2 / volumes[pairs].mean()) if len(pairs) else 0
        for pair in pairs.tolist():
            i, j = divmod(pair, len(names))
            width = round(0.6 + unit * volumes[pair], 1)
            name = f"{shortened(names[i])} and {shortened(names[j])}: {figure(volumes[pair])}"
            flows.append({"pair": len(flows), "m": m, "i": i, "j": j, "width": width, "name": name})
    which = f"the {len(flows):,} largest of {total:,} flows" if len(flows) < total else "flows"
    return flows, f"Lines are {which}, as wide as their volume."
