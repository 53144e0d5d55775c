"""Annealing by swaps, each priced from the partners of its two facilities."""

import math
from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import inline, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer, raised
from qaptain.kinds.assignment.sparse.kernels.coarsening import Graph
from qaptain.kinds.assignment.sparse.kernels.geometry import (
    EUCLIDEAN,
    LEVELS,
    MANHATTAN,
    MATRIX,
    TORUS,
    Space,
    copy_point,
    distance,
    distance_by,
    row,
)

NEARBY = 8
STEP, JUMP, BESIDE, ONTO, NEAR, BEYOND = MOVES = range(6)
"""Where a facility tries to go: next to its own place, or some way along the places' order;
next to a partner's place, onto it, or some way from it; or onto that of a partner's partner."""


@by_reference
class Walker(NamedTuple):
    """One thread's layout. It moves only the facilities on its own range of places."""

    places: Array
    at: Array  # each facility's point
    holders: Array  # each place's facility, or -1
    nearby: Array  # for each place, some of the nearest
    menu: Array  # kinds of move to draw from
    tally: Array  # for each kind of move: trials, swaps made, and the sum of their changes' sizes
    rng_state: Array
    halt: Array


@inline
def _shift(
    metric: int, axes: int, graph: Graph, space: Space, at: Array, v: int, here: Any, there: Any
) -> float:
    """Return what a facility's flows cost more there than here."""
    partners, weights, change = pointer(graph.partners, 0), pointer(graph.weights, 0), 0.0
    starts = pointer(graph.starts, v)
    for k in range(starts[0], starts[1]):
        other = pointer(at, partners[k] * axes)
        after = distance_by(metric, axes, space, there, other)
        change += weights[k] * (after - distance_by(metric, axes, space, here, other))
    return change


@inline
def _swap_change(
    metric: int,
    axes: int,
    graph: Graph,
    space: Space,
    at: Array,
    v: int,
    u: int,
    here: Any,
    there: Any,
) -> float:
    """Price a swap as two moves in turn. ``v`` is left at its new point."""
    change = _shift(metric, axes, graph, space, at, v, here, there)
    copy_point(there, pointer(at, v * axes), axes)
    return change if u < 0 else change + _shift(metric, axes, graph, space, at, u, there, here)


@inline
def _change(graph: Graph, space: Space, at: Array, v: int, u: int, here: Any, there: Any) -> float:
    """Do the same, with code of its own for each of the common spaces."""
    metric, axes = space.metric, at.shape[1]
    if metric == MATRIX:
        return _swap_change(MATRIX, 1, graph, space, at, v, u, here, there)
    if metric == MANHATTAN and axes == 1:
        return _swap_change(MANHATTAN, 1, graph, space, at, v, u, here, there)
    if metric == MANHATTAN and axes == 2:
        return _swap_change(MANHATTAN, 2, graph, space, at, v, u, here, there)
    if metric == EUCLIDEAN and axes == 2:
        return _swap_change(EUCLIDEAN, 2, graph, space, at, v, u, here, there)
    if metric == TORUS and axes == 3:
        return _swap_change(TORUS, 3, graph, space, at, v, u, here, there)
    if metric == LEVELS and axes == 3:
        return _swap_change(LEVELS, 3, graph, space, at, v, u, here, there)
    return _swap_change(metric, axes, graph, space, at, v, u, here, there)


@inline
def _partner(graph: Graph, v: int, bits: int) -> int:
    """Choose a partner by 16 random bits. A facility with none stands for itself."""
    starts = pointer(graph.starts, v)
    degree = starts[1] - starts[0]
    return pointer(graph.partners, starts[0])[(bits * degree) >> 16] if degree else v


@inline
def _proposal(graph: Graph, walker: Walker, v: int, move: int, scales: int) -> int:
    bits = below(walker.rng_state, 1 << 31)
    if move >= BESIDE:
        v = _partner(graph, v, bits >> 15)
    if move == BEYOND:
        v = _partner(graph, v, (bits & 0x7FFF) << 1)
    place = pointer(walker.places, 0)[v]
    if move in (STEP, BESIDE):
        return pointer(walker.nearby, place * NEARBY)[bits & (NEARBY - 1)]
    if move in (JUMP, NEAR):
        reach = 1 + below(walker.rng_state, 2 << (((bits & 255) * scales) >> 8))
        return place + (reach if bits & 256 else -reach)
    return place


@kernel
def anneal(
    graph: Graph, space: Space, walker: Walker, first: int, span: int, trials: int, heat: float
) -> None:
    """Try swaps by Metropolis's rule among ``span`` places from ``first``."""
    places, holders, starts = pointer(walker.places, 0), pointer(walker.holders, 0), graph.starts
    count, axes = len(walker.holders), walker.at.shape[1]
    scales, busy = max(int(math.log2(count)), 1), 4 * starts[graph.free] // graph.free + 8
    v, move = below(walker.rng_state, graph.free), 0
    for trial in range(trials):
        v = v + 1 if v + 1 < graph.free else 0
        if trial & 63 == 0:  # a run of one kind of move is easy to predict
            move = walker.menu[below(walker.rng_state, len(walker.menu))]
            walker.tally[move, 0] += 64
            if raised(walker.halt):
                break
        old = places[v]
        if old - first + count * (old < first) >= span:
            continue
        new = _proposal(graph, walker, v, move, scales)
        if new == old or not 0 <= new < count or new - first + count * (new < first) >= span:
            continue
        u = holders[new]
        if u >= 0 and starts[u + 1] - starts[u] > busy:  # slow to price, and often proposed
            if below(walker.rng_state, starts[u + 1] - starts[u]) > busy:
                continue
        here, there = row(space.points, old), row(space.points, new)
        change = _change(graph, space, walker.at, v, u, here, there)
        if change > 12 * heat or (
            change > 0 and change > -heat * math.log(uniform(walker.rng_state))
        ):
            copy_point(here, row(walker.at, v), axes)
            continue
        places[v], holders[new], holders[old] = new, v, u
        if u >= 0:
            places[u] = old
            copy_point(here, row(walker.at, u), axes)
        walker.tally[move, 1] += 1
        walker.tally[move, 2] += abs(change)


@kernel
def layout_cost(graph: Graph, space: Space, places: Array) -> float:
    """Return the flow times distance of a layout."""
    cost = 0.0
    for v in range(len(places)):
        here = row(space.points, places[v])
        for k in range(graph.starts[v], graph.starts[v + 1]):
            if graph.partners[k] < v:
                there = row(space.points, places[graph.partners[k]])
                cost += graph.weights[k] * distance(space, here, there)
    return cost
