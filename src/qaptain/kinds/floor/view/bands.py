"""Drawing the traffic: bands along the aisles, stubs to the doors, and the doors."""

from collections.abc import Sequence

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import boxes_of, containing, shared
from qaptain.kinds.floor.model.layout import FloorLayout
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.view.frame import Frame
from qaptain.kinds.floor.view.legend import DOOR, Legend, Look
from qaptain.kinds.floor.view.traffic import Traffic, traffic_of
from qaptain.kinds.rectangles.view.sketch import Sketch, measure, patch
from qaptain.report.chart_style import INK, shortened

# They differ in lightness, for print. More would not fit side by side in an aisle.
_COLOURS = "#e07020", "#14365c", "#56b4e9", "#00664b"
MOST_FLOWS = len(_COLOURS)
_THINNEST = 0.8  # pixels
_DOOR_SIZE = 110
# For the left, top, right and bottom wall: the way out, and a symbol that points in.
_OUTWARDS = np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
_ARROWS = "triangle-right", "triangle-down", "triangle-left", "triangle-up"


class Bands:
    """The traffic of some layouts. Each flow has its own track, and one scale in all of them."""

    def __init__(self, problem: FloorProblem, layouts: list[FloorLayout], frame: Frame) -> None:
        self._problem, self._frame, self._names = problem, frame, problem.objectives[:MOST_FLOWS]
        flows, slack = problem.flows[:MOST_FLOWS], problem.building.slack
        self._traffic = {
            layout.values.tobytes(): traffic_of(problem.walks(layout), layout.doors, flows, slack)
            for layout in layouts
            if layout.doors is not None
        }
        every = [np.r_[x.loads, x.door_loads] for x in self._traffic.values()]
        heaviest = np.concatenate(every).max(axis=0)
        narrowest = min(problem.walks(layout).narrowest for layout in layouts) * frame.scale
        self._track = float(np.clip(0.6 * narrowest, 6 + 2 * len(flows), 24)) / len(flows)
        self._units = self._track / np.where(heaviest > 0, heaviest, 1)

    def draw(self, sketch: Sketch, layout: FloorLayout, legend: Legend) -> None:
        """Add a layout's traffic, and say how heavy it gets."""
        traffic = self._traffic[layout.values.tobytes()]
        for m, name in enumerate(self._names):
            self._draw_flow(sketch, layout, traffic, m)
            if heaviest := traffic.loads[:, m].max(initial=0):
                what = shortened(name, 30) if self._names[1:] else "Traffic"
                words = f"{what}: heaviest load {measure(heaviest)}"
                legend.area(words, Look(_COLOURS[m], ""), height=min(heaviest * self._units[m], 19))
                if not self._names[1:]:
                    self._mark_heaviest(sketch, traffic)

    def _mark_heaviest(self, sketch: Sketch, traffic: Traffic) -> None:
        loads, boxes = traffic.loads[:, 0], self._frame.boxes(traffic.stretches)
        sides = boxes[:, 2:] - boxes[:, :2]
        k = (sides.sum(axis=1) * np.isclose(loads, loads.max(), atol=0)).argmax()
        (x, y), angle = boxes[k, :2] + sides[k] / 2, 270 * int(sides[k].argmax())
        sketch.text(x, y, measure(loads[k]), colour=INK, weight="bold", halo="white", angle=angle)

    def _draw_flow(self, sketch: Sketch, layout: FloorLayout, traffic: Traffic, m: int) -> None:
        assert layout.doors is not None
        shift, colour = (m - (len(self._names) - 1) / 2) * self._track, _COLOURS[m]
        doors, entries = self._frame.points(layout.doors), self._frame.points(traffic.entries)
        aisles = self._frame.boxes(self._problem.walks(layout).boxes)
        # A stub is shifted along its wall only, and ends on it.
        sideways = np.abs(doors - entries).argmin(axis=1)[:, None] == (0, 1)
        ends = np.sort([doors + shift * sideways, entries + shift], axis=0)
        for boxes, loads, growing in (
            (np.c_[ends[0], ends[1]], traffic.door_loads[:, m], sideways),
            (self._frame.boxes(traffic.stretches) + shift, traffic.loads[:, m], np.ones(2)),
        ):
            halves = np.maximum(loads * self._units[m], _THINNEST)[:, None] / 2 * growing
            wide = boxes + np.c_[-halves, halves]
            # At the end of an aisle, a band would otherwise spill into a department.
            room = aisles[shared(wide, aisles).clip(0).prod(axis=2).argmax(axis=1)]
            wide = wide.clip(room[:, [0, 1, 0, 1]], room[:, [2, 3, 2, 3]])
            for box, load in zip(wide, loads.tolist(), strict=True):
                sketch.bands += [patch(box, colour, f"Load {measure(load)}")] * (load > 0)


def draw_doors(
    sketch: Sketch, frame: Frame, layout: FloorLayout, departments: Sequence[int]
) -> Array:
    """Mark each door just within its department, so that its owner is plain. Return the pixels."""
    assert layout.doors is not None
    aisles, boxes = frame.boxes(boxes_of(layout.aisles)), frame.boxes(boxes_of(layout.rectangles))
    doors, pixels = frame.points(layout.doors), []
    for i in departments:
        low, high = boxes[i].reshape(2, 2)
        size = min(_DOOR_SIZE, (high - low).min() ** 2 / 6)
        reach = np.sqrt(size) / 2
        spots = np.tile(doors[i].clip(low + reach, high - reach), (4, 1))
        spots[range(4), [0, 1, 0, 1]] = boxes[i]
        on_aisle = containing(aisles, np.tile(spots + 1.5 * _OUTWARDS, 2), 0).any(axis=0)
        side = (np.abs(spots - doors[i]).sum(axis=1) + 3 * reach * ~on_aisle).argmin()
        x, y = spots[side] - 0.6 * reach * _OUTWARDS[side]
        sketch.dot(
            x, y, _ARROWS[side], round(size), DOOR, f"Door of {shortened(layout.facilities[i])}"
        )
        pixels.append((x, y))
    return np.reshape(pixels, (-1, 2))
