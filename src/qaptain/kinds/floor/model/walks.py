"""Shortest walks inside aisles, along the axes, and where a wall lies along an aisle.

Within one box, a walk is as long as the Manhattan distance. A shortest walk need only turn from
one of the aisles' largest boxes into another at a corner where two aisles meet.
"""

from functools import cached_property, lru_cache

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import (
    boxes_of,
    containing,
    groups,
    largest_boxes,
    place,
    shared,
)


class Walks:
    """A network of aisles."""

    def __init__(self, aisles: Array, slack: float) -> None:
        self.aisles, self._slack = boxes_of(aisles), slack
        self.narrowest = float(aisles[:, 2:].min(initial=np.inf))
        self.boxes = largest_boxes(self.aisles, slack)

    @cached_property
    def pieces(self) -> Array:
        """For each aisle, a number that it shares with those that a full-width walk can reach."""
        wide = shared(self.boxes, self.boxes).min(axis=2) >= self.narrowest - 2 * self._slack
        return groups(wide)[containing(self.boxes, self.aisles, 2 * self._slack).argmax(axis=0)]

    def pieces_in_words(self) -> str:
        """Say how the aisles fall apart, or return "" if they are one network."""
        if not len(self.aisles) or (count := len(set(self.pieces.tolist()))) == 1:
            return ""
        other = self.aisles[(self.pieces != self.pieces[0]).argmax()]
        return (
            f"aisles are in {count} pieces: no way {self.narrowest:g} wide leads from the aisle "
            f"{place(self.aisles[0])} to the aisle {place(other)}"
        )

    @cached_property
    def corners(self) -> Array:
        """The points at which a walk may turn: those with aisle in two or three quadrants."""
        one, two = np.nonzero(np.triu(shared(self.aisles, self.aisles).min(2) >= -self._slack, 1))
        low = np.maximum(self.aisles[one, :2], self.aisles[two, :2])
        junctions = np.c_[low, np.minimum(self.aisles[one, 2:], self.aisles[two, 2:])]
        points = np.unique(junctions[:, [0, 1, 0, 3, 2, 1, 2, 3]].reshape(-1, 2), axis=0)
        quadrants = [
            self._holders(points + 4 * self._slack * np.array(way)).any(axis=0)
            for way in ((1, 1), (-1, -1), (1, -1), (-1, 1))
        ]
        count = np.sum(quadrants, axis=0)
        return points[(count == 3) | ((count == 2) & (quadrants[0] == quadrants[1]))]

    @cached_property
    def between_corners(self) -> Array:
        """The length of the shortest walk between each two corners."""
        lengths = self.direct(self.corners, self.corners)
        for k in range(len(lengths)):
            np.minimum(lengths, lengths[:, k, None] + lengths[k], out=lengths)
        return lengths

    def _holders(self, points: Array) -> Array:
        return containing(self.boxes, np.tile(points, 2), 2 * self._slack)

    def direct(self, these: Array, those: Array) -> Array:
        """Return the distance between each two points that one box holds, and else infinity."""
        both = self._holders(these).T.astype(np.float32) @ self._holders(those).astype(np.float32)
        return np.where(both > 0, manhattan(these, those), np.inf)

    def nearest(self, points: Array) -> Array:
        """Return the point of the aisles that is nearest to each of some points."""
        if not len(self.aisles):
            return points
        near = points[:, None].clip(self.aisles[:, :2], self.aisles[:, 2:])
        return near[np.arange(len(points)), np.abs(near - points[:, None]).sum(axis=2).argmin(1)]

    def between(self, points: Array) -> Array:
        """Return the length of the shortest walk between each two points.

        So that a faulty layout has a cost too, a point off the aisles first goes straight to the
        nearest, and two points with no walk between them are as far apart as the axes make them.
        """
        entries = self.nearest(points)
        lengths, to_corners = self.direct(entries, entries), self.direct(entries, self.corners)
        reach = to_corners.copy()
        for k, onwards in enumerate(self.between_corners):
            near = np.flatnonzero(to_corners[:, k] < np.inf)
            reach[near] = np.minimum(reach[near], to_corners[near, k, None] + onwards)
        for k in range(len(self.corners)):
            near = np.flatnonzero(to_corners[:, k] < np.inf)
            lengths[near] = np.minimum(lengths[near], to_corners[near, k, None] + reach[:, k])
        off = np.abs(points - entries).sum(axis=1)
        return np.where(lengths < np.inf, lengths + off + off[:, None], manhattan(points, points))

    def frontages(self, boxes: Array, slack: float) -> list[Array]:
        """For each box, the stretches of its walls that can hold a door, as boxes of no width."""
        lengths = shared(boxes, self.aisles)
        along: dict[tuple[int, int], list[list[float]]] = {}
        for side in range(4):
            axis, edge = side & 1, self.aisles[:, side ^ 2]
            facing = (np.abs(boxes[:, side, None] - edge) <= slack) & (lengths[..., 1 - axis] > 0)
            for i, k in np.argwhere(facing).tolist():
                low = max(boxes[i, 1 - axis], self.aisles[k, 1 - axis])
                along.setdefault((i, side), []).append(
                    [low, low + lengths[i, k, 1 - axis], edge[k]]
                )
        found: list[list[list[float]]] = [[] for _ in boxes]
        for (i, side), stretches in along.items():
            for low, high, edge_at in self._joined(stretches):
                if high - low >= self.narrowest / 2 - slack:
                    stretch = [edge_at, low, edge_at, high]
                    found[i].append(stretch[1::-1] + stretch[:1:-1] if side & 1 else stretch)
        return [np.array(stretches).reshape(-1, 4) for stretches in found]

    def _joined(self, stretches: list[list[float]]) -> list[list[float]]:
        joined: list[list[float]] = []
        for stretch in sorted(stretches):
            if joined and stretch[0] <= joined[-1][1] + self._slack:
                joined[-1][1] = max(joined[-1][1], stretch[1])
            else:
                joined.append(stretch)
        return joined


def manhattan(these: Array, those: Array) -> Array:
    """Return the distance along the axes between each two points."""
    return np.abs(these[:, None, 0] - those[:, 0]) + np.abs(these[:, None, 1] - those[:, 1])


def walks_in(aisles: Array, slack: float) -> Walks:
    """Return the network of some rectangles. The last few are kept, as many layouts share one."""
    return _walks(np.asarray(aisles, float).tobytes(), slack)


@lru_cache(8)
def _walks(aisles: bytes, slack: float) -> Walks:
    return Walks(np.frombuffer(aisles).reshape(-1, 4), slack)
