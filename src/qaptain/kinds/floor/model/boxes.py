"""Geometry of rectangles that lie along the axes.

A user's rectangle is x, y, width and height. A box is its corners: left, bottom, right and top.
"""

import numpy as np

from qaptain.core.arrays import Array


def boxes_of(rectangles: Array) -> Array:
    """Turn rectangles into boxes."""
    return np.concatenate([rectangles[..., :2], rectangles[..., :2] + rectangles[..., 2:]], -1)


def rectangles_of(boxes: Array) -> Array:
    """Turn boxes into rectangles."""
    return np.concatenate([boxes[..., :2], boxes[..., 2:] - boxes[..., :2]], -1)


def shared(these: Array, those: Array) -> Array:
    """Return the length that each two boxes share along x and along y. A gap is negative."""
    these = these[:, None]
    return np.minimum(these[..., 2:], those[:, 2:]) - np.maximum(these[..., :2], those[:, :2])


def overlapping(these: Array, those: Array, slack: float | Array) -> Array:
    """Tell for each two boxes whether one reaches into the other. A box may be a mere point."""
    these = these[:, None]
    depths = np.minimum(these[..., 2:] - those[:, :2], those[:, 2:] - these[..., :2])
    return depths.min(axis=-1) > slack


def containing(these: Array, those: Array, slack: float) -> Array:
    """Tell for each two boxes whether the first holds all of the second."""
    return ((these[:, None] - those) * (1, 1, -1, -1) <= slack).all(axis=-1)


def covered_cells(boxes: Array, holes: Array) -> tuple[Array, Array, Array]:
    """Return the lines along all the edges, and which cells between lie in a box and in no hole."""
    every = np.r_[boxes, holes]
    xs, ys = np.unique(every[:, ::2]), np.unique(every[:, 1::2])
    covered = np.zeros((len(xs), len(ys)), bool)
    spans = zip(xs.searchsorted(every[:, ::2]), ys.searchsorted(every[:, 1::2]), strict=True)
    for k, (across, up) in enumerate(spans):
        covered[slice(*across), slice(*up)] = k < len(boxes)
    return xs, ys, covered[:-1, :-1]


def covered_area(boxes: Array) -> float:
    """Return the area of a union of boxes."""
    xs, ys, covered = covered_cells(boxes, boxes[:0])
    return float(np.diff(xs) @ covered @ np.diff(ys))


def free_boxes(within: Array, obstacles: Array, slack: float, least_side: float = 0) -> Array:
    """Return the boxes within some others that avoid the obstacles, and cannot be made larger.

    They overlap one another. Those that are narrower than ``least_side`` are left out.
    """
    free = within.reshape(-1, 4)
    for obstacle in obstacles:
        hit = overlapping(free, obstacle[None], slack)[:, 0]
        parts = np.repeat(free[hit][None], 4, axis=0)
        for side in range(4):
            parts[side, :, side] = obstacle[side ^ 2]
        free, parts = free[~hit], parts.reshape(-1, 4)
        parts = parts[rectangles_of(parts)[:, 2:].min(axis=1) > max(slack, least_side - slack)]
        holds = containing(parts, parts, slack)
        needless = (holds & (~holds.T | np.tri(len(parts), k=-1, dtype=bool))).any(axis=0)
        free = np.r_[free, parts[~needless & ~containing(free, parts, slack).any(axis=0)]]
    return free


def largest_boxes(boxes: Array, slack: float) -> Array:
    """Return the boxes within a union of boxes that cannot be made larger."""
    if not len(boxes):
        return boxes
    around = np.r_[boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)]
    return free_boxes(around, free_boxes(around, boxes, slack), slack)


def groups(linked: Array) -> Array:
    """Give each item the lowest number of those that it is linked to, directly or not."""
    labels, linked = np.arange(len(linked)), linked | np.eye(len(linked), dtype=bool)
    while True:
        lowest = np.where(linked, labels, len(labels)).min(axis=1, initial=len(labels))
        if (lowest == labels).all():
            return labels
        labels = lowest[lowest]


def place(box: Array) -> str:
    """Say where a box is, for a message."""
    x, y, width, height = rectangles_of(box)
    return f"{width:g} x {height:g} " * bool(width or height) + f"at ({x:g}, {y:g})"
