"""Where distances came from, for a report to draw: a plan, corridors, tables or a keyboard."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, slices

WALL, OPEN = -2, -1


@dataclass(frozen=True, eq=False)
class DrawnPlan:
    """A floor of cells, each a wall, open, or part of the location with that index."""

    cells: Array

    @cached_property
    def centres(self) -> Array:
        """For each location, the flat index of its cell that lies nearest to its middle."""
        named = np.flatnonzero(self.cells >= 0)
        owners = self.cells.flat[named]
        off_centre = np.zeros(len(named))
        for axis in np.divmod(named, self.cells.shape[1]):
            off_centre += (axis - (np.bincount(owners, axis) / np.bincount(owners))[owners]) ** 2
        order = np.lexsort((off_centre, owners))
        return named[order[np.unique(owners[order], return_index=True)[1]]]

    @cached_property
    def graph(self) -> Any:
        """The steps between cells that share a side, where neither is a wall."""
        numbers = np.arange(self.cells.size).reshape(self.cells.shape)
        ends = np.c_[
            np.r_[numbers[:, :-1].ravel(), numbers[:-1].ravel()],
            np.r_[numbers[:, 1:].ravel(), numbers[1:].ravel()],
        ]
        ends = ends[(self.cells.ravel()[ends] != WALL).all(axis=1)]
        return two_way_graph(ends, np.ones(len(ends)), self.cells.size)

    def steps(self) -> Array:
        """Count the steps between the locations, all of which must be within reach."""
        from scipy.sparse.csgraph import breadth_first_order

        steps = np.empty((len(self.centres),) * 2, np.int64)
        rank = np.empty(self.cells.size, np.intp)
        # Breadth-first search is several times as fast as Dijkstra, but gives only the order of the
        # cells. The distances follow by counting: the cells within k + 1 steps are the starting
        # cell, plus the children of the cells within k steps.
        for k, centre in enumerate(self.centres):
            order, parents = breadth_first_order(self.graph, centre)
            children = np.bincount(parents[order[1:]], minlength=self.cells.size)[order].cumsum()
            within = [1]
            while within[-1] < len(order):
                within.append(1 + children.item(within[-1] - 1))
            rank[order] = np.arange(len(order))
            steps[k] = np.searchsorted(within, rank[self.centres], "right")
        return steps

    def routes(self, start: int, ends: Sequence[int]) -> Iterator[list[int]]:
        """Yield the cells of a shortest walk from one location to each of some others."""
        from scipy.sparse.csgraph import breadth_first_order

        parents = breadth_first_order(self.graph, self.centres[start])[1]
        return (_traced(parents, self.centres[end]) for end in ends)


@dataclass(frozen=True, eq=False)
class Corridors:
    """A network whose first nodes are the locations, and whose others are junctions."""

    junctions: tuple[str, ...]
    ends: Array  # the two nodes of each corridor, no pair twice
    lengths: Array
    storeys: tuple[str, ...]  # of each node, or "" if that is not stated
    points: Array | None  # the x and y of each location

    @cached_property
    def graph(self) -> Any:
        """The length of the corridor between two nodes."""
        return two_way_graph(self.ends, self.lengths, len(self.storeys))

    def distances(self) -> Array:
        """Return the lengths of the shortest paths between the locations."""
        from scipy.sparse.csgraph import dijkstra

        count = len(self.storeys) - len(self.junctions)
        lengths = np.empty((count, count))
        for part in slices(count, 256):
            lengths[part] = dijkstra(self.graph, indices=np.arange(count)[part])[:, :count]
        # A path's sum is rounded differently from each end, and symmetry makes the search faster.
        return np.minimum(lengths, lengths.T)

    def routes(self, start: int, ends: Sequence[int]) -> Iterator[list[int]]:
        """Yield the nodes of a shortest path from one location to each of some others."""
        from scipy.sparse.csgraph import dijkstra

        parents = dijkstra(self.graph, indices=start, return_predecessors=True)[1]
        return (_traced(parents, end) for end in ends)


@dataclass(frozen=True)
class Tables:
    """Each location is a table, with as many seats as its capacity."""


@dataclass(frozen=True, eq=False)
class Keyboard:
    """Each location is a key."""

    points: Array  # in keys' widths, with y pointing down
    fingers: Array  # numbered from left to right
    home_row: Array  # a mask


Premises = DrawnPlan | Corridors | Tables | Keyboard


def two_way_graph(ends: Array, lengths: Array, size: int) -> Any:
    """Return a sparse graph. A length of 0 is stored, so it counts as an edge."""
    from scipy.sparse import csr_array

    tails, heads = np.r_[ends, ends[:, ::-1]].T.astype(np.int32)
    return csr_array((np.tile(lengths, 2).astype(float), (tails, heads)), (size, size))


def _traced(parents: Array, end: int) -> list[int]:
    path = [int(end)]
    while (parent := parents.item(path[-1])) >= 0:
        path.append(parent)
    return path[::-1]
