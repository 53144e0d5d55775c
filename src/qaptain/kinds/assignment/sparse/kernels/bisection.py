"""Dual recursive bisection: halve the facilities as a tree halves the places."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.simd import raised
from qaptain.kinds.assignment.sparse.kernels.coarsening import Graph, Levels
from qaptain.kinds.assignment.sparse.kernels.cuts import Cut, bisect, refine
from qaptain.kinds.assignment.sparse.kernels.geometry import Space, Tree, copy_point, distance, row


@by_reference
class Division(NamedTuple):
    """Which node of a tree each facility has reached."""

    members: Array  # the free facilities, each in its node's range, and -1 for spare room
    at: Array  # each facility's point: the centre of its node, or where it is pinned
    local: Array  # its vertex in the graph that is being cut, or -1
    listed: Array  # the facility of each such vertex


@helper
def _extract(
    graph: Graph,
    space: Space,
    tree: Tree,
    division: Division,
    levels: Levels,
    cut: Cut,
    a: int,
    b: int,
) -> int:
    """Take two nodes' facilities out, as a graph with its present cut. Return its size.

    A flow to any other facility pulls towards the node that is nearer to that one.
    """
    count, edge, local = 0, 0, division.local
    for node in a, b:
        for k in range(tree.ranges[node, 0], tree.ranges[node, 1]):
            member = division.members[k]
            if member >= 0:
                division.listed[count], local[member], division.members[k] = member, count, -1
                cut.sides[count] = node == b
                count += 1
    here, there = row(tree.centres, a), row(tree.centres, b)
    apart = max(distance(space, here, there), 1e-100)
    for i in range(count):
        v, pull = division.listed[i], 0.0
        for k in range(graph.starts[v], graph.starts[v + 1]):
            u, weight = graph.partners[k], graph.weights[k]
            if local[u] < 0:
                other = row(division.at, u)
                pull += weight * (distance(space, there, other) - distance(space, here, other))
            else:
                levels.partners[edge], levels.weights[edge] = local[u], weight
                edge += 1
        levels.starts[i + 1], levels.sizes[i], levels.pulls[i] = edge, 1, pull / apart
    for i in range(count):
        local[division.listed[i]] = -1
    levels.bounds[1] = count
    return count


@helper
def _divide(
    graph: Graph,
    space: Space,
    tree: Tree,
    division: Division,
    levels: Levels,
    cut: Cut,
    run: Run,
    a: int,
    b: int,
    tries: int,
    divided: bool,
) -> None:
    """Share out the facilities of two nodes between them. If that was done before, improve it."""
    count, best = _extract(graph, space, tree, division, levels, cut, a, b), np.inf
    if not count:
        return
    one, other = tree.ranges[a, 1] - tree.ranges[a, 0], tree.ranges[b, 1] - tree.ranges[b, 0]
    least, most = max(count - other, 0), min(count, one)
    cut.goal[0], cut.goal[1], cut.goal[2], cut.goal[3] = least, count * one / (one + other), most, 0
    if 0 < least < most < count:
        # A full side leaves later cuts no choice. That costs about as much as cutting one off.
        for k in range(levels.starts[count]):
            cut.goal[3] += 4 * abs(levels.weights[k]) / (count * (most - least) ** 2)
    if divided:
        best = refine(levels, cut, run.rng_state, 0)
        for i in range(count):
            cut.kept[i] = cut.sides[i]
    bisect(levels, cut, run.rng_state, tries, best)
    first, second = tree.ranges[a, 0], tree.ranges[b, 0]
    for i in range(count):
        v, side = division.listed[i], cut.kept[i]
        division.members[second if side else first] = v
        first, second = first + 1 - side, second + side
        copy_point(row(tree.centres, b if side else a), row(division.at, v), division.at.shape[1])


@kernel
def divide_pairs(
    graph: Graph,
    space: Space,
    tree: Tree,
    division: Division,
    levels: Levels,
    cut: Cut,
    run: Run,
    pairs: Array,
    tries: int,
    divided: bool,
) -> None:
    """Share out the facilities of each of some pairs of nodes, in turn."""
    for k in range(len(pairs)):
        if raised(run.halt):
            return
        _divide(
            graph, space, tree, division, levels, cut, run, pairs[k, 0], pairs[k, 1], tries, divided
        )
