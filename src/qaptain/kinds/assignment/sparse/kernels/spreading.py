"""Turning an embedding into a layout: draw each vertex to its partners, then spread all evenly."""

from qaptain.core.arrays import Array
from qaptain.jit.compiler import kernel
from qaptain.jit.simd import pointer
from qaptain.kinds.assignment.sparse.kernels.coarsening import Levels
from qaptain.kinds.assignment.sparse.kernels.geometry import (
    Space,
    Tree,
    copy_point,
    distance,
    row,
    split_at,
)


@kernel
def smooth(levels: Levels, level: int, anchors: Array, at: Array, drawn: Array) -> None:
    """Set ``drawn`` to ``at``, with each vertex moved most of the way to its partners' mean.

    A row of ``anchors`` has a vertex's flows to pinned facilities: times their points, then alone.
    """
    first, axes = levels.bounds[level], at.shape[1]
    partners, weights = pointer(levels.partners, 0), pointer(levels.weights, 0)
    for axis in range(axes):
        x = pointer(at, axis)
        for i in range(len(at)):
            moment, mass, own = anchors[i, axis], anchors[i, axes], x[i * axes]
            for k in range(levels.starts[first + i], levels.starts[first + i + 1]):
                moment += weights[k] * x[(partners[k] - first) * axes]
                mass += weights[k]
            drawn[i, axis] = 0.2 * own + 0.8 * moment / mass if mass > 0 else own


@kernel
def spread(tree: Tree, sizes: Array, at: Array, order: Array, keys: Array, stack: Array) -> None:
    """Send vertices down the tree, each node's share by where they lie, and move them there.

    With no sizes, they are facilities, and ``order`` ends as the holders of the tree's places.
    """
    axes, depth = at.shape[1], 1
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, 0, len(at)
    while depth:
        depth -= 1
        node, first, end = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        child = tree.ranges[node, 2]
        if not child or end - first < 2:
            for k in range(first, end):
                copy_point(row(tree.centres, node), row(at, order[k]), axes)
            continue
        here, there, mass = row(tree.centres, child), row(tree.centres, child + 1), 0
        for k in range(first, end):
            point, key = row(at, order[k]), 0.0
            for axis in range(axes):
                key += point[axis] * (there[axis] - here[axis])
            keys[k], mass = key, mass + (sizes[order[k]] if len(sizes) else 1)
        low, ranges = tree.ranges[node, 0], tree.ranges
        wanted = mass * (ranges[child, 1] - low) / (ranges[node, 1] - low)
        middle = split_at(keys, order, sizes, first, end, wanted)
        stack[depth, 0], stack[depth, 2] = child, middle
        stack[depth + 1, 0], stack[depth + 1, 1], stack[depth + 1, 2] = child + 1, middle, end
        depth += 2


@kernel
def level_cost(
    levels: Levels, level: int, space: Space, anchors: Array, at: Array, spare: Array
) -> float:
    """Return the flow times distance of one level's vertices at some points."""
    first, axes, cost = levels.bounds[level], at.shape[1], 0.0
    for i in range(len(at)):
        if anchors[i, axes] > 0:
            for axis in range(axes):
                spare[0, axis] = anchors[i, axis] / anchors[i, axes]
            cost += anchors[i, axes] * distance(space, row(at, i), row(spare, 0))
        for k in range(levels.starts[first + i], levels.starts[first + i + 1]):
            if levels.partners[k] - first < i:
                other = row(at, levels.partners[k] - first)
                cost += levels.weights[k] * distance(space, row(at, i), other)
    return cost
