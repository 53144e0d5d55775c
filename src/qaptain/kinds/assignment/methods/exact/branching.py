"""Splitting a node, once for each orbit (orbital branching: Ostrowski and others, 2011)."""

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.kinds.assignment.methods.exact.subproblems import Node, Subproblem


def children_of(
    node: Node,
    part: Subproblem,
    shares: Array,
    bounds: Array,
    orbits: tuple[Array, Array],
    cutoff: float,
) -> list[Node]:
    """Give one facility each of its locations, or one location each of its facilities.

    ``bounds`` holds a bound for each placement. Those that a symmetry turns into each other
    share the highest, and one of them stands for all.
    """
    blocks = orbits[0][:, None] * len(orbits[1]) + orbits[1]
    highest = np.full(blocks.max() + 1, node.bound)
    np.maximum.at(highest, blocks, bounds)
    bounds, banned = highest[blocks], node.banned.copy()
    banned[np.ix_(part.facilities, part.locations)] |= bounds > cutoff
    efforts = np.where(bounds > cutoff, 0, _efforts(part, shares))
    line, children = _easiest_line(efforts, orbits), []
    for i, a in sorted(line, key=lambda cell: efforts[cell]):
        if not banned[part.facilities[i], part.locations[a]]:
            placed = node.placed.copy()
            placed[part.facilities[i]] = part.locations[a]
            children.append(Node(float(bounds[i, a]), placed, banned.copy()))
            # That child covers every symmetric placement too, so later children ban them.
            banned[np.ix_(part.facilities, part.locations)] |= blocks == blocks[i, a]
    return children


def _efforts(part: Subproblem, shares: Array) -> Array:
    """Guess the work in each placement's child.

    It is less for a placement to which the relaxation gives a small share, and for one that turns
    much of the quadratic cost into linear cost.
    """
    settled = np.sqrt(_spreads(part.weight).T @ _spreads(part.distance))
    return shares**0.25 * np.exp(-2 * np.minimum(settled / (settled.mean() or 1), 5))


def _spreads(terms: Array) -> Array:
    """Return each row's sum of squares, after the row and column effects are subtracted."""
    n, terms = terms.shape[1], terms / (magnitude(terms) or 1)
    own = terms.sum(axis=2, keepdims=True) + terms.sum(axis=1, keepdims=True)
    rest = terms - (own - terms.sum(axis=(1, 2), keepdims=True) / (n - 1)) / (n - 2)
    return np.square(rest).sum(axis=2, where=~np.eye(n, dtype=bool))


def _easiest_line(efforts: Array, orbits: tuple[Array, Array]) -> list[tuple[int, int]]:
    """Return the cells of the row with the least work, or of a column if that has less.

    A column counts only if every location must be filled.
    """
    (rows, columns), (down, across) = efforts.shape, (np.bincount(x)[x] for x in orbits)
    by_row = (efforts / across).sum(axis=1) / np.sqrt(down)
    by_column = (efforts.T / down).sum(axis=1) / np.sqrt(across)
    if rows == columns and by_column.min() < by_row.min():
        return [(i, int(by_column.argmin())) for i in range(rows)]
    return [(int(by_row.argmin()), a) for a in range(columns)]
