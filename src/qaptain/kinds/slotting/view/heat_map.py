"""The slots, shaded by their picks, with a few orders' tours."""

from itertools import pairwise
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import counted
from qaptain.kinds.locations.tours import EXACT_STOPS
from qaptain.kinds.slotting.view.comparison import TITLES, Comparison
from qaptain.kinds.slotting.view.scene import Scene
from qaptain.report.chart_style import GREY, INK, records, shortened

_HEAT = "#fff3d6", "#fedd9a", "#fdb863", "#f58634", "#d9481c", "#a31515", "#5c0a14"
_EMPTY, _UNPICKED, _WALL = "#f4f6f8", "#bcc5cf", GREY
_TOUR_COLOURS, _TOUR_DASHES = ["#0060c0", "#008a5e", "#7a2fb0"], [[1, 0], [7, 3], [2, 2]]
_LEAST_NAMED_CELL = np.array([36, 16])  # pixels across and down
_X, _Y = alt.X("x:Q", scale=None), alt.Y("y:Q", scale=None)


def typical_orders(comparison: Comparison) -> Array:
    """Choose a short, a middling and a long order, each with a usual saving for its size."""
    sizes = comparison.orders.sizes
    gains = comparison.walks[comparison.before] - comparison.walks["answer"]
    usable = next(x for x in ((sizes > 1) & (sizes <= EXACT_STOPS), sizes > 0) if x.any())
    chosen = []
    for size in np.unique(np.quantile(sizes[usable], [0.25, 0.55, 0.85], method="lower")):
        alike = np.flatnonzero(sizes == size)
        off = abs(gains[alike] - gains[alike].mean())
        off += abs((walks := comparison.walks["answer"][alike]) - walks.mean()) / 4
        chosen.append(alike[off.argmin()])
    return np.array(chosen)


