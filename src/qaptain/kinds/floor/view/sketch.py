"""A floor plan: walls, departments, doors, flows and rulers."""

import math

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import figure
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.rectangles.layout import centres
from qaptain.kinds.rectangles.view.labels import text_width
from qaptain.kinds.rectangles.view.sketch import (
    DOOR,
    EDGE,
    EMPTY,
    FILL,
    Flow,
    Mark,
    Sketch,
    measure,
    round_step,
)
from qaptain.report.chart_style import INK, shortened

_LANE = 17  # the room for one line of doors' names, outside a wall
_LEAST_WIDTH = 360


class FloorPlan:
    """Draws layouts of one floor at one scale, so that they can be compared."""

    def __init__(self, problem: FloorProblem, layouts: Array, flows: list[Flow]) -> None:
        self._problem, self._flows = problem, flows
        boxes = layouts.reshape(-1, 4)
        corners = np.r_[boxes[:, :2], boxes[:, :2] + boxes[:, 2:], [(0, 0), self._sides]]
        self._low, self._high = corners.min(axis=0), corners.max(axis=0)
        across, up = self._high - self._low
        count = len(problem.departments)
        pixels = np.clip(18_000 * count, 340_000, 620_000) + 5000 * max(count - 40, 0)
        longest = max(1080, 1.2 * math.sqrt(pixels))
        self._scale = min(math.sqrt(pixels / across / up), longest / across, 0.8 * longest / up)
        self._doors, lanes = self._door_lanes()
        self._clear = {side: 10 + (_LANE * lanes[side] + 4) * bool(lanes[side]) for side in lanes}
        self._left = self._clear["left"] + 16 + text_width(figure(problem.height), 11) + 8
        self._top = self._clear["top"] + 4

    @property
    def _sides(self) -> tuple[float, float]:
        return self._problem.width, self._problem.height

    @property
    def note(self) -> str:
        """What the reader needs to know of the marks."""
        problem = self._problem
        used = np.delete(problem.areas, problem.dummies).sum()
        spare = used < 0.999 * problem.width * problem.height
        parts = ["Sizes are width \u00d7 height."]
        parts += ["Grey is empty floor."] * bool(spare)
        return " ".join(parts + ["Diamonds are fixed points."] * bool(problem.points))

    def _at(self, x: float, y: float) -> tuple[float, float]:
        return (
            self._left + (x - self._low[0]) * self._scale,
            self._top + (self._high[1] - y) * self._scale,
        )

    def sketch(self, rectangles: Array) -> Sketch:
        """Draw one layout."""
        problem, scale = self._problem, self._scale
        right, bottom = self._at(self._high[0], self._low[1])
        sketch = Sketch(
            max(right + self._clear["right"] + 16, _LEAST_WIDTH),
            bottom + self._clear["bottom"] + 28,
            largest_font=14 if len(problem.departments) <= 20 else 12,
        )
        (x, y), (x2, y2) = self._at(0, problem.height), self._at(problem.width, 0)
        sketch.box(x, y, x2 - x, y2 - y, EMPTY, "Empty floor")
        for wall in (x, y, x2, y), (x2, y, x2, y2), (x, y2, x2, y2), (x, y, x, y2):
            sketch.rule(*wall, INK, 3.5)
        taken = self._draw_flows(sketch, rectangles) + self._draw_doors(sketch, rectangles)
        busy = np.concatenate([np.zeros((0, 2)), *taken])
        for i in np.setdiff1d(problem.departments, problem.dummies).tolist():
            left, low, width, height = rectangles[i]
            box = *self._at(left, low + height), width * scale, height * scale
            details = [
                f"{measure(width)} \u00d7 {measure(height)}",
                f"area {measure(width * height, 5)}",
            ]
            name = problem.facilities[i]
            sketch.box(*box, FILL, f"{shortened(name, 200)}: {details[0]}, {details[1]}")
            sketch.name(shortened(name, 60), i + 1, details, box, busy)
        self._draw_rulers(sketch, self._left - self._clear["left"], bottom + self._clear["bottom"])
        return sketch

    def _draw_flows(self, sketch: Sketch, rectangles: Array) -> list[Array]:
        """Bend each line a little, so that those along one row stay apart. Return its pixels."""
        spots, pixels = np.array([self._at(*centre) for centre in centres(rectangles)]), []
        for flow in self._flows:
            start, along = spots[flow.i], spots[flow.j] - spots[flow.i]
            bend = (-1) ** flow.m * (0.06 + 0.04 * (flow.m // 2)) * along[::-1] * (-1, 1)
            sketch.curve(flow, [start, start + along / 2 + bend, start + along])
            t = np.linspace(0, 1, int(np.hypot(*along)) // 5 + 2)[:, None]
            pixels.append(start + t * along + 4 * t * (1 - t) * bend)
        for i in sorted({i for flow in self._flows for i in (flow.i, flow.j)}):
            x, y = spots[i]
            sketch.dot(x, y, "circle", 36, EDGE, shortened(self._problem.facilities[i], 200))
            pixels.append(np.tile(spots[i], (6, 1)))
        return pixels

    def _door_lanes(self) -> tuple[dict[int, tuple[str, int]], dict[str, int]]:
        """Put each door's name outside its nearest wall, further out where names would collide."""
        width, height = self._sides
        taken: dict[str, list[list[tuple[float, float]]]] = {
            side: [] for side in ("left", "right", "bottom", "top")
        }
        doors = {}
        for i, (x, y) in self._problem.points.items():
            gaps = {"left": x, "right": width - x, "bottom": y, "top": height - y}
            side = min(gaps, key=gaps.__getitem__)
            if gaps[side] * self._scale > 8:
                continue
            middle = self._along(i, side)
            half = text_width(self._door_name(i), 12) / 2 + 3
            lanes = taken[side]
            free = (
                k
                for k, lane in enumerate(lanes)
                if all(abs(middle - other) > half + reach for other, reach in lane)
            )
            lane = next(free, len(lanes))
            lanes += [[]] * (lane == len(lanes))
            lanes[lane].append((middle, half))
            doors[i] = side, lane
        return doors, {side: len(lanes) for side, lanes in taken.items()}

    def _door_name(self, i: int) -> str:
        return shortened(self._problem.facilities[i], 30)

    def _along(self, i: int, side: str) -> float:
        """Return the middle of a door's name along its wall, in pixels, clear of the corners."""
        axis = int(side in ("left", "right"))
        half = text_width(self._door_name(i), 12) / 2
        at, length = (
            (x - self._low[axis]) * self._scale
            for x in (self._problem.points[i][axis], self._high[axis])
        )
        return float(max(min(at, length - half), half))

    def _draw_doors(self, sketch: Sketch, rectangles: Array) -> list[Array]:
        """Draw the points, and return the pixels that they and their names take."""
        bottom, pixels = self._at(*self._low)[1], []
        for i, point in self._problem.points.items():
            (x, y), name = self._at(*rectangles[i, :2]), self._door_name(i)
            sketch.dot(x, y, "diamond", 260, DOOR, f"{name}: at {point[0]:g}, {point[1]:g}")
            pixels.append(np.tile([(x - 5, y - 5), (x + 5, y + 5)], (20, 1)))
            side, lane = self._doors.get(i, ("inside", 0))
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

    def _draw_rulers(self, sketch: Sketch, left: float, bottom: float) -> None:
        step = round_step(60 / self._scale)
        (x, y), (x2, y2) = self._at(0, 0), self._at(*self._sides)
        sketch.rule(x, bottom, x2, bottom)
        sketch.rule(left, y, left, y2)
        for axis, length in enumerate(self._sides):
            for value in (*np.arange(0, length - 36 / self._scale, step), length):
                x, y = self._at(value, value)
                look: Mark = {"colour": INK, "weight": "bold"} if value == length else {}
                if axis:
                    sketch.rule(left - 5, y, left, y)
                    sketch.text(left - 8, y, figure(value), align="right", **look)
                else:
                    sketch.rule(x, bottom, x, bottom + 5)
                    sketch.text(x, bottom + 14, figure(value), **look)
