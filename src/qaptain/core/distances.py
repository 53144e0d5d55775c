"""Distances that follow from a rule, and are worked out only for the pairs that are asked for."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number, frozen, magnitude, slices
from qaptain.core.errors import InputError, check_size, quoted, suggestion

METRICS = ("manhattan", "euclidean", "chebyshev", "great-circle")
EARTH_RADIUS_KM = 6371.0088
_LONGEST_LINE = 30


class Distances:
    """A symmetric matrix that is not stored. ``distances[a, b]`` takes indices, or arrays of them.

    ``numpy.asarray`` makes the matrix itself, for up to 10,000 locations.
    """

    ndim = 2
    names: Sequence[Hashable] | None = None  # of the locations

    def __len__(self) -> int:
        raise NotImplementedError

    def _between(self, here: Array, there: Array) -> Array:
        raise NotImplementedError

    @property
    def ceiling(self) -> Number:
        """A number that no distance exceeds."""
        raise NotImplementedError

    def drawing(self) -> tuple[Array, str]:
        """Return an x and a y to draw each location at, and a sentence if that needs one."""
        raise NotImplementedError

    def reordered(self, order: Array) -> Any:
        """Return the distances between some of the locations, in a given order."""
        return self.matrix[np.ix_(order, order)]

    @property
    def facts(self) -> tuple[Any, ...]:
        """All that decides the distances."""
        return tuple(getattr(self, name) for name in self.__match_args__)  # type: ignore[attr-defined]

    @property
    def shape(self) -> tuple[int, int]:
        """That of the matrix."""
        return len(self), len(self)

    @property
    def dtype(self) -> Any:
        """The type of a distance: int64 or float64."""
        return self._between(*np.zeros((2, 0), np.intp)).dtype

    def __getitem__(self, pair: tuple[Any, Any]) -> Any:
        if not isinstance(pair, tuple) or len(pair) != 2 or slice in map(type, pair):
            raise TypeError("Index distances with two locations, or two arrays of them.")
        return self._between(*map(np.asarray, pair))[()]

    @cached_property
    def matrix(self) -> Array:
        """Every distance."""
        check_size(len(self), "locations", "A matrix of distances")
        values, every = np.empty(self.shape, self.dtype), np.arange(len(self))
        for part in slices(len(self), 64):
            values[part] = self._between(every[part, None], every)
        return frozen(values)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.matrix, dtype, copy=copy)


@dataclass(frozen=True, eq=False, repr=False)
class Points(Distances):
    """``axes`` has a row for each coordinate. On the globe, they are those of a unit sphere."""

    axes: Array
    metric: str = "manhattan"
    periods: tuple[int, ...] | None = None  # of a torus: how far it is round each axis
    names: Sequence[Hashable] | None = field(default=None, kw_only=True)

    @classmethod
    def at(cls, points: Array, metric: str, source: str) -> "Points":
        """Take a row for each point. For "great-circle", that is a latitude and a longitude."""
        whole = metric in ("manhattan", "chebyshev") and magnitude(points) < 2**60 / points.shape[1]
        axes = np.array(points.T, None if whole else float, order="C")
        if metric == "great-circle":
            if len(axes) != 2 or magnitude(axes[0]) > 90 or magnitude(axes[1]) > 360:
                raise InputError(
                    f"{source}: great-circle needs a latitude within 90 degrees, then a longitude."
                )
            north, east = np.radians(axes)
            axes = np.array(
                [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
            )
        return cls(frozen(axes), metric)

    def __len__(self) -> int:
        return int(self.axes.shape[1])

    def _between(self, here: Array, there: Array) -> Array:
        gaps = [np.abs(axis.take(here) - axis.take(there)) for axis in self.axes]
        if self.periods is not None:
            gaps = [
                np.minimum(gap, size - gap) for gap, size in zip(gaps, self.periods, strict=True)
            ]
        return self._combined(np.array(gaps))

    def reordered(self, order: Array) -> "Points":
        return replace(self, axes=frozen(self.axes.take(order, axis=1)), names=None)

    def drawing(self) -> tuple[Array, str]:
        if self.metric == "great-circle":
            north, east = np.arcsin(self.axes[2]), np.arctan2(self.axes[1], self.axes[0])
            return np.degrees(np.c_[east * np.cos(north.mean()), north]), ""
        flat = np.c_[self.axes[:2].T, np.zeros(len(self))][:, :2]
        return flat, "Only the first two coordinates are drawn." * (len(self.axes) > 2)

    def _combined(self, gaps: Array) -> Array:
        if self.metric in ("manhattan", "chebyshev"):
            return np.asarray(gaps.sum(axis=0) if self.metric == "manhattan" else gaps.max(axis=0))
        straight = np.sqrt(np.square(gaps).sum(axis=0))
        if self.metric == "great-circle":
            straight = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(straight / 2, 1))
        return np.asarray(straight)

    @property
    def ceiling(self) -> Number:
        with np.errstate(over="ignore"):
            return self._combined(np.ptp(self.axes, axis=1)).item() if len(self) else 0

    def __repr__(self) -> str:
        return f"<Distances: {len(self):,} points, {'torus' if self.periods else self.metric}>"


class Lattice(Points):
    """The cells of a grid or a torus. The last axis is drawn across, and the one before it down."""

    def drawing(self) -> tuple[Array, str]:
        cells = self.axes.astype(np.int64)
        sizes = cells.max(axis=1) + 1
        if len(cells) == 1 and len(self) > _LONGEST_LINE:
            return _tiled(np.zeros((1, 2)), cells[0], 0), "The line is drawn in rows, like a text."
        flat = np.c_[cells[-1], -cells[-2] if len(cells) > 1 else np.zeros(len(self))]
        if len(cells) < 3:
            return flat, ""
        layers = np.ravel_multi_index(tuple(cells[:-2]), sizes[:-2])
        return _tiled(flat, layers), "Each block is a layer of the last two axes, in reading order."


@dataclass(frozen=True, eq=False, repr=False)
class Hierarchy(Distances):
    """Each level has a number of parts, and a distance between them. The top level is first."""

    sizes: tuple[int, ...]
    lengths: Array

    def __len__(self) -> int:
        return math.prod(self.sizes)

    @property
    def spans(self) -> list[int]:
        """For each level, the number of locations in one of its parts."""
        return [math.prod(self.sizes[level + 1 :]) for level in range(len(self.sizes))]

    def levels_apart(self, here: Array, there: Array) -> Array:
        """Count the levels from the bottom up to the highest at which two locations differ."""
        return np.asarray(sum((here // x != there // x).astype(np.intp) for x in self.spans))

    def drawing(self) -> tuple[Array, str]:
        points, every = np.zeros((1, 2)), np.arange(len(self))
        for size, span in zip(self.sizes[::-1], self.spans[::-1], strict=True):
            points = _tiled(points, every // span % size, gap=0.125 * (span > 1))
        return points, "Each block is a part of the hierarchy, in reading order."

    def _between(self, here: Array, there: Array) -> Array:
        if max(magnitude(here), magnitude(there)) >= len(self):
            raise IndexError(f"There are only {len(self):,} locations.")
        levels = self.levels_apart(here % len(self), there % len(self))
        return np.asarray(np.append(self.lengths, 0)[::-1][levels])

    @property
    def ceiling(self) -> Number:
        return self.lengths.max().item()

    def __repr__(self) -> str:
        return f"<Distances: a hierarchy of {' x '.join(map(str, self.sizes))}>"


def _tiled(points: Array, tiles: Array, gap: float = 0.125) -> Array:
    """Move each point to its tile. The tiles stand in rows, a share of their size apart."""
    size, count = np.ptp(points, axis=0) + 1, int(tiles.max()) + 1
    pitch = size + math.ceil(gap * size.max())
    wanted = min(math.ceil(math.sqrt(count * pitch[1] / pitch[0])), count)
    # Full rows are preferred, unless that makes the drawing far wider.
    across = next((k for k in range(wanted, 3 * wanted // 2 + 1) if count % k == 0), wanted)
    return points + np.c_[tiles % across, -(tiles // across)] * pitch


def checked_metric(given: object) -> str:
    """Return a metric's name, however it is spelt."""
    name = re.sub(r"[ _]", "-", str(given).strip().lower())
    if name not in METRICS:
        raise InputError(f"There is no metric {quoted(given)}.{suggestion(name, METRICS)}")
    return name
