"""What is there before any department: the outline, blocked areas, aisles and pillars."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen
from qaptain.core.errors import InputError, quoted
from qaptain.kinds.floor.model.boxes import (
    boxes_of,
    containing,
    covered_area,
    groups,
    overlapping,
    place,
    shared,
)
from qaptain.kinds.floor.model.walks import walks_in
from qaptain.kinds.rectangles.layout import SLACK
from qaptain.kinds.rectangles.model import positive

MAX_BLOCKED, MAX_GIVEN_AISLES, MAX_PILLARS = 500, 100, 2000
MEASURING = 1e-3
"""In a plan that was measured by hand, an edge may be off by this share of the building's side."""


class Building:
    """Its parts are rectangles: x, y, width and height. A pillar may have no width or height."""

    def __init__(
        self, width: Any, height: Any, blocked: Any, aisles: Any, aisle_width: Any, pillars: Any
    ) -> None:
        self.width, self.height = positive(width, "The width"), positive(height, "The height")
        self.outline = np.array([[0, 0, self.width, self.height]])
        side = max(self.width, self.height)
        self.slack, self.measuring_slack = SLACK * side, MEASURING * side
        self.blocked = checked_rectangles(blocked, "blocked", MAX_BLOCKED)
        self.aisles = checked_rectangles(aisles, "aisles", MAX_GIVEN_AISLES)
        self.pillars = checked_rectangles(pillars, "pillars", MAX_PILLARS, points=True)
        self.aisle_width = None if aisle_width is None else positive(aisle_width, "The aisle width")
        self._check()

    @property
    def has_aisles(self) -> bool:
        """Whether distances are walks along aisles, given or to be added."""
        return bool(len(self.aisles) or self.aisle_width)

    @cached_property
    def obstacles(self) -> Array:
        """The boxes that no department may overlap."""
        return boxes_of(np.r_[self.blocked, self.aisles])

    @cached_property
    def free_area(self) -> float:
        """The floor that is neither blocked nor a given aisle."""
        inside = self.obstacles.clip(0, np.tile(self.outline[0, 2:], 2))
        return self.width * self.height - covered_area(inside)

    @cached_property
    def outside(self) -> Array:
        """The blocked boxes that reach the outline, such as the corner that makes an L."""
        boxes = boxes_of(self.blocked)
        labels = groups(shared(boxes, boxes).min(axis=2) >= -self.slack)
        reach = ~containing(self.outline, boxes, -self.slack)[0]
        return boxes[np.isin(labels, labels[reach])]

    def _check(self) -> None:
        blocked, aisles = boxes_of(self.blocked), boxes_of(self.aisles)
        for noun, boxes in ("blocked area", blocked), ("pillar", boxes_of(self.pillars)):
            for box in boxes[~overlapping(self.outline, boxes, -self.slack)[0]][:1]:
                raise InputError(f"The {noun} {place(box)} lies outside {self}.")
        for box in aisles[~containing(self.outline, aisles, self.slack)[0]][:1]:
            raise InputError(f"The aisle {place(box)} reaches outside {self}.")
        for k, j in np.argwhere(overlapping(aisles, blocked, self.slack))[:1]:
            raise InputError(
                f"The aisle {place(aisles[k])} overlaps the blocked area {place(blocked[j])}."
            )
        if self.aisle_width and self.aisle_width > min(self.width, self.height):
            raise InputError(f"An aisle {self.aisle_width:g} wide does not fit in {self}.")
        if len(aisles) and not self.aisle_width:
            if pieces := walks_in(self.aisles, self.slack).pieces_in_words():
                raise InputError(
                    f"The {pieces}. Join them, or give an aisle width so that aisles can be added."
                )

    def arguments(self) -> dict[str, Any]:
        """Return, as JSON, those of the parts that are there."""
        parts = {name: getattr(self, name).tolist() for name in ("blocked", "aisles", "pillars")}
        return {name: x for name, x in (parts | {"aisle_width": self.aisle_width}).items() if x}

    def __str__(self) -> str:
        return f"the building of {self.width:g} x {self.height:g}"


def checked_rectangles(given: Any, what: str, most: int, points: bool = False) -> Array:
    """Check a list of rectangles. With ``points``, an x and a y alone will do."""
    rows = given.to_numpy() if hasattr(given, "to_numpy") else () if given is None else given
    if isinstance(rows, str) or not hasattr(rows, "__iter__"):
        raise InputError(f"{what} must be a list, such as [(0, 14, 90, 4)], not {quoted(given)}.")
    if len(rows := list(rows)) > most:
        raise InputError(f"{what}: {len(rows):,} is past the limit of {most:,}.")
    return frozen(np.array([checked_rectangle(x, what, points) for x in rows]).reshape(-1, 4))


def checked_rectangle(given: Any, what: str, points: bool = False) -> list[float]:
    """Check x, y, width and height."""
    values = numbers(given)
    if points and len(values) == 2:
        values += [0.0, 0.0]
    if len(values) != 4 or min(values[2:]) < (0 if points else 1e-50):
        needed = "an x and a y" if points else "x, y, and a width and a height above 0"
        raise InputError(f"{what}: {quoted(given)} should be {needed}.")
    return values


def numbers(given: Any) -> list[float]:
    """Return some finite numbers, or an empty list if anything else is given."""
    try:
        values = [] if isinstance(given, str) else [float(value) for value in given]
    except (TypeError, ValueError, OverflowError):
        return []
    return values if math.fsum(min(abs(x), 1e50) for x in values) < 1e50 else []
