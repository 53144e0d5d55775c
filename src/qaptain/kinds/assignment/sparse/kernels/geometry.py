"""Places as points, the distance between two of them, and a tree that halves them."""

import math
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.distances import EARTH_RADIUS_KM
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.simd import pointer

MANHATTAN, TORUS, LEVELS, EUCLIDEAN, CHEBYSHEV, GLOBE, MATRIX = range(7)


@by_reference
class Space(NamedTuple):
    """A point for each place, and the rule for distances.

    Under LEVELS, a coordinate numbers the part of a hierarchy's level that holds the place.
    Under MATRIX, the one coordinate is a row of ``matrix``, and the one length is its unit.
    """

    points: Array
    metric: int
    lengths: Array  # for each axis: a torus's period, or what differing at that level adds
    matrix: Array


@by_reference
class Tree(NamedTuple):
    """Each node holds a range of ``places``. Nodes are numbered level by level, from the root."""

    places: Array
    ranges: Array  # a row for each node: its first place, its end, and its first child or 0
    centres: Array


def new_space(points: Array, metric: int, lengths: Any = ()) -> Space:
    """Return a space that has no matrix."""
    no_matrix = np.zeros((0, 0), np.float32)
    return Space(np.ascontiguousarray(points, float), metric, np.array(lengths, float), no_matrix)


@inline
def distance_by(metric: int, axes: int, space: Space, x: Any, y: Any) -> float:
    """Measure between two points. Constant first arguments make the loop a few instructions."""
    if metric == MATRIX:
        return float(space.lengths[0] * row(space.matrix, int(x[0]))[int(y[0])])
    total, lengths = 0.0, pointer(space.lengths, 0)
    for axis in range(axes):
        gap = abs(x[axis] - y[axis])
        if metric == MANHATTAN:
            total += gap
        elif metric == TORUS:
            total += min(gap, lengths[axis] - gap)
        elif metric == LEVELS:
            total += min(gap, 1.0) * lengths[axis]
        elif metric == CHEBYSHEV:
            total = max(total, gap)
        else:
            total += gap * gap
    if metric == GLOBE:
        return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(total) / 2, 1.0))
    return math.sqrt(total) if metric == EUCLIDEAN else total


@helper
def distance(space: Space, x: Any, y: Any) -> float:
    """Measure between two points."""
    return distance_by(space.metric, space.points.shape[1], space, x, y)


@inline
def row(points: Array, index: int) -> Any:
    """Point to one of some points."""
    return pointer(points, index * points.shape[1])


@inline
def copy_point(source: Any, target: Any, axes: int) -> None:
    """Overwrite one point with another."""
    for axis in range(axes):
        target[axis] = source[axis]


@helper
def split_at(keys: Array, order: Array, sizes: Array, first: int, end: int, wanted: float) -> int:
    """Rearrange a range so that its least keys come first, and return where they end.

    Those keys have sizes that add up as nearly as possible to ``wanted``. This is quickselect.
    """
    key, item = pointer(keys, 0), pointer(order, 0)
    while end - first > 1:
        a, b, c = key[first], key[(first + end) >> 1], key[end - 1]
        pivot, i, j, below = max(min(a, b), min(max(a, b), c)), first, end - 1, 0.0
        while i <= j:
            while key[i] < pivot:
                i += 1
            while key[j] > pivot:
                j -= 1
            if i <= j:
                key[i], key[j], item[i], item[j] = key[j], key[i], item[j], item[i]
                i, j = i + 1, j - 1
        middle = min(i, end - 1)
        for k in range(first, middle if len(sizes) else first):
            below += sizes[item[k]]
        below = below if len(sizes) else middle - first
        if wanted < below:
            end = middle
        else:
            first, wanted = middle, wanted - below
    return first + (2 * wanted > (sizes[item[first]] if len(sizes) else 1))


@helper
def _widest_axis(space: Space, tree: Tree, node: int) -> int:
    """Set a node's centre, and return the axis to cut it along, or -1 if it is a single point."""
    first, end, widest, chosen = tree.ranges[node, 0], tree.ranges[node, 1], 0.0, -1
    for axis in range(space.points.shape[1]):
        low, high, total = np.inf, -np.inf, 0.0
        for k in range(first, end):
            x = space.points[tree.places[k], axis]
            low, high, total = min(low, x), max(high, x), total + x
        tree.centres[node, axis] = total / (end - first)
        if high - low > widest and not (space.metric == LEVELS and chosen >= 0):
            widest, chosen = high - low, axis
    return chosen


@kernel
def grow_tree(space: Space, tree: Tree, keys: Array, no_sizes: Array) -> int:
    """Halve the places again and again, never between equal coordinates. Count the nodes."""
    tree.ranges[0, 1], node, count, places = len(tree.places), 0, 1, tree.places
    while node < count:
        first, end, axis = (
            tree.ranges[node, 0],
            tree.ranges[node, 1],
            _widest_axis(space, tree, node),
        )
        if axis >= 0:
            for k in range(first, end):
                keys[k] = space.points[places[k], axis]
            median = keys[split_at(keys, places, no_sizes, first, end, (end - first) // 2)]
            less, equal = 0, 0
            for k in range(first, end):
                less, equal = less + (keys[k] < median), equal + (keys[k] == median)
            ahead = less + equal if less == 0 or end - first - less - equal > less else less
            middle = split_at(keys, places, no_sizes, first, end, ahead)
            tree.ranges[node, 2] = count
            tree.ranges[count, 0], tree.ranges[count, 1] = first, middle
            tree.ranges[count + 1, 0], tree.ranges[count + 1, 1] = middle, end
            count += 2
        node += 1
    return count


@kernel
def find_nearest(matrix: Array, nearest: Array) -> None:
    """List for each row of a matrix the other columns with its least entries, the least first."""
    most = nearest.shape[1]
    for i in range(len(matrix)):
        away, found, count, worst = row(matrix, i), row(nearest, i), 0, np.inf
        for j in range(len(matrix)):
            if away[j] < worst and j != i:
                k, count = min(count, most - 1), count + 1
                while k and away[found[k - 1]] > away[j]:
                    found[k], k = found[k - 1], k - 1
                found[k] = j
                worst = away[found[most - 1]] if count >= most else worst


@kernel
def measure_from(space: Space, place: int, away: Array) -> None:
    """Fill an array with the distances from one place to each of the first places."""
    for k in range(len(away)):
        away[k] = distance(space, row(space.points, place), row(space.points, k))


@kernel
def has_distances(space: Space, matrix: Array) -> bool:
    """Tell whether a symmetric matrix has the distances of a space, but for rounding."""
    for i in range(len(matrix)):
        for j in range(i):
            length = distance(space, row(space.points, i), row(space.points, j))
            if abs(length - matrix[i, j]) > 1e-12 * length:
                return False
    return True
