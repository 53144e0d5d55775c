"""Making grids, tori, hierarchies and sets of points from what users pass."""

import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from qaptain.core.arrays import frozen
from qaptain.core.distances import Distances, Hierarchy, Lattice, Points, checked_metric
from qaptain.core.errors import MAX_SPARSE, InputError, check_size, counted, quoted
from qaptain.core.matrices import as_points, real_numbers

_MOST_AXES = 32


def grid(*sizes: int) -> Points:
    """Return the steps between the cells of a grid. One size gives a line."""
    shape = _checked_sizes(sizes, "grid")
    return Lattice(frozen(np.indices(shape, np.int64).reshape(len(shape), -1)))


def torus(*sizes: int) -> Points:
    """Return the steps between the cells of a grid whose opposite ends are neighbours."""
    shape = _checked_sizes(sizes, "torus")
    return replace(grid(*shape), periods=shape)


def hierarchy(sizes: Iterable[int], distances: Iterable[float]) -> Distances:
    """Return distances by the highest level at which two locations differ.

    Parameters
    ----------
    sizes
        How many parts each level has, the top level first: racks, nodes and cores, say.
    distances
        For each level, the distance between two of its parts.
    """
    shape = _checked_sizes((sizes,), "hierarchy")
    listed = list(distances) if isinstance(distances, Iterable) else [distances]
    if len(listed) != len(shape):
        raise InputError(
            f"The hierarchy has {counted(len(shape), 'level')} but "
            f"{counted(len(listed), 'distance')}. Give one for each level, the top level first."
        )
    source = "The hierarchy"
    lengths = real_numbers([listed], source, lambda _, k: f"{source}, level {k + 1}").ravel()
    for k in np.flatnonzero(~np.isfinite(lengths) | (lengths < 0))[:1]:
        raise InputError(
            f"The hierarchy, level {k + 1}: the distance is {lengths[k]}, and must be a number, "
            "0 or more."
        )
    return Hierarchy(shape, frozen(lengths))


def points(coordinates: Any, metric: str = "manhattan") -> Points:
    """Return the distances between points.

    Parameters
    ----------
    coordinates
        A row for each location. A flat list gives points on a line. A DataFrame's index
        names the locations.
    metric
        "manhattan", "euclidean", "chebyshev", or "great-circle" for kilometres between
        latitudes and longitudes: in that order, unless a DataFrame's headings say otherwise.
    """
    name, source = checked_metric(metric), "The points"
    if isinstance(coordinates, list | tuple) and all(map(np.isscalar, coordinates[:1])):
        coordinates = [[x] for x in coordinates]
    elif getattr(coordinates, "ndim", 0) == 1:
        coordinates = np.asarray(coordinates)[:, None]
    table = as_points(coordinates, source)
    count, axes = table.values.shape
    if not count or not 1 <= axes <= _MOST_AXES:
        raise InputError(
            f"{source} are {count} x {axes}. Give a row for each location, "
            f"with 1 to {_MOST_AXES} coordinates."
        )
    headings = [str(heading).strip().lower() for heading in table.columns or ()] + ["", ""]
    turned = name == "great-circle" and (
        headings[0].startswith(("lon", "lng")) or headings[1].startswith("lat")
    )
    values = table.values[:, ::-1] if turned else table.values
    return replace(Points.at(values, name, source), names=table.rows)


def _checked_sizes(sizes: tuple[Any, ...], noun: str) -> tuple[int, ...]:
    if len(sizes) == 1 and isinstance(sizes[0], Iterable) and not isinstance(sizes[0], str):
        sizes = tuple(sizes[0])
    if not 1 <= len(sizes) <= _MOST_AXES:
        raise InputError(f"A {noun} needs 1 to {_MOST_AXES} sizes, not {len(sizes)}.")
    for size in sizes:
        if isinstance(size, bool) or not isinstance(size, Integral) or int(size) < 1:
            raise InputError(
                f"The sizes of a {noun} must be whole numbers, 1 or more, not {quoted(size)}."
            )
    shape = tuple(map(int, sizes))
    check_size(math.prod(shape), "locations", f"The {noun} {'x'.join(map(str, shape))}", MAX_SPARSE)
    return shape
