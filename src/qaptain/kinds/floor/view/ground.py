"""Drawing what the departments stand among: walls, blocked areas, aisles, pillars, spare floor."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import boxes_of, containing, covered_area, free_boxes, place
from qaptain.kinds.floor.model.building import Building
from qaptain.kinds.floor.model.layout import FloorLayout
from qaptain.kinds.floor.view.frame import Frame
from qaptain.kinds.floor.view.legend import ADDED, AISLE, BLOCKED, PILLAR, SPARE, Legend, hatching
from qaptain.kinds.floor.view.regions import boundary
from qaptain.kinds.rectangles.view.sketch import Mark, Sketch, measure, patch, stroke
from qaptain.report.chart_style import INK

_LEAST_PILLAR = 7  # pixels
_SPARE_LABEL = 44, 18
_MOST_SPARE_LABELS = 8


class Ground:
    """The marks of a building, which all its layouts share."""

    def __init__(self, building: Building, frame: Frame) -> None:
        self._building, self._frame = building, frame
        blocked, self._given = boxes_of(building.blocked), boxes_of(building.aisles)
        self._inner = blocked[~containing(building.outside, blocked, 0).any(axis=0)]
        outline, outside = frame.boxes(building.outline), frame.boxes(self._clip(building.outside))
        inner = frame.boxes(self._inner)
        self._ground = [patch(outline[0], SPARE.fill, "Spare floor")]
        self._ground += [patch(box, "white", "Outside", "white") for box in outside]
        self._ground += self._patches(self._given, AISLE.fill, "Aisle")
        self._ground += self._patches(self._inner, BLOCKED.fill, "Blocked")
        self._ground += [
            patch(line, "none", "", AISLE.edge)
            for line in boundary(frame.boxes(self._given), inner[:0])
        ]
        self._walls = [line for box in inner for line in hatching(box)]
        self._walls += [stroke(line, INK, 2) for line in boundary(inner, inner[:0])]
        self._walls += [stroke(line, INK, 3.5) for line in boundary(outline, outside)]
        pillars = frame.boxes(boxes_of(building.pillars))
        least = min(_LEAST_PILLAR, 150 / np.sqrt(len(pillars) + 1))
        growth = (least - (pillars[:, 2:] - pillars[:, :2])).clip(0) / 2
        self.pillars = pillars + np.c_[-growth, growth]
        self._pillars = [
            patch(pixels, PILLAR.fill, f"Pillar {place(box)}", PILLAR.edge)
            for pixels, box in zip(self.pillars, boxes_of(building.pillars), strict=True)
        ]

    def _clip(self, boxes: Array) -> Array:
        return boxes.clip(0, np.tile(self._building.outline[0, 2:], 2))

    def _patches(self, boxes: Array, fill: str, noun: str) -> list[Mark]:
        pairs = zip(self._frame.boxes(boxes), boxes, strict=True)
        return [patch(pixels, fill, f"{noun} {place(box)}", fill) for pixels, box in pairs]

    def draw(self, sketch: Sketch, layout: FloorLayout, used: Array, legend: Legend) -> None:
        """Add the building, a layout's aisles, and the floor that the ``used`` boxes leave."""
        building, frame = self._building, self._frame
        sketch.ground, sketch.walls, sketch.pillars = self._ground, self._walls, self._pillars
        if len(self._given):
            legend.area("Aisle", AISLE)
        if len(added := boxes_of(layout.aisles[len(self._given) :])):
            given = frame.boxes(self._given)
            for pixels, box in zip(frame.boxes(added), added, strict=True):
                parts, tip = free_boxes(pixels, given, 0), f"Added aisle {place(box)}"
                sketch.boxes += [patch(part, ADDED.fill, tip) for part in parts]
            lines = boundary(frame.boxes(added), given)
            sketch.rules += [stroke(line, ADDED.edge, 1.3, dashed=True) for line in lines]
            legend.area("Added aisle", ADDED)
        if len(self._inner):
            legend.area("Blocked", BLOCKED)
        if len(self.pillars):
            legend.area("Pillar", PILLAR, 8, 8)
        taken = self._clip(np.r_[building.obstacles, added, used])
        spare = building.width * building.height - covered_area(taken)
        if spare > 1e-3 * building.free_area:
            legend.area(f"Spare floor: {measure(spare)}", SPARE)
            self._name_spare(sketch, frame.boxes(taken))

    def _name_spare(self, sketch: Sketch, taken: Array) -> None:
        """Write on the largest pieces of spare floor that they are spare."""
        free = free_boxes(self._frame.boxes(self._building.outline), taken, 0, min(_SPARE_LABEL))
        for _ in range(_MOST_SPARE_LABELS):
            sides = free[:, 2:] - free[:, :2]
            areas = sides.prod(axis=1) * (sides.max(axis=1) >= max(_SPARE_LABEL))
            if not areas.any():
                return
            box, upright = free[k := areas.argmax()], sides[k, 0] < max(_SPARE_LABEL)
            x, y = (box[:2] + box[2:]) / 2
            sketch.text(x, y, "spare", angle=270 * int(upright), halo=SPARE.fill)
            free = free[((free[:, :2] >= box[2:]) | (free[:, 2:] <= box[:2])).any(axis=1)]
