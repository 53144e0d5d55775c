"""Turning cells, outlines and unions into a few rectangles."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.kinds.floor.model.boxes import boxes_of, largest_boxes, rectangles_of
from qaptain.kinds.floor.model.building import MAX_BLOCKED, MAX_GIVEN_AISLES
from qaptain.kinds.floor.model.walks import Walks
from qaptain.kinds.rectangles.layout import SLACK

Rectangles = list[list[float]]


def tidied(values: Any, size: float) -> Array:
    """Round away the digits that arithmetic leaves, in a building of some size."""
    return np.round(values, 12 - int(np.ceil(np.log10(size)))) + 0.0


def _check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{what} takes more than the limit of {most:,} rectangles. Simplify it.")


def pieces(mask: Array, xs: Array, ys: Array, what: str, most: int = MAX_BLOCKED) -> Rectangles:
    """Cut the cells of a mask into rectangles. Its rows run up, between the lines ``ys``."""
    padded, boxes, since = np.pad(mask, 1), [], dict[tuple[int, int], int]()
    for row in np.flatnonzero((padded[1:] != padded[:-1]).any(axis=1)).tolist():
        ends = np.flatnonzero(np.diff(padded[row + 1])).tolist()
        runs = {run: since.pop(run, row) for run in zip(ends[::2], ends[1::2], strict=True)}
        boxes += [(xs[a], ys[first], xs[b], ys[row]) for (a, b), first in since.items()]
        since = runs
        _check_count(len(boxes) + len(since), most, what)
    return tidied(rectangles_of(np.reshape(boxes, (-1, 4))), max(np.ptp(xs), np.ptp(ys))).tolist()


def _ruled(points: Array, slack: float) -> tuple[Array, Array, Array]:
    """Return the lines through some points, those within the slack as one, and each point's."""
    xs, ys = (x[np.diff(x, prepend=-np.inf) > slack] for x in map(np.unique, points.T))
    across, up = xs.searchsorted(points[:, 0], "right"), ys.searchsorted(points[:, 1], "right")
    return xs, ys, np.c_[across, up] - 1


def _cells(boxes: Array) -> tuple[Array, Array, list[tuple[slice, slice]]]:
    """Return the lines along the sides of some boxes, and the cells between them of each box."""
    corners = boxes.reshape(-1, 2)
    xs, ys, lines = _ruled(corners, SLACK * np.ptp(corners, axis=0).max())
    return xs, ys, [(slice(b, d), slice(a, c)) for a, b, c, d in lines.reshape(-1, 4).tolist()]


def uncovered(within: Sequence[float], others: Rectangles, what: str) -> Rectangles:
    """Return the part of a rectangle that some others leave free."""
    _check_count(len(others), MAX_BLOCKED, what)
    xs, ys, cells = _cells(boxes_of(np.array([within, *others], float)))
    free = np.zeros((len(ys) - 1, len(xs) - 1), bool)
    for k, own in enumerate(cells):
        free[own] = k == 0
    return pieces(free, xs, ys, what)


def enclosed(corners: Array, what: str) -> Rectangles:
    """Return the rectangles that make up a closed outline, whose sides must follow the axes."""
    xs, ys, lines = _ruled(corners, 1e-5 * np.ptp(corners, axis=0).max())
    turns = np.zeros((len(ys), len(xs)), np.int16)
    for k, ((a, b), (c, d)) in enumerate(zip(lines, np.roll(lines, -1, axis=0), strict=True)):
        if a != c and b != d:
            x, y = corners[k]
            raise InputError(
                f"{what} has a slanted side, from ({x:.10g}, {y:.10g}). Draw it along x and y, "
                "in steps if need be."
            )
        turns[min(b, d) : max(b, d), a] += np.sign(d - b)
    winding = turns.cumsum(axis=1)[:-1, :-1]
    if not winding.any() or np.ptp(np.append(winding, 0)) > 1:
        raise InputError(f"{what} {'crosses itself' if winding.any() else 'has no area'}.")
    return pieces(winding != 0, xs, ys, what)


def wide_aisles(parts: Rectangles, what: str) -> Rectangles:
    """Cover a union with few rectangles, each as wide as it can be. They overlap at junctions."""
    _check_count(len(parts), 3 * MAX_GIVEN_AISLES, what)
    if not parts:
        return []
    boxes = boxes_of(np.array(parts, float))
    size = float(np.ptp(boxes.reshape(-1, 2), axis=0).max())
    largest = rectangles_of(largest_boxes(boxes, SLACK * size))
    _check_count(len(largest), 10 * MAX_GIVEN_AISLES, what)
    largest = largest[np.lexsort((largest[:, 2:].max(axis=1), largest[:, 2:].min(axis=1)))]
    xs, ys, cells = _cells(boxes_of(largest))
    covers, kept = np.zeros((len(ys), len(xs)), np.int16), np.ones(len(largest), bool)
    for own in cells:
        covers[own] += 1
    for k, own in enumerate(cells):  # the narrowest first
        if covers[own].min() > 1:
            covers[own], kept[k] = covers[own] - 1, False
    _check_count(int(kept.sum()), MAX_GIVEN_AISLES, what)
    # Where an aisle jogs, the way through is narrower than either part, and sets the width.
    if Walks(largest[kept], SLACK * size).pieces_in_words():
        widths = largest[:, 2:].min(axis=1)
        for k in np.unique(widths, return_index=True)[1][::-1]:
            tried = kept | (np.arange(len(kept)) == k)
            if widths[k] < widths[kept].min():
                if not Walks(largest[tried], SLACK * size).pieces_in_words():
                    return tidied(largest[tried], size).tolist()
    return tidied(largest[kept], size).tolist()
