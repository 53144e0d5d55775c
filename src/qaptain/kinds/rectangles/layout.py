"""A layout of a floor or of rows."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout, data_frame, indexable

if TYPE_CHECKING:
    from pandas import DataFrame

SLACK = 1e-6
"""A layout may miss a size or an edge by this share, so that one with rounded digits passes."""
SIDES = "x", "y", "width", "height"


def centres(rectangles: Array) -> Array:
    """Return each rectangle's centre."""
    return rectangles[..., :2] + rectangles[..., 2:] / 2


def differing(rectangles: Array, start: Array) -> Array:
    """Tell for each facility whether it has moved."""
    return (np.abs(start - rectangles) > SLACK * np.abs(rectangles).max()).any(axis=1)


class Rectangles(Layout):
    """A rectangle for each facility. There are no locations, so its centre stands in for one."""

    key = "rectangles"

    @property
    def rectangles(self) -> Array:
        """For each facility: x, y, width and height, from the lower left corner."""
        return self.values[..., : len(self.facilities), :]

    @property
    def rectangle_of(self) -> dict[Hashable, tuple[float, ...]]:
        """Each facility's rectangle, by name."""
        pairs = zip(self.facilities, map(tuple, self.rectangles.tolist()), strict=True)
        return indexable(dict(pairs), self.facilities)

    @property
    def location_of(self) -> dict[Hashable, Hashable]:
        return dict(
            zip(self.facilities, map(tuple, centres(self.rectangles).tolist()), strict=True)
        )

    @property
    def movers(self) -> Array:
        start = self if self.start is None else self.holding(self.start)
        return np.flatnonzero(differing(self.rectangles, start.rectangles))

    @property
    def moved(self) -> dict[Hashable, tuple[Hashable, Hashable]]:
        """For each facility whose rectangle differs from the start's: the old one, and the new."""
        now = self.rectangles
        start = now if self.start is None else self.holding(self.start).rectangles
        return {
            self.facilities[i]: (tuple(start[i].tolist()), tuple(now[i].tolist()))
            for i in self.movers
        }

    def restored(self, listed: Any) -> Array:
        boxes = np.array(listed, float)
        fitting = boxes.shape[1:] == (len(self.facilities), 4)
        if not fitting or not (abs(boxes) < 1e100).all() or (boxes[..., 2:] < 0).any():
            raise ValueError("the rectangles do not fit the names")
        return boxes

    def to_frame(self) -> "DataFrame":
        sides = dict(zip(SIDES, self.rectangles.T, strict=True))
        return data_frame({"facility": self.facilities} | sides)
