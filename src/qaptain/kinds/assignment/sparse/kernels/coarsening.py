"""The flow graph, and ever coarser copies of it in which pairs of vertices are merged."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer

_BLOCK = 2048  # vertices are shuffled only within blocks, which stay in the cache
_MOST_LEVELS = 64


@by_reference
class Graph(NamedTuple):
    """Each flow is listed under both of its ends. The free facilities come before the pinned."""

    starts: Array
    partners: Array
    weights: Array
    free: int


@by_reference
class Levels(NamedTuple):
    """A graph and its coarser copies. Their vertices are numbered through, the finest first."""

    bounds: Array  # where each level's vertices begin
    starts: Array
    partners: Array
    weights: Array
    sizes: Array  # how many facilities a vertex stands for
    pulls: Array  # what a vertex pays more on the second side of a cut
    parents: Array  # its vertex on the next level
    mates: Array
    scratch: Array


def new_levels(graph: Graph) -> Levels:
    """Allocate the levels of a graph, or of any part of it."""
    vertices, edges = 3 * graph.free + 8, 5 * len(graph.partners) + 8
    return Levels(
        bounds=np.zeros(_MOST_LEVELS + 1, np.int64),
        starts=np.zeros(vertices + 1, np.int64),
        partners=np.zeros(edges, np.int32),
        weights=np.zeros(edges, np.float32),
        sizes=np.zeros(vertices, np.int32),
        pulls=np.zeros(vertices),
        parents=np.zeros(vertices, np.int32),
        mates=np.zeros(vertices, np.int32),
        scratch=np.zeros(vertices, np.int64),
    )


@inline
def _pair(levels: Levels, v: int, u: int) -> None:
    levels.mates[v], levels.mates[u] = u, v


@helper
def _match(levels: Levels, rng_state: Array, first: int, end: int, largest: float) -> None:
    """Pair vertices along heavy edges, in random order, and favour small ones."""
    mates, order, sizes = pointer(levels.mates, 0), levels.scratch, pointer(levels.sizes, 0)
    partners, weights, single = pointer(levels.partners, 0), pointer(levels.weights, 0), 0
    for v in range(first, end):
        other = v - below(rng_state, (v - first) % _BLOCK + 1)
        mates[v], order[v] = -1, order[other]
        order[other] = v
    for i in range(first, end):
        v, best, chosen = order[i], 0.0, -1
        if mates[v] >= 0:
            continue
        for k in range(levels.starts[v], levels.starts[v + 1]):
            u = partners[k]
            if mates[u] < 0 and sizes[u] + sizes[v] <= largest:
                rating = weights[k] / sizes[u] * (1 + 0.1 * uniform(rng_state))
                if rating > best:
                    best, chosen = rating, u
        if chosen >= 0:
            _pair(levels, v, chosen)
        single += chosen < 0
    if 3 * single > end - first:
        _match_through_hubs(levels, first, end, largest)


@helper
def _match_through_hubs(levels: Levels, first: int, end: int, largest: float) -> None:
    """Pair single vertices that have the same first partner, or that have none."""
    waiting = levels.scratch
    for v in range(first, end + 1):
        waiting[v] = -1
    for v in range(first, end):
        if levels.mates[v] < 0 and 2 * levels.sizes[v] <= largest:
            edge = levels.starts[v]
            hub = levels.partners[edge] if edge < levels.starts[v + 1] else end
            if waiting[hub] >= 0:
                _pair(levels, v, waiting[hub])
            waiting[hub] = v if waiting[hub] < 0 else -1


@helper
def _contract(levels: Levels, first: int, end: int) -> int:
    """Make the next level from the pairs, and return where it ends."""
    parents, seen_at, count = pointer(levels.parents, 0), pointer(levels.scratch, 0), end
    partners, weights = pointer(levels.partners, 0), pointer(levels.weights, 0)
    for v in range(first, end):
        if 0 <= levels.mates[v] < v:
            parents[v] = parents[levels.mates[v]]
        else:
            parents[v], seen_at[count], count = count, -1, count + 1
    edge = levels.starts[end]
    for v in range(first, end):
        mate, parent, began = levels.mates[v], parents[v], edge
        if 0 <= mate < v:
            continue
        levels.sizes[parent], levels.pulls[parent] = 0, 0
        for half in range(1 + (mate >= 0)):
            child = mate if half else v
            levels.sizes[parent] += levels.sizes[child]
            levels.pulls[parent] += levels.pulls[child]
            for k in range(levels.starts[child], levels.starts[child + 1]):
                u = parents[partners[k]]
                if seen_at[u] >= began:
                    weights[seen_at[u]] += weights[k]
                elif u != parent:
                    seen_at[u], partners[edge], weights[edge] = edge, u, weights[k]
                    edge += 1
        levels.starts[parent + 1] = edge
    return count


@helper
def coarsen(levels: Levels, rng_state: Array, fewest: int) -> int:
    """Add levels to the finest until one has about so few vertices. Return that one's number."""
    level, largest = 0, max(2.0 * levels.bounds[1] / fewest, 2.0)
    while level + 1 < _MOST_LEVELS:
        first, end = levels.bounds[level], levels.bounds[level + 1]
        if end - first <= fewest or 2 * end - first >= len(levels.sizes):
            break
        if 2 * levels.starts[end] - levels.starts[first] > len(levels.partners):
            break
        _match(levels, rng_state, first, end, largest)
        level += 1
        levels.bounds[level + 1] = _contract(levels, first, end)
        if levels.bounds[level + 1] - end > 0.9 * (end - first):
            break
    return level


@kernel
def coarsen_whole(graph: Graph, levels: Levels, rng_state: Array, fewest: int) -> int:
    """Coarsen the graph of all the free facilities."""
    edge, levels.bounds[1] = 0, graph.free
    for v in range(graph.free):
        for k in range(graph.starts[v], graph.starts[v + 1]):
            if graph.partners[k] < graph.free and graph.weights[k] > 0:
                levels.partners[edge], levels.weights[edge] = graph.partners[k], graph.weights[k]
                edge += 1
        levels.starts[v + 1], levels.sizes[v] = edge, 1
    return coarsen(levels, rng_state, fewest)
