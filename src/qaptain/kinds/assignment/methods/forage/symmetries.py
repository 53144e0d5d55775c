"""Relabellings that turn one matrix into another: symmetries, and matches between copies."""

from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Array, scramble


def symmetries(distance: Array, most: int = 8) -> Array:
    """Return the identity and up to ``most - 1`` other permutations that keep all distances.

    A floor plan often has mirror images. Two good layouts may be near copies of
    each other's image, and only cross well once they face the same way.
    """
    n = len(distance)
    codes = scramble(distance.astype(np.float64))
    budget = 6 * most

    def extend(mine: Array, theirs: Array) -> Iterator[Array]:
        """Fix one more location's image, until all are told apart by their distances."""
        nonlocal budget
        budget -= 1
        if not np.array_equal(np.sort(mine), np.sort(theirs)):
            return
        _, groups, sizes = np.unique(mine, return_inverse=True, return_counts=True)
        if len(sizes) == n:
            image = np.argsort(theirs)[groups]
            if np.array_equal(distance[np.ix_(image, image)], distance):
                yield image
            return
        pivot = int(np.argmax(sizes[groups] > 1))
        for target in np.flatnonzero(theirs == mine[pivot]):
            if budget > 0:
                marked = scramble(mine + codes[pivot]), scramble(theirs + codes[target])
                marked[0][pivot] = marked[1][target] = budget
                yield from extend(*marked)

    colours = codes.sum(axis=1)
    found = [image for image, _ in zip(extend(colours, colours), range(most), strict=False)]
    return np.array(found or [np.arange(n)], np.int32)
