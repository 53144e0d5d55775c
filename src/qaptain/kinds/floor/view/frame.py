"""Where a floor lies in its picture: the scale, the rulers, and the names of the gates."""

import math

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import figure
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.view.legend import DOOR
from qaptain.kinds.rectangles.view.labels import text_width
from qaptain.kinds.rectangles.view.sketch import Mark, Sketch, round_step
from qaptain.report.chart_style import INK, shortened

_LANE = 17  # the room for one line of gates' names, outside a wall
_LEAST_WIDTH = 360


class Frame:
    """One scale, at which the building and some rectangles fit. A gate is a fixed point."""

    def __init__(self, problem: FloorProblem, boxes: Array) -> None:
        self._problem, self._sides = problem, (problem.width, problem.height)
        corners = np.r_[boxes[:, :2], boxes[:, :2] + boxes[:, 2:], [(0, 0), self._sides]]
        self._low, self._high = corners.min(axis=0), corners.max(axis=0)
        across, up = self._high - self._low
        count = len(problem.departments)
        pixels = np.clip(18_000 * count, 340_000, 620_000) + 5000 * max(count - 40, 0)
        longest = max(1080, 1.2 * math.sqrt(pixels))
        self.scale = min(math.sqrt(pixels / across / up), longest / across, 0.8 * longest / up)
        self._gates, lanes = self._gate_lanes()
        self._clear = {side: 10 + (_LANE * lanes[side] + 4) * bool(lanes[side]) for side in lanes}
        self._left = self._clear["left"] + 16 + text_width(figure(problem.height), 11) + 8
        self._top = self._clear["top"] + 4

    def at(self, x: float, y: float) -> tuple[float, float]:
        """Return the pixel of a point."""
        return (
            self._left + (x - self._low[0]) * self.scale,
            self._top + (self._high[1] - y) * self.scale,
        )

    def points(self, points: Array) -> Array:
        """Return the pixels of some points."""
        return self.at(0, 0) + points * (self.scale, -self.scale)

    def boxes(self, boxes: Array) -> Array:
        """Turn boxes into pixels: left, top, right and bottom. Edges that look alike are equal."""
        return np.c_[self.points(boxes[:, [0, 3]]), self.points(boxes[:, [2, 1]])].round(4).round(1)

    def blank(self) -> Sketch:
        """Return a sketch that has only the rulers."""
        right, bottom = self.at(self._high[0], self._low[1])
        sketch = Sketch(
            max(right + self._clear["right"] + 16, _LEAST_WIDTH),
            bottom + self._clear["bottom"] + 28,
            largest_font=14 if len(self._problem.departments) <= 20 else 12,
        )
        self._draw_rulers(sketch)
        return sketch

    def _gate_lanes(self) -> tuple[dict[int, tuple[str, int]], dict[str, int]]:
        """Put each gate's name outside its nearest wall, further out where names would collide."""
        width, height = self._sides
        taken: dict[str, list[list[tuple[float, float]]]] = {
            side: [] for side in ("left", "right", "bottom", "top")
        }
        gates = {}
        for i, (x, y) in self._problem.points.items():
            gaps = {"left": x, "right": width - x, "bottom": y, "top": height - y}
            side = min(gaps, key=gaps.__getitem__)
            if gaps[side] * self.scale > 8:
                continue
            middle = self._along(i, side)
            half = text_width(self._gate_name(i), 12) / 2 + 3
            lanes = taken[side]
            free = (
                k
                for k, lane in enumerate(lanes)
                if all(abs(middle - other) > half + reach for other, reach in lane)
            )
            lane = next(free, len(lanes))
            lanes += [[]] * (lane == len(lanes))
            lanes[lane].append((middle, half))
            gates[i] = side, lane
        return gates, {side: len(lanes) for side, lanes in taken.items()}

    def _gate_name(self, i: int) -> str:
        return shortened(self._problem.facilities[i], 30)

    def _along(self, i: int, side: str) -> float:
        """Return the middle of a gate's name along its wall, in pixels, clear of the corners."""
        axis = int(side in ("left", "right"))
        half = text_width(self._gate_name(i), 12) / 2
        at, length = (
            (x - self._low[axis]) * self.scale
            for x in (self._problem.points[i][axis], self._high[axis])
        )
        return float(max(min(at, length - half), half))

    def draw_gates(self, sketch: Sketch, rectangles: Array) -> list[Array]:
        """Draw the points, and return the pixels that they and their names take."""
        bottom, pixels = self.at(*self._low)[1], []
        for i, point in self._problem.points.items():
            (x, y), name = self.at(*rectangles[i, :2]), self._gate_name(i)
            sketch.dot(x, y, "diamond", 260, DOOR, f"{name}: at {point[0]:g}, {point[1]:g}")
            pixels.append(np.tile([(x - 5, y - 5), (x + 5, y + 5)], (20, 1)))
            side, lane = self._gates.get(i, ("inside", 0))
            away = (18 + _LANE * lane) * (-1 if side in ("left", "top") else 1)
            upright = side in ("left", "right")
            if upright:
                x, y = x + away, bottom - self._along(i, side)
            else:
                x, y = self._left + self._along(i, side), y + away
            look = {"colour": DOOR, "weight": "bold", "halo": "white", "angle": 270 * upright}
            sketch.text(x, y, name, 12, **look)
            reach = np.array([0, 0.5] if upright else [0.5, 0]) * text_width(name, 12)
            pixels.append(np.linspace(-reach, reach, 100) + np.array([x, y]))
        return pixels

    def _draw_rulers(self, sketch: Sketch) -> None:
        left = self._left - self._clear["left"]
        bottom = self.at(*self._low)[1] + self._clear["bottom"]
        step = round_step(60 / self.scale)
        (x, y), (x2, y2) = self.at(0, 0), self.at(*self._sides)
        sketch.rule(x, bottom, x2, bottom)
        sketch.rule(left, y, left, y2)
        for axis, length in enumerate(self._sides):
            for value in (*np.arange(0, length - 36 / self.scale, step), length):
                x, y = self.at(value, value)
                look: Mark = {"colour": INK, "weight": "bold"} if value == length else {}
                if axis:
                    sketch.rule(left - 5, y, left, y)
                    sketch.text(left - 8, y, figure(value), align="right", **look)
                else:
                    sketch.rule(x, bottom, x, bottom + 5)
                    sketch.text(x, bottom + 14, figure(value), **look)
