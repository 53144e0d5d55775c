"""Unions of boxes, on the grid that their edges make."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import covered_cells


def boundary(boxes: Array, holes: Array) -> Array:
    """Return the straight lines around what the boxes cover and the holes do not."""
    xs, ys, covered = covered_cells(boxes, holes)
    lines = []
    for cells, at, along in (covered, xs, ys), (covered.T, ys, xs):
        walls = np.diff(np.pad(cells, 1), axis=0)
        line, end = np.nonzero(np.diff(walls, axis=1))
        lines.append(np.c_[at[line], along[end]].reshape(-1, 4))
    return np.r_[lines[0], lines[1][:, [1, 0, 3, 2]]]


def area_between(boxes: Array, holes: Array) -> float:
    """Return the area that is in no box or hole, and has a box on two opposite sides."""
    xs, ys, covered = covered_cells(boxes, holes)
    between = ~covered_cells(np.r_[boxes, holes], holes[:0])[2]
    flanked = [
        (before := covered.cumsum(axis)).astype(bool) & (before < covered.sum(axis, keepdims=True))
        for axis in (0, 1)
    ]
    return float(np.diff(xs) @ (between & (flanked[0] | flanked[1])) @ np.diff(ys))
