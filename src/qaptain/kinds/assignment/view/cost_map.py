"""The picture of a large layout: its locations in cells, coloured by what their facilities cost."""

import math
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import figure
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.view.flow_reach import LARGE_FROM
from qaptain.kinds.assignment.view.layout_positions import positions
from qaptain.kinds.assignment.view.scenes.scenes import X, Y
from qaptain.report.chart_style import records

_MOST_CELLS, _PIXELS = 160, 640  # along the longer side
_THINNEST = 40  # pixels, of the shorter side
_SHADES = "#fbe8b4", "#f8cd7f", "#f2a456", "#e37a3f", "#c4513a", "#963040", "#5a1a3c"
_EMPTY = "#dfe4ea"
_OUTSIDE, _SPARE = -2, -1


class CostMap:
    """Draws layouts of one problem on the same cells. Its size does not grow with the problem."""

    def __init__(self, problem: Problem, assignments: Array) -> None:
        points, caveat = positions(problem)
        shown = _around(points, points[assignments.ravel()])
        points = points - points[shown].min(axis=0)
        self._shown, self._cells = shown, _binned(points, points[shown])
        self._shape = self._cells[shown].max(axis=0) + 1
        side = _PIXELS // self._shape.max()
        self._pixels = np.maximum(side, -(-_THINNEST // self._shape))
        self.width, self._height = (self._shape * self._pixels).tolist()
        most = np.bincount(self._flat(self._cells[shown])).max()
        self.notes = [
            "Colour is a facility's part of the cost: half of each of its flows"
            + f", on average over up to {most:,} locations" * bool(most > 1)
            + ".",
            *["Locations far from any facility are left out."] * (not shown.all()),
            *filter(None, [caveat]),
        ]

    def _flat(self, cells: Array) -> Array:
        return np.asarray(cells[:, 1] * self._shape[0] + cells[:, 0])

    def chart(self, assignment: Array, shares: Array) -> Any:
        """Draw a layout, given each facility's part of its cost."""
        cells, size = self._flat(self._cells[assignment]), int(self._shape.prod())
        held = np.bincount(cells, minlength=size)
        means = np.bincount(cells, shares, size)[held > 0] / held[held > 0]
        limits = _limits(means)
        classes = np.full(size, _OUTSIDE)
        classes[self._flat(self._cells[self._shown])] = _SPARE
        classes[held > 0] = np.searchsorted(limits, means)
        labels = [f"up to {figure(limit)}" for limit in limits.tolist()]
        labels.append(f"over {figure(limits[-1])}")
        shades = [_SHADES[round(k)] for k in np.linspace(0, len(_SHADES) - 1, len(labels))]
        looks = dict(enumerate(zip(labels, shades, strict=True))) | {_SPARE: ("empty", _EMPTY)}
        paths = self._paths(classes.reshape(self._shape[::-1]))
        names, colours = zip(*(look for k, look in looks.items() if k in paths), strict=True)
        outlines = [paths[k] for k in looks if k in paths]
        data = {"x": [0] * len(names), "y": [0] * len(names), "name": names, "path": outlines}
        legend = alt.Legend(title="Cost", symbolType="square", symbolSize=200)
        return (
            alt.Chart(records(data), width=self.width, height=self._height)
            .mark_point(size=4, opacity=1, stroke=None)  # size 4 is a scale of 1
            .encode(
                X,
                Y,
                shape=alt.Shape("path:N", scale=None),
                fill=alt.Fill(
                    "name:N", scale=alt.Scale(domain=names, range=colours), legend=legend
                ),
            )
        )

    def _paths(self, classes: Array) -> dict[int, str]:
        """Outline each class as one SVG path, with a rectangle for each run of cells in a row."""
        (width, height), parts = self._pixels.tolist(), dict[int, list[str]]()
        for y, row in enumerate(classes):
            starts = np.flatnonzero(np.r_[True, np.diff(row) != 0])
            for x, run in zip(starts, np.diff(starts, append=len(row)) * width, strict=True):
                outline = f"M{x * width},{y * height}h{run}v{height}h-{run}z"
                parts.setdefault(int(row[x]), []).append(outline)
        return {k: "".join(own) for k, own in parts.items()}


def _around(points: Array, used: Array) -> Array:
    """Mask the points to draw: all, unless those in use would be lost in a corner."""
    low, high = used.min(axis=0), used.max(axis=0)
    margin = (high - low).max() / 4
    if 16 * margin > np.ptp(points, axis=0).max():
        return np.ones(len(points), bool)
    return np.asarray(((points >= low - margin) & (points <= high + margin)).all(axis=1))


def _binned(points: Array, shown: Array) -> Array:
    """Return each point's column and row. Those ``shown`` start from 0."""
    extent = shown.max(axis=0)
    steps = [np.diff(np.unique(axis)).min(initial=extent.max() or 1) for axis in shown.T]
    if np.log(extent / steps + 1).sum() <= math.log(
        4 * len(shown)
    ):  # a lattice, whose cells must not be split
        counts = (points / steps).round()
        return np.asarray(counts // math.ceil(((extent / steps).max() + 1) / _MOST_CELLS), np.int64)
    # Many scattered points share cells, so that there are few holes. A few get a cell each.
    per_cell = 4 if len(shown) >= LARGE_FROM else 1 / 16
    side = max(np.sqrt(per_cell / len(shown)) * np.sqrt(extent).prod(), extent.max() / _MOST_CELLS)
    return np.asarray(np.clip(points / side, -1, _MOST_CELLS), np.int64)


def _limits(means: Array) -> Array:
    """Return round numbers that divide the costs evenly, but for the highest few."""
    low, high = np.quantile(means, [0.01, 0.99])
    if high - low <= 1e-9 * abs(high):
        return np.array([high])
    least = (high - low) / (len(_SHADES) - 1)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * k for k in (1, 2, 2.5, 5, 10) if unit * k >= least)
    limits = np.arange(math.ceil(low / step), math.ceil(high / step) + 1) * step
    return limits[: len(_SHADES) - 1]
