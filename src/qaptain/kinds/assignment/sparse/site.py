"""The places of a large problem, as the kernels see them."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from qaptain.core.arrays import Array, inverse, rank_among_equals, slices
from qaptain.core.distances import Hierarchy, Points
from qaptain.kinds.assignment.sparse.kernels import geometry
from qaptain.kinds.assignment.sparse.kernels.annealing import NEARBY
from qaptain.kinds.assignment.sparse.kernels.geometry import Space, Tree
from qaptain.kinds.assignment.sparse.recognition import levels_of, sketch_of

_METRICS = {
    "manhattan": (geometry.MANHATTAN, 1),
    "euclidean": (geometry.EUCLIDEAN, 2),
    "chebyshev": (geometry.CHEBYSHEV, np.inf),
    "great-circle": (geometry.GLOBE, 2),
}
NO_SIZES = np.zeros(0, np.int32)


class Site:
    """The free places in the order of a tree that halves them, and then the pinned facilities'.

    ``space`` measures between places. So does ``sketch``, in which points can also be averaged:
    for a matrix, that is only roughly.
    """

    def __init__(self, distance: Any, slots: Array, pinned: Array) -> None:
        sketch, exact = _sketch(distance)
        self.count = len(slots)
        tree = _tree_of(sketch._replace(points=sketch.points[slots]), np.arange(self.count))
        self.locations = np.r_[slots[tree.places], pinned]
        self.tree = tree._replace(places=np.arange(self.count, dtype=np.int32))
        self.space = self.sketch = sketch._replace(points=sketch.points[self.locations])
        distinct, firsts, rows = np.unique(self.locations, return_index=True, return_inverse=True)
        in_order = np.argsort(firsts)
        distinct, firsts, rows = distinct[in_order], firsts[in_order], inverse(in_order)[rows]
        if not exact:
            matrix = _narrow_copy(distance, distinct)
            self.space = _space(rows[:, None], geometry.MATRIX)._replace(matrix=matrix)
        self.nearby = self._nearby(firsts, rows, distance)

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
        if count == self.count:
            return self.tree
        points, pins = self.sketch.points[: self.count], np.arange(self.count, len(self.locations))
        central = np.square(points - self.tree.centres[0]).sum(axis=1).argmin()
        pivots = [central, *rng.integers(self.count, size=min(10**6 // self.count, 30))]
        if len(pins) and rng.random() < 0.7:
            pivots = [rng.choice(pins)]
        away, space, sums = np.empty(self.count), self.space, []
        for pivot in pivots:
            geometry.measure_from(space, int(pivot), away)
            sums.append(np.partition(away, count - 1)[:count].sum())
        if space.metric in (geometry.MANHATTAN, geometry.TORUS):  # a disc or a square, no diamond
            space = space._replace(metric=int(rng.choice((geometry.EUCLIDEAN, geometry.CHEBYSHEV))))
        geometry.measure_from(space, int(pivots[np.argmin(sums)]), away)
        return _tree_of(self.sketch, np.sort(np.argsort(away, kind="stable")[:count]))

    def _nearby(self, firsts: Array, rows: Array, distance: Any) -> Array:
        """List for each place one on each of the nearest locations."""
        count, space = min(NEARBY, len(firsts) - 1), self.space
        nearest = np.zeros((len(firsts), max(count, 1)), np.int32)
        if space.metric == geometry.LEVELS:
            offsets = np.arange(1, NEARBY // 2 + 1)
            nearest = (np.arange(len(firsts))[:, None] + np.r_[offsets, -offsets]) % len(firsts)
        elif count and space.metric == geometry.MATRIX:
            geometry.find_nearest(space.matrix, nearest)
        elif count:
            points, box = (
                space.points[firsts],
                space.lengths if space.metric == geometry.TORUS else None,
            )
            index = KDTree(points, balanced_tree=False, compact_nodes=False, boxsize=box)
            nearest = index.query(points, count + 1, p=_METRICS[distance.metric][1])[1][:, 1:]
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


def _space(points: Array, metric: int, lengths: Any = ()) -> Space:
    no_matrix = np.zeros((0, 0), np.float32)
    return Space(np.ascontiguousarray(points, float), metric, np.array(lengths, float), no_matrix)


def _sketch(distance: Any) -> tuple[Space, bool]:
    """Return a point for each location, and whether they give the true distances."""
    if isinstance(distance, Points):
        axes = distance.axes - distance.axes.min(axis=1, keepdims=True)
        if distance.periods is not None:
            return _space(axes.T, geometry.TORUS, distance.periods), True
        used = np.ptp(axes, axis=1) > 0
        return _space((axes[used] if used.any() else axes).T, _METRICS[distance.metric][0]), True
    if isinstance(distance, Hierarchy):
        levels = np.arange(len(distance))[:, None] // distance.spans, distance.lengths
    elif (found := levels_of(distance)) is not None:
        levels = found
    else:
        return _space(sketch_of(distance), geometry.EUCLIDEAN), False
    return _space(levels[0], geometry.LEVELS, -np.diff(levels[1], append=0)), True


def _narrow_copy(matrix: Array, order: Array) -> Array:
    """Renumber a matrix, in a type of which more fits the cache."""
    copy = np.empty((len(order), len(order)), np.float32)
    for part in slices(len(order), 16):
        copy[part] = matrix[order[part]].take(order, axis=1)
    return copy
