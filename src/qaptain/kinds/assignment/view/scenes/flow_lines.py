"""The lines for a layout's heaviest flows: arcs, or the ways that they really travel."""

from collections import defaultdict
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.matrices import pair_totals
from qaptain.core.results import figure
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.view.scenes.scenes import Scene, X, Y
from qaptain.report.chart_style import COLOURS, DASHES, shortened

_MOST_ARCS, _MOST_ROUTED = 240, 30
_MOST_WAYS = 12_000  # over all the layouts of a front
_START, _END = "at[datum.i]", "at[datum.j]"


class FlowLines:
    """Draws flows for whichever layout the chart's parameter ``at`` holds."""

    def __init__(self, problem: Problem, scene: Scene, assignments: Array) -> None:
        self._problem, self._scene = problem, scene
        most = min(max(2 * len(problem.facilities), 45), _MOST_ARCS)
        if scene.router:
            most = _MOST_ROUTED if scene.plan.named else most
            most = min(most, max(_MOST_WAYS // len(assignments), len(problem.objectives)))
        self.flows: list[dict[str, Any]] = []
        total = sum(
            self._choose(m, most // len(problem.objectives)) for m in range(len(problem.objectives))
        )
        shown = len(self.flows)
        which = f"the {shown:,} largest of {total:,} flows" if shown < total else "flows"
        self.note = f"Lines are {which}, as wide as their volume."
        if scene.router:
            self.note = f"Lines are {which}, as wide as their volume, along a shortest way."
        self._ways = self._routed(assignments) if scene.router else {}

    def _choose(self, m: int, most: int) -> int:
        """Add an objective's heaviest flows, both directions together, and count them all."""
        names, flow = self._problem.facilities, self._problem.cost_functions[m].given_flow
        ones, others, volumes = pair_totals(flow.astype(float))
        every = np.flatnonzero(volumes > 0)
        pairs = _heaviest(every, volumes, most)
        if not len(pairs):
            return 0
        # Many flows of like volume would blot the picture out, so the mean width is capped too.
        unit = min(9 / volumes.max(), (3 if self._scene.router else 2) / volumes[pairs].mean())
        for pair in pairs.tolist():
            i, j = int(ones[pair]), int(others[pair])
            name = f"{shortened(names[i])} and {shortened(names[j])}: {figure(volumes[pair])}"
            width = round((1.4 if self._scene.router else 0.6) + unit * volumes[pair], 1)
            self.flows.append(
                {"pair": len(self.flows), "m": m, "i": i, "j": j, "width": width, "name": name}
            )
        return len(every)

    def _routed(self, assignments: Array) -> dict[str, str]:
        """Find the path of each flow, written as a text, since a chart takes that far faster."""
        count, router = len(self._problem.locations), self._scene.router
        assert router is not None
        ends = np.array([[flow["i"], flow["j"]] for flow in self.flows], int).reshape(-1, 2)
        pairs = np.unique(np.sort(assignments[:, ends]).reshape(-1, 2), axis=0)
        targets = defaultdict(list)
        for start, end in pairs:
            if start != end:
                targets[start].append(end)
        return {
            str(start * count + end): " ".join(f"{x:.0f},{y:.0f},{leg:.0f}" for x, y, leg in way)
            for start, others in targets.items()
            for end, way in zip(others, router(start, others), strict=True)
        }

    def parameters(self) -> list[Any]:
        """Return what the lines need of the chart, beside ``at``, ``sites``, ``xs`` and ``ys``."""
        return [alt.param(name="ways", value=(self._ways,))] if self._scene.router else []

    def layer(self) -> Any:
        """Draw the lines."""
        names = [shortened(name) for name in self._problem.objectives]
        legend = (
            alt.Legend(title=None, orient="bottom", symbolStrokeWidth=3, symbolSize=500, columns=3)
            if names[1:]
            else None
        )
        flows = tuple(flow | {"objective": names[flow["m"]]} for flow in self.flows)
        chart = alt.Chart({"values": flows})
        return (self._along_ways(chart) if self._scene.router else self._arcs(chart)).encode(
            X,
            Y,
            order="t:Q",
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
            color=alt.Color(
                "objective:N", scale=alt.Scale(domain=names, range=COLOURS), legend=legend
            ),
            strokeDash=alt.StrokeDash(
                "objective:N", scale=alt.Scale(domain=names, range=DASHES), legend=legend
            ),
            tooltip=alt.TooltipValue(alt.expr("datum.name")),
        )

    def _arcs(self, chart: Any) -> Any:
        """Draw each flow as an arc, so that those along one row of boxes stay apart."""
        across, down = f"(xs[{_END}] - xs[{_START}])", f"(ys[{_END}] - ys[{_START}])"
        bend = "(datum.t == 0.5) * (datum.m % 2 ? -1 : 1) * (0.12 + 0.04 * floor(datum.m / 2))"
        width, height = self._scene.plan.size
        return (
            chart.transform_calculate(t="[0, 0.5, 1]")
            .transform_flatten(["t"])
            .transform_calculate(
                x=f"clamp(xs[{_START}] + datum.t * {across} - {bend} * {down}, 4, {width - 4})",
                y=f"clamp(ys[{_START}] + datum.t * {down} + {bend} * {across}, 4, {height - 4})",
            )
            .mark_line(interpolate="catmull-rom", opacity=0.55)
            .encode(detail="pair:N")
        )

    def _along_ways(self, chart: Any) -> Any:
        """Draw each flow in a lane of its own."""
        both = f"sites[{_START}], sites[{_END}]"
        key = f"min({both}) * {len(self._problem.locations)} + max({both})"
        lane = f"((datum.pair + 2) % 5 - 2) * {min(self._scene.way_width / 6, 4):.1f}"
        return (
            chart.transform_calculate(stop=f"ways[0][{key}] ? split(ways[0][{key}], ' ') : []")
            .transform_calculate(t="sequence(length(datum.stop))")
            .transform_flatten(["stop", "t"])
            .transform_calculate(stop="split(datum.stop, ',')")
            .transform_calculate(
                x=f"toNumber(datum.stop[0]) + {lane}",
                y=f"toNumber(datum.stop[1]) + {lane}",
                leg="datum.pair + ' ' + datum.stop[2]",
            )
            .mark_line(opacity=0.5, strokeJoin="round")
            .encode(detail="leg:N")
        )


def _heaviest(pairs: Array, volumes: Array, most: int) -> Array:
    if len(pairs) > most:
        return pairs[np.argpartition(-volumes[pairs], most)[:most]]
    return pairs
