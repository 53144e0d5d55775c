"""Tracing a slicing tree over a plan, so that a search can start from it."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.slicing.tree import SIDE_BY_SIDE, STACKED, Floor

_CUTS = SIDE_BY_SIDE, STACKED


class _Strip(NamedTuple):
    """A tree node for a strip of empty floor: the cut beside it, or its leaf if ``cut`` is None."""

    number: int
    cut: int | None


def traced(floor: Floor, boxes: Array) -> tuple[list[int], list[float]]:
    """Return a tree's nodes in prefix order, and the areas of the empty pieces that it uses."""
    building = np.array([[0, 0], [floor.width, floor.height]])
    corners = np.stack([boxes[:, :2], boxes[:, :2] + boxes[:, 2:]], axis=1)
    nodes: list[int | _Strip] = []
    strips: list[float] = []
    pending: list[_Strip | tuple[Array, Array]] = [(np.arange(len(boxes)), building)]
    while pending:
        if isinstance(item := pending.pop(), _Strip):
            nodes.append(item)
            continue
        group, region = item
        used = np.array([corners[group, 0].min(axis=0), corners[group, 1].max(axis=0)])
        used = used.clip(*region)
        for far, axis in np.argwhere(np.abs(used - region) > 1e-9):
            width = abs(used[far, axis] - region[far, axis])
            nodes.append(_Strip(len(strips), _CUTS[axis]))
            (pending if far else nodes).append(_Strip(len(strips), None))
            strips.append(width * (region[1] - region[0])[1 - axis])
            region[far, axis] = used[far, axis]
        if len(group) == 1:
            nodes.append(int(group[0]))
            continue
        axis, first, second = _cleanest_cut(corners, group)
        before, beyond = region.copy(), region.copy()
        before[1, axis] = beyond[0, axis] = corners[first, 1, axis].max().clip(*region[:, axis])
        nodes.append(_CUTS[axis])
        pending += [(second, beyond), (first, before)]
    largest = np.argsort(strips)[::-1][: floor.leaves - len(boxes)].tolist()
    leaves = {number: len(boxes) + k for k, number in enumerate(largest)}
    row = [
        node if isinstance(node, int) else node.cut or leaves[node.number]
        for node in nodes
        if isinstance(node, int) or node.number in leaves
    ]
    return row, [strips[number] for number in largest]


def _cleanest_cut(corners: Array, group: Array) -> tuple[int, Array, Array]:
    """Cut a group where the least of it lies across the cut, and as evenly as may be."""
    choices = []
    for axis in 0, 1:
        order = group[np.argsort(corners[group, :, axis].sum(axis=1))]
        ends = np.maximum.accumulate(corners[order, 1, axis])[:-1]
        starts = np.minimum.accumulate(corners[order[::-1], 0, axis])[-2::-1]
        unevenness = np.abs(np.arange(1, len(group)) - len(group) / 2)
        scores = (ends - starts).clip(0) + 1e-6 * unevenness
        choices.append((scores.min(), axis, np.split(order, [scores.argmin() + 1])))
    _, axis, (first, second) = min(choices, key=lambda choice: choice[0])
    return axis, first, second
