"""Pricing a match, and annealing it by swaps, in time that depends on the degrees alone."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.matching.kernels.structures import Adjacency, find_edge, node_gain, row_dot

_TRIAL_WORK = 30  # in edges read


@by_reference
class Walk(NamedTuple):
    """A match that is being annealed. A vacant node of B is held by the number of nodes in A."""

    p: Array
    holder: Array
    movable: Array  # for each holder
    chosen: Array  # the nodes of A that swaps begin with
    spread: Array  # holder, channel: zeros, as scratch
    rng_state: Array


@helper
def _tolls(b: Adjacency, holder: Array, vacant: int, place: int, but: int) -> float:
    """Return the tolls on the edges from a node of B to the matched nodes, but for one."""
    total = 0.0
    if len(b.tolls):
        for f in range(b.starts[place], b.starts[place + 1]):
            if holder[b.ends[f]] != vacant and b.ends[f] != but:
                total += b.tolls[f]
    return total


@kernel
def gains(
    a: Adjacency,
    b: Adjacency,
    similarity: Adjacency,
    p: Array,
    holder: Array,
    of_edges: Array,
    of_nodes: Array,
) -> None:
    """Work out what each edge of A gains, and each node: its own gain and half of its edges'."""
    for i in range(len(p)):
        total = node_gain(a, b, similarity, i, p[i]) - 0.5 * _tolls(b, holder, len(p), p[i], -1)
        for e in range(a.starts[i], a.starts[i + 1]):
            at = find_edge(b, p[i], p[a.ends[e]])
            of_edges[e] = row_dot(a.weights, e, b.weights, at) if at >= 0 else 0.0
            total += 0.5 * of_edges[e]
        of_nodes[i] = total


@helper
def _spread(a: Adjacency, spread: Array, node: int, sign: float, keep: float) -> None:
    """For each neighbour of a node, multiply its row by ``keep``, and add ``sign`` x the weight."""
    channels, ends = a.weights.shape[1], pointer(a.ends, 0)
    weights, rows = pointer(a.weights, 0), pointer(spread, 0)
    for c in range(channels):
        for e in range(a.starts[node], a.starts[node + 1]):
            at = ends[e] * channels + c
            rows[at] = keep * rows[at] + sign * weights[e * channels + c]


@helper
def _met(b: Adjacency, walk: Walk, node: int) -> float:
    """Return what the spread weights gain on the edges of a node of B."""
    channels, ends, holder = b.weights.shape[1], pointer(b.ends, 0), pointer(walk.holder, 0)
    weights, rows, total = pointer(b.weights, 0), pointer(walk.spread, 0), 0.0
    for c in range(channels):
        for e in range(b.starts[node], b.starts[node + 1]):
            total += weights[e * channels + c] * rows[holder[ends[e]] * channels + c]
    return total


@helper
def _proposal(a: Adjacency, b: Adjacency, similarity: Adjacency, walk: Walk, i: int) -> int:
    """Draw a node of B for ``i``: mostly one that would keep at least one of its edges."""
    rng, kind = walk.rng_state, below(walk.rng_state, 16)
    graph, node = similarity, i
    if kind > 3 and a.starts[i + 1] > a.starts[i]:
        graph, node = b, walk.p[a.ends[a.starts[i] + below(rng, a.starts[i + 1] - a.starts[i])]]
    if kind > 1 and graph.starts[node + 1] > graph.starts[node]:
        return graph.ends[
            graph.starts[node] + below(rng, graph.starts[node + 1] - graph.starts[node])
        ]
    if kind & 1:
        return walk.p[walk.chosen[below(rng, len(walk.chosen))]]
    return below(rng, len(walk.holder))


@kernel
def anneal(
    a: Adjacency, b: Adjacency, similarity: Adjacency, walk: Walk, heat: float, work: int
) -> int:
    """Try swaps at one temperature until so many edges are read. Return how many were tried."""
    p, holder, spread, vacant, trials = walk.p, walk.holder, walk.spread, len(walk.p), 0
    while work > 0:
        work -= _TRIAL_WORK
        i = walk.chosen[below(walk.rng_state, len(walk.chosen))]
        here, there = p[i], _proposal(a, b, similarity, walk, i)
        other = holder[there]
        if other == i or not walk.movable[other]:
            continue
        change = node_gain(a, b, similarity, i, there) - node_gain(a, b, similarity, i, here)
        _spread(a, spread, i, 1.0, 1.0)
        if other != vacant:
            change += node_gain(a, b, similarity, other, here)
            change -= node_gain(a, b, similarity, other, there)
            _spread(a, spread, other, -1.0, 1.0)
            work -= a.starts[other + 1] - a.starts[other]
        else:
            change += _tolls(b, holder, vacant, here, -1) - _tolls(b, holder, vacant, there, here)
        for c in range(spread.shape[1]):  # an edge between the two is turned round
            spread[i, c] = spread[other, c]
        change += _met(b, walk, there) - _met(b, walk, here)
        _spread(a, spread, i, 0.0, 0.0)
        if other != vacant:
            _spread(a, spread, other, 0.0, 0.0)
        for c in range(spread.shape[1]):
            spread[i, c] = 0.0
        if change >= 0 or (
            change > -12 * heat and change > heat * math.log(uniform(walk.rng_state))
        ):
            p[i], holder[there], holder[here] = there, i, other
            if other != vacant:
                p[other] = here
        work -= a.starts[i + 1] - a.starts[i] + b.starts[there + 1] - b.starts[there]
        trials += 1
    return trials
