"""The picture of corridors: a panel for each storey, with its lifts and stairs."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.premises import Corridors
from qaptain.kinds.assignment.view.layout_positions import MOST_BOXES, Plan
from qaptain.kinds.assignment.view.scenes.junctions import node_points, node_storeys, squared_up
from qaptain.kinds.assignment.view.scenes.scenes import (
    DOT,
    EDGE,
    FLOOR_FILL,
    MARGIN,
    NOT_TO_SCALE,
    Box,
    Scene,
    X,
    Y,
    blocks,
    corners,
    labels,
    rectangle,
    shape,
)
from qaptain.kinds.assignment.view.scenes.stretching import (
    LARGEST,
    Stretch,
    separations,
    stretched,
    uniform,
    usual_scale,
)
from qaptain.report.chart_style import GREY, INK, records, shortened

_PADDING, _HEADING, _WIDEST = 26, 22, 1300


def corridor_scene(corridors: Corridors, distance: Array, locations: Array, box: Box) -> Scene:
    """Draw corridors, with a box for each place: ``locations`` has the location of each."""
    names, storeys = node_storeys(corridors)
    free = (np.arange(len(storeys)) >= len(distance)) | (corridors.points is None)
    points = squared_up(node_points(corridors, storeys, distance), corridors.ends, free)
    points -= points.min(axis=0)
    points = (points / (points.max() or 1)).round(6)
    # Locations on one spot, such as the shelves of a rack, stand side by side.
    spots, members = np.unique(np.c_[points, storeys][locations], axis=0, return_inverse=True)
    box, stretch = _fitted(points.max(axis=0), spots, members, box, len(names))
    points = stretch(points)
    places = points[locations] + blocks(members, box)[0]
    low = np.r_[points, places - np.divide(box, 2)].min(axis=0) - _PADDING
    size = np.r_[points, places + np.divide(box, 2)].max(axis=0) + _PADDING - low
    panels = _panels(size, len(names), titled=any(names))
    network = _Network(corridors, points - low, storeys, panels)
    way_width = 5 if box == DOT else 16
    backdrop = [
        shape(
            "".join(rectangle(*corner, *(corner + size)) for corner in panels),
            fill=FLOOR_FILL,
            stroke=EDGE,
            strokeWidth=1,
        ),
        labels(
            panels - [0, 10],
            [f"Floor {x}" if 0 < len(x) < 3 else shortened(x) for x in names],
            align="left",
            fontSize=13,
            fontWeight="bold",
            color=INK,
        ),
        *network.layers(way_width, len(distance)),
    ]
    caveats = [NOT_TO_SCALE] * (not stretch.to_scale)
    if free.any():
        whose = "Positions" if free.all() else "The junctions' positions"
        caveats.append(f"{whose} are worked out from the lengths.")
    places = (places - low + panels[storeys[locations]]).round(1)
    far = panels.max(axis=0) + size + MARGIN
    plan = Plan(places, locations, box, " ".join(caveats), far, named=box != DOT)
    return Scene(plan, backdrop, network.ways, way_width)


def _fitted(
    extent: Array, spots: Array, members: Array, box: Box, storeys: int
) -> tuple[Box, Stretch]:
    scale = usual_scale(extent) / math.sqrt(storeys)
    if len(members) <= MOST_BOXES:
        sizes = blocks(members, box)[1] + (24 if len(members) <= 60 else 8)
        scale *= 0.75
        stretch = stretched(extent, separations(spots[:, :2], sizes, spots[:, 2], scale), scale)
        if (stretch.size <= LARGEST).all():
            return box, stretch
        scale /= 0.75
    return DOT, uniform(extent, 1.2 * scale)


def _panels(size: Array, count: int, titled: bool) -> Array:
    """Return the upper left corner of each storey's panel."""
    pitch = np.add(size, [2 * MARGIN, MARGIN + _HEADING * titled])
    rows, columns = np.divmod(np.arange(count), max(int(_WIDEST // pitch[0]), 1))
    return np.c_[columns, rows] * pitch + [MARGIN, MARGIN + _HEADING * titled]


class _Network:
    """Corridors in pixels. A step to another storey ends at its shaft, which both storeys show."""

    def __init__(self, corridors: Corridors, points: Array, storeys: Array, panels: Array) -> None:
        self._corridors, self._points = corridors, points
        self._storeys, self._panels = storeys, panels
        ends = corridors.ends
        self._links = ends[storeys[ends[:, 0]] != storeys[ends[:, 1]]]
        self._link_counts = np.bincount(self._links.ravel(), minlength=len(storeys))

    def _shaft(self, one: int, two: int) -> int:
        """Return the end of a link between storeys at which the lift or stair is drawn.

        That is the end with more links. A tie goes to the later node, as junctions come last.
        """
        return max(one, two, key=lambda node: (self._link_counts[node], node))

    def _way(self, route: Sequence[int]) -> Array:
        storeys = self._storeys
        stops = [(route[0], storeys[route[0]], 0)]
        for one, two in pairwise(route):
            leg = stops[-1][2]
            if storeys[one] != storeys[two]:
                shaft = self._shaft(one, two)
                stops += [(shaft, storeys[one], leg), (shaft, storeys[two], leg + 1)]
            stops.append((two, storeys[two], stops[-1][2]))
        nodes, on, legs = np.transpose(stops)
        return np.c_[self._points[nodes] + self._panels[on], legs]

    def ways(self, start: int, ends: Sequence[int]) -> Iterator[Array]:
        """Yield the way from one location to each of some others, with a leg for each storey."""
        return (corners(self._way(route)) for route in self._corridors.routes(start, ends))

    def layers(self, width: float, locations: int) -> list[Any]:
        """Draw the corridors, and mark the lifts and stairs."""
        path = "".join(
            f"{'L' if k and way[k, 2] == way[k - 1, 2] else 'M'}{x:.1f},{y:.1f}"
            for way in map(self._way, self._corridors.ends.tolist())
            for k, (x, y, _) in enumerate(way)
        )
        style = {"strokeWidth": width, "strokeCap": "round", "strokeJoin": "round"}
        layers = [shape(path, stroke="#dde2e8", **style)]
        marks: dict[tuple[float, ...], str] = {}
        for one, two in self._links.tolist():
            shaft = self._shaft(one, two)
            for node in one, two:
                at = self._points[shaft] + self._panels[self._storeys[node]]
                near = np.abs(self._points[node] - self._points[shaft]).max() < 12
                junction = (node if near else shaft) - locations
                name = self._corridors.junctions[junction] if junction >= 0 else ""
                if not any(np.abs(at - other).max() < 12 for other in marks):
                    marks[tuple(at.round(1))] = shortened(name, 16)
        if marks:
            points = np.array(list(marks))
            data = alt.Chart(records({"x": points[:, 0], "y": points[:, 1]})).encode(X, Y)
            layers += [
                data.mark_square(size=480, fill="white", stroke=INK, strokeWidth=1.5, opacity=1),
                labels(points, list(marks.values()), dy=-19, fontSize=11, color=GREY),
            ]
        return layers
