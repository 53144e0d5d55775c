"""The look of each part of a floor plan, and the legend that names it.

The parts differ in lightness or in pattern too, so that a print in grey tells them apart.
"""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.rectangles.view.labels import text_width
from qaptain.kinds.rectangles.view.sketch import EDGE, FILL, Mark, Sketch, patch, stroke
from qaptain.report.chart_style import INK

DOOR = "#00795a"
_HATCH = 7  # pixels from one line to the next


class Look(NamedTuple):
    fill: str
    edge: str = EDGE
    hatched: bool = False
    dashed: bool = False
    doubled: bool = False  # it has a second outline within the first


DEPARTMENT, MOVED, FIXED = Look(FILL), Look("#abd3f4"), Look("#a3adb8", INK)
MACHINE, SPARE = Look(FILL, doubled=True), Look("#fbfaf5", "#b9bdc2")
AISLE, ADDED = Look("#dfe0df", "#b9bdc2"), Look("#fcf0b4", "#9a7b00", dashed=True)
BLOCKED, PILLAR = Look("#c9cbcd", INK, hatched=True), Look(INK, "white")


def hatching(box: Array) -> list[Mark]:
    """Return slanting lines across a box. They line up with those of the boxes around it."""
    left, top, right, bottom = box
    sums = _HATCH * np.arange(np.ceil((left + top) / _HATCH), (right + bottom) / _HATCH)
    starts, ends = np.maximum(left, sums - bottom), np.minimum(right, sums - top)
    return [stroke(x, "#59626c", 0.7) for x in np.c_[starts, sums - starts, ends, sums - ends]]


def draw_box(sketch: Sketch, box: Array, look: Look, tip: str) -> None:
    """Add a box in a look."""
    sketch.boxes.append(patch(box, look.fill, tip, "" if look.dashed else look.edge))
    if look.doubled and (box[2:] - box[:2]).min() > 8:
        sketch.boxes.append(patch(box + np.array([3, 3, -3, -3]), "none", tip, look.edge))
    if look.hatched:
        sketch.rules += hatching(box)
    if look.dashed:
        sides = box[[[0, 1, 2, 1], [0, 3, 2, 3], [0, 1, 0, 3], [2, 1, 2, 3]]]
        sketch.rules += [stroke(side, look.edge, 1, dashed=True) for side in sides]


class Legend:
    """Lists symbols under a sketch, on as many lines as they need."""

    def __init__(self, sketch: Sketch) -> None:
        self._sketch, self._x = sketch, sketch.width

    def _next(self, words: str, width: float) -> Array:
        """Write an entry's words, and return the middle of the room for its symbol."""
        sketch, length = self._sketch, width + 6 + text_width(words, 12)
        if self._x + length > sketch.width:
            self._x, sketch.height = 8, sketch.height + 21
        x, y, self._x = self._x, sketch.height - 9, self._x + length + 12
        sketch.text(x + width + 6, y, words, 12, align="left", colour=INK)
        return np.array([x + width / 2, y])

    def area(self, words: str, look: Look, width: float = 22, height: float = 14) -> None:
        """Name a look."""
        middle, half = self._next(words, width), np.array([width, height]) / 2
        draw_box(self._sketch, np.r_[middle - half, middle + half], look, words)

    def symbol(self, words: str, shape: str, size: float) -> None:
        """Name the symbol of a door or a gate."""
        x, y = self._next(words, 14)
        self._sketch.dot(x, y, shape, size, DOOR, words)
