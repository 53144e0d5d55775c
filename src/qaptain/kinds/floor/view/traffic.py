"""How much passes each stretch of the aisles, when every flow takes its shortest walk.

A shortest walk is a chain of legs, each within one of the aisles' largest boxes. It cuts corners
and hugs walls, so each leg is then shifted to the middle line of its box, where the loads add up.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import containing, shared
from qaptain.kinds.floor.model.walks import Walks


class Traffic(NamedTuple):
    """Loads have a column for each flow, and count both directions."""

    stretches: Array  # boxes of no width, on the middle lines
    loads: Array
    entries: Array  # for each door, where its stub meets a middle line
    door_loads: Array


def traffic_of(walks: Walks, doors: Array, flows: Sequence[Array], slack: float) -> Traffic:
    """Route all flows. Those that no walk can carry, in a faulty layout, are left out."""
    volumes = np.stack([np.add(flow, flow.T, dtype=float).clip(0) for flow in flows], axis=-1)
    volumes[np.diag_indices(len(doors))] = 0
    if not len(walks.aisles):
        return Traffic(np.zeros((0, 4)), volumes[0, :0], doors, 0 * volumes[0])
    network = _Network(walks, walks.nearest(doors), slack)
    routed = network.reaches & np.tri(len(doors), k=-1, dtype=bool) & volumes.any(axis=2)
    ones, twos = np.nonzero(routed)
    pieces = [(x, volumes[ones[pairs], twos[pairs]]) for pairs, x in network.pieces(ones, twos)]
    ends, amounts = map(np.concatenate, zip(*pieces, strict=True))
    return Traffic(*_summed(ends, amounts), network.entries, volumes.sum(axis=1))


class _Network:
    """The doors and the corners, and the middle line that a leg between two of them follows."""

    def __init__(self, walks: Walks, doors: Array, slack: float) -> None:
        self._points = points = np.r_[doors, walks.corners]
        boxes, thin = _by_preference(walks, slack)
        self._axes, self._middles = _middle_lines(boxes, thin, slack)
        holds = containing(boxes, np.tile(points, 2), 2 * slack)
        self._box_of = np.zeros((len(points), len(points)), int)
        for k in reversed(range(len(boxes))):
            self._box_of[np.ix_(holds[k], holds[k])] = k
        # Of equally short walks, that with the fewest legs wins. A thin box counts as four.
        lengths = walks.direct(points, points) + slack * (1 + 3 * thin[self._box_of])
        found, self._next = dijkstra(lengths, indices=range(len(doors)), return_predecessors=True)
        self.reaches = np.isfinite(found[:, : len(doors)])
        # A door opens on a box that runs along its wall, if there is one.
        across = 1 - self._axes
        sides = boxes.reshape(-1, 2, 2)[np.arange(len(boxes)), :, across]
        beside = (np.abs(doors.T[across, :, None] - sides[:, None]) <= 2 * slack).any(axis=2)
        own = (holds[:, : len(doors)] * (1 + (beside & ~thin[:, None]))).argmax(axis=0)
        self.entries = self._onto(doors, own)

    def _onto(self, points: Array, boxes: Array) -> Array:
        """Move each point straight across to the middle line of a box."""
        return np.where(self._axes[boxes, None] == (0, 1), points, self._middles[boxes, None])

    def pieces(self, ones: Array, twos: Array) -> Iterator[tuple[Array, Array]]:
        """Follow the walks of some pairs, all at once. Yield pairs, and a piece of each."""
        pairs, node, at = np.arange(len(ones)), twos, self.entries[twos]
        tail = at  # where the piece began that is still being followed
        yield pairs[:0], np.zeros((0, 4))
        while len(pairs):
            goal = ones[pairs]
            ahead = self._next[goal, node]
            box, last = self._box_of[node, ahead], ahead == goal
            # A leg ends where its line meets that of the next leg, or the stub of the last door.
            after = self._box_of[ahead, np.where(last, ahead, self._next[goal, ahead])]
            turn = np.where(
                last[:, None], self.entries[goal], self._onto(self._points[ahead], after)
            )
            end = self._onto(turn, box)
            # A piece ends only at a bend, so that a step back along one line cancels out.
            for step in self._onto(at, box), end, np.where(last[:, None], turn, end):
                bends = (step != tail).all(axis=1)
                yield pairs[bends], np.c_[tail, at][bends]
                tail, at = np.where(bends[:, None], at, tail), step
            yield pairs[last], np.c_[tail, at][last]
            pairs, node, tail, at = pairs[~last], ahead[~last], tail[~last], at[~last]


def _by_preference(walks: Walks, slack: float) -> tuple[Array, Array]:
    """Sort the boxes, the longest first. Those that are thinner than any aisle come last."""
    sides = walks.boxes[:, 2:] - walks.boxes[:, :2]
    thin = sides.min(axis=1) < walks.narrowest - 2 * slack
    order = np.lexsort((-sides.max(axis=1), thin))
    return walks.boxes[order], thin[order]


def _middle_lines(boxes: Array, thin: Array, slack: float) -> tuple[Array, Array]:
    """Return the axis that each box runs along, and where its line lies on the other.

    A box that only widens a longer one takes that one's line, so that their load stays together.
    """
    sides, lengths = boxes[:, 2:] - boxes[:, :2], shared(boxes, boxes)
    axes = sides.argmax(axis=1)
    middles = (boxes[:, :2] + sides / 2)[np.arange(len(boxes)), 1 - axes]
    for k in np.flatnonzero(~thin):
        spans = lengths[k, :k, axes[k]] >= sides[k, axes[k]] - 2 * slack
        widens = spans & (axes[:k] == axes[k]) & (lengths[k, :k, 1 - axes[k]] > slack)
        for longer in np.flatnonzero(widens)[:1]:
            middles[k] = middles[longer]
    return axes, middles


def _summed(ends: Array, amounts: Array) -> tuple[Array, Array]:
    """Add up straight pieces that overlap, and return the stretches of even load."""
    stretches, loads = [], []
    for axis in 0, 1:
        along = ends[:, axis] != ends[:, axis + 2]
        lines, spans = ends[along, 1 - axis], np.sort(ends[along, axis::2])
        # Complex numbers sort by their line, and then by their place on it.
        stops, numbers = np.unique((lines + 1j * spans.T).ravel(), return_inverse=True)
        changes = np.zeros((len(stops), amounts.shape[1]))
        np.add.at(changes, numbers, np.r_[amounts[along], -amounts[along]])
        load = changes.cumsum(axis=0)
        load[load < 1e-10 * amounts.sum(axis=0)] = 0
        used = np.flatnonzero(load.any(axis=1))
        stretch = np.c_[stops[used].imag, stops[used].real, stops[used + 1].imag, stops[used].real]
        stretches.append(stretch[:, [1, 0, 3, 2]] if axis else stretch)
        loads.append(load[used])
    return np.concatenate(stretches), np.concatenate(loads)
