"""A floor plan: its departments, what moves, and how the other parts come together."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import boxes_of, rectangles_of
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.view.bands import MOST_FLOWS, Bands, draw_doors
from qaptain.kinds.floor.view.frame import Frame
from qaptain.kinds.floor.view.ground import Ground
from qaptain.kinds.floor.view.legend import DEPARTMENT, FIXED, MACHINE, MOVED, Legend, draw_box
from qaptain.kinds.rectangles.layout import centres, differing
from qaptain.kinds.rectangles.view.labels import SOLID
from qaptain.kinds.rectangles.view.sketch import EDGE, Flow, Sketch, measure, stroke
from qaptain.report.chart_style import INK, shortened

_MOST_ARROWS = 8


class FloorPlan:
    """Draws layouts of one floor at one scale, so that they can be compared.

    If there is a ``start``, it is the last of the layouts.
    """

    def __init__(
        self, problem: FloorProblem, start: Array | None, layouts: Array, flows: list[Flow]
    ) -> None:
        self._problem, self._flows, self._start = problem, flows, start
        self._rectangles = layouts[:, : len(problem.facilities)]
        self._shown = np.setdiff1d(problem.departments, problem.dummies).tolist()
        self._frame = frame = Frame(problem, self._rectangles.reshape(-1, 4))
        self._ground = Ground(problem.building, frame)
        self.routes_flows = problem.building.has_aisles
        if self.routes_flows:
            self._bands = Bands(problem, [problem.layout(values) for values in layouts], frame)

    @property
    def note(self) -> str:
        """What the reader needs to know of the marks, beyond the legend."""
        note, count = "Sizes are width \u00d7 height.", len(self._problem.flows)
        if self.routes_flows:
            note += " Traffic takes the shortest walks, and is as wide as it is heavy."
            note += " Each flow has its own scale." * (count > 1)
            note += f" The first {MOST_FLOWS} of {count} are drawn." * (count > MOST_FLOWS)
        return note

    def sketch(self, values: Array) -> Sketch:
        """Draw one layout."""
        problem, frame, layout = self._problem, self._frame, self._problem.layout(values)
        sketch, rectangles = frame.blank(), layout.rectangles
        legend, moved = Legend(sketch), self._moved(rectangles)
        busy = [np.zeros((0, 2)), *frame.draw_gates(sketch, rectangles)]
        solid = self._ground.pillars.reshape(-1, 2, 2).mean(axis=1)
        if len(layout.aisles):
            self._bands.draw(sketch, layout, legend)
            solid = np.r_[solid, draw_doors(sketch, frame, layout, self._shown)]
            busy += self._draw_arrows(sketch, rectangles)
            legend.symbol("Door", "triangle-up", 110)
        elif not self.routes_flows:
            busy += self._draw_flows(sketch, rectangles)
        if problem.points:
            legend.symbol("Fixed point", "diamond", 160)
        for words, look, count in (
            (f"Moves: {moved.sum():,}", MOVED, moved.sum()),
            (
                "Stays",
                DEPARTMENT,
                moved.any() and moved.sum() + len(problem.fixed) < len(self._shown),
            ),
            ("Fixed", FIXED, len(problem.fixed)),
            ("Machine", MACHINE, len(problem.dimensions)),
        ):
            if count:
                legend.area(words, look)
        self._ground.draw(sketch, layout, boxes_of(rectangles[self._shown]), legend)
        weighed = np.r_[np.insert(np.concatenate(busy), 2, 1, 1), np.insert(solid, 2, SOLID, 1)]
        self._draw_departments(sketch, rectangles, moved, weighed)
        return sketch

    def _moved(self, rectangles: Array) -> Array:
        """Tell what has left the start. In the start of a single layout, tell what will leave."""
        other = rectangles if self._start is None else self._rectangles[-1]
        if len(self._rectangles) == 2 and self._start is not None:
            rectangles = self._rectangles[0]
        return differing(rectangles, other) & np.isin(np.arange(len(other)), self._shown)

    def _draw_departments(
        self, sketch: Sketch, rectangles: Array, moved: Array, busy: Array
    ) -> None:
        problem, boxes = self._problem, self._frame.boxes(boxes_of(rectangles))
        for i in self._shown:
            name, (width, height) = problem.facilities[i], rectangles[i, 2:]
            size = f"{measure(width)} \u00d7 {measure(height)}"
            details = [size, f"area {measure(width * height, 5)}"]
            look = FIXED if i in problem.fixed else MOVED if moved[i] else DEPARTMENT
            if i in problem.fixed:
                details.insert(0, "fixed")
            tip = f"{shortened(name, 200)}: {', '.join(details)}"
            draw_box(sketch, boxes[i], look._replace(doubled=i in problem.dimensions), tip)
            room = rectangles_of(boxes[i]).tolist()
            sketch.name(shortened(name, 60), i + 1, details, room, busy, look.fill)

    def _draw_arrows(self, sketch: Sketch, rectangles: Array) -> list[Array]:
        """If only a few departments have moved, show from where. Return the arrows' pixels."""
        start = rectangles if self._start is None else self._rectangles[-1]
        moved, pixels = differing(rectangles, start), []
        tails, heads = (self._frame.points(centres(x[moved])) for x in (start, rectangles))
        for tail, head in zip(tails, heads, strict=True) if moved.sum() <= _MOST_ARROWS else ():
            if (length := np.hypot(*(head - tail))) > 30:
                along = (head - tail) / length
                # Each keeps to its right, so that the two arrows of a swap stay apart.
                aside = 5 * along[::-1] * (-1, 1)
                tail, head = tail + aside, head + aside
                for end in tail, head - 10 * along + aside, head - 10 * along - aside:
                    sketch.rules.append(stroke((*end, *head), INK, 1.3))
                pixels += [np.linspace(tail, head, int(length) // 5), np.tile(head, (20, 1))]
        return pixels

    def _draw_flows(self, sketch: Sketch, rectangles: Array) -> list[Array]:
        """Bend each line a little, so that those along one row stay apart. Return its pixels."""
        spots, pixels = self._frame.points(centres(rectangles)), []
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
