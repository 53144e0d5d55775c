"""Spotting that the distances are a relabelled copy of the flows, as in graph matching."""

from collections.abc import Callable

import numpy as np

from qaptain.core.arrays import Array, scramble

_WORK = 10**8  # edges that may be visited in all


class _Graph:
    """A matrix's entries that differ from its commonest, by their rank among its values."""

    def __init__(self, matrix: Array, values: Array, commonest: int) -> None:
        kept = matrix != values[commonest]
        np.fill_diagonal(kept, False)
        self.tails, self.heads = np.nonzero(kept)
        self.codes = scramble(np.searchsorted(values, matrix[kept]))

    def refined(self, colours: Array) -> Array:
        """Recolour each node by its own colour and those along its edges."""
        sums = scramble(colours)
        np.add.at(sums, self.tails, scramble(self.codes + colours[self.heads]))
        np.add.at(sums, self.heads, scramble(self.codes - colours[self.tails]))
        return sums


def _off_diagonal(matrix: Array) -> Array:
    return np.ascontiguousarray(matrix).ravel()[1:].reshape(len(matrix) - 1, -1)[:, :-1]


def isomorphic_assignment(
    weight: Array, distance: Array, stopped: Callable[[], bool]
) -> Array | None:
    """Seek an assignment that is optimal because the largest weights meet the least distances.

    That is so if the distances are a relabelled copy of the weights, turned upside down.
    It is also so if just the pattern is a copy: every weight above the lowest is on a
    shortest distance, or every weight below the highest on a longest.
    """
    flows, lengths = _off_diagonal(weight), _off_diagonal(distance)
    (low, high), (short, long) = ((x.min(), x.max()) for x in (flows, lengths))
    count, found = np.count_nonzero, None
    if count(flows == low) == count(lengths == long):
        found = _matching_copy(weight, distance, stopped)
    if found is None and count(flows > low) == count(lengths == short):
        found = _matching_copy(
            (weight > low).view(np.int8), (distance > short).view(np.int8), stopped
        )
    if found is None and count(flows < high) == count(lengths == long):
        found = _matching_copy(
            (weight >= high).view(np.int8), (distance >= long).view(np.int8), stopped
        )
    return found


def _matching_copy(weight: Array, distance: Array, stopped: Callable[[], bool]) -> Array | None:
    """Seek an assignment that pairs the weights, rising, with the distances, falling.

    The search is colour refinement: where nodes cannot be told apart, one is matched
    to the first candidate that leaves the two sides alike.
    """
    flows, lengths = _off_diagonal(weight), _off_diagonal(distance)
    (rising, counts), (falling, theirs) = (
        np.unique(x, return_counts=True) for x in (flows, -lengths)
    )
    if not np.array_equal(counts, theirs):
        return None
    commonest = int(counts.argmax())
    one, two = _Graph(weight, rising, commonest), _Graph(-distance, falling, commonest)
    n, rounds = len(weight), max(_WORK // (len(one.codes) + 8 * len(weight) + 2000), 4)

    def settle(mine: Array, other: Array) -> tuple[Array, Array] | None:
        nonlocal rounds
        classes = 0
        while rounds > 0 and not stopped():
            ordered = np.sort(mine)
            if not np.array_equal(ordered, np.sort(other)):
                break
            before, classes = classes, 1 + int(np.count_nonzero(np.diff(ordered)))
            if classes in (before, n):
                return mine, other
            mine, other, rounds = one.refined(mine), two.refined(other), rounds - 1
        return None

    colours = settle(np.zeros(n, np.uint64), np.zeros(n, np.uint64))
    while colours is not None:
        mine, other = colours
        _, groups, sizes = np.unique(mine, return_inverse=True, return_counts=True)
        if len(sizes) == n:
            p = np.argsort(other)[groups]
            image = -_off_diagonal(distance[np.ix_(p, p)])
            return p if np.array_equal(falling[np.searchsorted(rising, flows)], image) else None
        pivot, nodes = np.argmax(sizes[groups] > 1), np.arange(n)
        tries = (
            settle(mine + (nodes == pivot), other + (nodes == k))
            for k in np.flatnonzero(other == mine[pivot])
        )
        colours = next(filter(None, tries), None)
    return None