class HeatMaps:
    """Draws any of a comparison's layouts, all with the same shades and the same orders."""

    def __init__(self, comparison: Comparison, scene: Scene) -> None:
        self._comparison, self._scene = comparison, scene
        problem = comparison.problem
        self._picks = problem.orders.picks(len(problem.facilities))
        self._orders = typical_orders(comparison)
        heat = np.concatenate([self._heat(layout) for layout in comparison.layouts.values()])
        self._steps = _steps(heat[heat > 0])

    def _heat(self, layout: Array) -> Array:
        return np.bincount(self._scene.cell_of[layout], self._picks, len(self._scene.cells))

    def chart(self, key: str) -> Any:
        """Draw one layout."""
        comparison, (width, height) = self._comparison, self._scene.size
        title = alt.Title(TITLES[key], subtitle=f"{comparison.mean(key)} an order")
        layout = comparison.layouts[key]
        layers = self._cells(layout), *self._tours(key), *self._names(layout), *self._lettering()
        chart = alt.layer(*layers).resolve_scale(color="independent", strokeDash="independent")
        return chart.properties(width=width, height=height, title=title)

    def _cells(self, layout: Array) -> Any:
        """Make one shape of all the cells of a shade, as thousands of marks would be slow."""
        scene, steps, rules = self._scene, self._steps, self._comparison.problem.rules
        names = [f"{a:,}" if b == a + 1 else f"{a:,} to {b - 1:,}" for a, b in pairwise(steps)]
        names = ["empty", "0", *names, f"{steps[-1]:,} or more"]
        shades = np.linspace(0, len(_HEAT) - 1, len(steps)).round().astype(int)
        colours = [_EMPTY, _UNPICKED, *(_HEAT[k] for k in shades)]
        held = np.bincount(scene.cell_of[layout], minlength=len(scene.cells)) > 0
        shade = held + np.searchsorted(steps, self._heat(layout), "right")
        shade[~held & (np.bincount(scene.cell_of, rules.usable) == 0)] = -1
        parts = {name: scene.cells[shade == k] for k, name in enumerate(names)}
        half = scene.box / 2 - (0.4 if scene.box.min() > 5 else 0)
        shapes = [_shape(name, centres, half) for name, centres in parts.items() if len(centres)]
        if len(scene.walls):
            shapes.append(_shape("wall", scene.walls, scene.box / 2))
        legend = alt.Legend(
            title="Picks",
            orient="bottom",
            values=names,
            columns=min(int(scene.size[0] // 100) + 1, 9),
            symbolType="square",
            direction="horizontal",
        )
        scale = alt.Scale(domain=[*names, "wall"], range=[*colours, _WALL])
        return (
            alt.Chart({"values": tuple(shapes)})
            .mark_geoshape(strokeWidth=0)
            .encode(fill=alt.Fill("shade:N", scale=scale, legend=legend))
            .project("identity", scale=1, translate=[0, 0])
        )

    def _names(self, layout: Array) -> list[Any]:
        """Name the items, if each has a cell of its own that is large enough."""
        scene, items = self._scene, self._comparison.problem.facilities
        cells = scene.cell_of[layout]
        if (scene.box < _LEAST_NAMED_CELL).any() or np.bincount(cells).max() > 1:
            return []
        x, y = scene.cells[cells].T
        texts = [shortened(str(item), int(scene.box[0] / 5.6)) for item in items]
        names = alt.Chart(records({"x": x, "y": y - scene.box[1] / 2 + 8, "text": texts}))
        names = names.encode(_X, _Y, text="text:N")
        halo = names.mark_text(fontSize=10, stroke="white", strokeWidth=3, aria=False)
        return [halo, names.mark_text(fontSize=10, color=INK)]

    def _tours(self, key: str) -> list[Any]:
        comparison, scene = self._comparison, self._scene
        names, lines, stops = [], [], []
        for k, order in enumerate(self._orders.tolist()):
            slots = comparison.layouts[key][comparison.orders[order]]
            walk = comparison.mean(key).written(comparison.walks[key][order])
            names.append(f"{counted(len(slots), 'item')}: {walk}")
            aside = (k - (len(self._orders) - 1) / 2) * min(scene.box.min() / 3.5, 6)
            corners = (scene.route(slots) + aside).round(1).tolist()
            lines += [
                {"x": x, "y": y, "step": n, "order": names[-1]} for n, (x, y) in enumerate(corners)
            ]
            spots = (scene.cells[scene.cell_of[slots]] + aside).round(1).tolist()
            stops += [{"x": x, "y": y, "order": names[-1]} for x, y in spots]
        legend = alt.Legend(
            title="Tours of typical orders",
            orient="bottom",
            direction="vertical",
            symbolType="stroke",
        )
        scale = alt.Scale(domain=names, range=_TOUR_COLOURS)
        dashes = alt.Scale(domain=names, range=_TOUR_DASHES)
        line = alt.Chart({"values": tuple(lines)}).mark_line(strokeWidth=1.8, strokeJoin="round")
        dots = alt.Chart({"values": tuple(stops)}).mark_circle(
            size=60, opacity=1, stroke="white", strokeWidth=1.2
        )
        return [
            line.encode(
                _X,
                _Y,
                alt.Color("order:N", scale=scale, legend=legend),
                alt.StrokeDash("order:N", scale=dashes, legend=legend),
                order="step:Q",
            ),
            dots.encode(_X, _Y, alt.Color("order:N", scale=scale, legend=None)),
        ]

    def _lettering(self) -> list[Any]:
        """Mark the depot, number the aisles, and give the scale."""
        scene, (x, y) = self._scene, self._scene.depot.tolist()
        depot = alt.Chart(records({"x": [x], "y": [y]})).encode(_X, _Y)
        layers = [
            depot.mark_point(shape="diamond", filled=True, size=170, color=INK, opacity=1),
            depot.mark_text(
                text="Depot",
                dy=16 if y > scene.size[1] / 2 else -16,
                fontWeight="bold",
                fontSize=12,
                color=INK,
            ),
        ]
        if scene.labels:
            texts, spots = (
                [shortened(text, 20) for text, _ in scene.labels],
                np.array([x for _, x in scene.labels]),
            )
            beside = len(spots) > 1 and spots[0, 0] == spots[1, 0]
            marks = alt.Chart(records({"x": spots[:, 0], "y": spots[:, 1], "text": texts})).encode(
                _X, _Y, text="text:N"
            )
            layers.append(
                marks.mark_text(dx=14 * beside, dy=-12 * (not beside), fontSize=11, color=GREY)
            )
        if scene.scale:
            right, bottom = scene.size[0] - 26, scene.size[1] - 8
            length = _round_down(scene.size[0] / 5 / scene.scale)
            bar = alt.Chart(records({"x": [right - length * scene.scale], "y": [bottom]})).encode(
                _X, _Y
            )
            layers += [
                bar.mark_rule(color=GREY, strokeWidth=2).encode(x2=alt.value(right)),
                bar.mark_text(
                    text=f"length {length:g}", align="right", dx=-5, fontSize=11, color=GREY
                ),
            ]
        return layers


def _shape(shade: str, centres: Array, half: Array) -> dict[str, Any]:
    rings = centres[:, None, None] + half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    geometry = {"type": "MultiPolygon", "coordinates": tuple(rings.round(1).tolist())}
    return {"type": "Feature", "shade": shade, "geometry": geometry}


def _round_down(value: float) -> float:
    """Return the nearest of 1, 2, 5, 10, 20 and so on that is not above a value."""
    power = 10 ** np.floor(np.log10(value) + 1e-12)
    return float(max(k * power for k in (1, 2, 5) if k * power <= value * (1 + 1e-9)))


def _steps(heat: Array) -> list[int]:
    """Choose round numbers of picks at which the shades change, so that few cells are darkest."""
    levels = np.quantile(heat, [0.2, 0.45, 0.7, 0.87, 0.96, 0.993])
    return sorted({1, *(int(_round_down(1.3 * x)) for x in levels.tolist())})
