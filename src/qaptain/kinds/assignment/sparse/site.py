"""The places of a large problem, as the kernels see them."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from qaptain.core.arrays import Array, inverse, magnitude, rank_among_equals, slices
from qaptain.core.distances import Hierarchy, Points
from qaptain.kinds.assignment.sparse.kernels import geometry
from qaptain.kinds.assignment.sparse.kernels.annealing import NEARBY
from qaptain.kinds.assignment.sparse.kernels.geometry import Space, Tree, new_space
from qaptain.kinds.assignment.sparse.recognition import recognised, sketched

_METRICS = {
    "manhattan": geometry.MANHATTAN,
    "euclidean": geometry.EUCLIDEAN,
    "chebyshev": geometry.CHEBYSHEV,
    "great-circle": geometry.GLOBE,
}
_MOST_INDEXED_AXES = 8  # with more, a k-d tree is little faster than trying every pair
_PIVOTS = 30
NO_SIZES = np.zeros(0, np.int32)


class Site:
    """The free places in the order of a tree that halves them, and then the pinned facilities'.

    ``space`` measures between places. So does ``sketch``, in which points can also be averaged:
    for a matrix, that is only roughly. The site is ``grouped`` if it has sets of like places.
    """

    def __init__(self, distance: Any, slots: Array, pinned: Array) -> None:
        known = _known_space(distance)
        sketch = sketched(distance) if known is None else known
        self.count = len(slots)
        tree = _tree_of(sketch._replace(points=sketch.points[slots]), np.arange(self.count))
        self.locations = np.r_[slots[tree.places], pinned]
        self.tree = tree._replace(places=np.arange(self.count, dtype=np.int32))
        self.space = self.sketch = sketch._replace(points=sketch.points[self.locations])
        distinct, firsts, rows = np.unique(self.locations, return_index=True, return_inverse=True)
        in_order = np.argsort(firsts)
        distinct, firsts, rows = distinct[in_order], firsts[in_order], inverse(in_order)[rows]
        if known is None:
            self.space = _matrix_space(distance, distinct, rows)
        self.grouped = len(firsts) < len(rows) or sketch.metric == geometry.LEVELS
        self._firsts, self._rows = firsts, rows  # each location's first place, and the reverse

    def is_spaced(self) -> bool:
        """Tell whether every two places are some distance apart, the pinned ones too."""
        space, count = self.space, len(self.locations)
        if space.metric == geometry.MATRIX:
            return bool(np.count_nonzero(space.matrix) == count * (count - 1))
        tree = self.tree if count == self.count else _tree_of(space, np.arange(count))
        # The tree splits all but equal points. A hierarchy may have a level of length 0.
        rising = space.metric != geometry.LEVELS or space.lengths[::-1].cumsum().min() > 0
        return bool(len(tree.ranges) == 2 * count - 1 and rising)

    def compact_tree(self, count: int, rng: np.random.Generator) -> Tree:
        """Return the tree of so many places that are close together, or close to a pin."""
        if count >= self.count:
            return self.tree
        points, pins = self.sketch.points[: self.count], np.arange(self.count, len(self.locations))
        central = np.square(points - self.tree.centres[0]).sum(axis=1).argmin()
        # Runs of places in the tree's order are near each other, and the tightest are worth a try.
        runs = points[: self.count // count * count].reshape(-1, count, points.shape[1])
        tightest = np.argsort(runs.var(axis=1).sum(axis=1), kind="stable")[: 4 * _PIVOTS]
        drawn = rng.choice(tightest, min(10**6 // self.count, _PIVOTS))
        pivots = [central, *(drawn * count + rng.integers(count, size=len(drawn)))]
        if len(pins) and rng.random() < 0.7:
            pivots = [rng.choice(pins)]
        away, space, sums = np.empty(self.count), self.space, []
        for pivot in pivots:
            geometry.measure_from(space, int(pivot), away)
            sums.append(np.partition(away, count - 1)[:count].sum())
        if space.metric in (geometry.MANHATTAN, geometry.TORUS):  # a disc or a square, no diamond
            space = space._replace(metric=int(rng.choice((geometry.EUCLIDEAN, geometry.CHEBYSHEV))))
        geometry.measure_from(space, int(pivots[np.argmin(sums)]), away)
        within = np.flatnonzero(away <= np.partition(away, count - 1)[count - 1])
        return _tree_of(
            self.sketch, np.sort(within[np.argsort(away[within], kind="stable")[:count]])
        )

    @cached_property
    def nearby(self) -> Array:
        """For each place, one on each of the nearest locations, or of the next in order."""
        firsts, rows = self._firsts, self._rows
        count, space = min(NEARBY, len(firsts) - 1), self.space
        nearest = np.zeros((len(firsts), max(count, 1)), np.int32)
        if space.metric == geometry.LEVELS or space.points.shape[1] > _MOST_INDEXED_AXES:
            offsets = np.arange(1, NEARBY // 2 + 1)
            nearest = (np.arange(len(firsts))[:, None] + np.r_[offsets, -offsets]) % len(firsts)
        elif count and space.metric == geometry.MATRIX:
            geometry.find_nearest(space.matrix, nearest)
        elif count:
            points = space.points[firsts]
            box = space.lengths if space.metric == geometry.TORUS else None
            index = KDTree(points, balanced_tree=False, compact_nodes=False, boxsize=box)
            nearest = index.query(points, count + 1)[1][:, 1:]
        chosen = nearest[:, np.arange(NEARBY) % nearest.shape[1]][rows]
        if len(firsts) == len(rows):
            return np.ascontiguousarray(chosen, np.int32)
        room = np.bincount(rows)
        by_location, begins = np.argsort(rows, kind="stable"), np.cumsum(room) - room
        turn = rank_among_equals(rows)[:, None] + np.arange(NEARBY)
        return np.ascontiguousarray(by_location[begins[chosen] + turn % room[chosen]], np.int32)


def _tree_of(space: Space, places: Array) -> Tree:
    """Return the tree that halves some places."""
    nodes, axes = 2 * len(places), space.points.shape[1]
    tree = Tree(places.astype(np.int32), np.zeros((nodes, 3), np.int32), np.zeros((nodes, axes)))
    count = geometry.grow_tree(space, tree, np.zeros(len(places)), NO_SIZES)
    return Tree(tree.places, tree.ranges[:count], tree.centres[:count])


def _known_space(distance: Any) -> Space | None:
    """Return a point for each location, if there are some that give the true distances."""
    if isinstance(distance, Hierarchy):
        parts = np.arange(len(distance))[:, None] // distance.spans
        return new_space(parts, geometry.LEVELS, -np.diff(distance.lengths, append=0))
    if not isinstance(distance, Points):
        return recognised(distance)
    axes = distance.axes - distance.axes.min(axis=1, keepdims=True)
    if distance.periods is not None:
        return new_space(axes.T, geometry.TORUS, distance.periods)
    used = axes.max(axis=1) > 0
    return new_space((axes[used] if used.any() else axes).T, _METRICS[distance.metric])


def _matrix_space(matrix: Array, order: Array, rows: Array) -> Space:
    """Renumber a matrix, in single precision so that more of it fits the cache."""
    copy, unit = np.empty((len(order), len(order)), np.float32), binary_unit(matrix)
    for part in slices(len(order), 16):
        copy[part] = matrix[order[part]].take(order, axis=1) / unit
    return new_space(rows[:, None], geometry.MATRIX, [unit])._replace(matrix=copy)


def binary_unit(values: Array) -> float:
    """Return a power of 2 above some values. Dividing by it loses no digit."""
    return 2.0 ** min(math.frexp(magnitude(values))[1], 1023)
