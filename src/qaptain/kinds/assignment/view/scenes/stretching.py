"""From the premises' own units to pixels, with room for every box.

True proportions are kept if they fit. Otherwise strips are widened, as a spreadsheet's rows and
columns are, so that straight walls stay straight and everything keeps its order.
"""

import math
from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array

USUAL, TO_SCALE, LARGEST = np.array([[900, 620], [1180, 950], [2000, 1800]])


@dataclass(frozen=True)
class Stretch:
    """Along each axis, some positions and their pixels, counted from 0."""

    knots: tuple[Array, ...]
    pixels: tuple[Array, ...]
    to_scale: bool = True

    @property
    def size(self) -> Array:
        """The width and height in pixels."""
        return np.array([pixels[-1] for pixels in self.pixels])

    def along(self, axis: int, positions: Array) -> Array:
        """Return the pixels of positions along one axis."""
        return np.interp(positions, self.knots[axis], self.pixels[axis])

    def __call__(self, points: Array) -> Array:
        return np.c_[self.along(0, points[:, 0]), self.along(1, points[:, 1])]


def uniform(extent: Array, scale: float) -> Stretch:
    """Scale both axes alike."""
    knots = tuple(np.array([0.0, length]) for length in extent)
    return Stretch(knots, tuple(ends * scale for ends in knots))


def usual_scale(extent: Array) -> float:
    """Return the pixels to a unit at which a drawing has its usual size."""
    return float(1 / ((extent / USUAL).max() or 1))


def stretched(
    extent: Array, spans: Array, least_scale: float, most_scale: float = math.inf
) -> Stretch:
    """Stretch the axes so that each span gets the pixels that it needs.

    Each row of ``spans`` is an axis, a low and a high position, and the least number of pixels.
    """
    axes, lows, highs, needs = spans.T
    scale = (needs / (highs - lows)).max(initial=least_scale)
    if scale <= most_scale and (extent * scale <= TO_SCALE).all():
        return uniform(extent, scale)
    knots, pixels = [], []
    for axis in 0, 1:
        own = spans[axes == axis]
        # Short spans go first, since widening them also widens the long ones around them.
        own = own[np.argsort(own[:, 2] - own[:, 1])]
        knots.append(np.unique(np.r_[0, extent[axis], own[:, 1:3].ravel()]))
        gaps = np.diff(knots[axis]) * least_scale
        ranges = np.searchsorted(knots[axis], own[:, 1:3]).tolist()
        for (first, last), need in zip(ranges, own[:, 3], strict=True):
            gaps[first:last] *= max(need / gaps[first:last].sum(), 1)
        pixels.append(np.r_[0, gaps.cumsum()])
    return Stretch(tuple(knots), tuple(pixels), to_scale=False)


def separations(points: Array, sizes: Array, storeys: Array, scale: float) -> Array:
    """Return the spans that keep boxes apart, for those on one storey that overlap at a scale."""
    one, two = np.triu_indices(len(points), 1)
    needs = (sizes[one] + sizes[two]) / 2
    shares = np.abs(points[one] - points[two]) * scale / needs
    close = np.flatnonzero((shares.max(axis=1, initial=0) < 1) & (storeys[one] == storeys[two]))
    axes = shares[close].argmax(axis=1)
    ends = np.sort(np.c_[points[one[close], axes], points[two[close], axes]])
    return np.unique(np.c_[axes, ends, needs[close, axes]], axis=0)
