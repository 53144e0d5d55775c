"""Cutting a graph in two parts of limited sizes: multilevel Fiduccia-Mattheyses."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline
from qaptain.jit.random_numbers import below
from qaptain.jit.simd import pointer
from qaptain.kinds.assignment.sparse.kernels.coarsening import Levels, coarsen

_COARSEST, _SEEDS, _PASSES = 40, 4, 6
_OUTSIDE, _LOCKED = -1, -2


@by_reference
class Cut(NamedTuple):
    """The side of each vertex of some ``Levels``, and what it takes to improve that."""

    goal: Array  # the first side's least, best and largest size, and the price of missing the best
    sides: Array
    kept: Array  # the best sides so far
    gains: Array  # what changing its side would save
    holds: Array  # all the weight on it. With a gain of minus this, it is far from the cut.
    heaps: Array  # a row for each side: its candidates, the highest gain first
    counts: Array  # the length of each heap
    entries: Array  # where a vertex is in its heap
    moved: Array


def new_cut(levels: Levels, vertices: int) -> Cut:
    """Allocate a cut for graphs of up to so many vertices."""
    size = len(levels.sizes)
    return Cut(
        goal=np.zeros(4),
        sides=np.zeros(size, np.int8),
        kept=np.zeros(size, np.int8),
        gains=np.zeros(size),
        holds=np.zeros(size),
        heaps=np.zeros((2, vertices), np.int32),
        counts=np.zeros(2, np.int64),
        entries=np.zeros(size, np.int32),
        moved=np.zeros(vertices, np.int32),
    )


@helper
def _sift(cut: Cut, side: int, v: int, at: int) -> None:
    """Put a vertex in its heap, starting from a hole. Of equal gains, the latest comes first."""
    heap, gains = pointer(cut.heaps, side * cut.heaps.shape[1]), pointer(cut.gains, 0)
    entries, count, gain = pointer(cut.entries, 0), cut.counts[side], gains[v]
    while at and gains[heap[(at - 1) >> 1]] <= gain:
        heap[at] = heap[(at - 1) >> 1]
        entries[heap[at]], at = at, (at - 1) >> 1
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += child + 1 < count and gains[heap[child + 1]] > gains[heap[child]]
        if gains[heap[child]] <= gain:
            break
        heap[at] = heap[child]
        entries[heap[at]], at = at, child
    heap[at], entries[v] = v, at


@inline
def _queue(cut: Cut, v: int) -> None:
    side, at = cut.sides[v], int(cut.entries[v])
    if at == _OUTSIDE:
        at = cut.counts[side]
        cut.counts[side] += 1
    if at != _LOCKED:
        _sift(cut, side, v, at)


@helper
def _flip(levels: Levels, cut: Cut, v: int, queued: bool) -> None:
    sides, gains = pointer(cut.sides, 0), pointer(cut.gains, 0)
    sides[v], gains[v] = 1 - sides[v], -gains[v]
    for k in range(levels.starts[v], levels.starts[v + 1]):
        u = levels.partners[k]
        gains[u] += levels.weights[k] * (-2.0 if sides[u] == sides[v] else 2.0)
        if queued:
            _queue(cut, u)


@helper
def _measure(levels: Levels, cut: Cut, first: int, end: int) -> tuple[float, int]:
    """Work the gains out, and return the cost and the size of the first side."""
    sides, cost, size = pointer(cut.sides, 0), 0.0, 0
    partners, weights = pointer(levels.partners, 0), pointer(levels.weights, 0)
    for v in range(first, end):
        across, whole, pull = 0.0, 0.0, levels.pulls[v]
        for k in range(levels.starts[v], levels.starts[v + 1]):
            across += weights[k] * (sides[partners[k]] != sides[v])
            whole += weights[k]
        cut.gains[v] = 2 * across - whole + (pull if sides[v] else -pull)
        cut.holds[v] = whole + abs(pull)
        cost += across / 2 + pull * sides[v]
        size += levels.sizes[v] * (1 - sides[v])
    return cost, size


@inline
def _excess(cut: Cut, size: int, slack: int) -> float:
    """Return by how much a first side is too large or too small, beyond some slack."""
    return max(cut.goal[0] - slack - size, size - cut.goal[2] - slack, 0.0)


@inline
def _unevenness(cut: Cut, size: int) -> float:
    return float(cut.goal[3] * (size - cut.goal[1]) ** 2)


@helper
def _pass(
    levels: Levels, cut: Cut, first: int, end: int, size: int, slack: int, spare: int
) -> tuple[float, int]:
    """Move vertices one by one, and keep the best point on the way.

    If a side has no candidate, its vertices are taken in turn from ``spare``.
    Return the gain, and the new size of the first side.
    """
    cut.counts[0], cut.counts[1] = 0, 0
    for v in range(first, end):
        cut.entries[v] = _OUTSIDE
        if cut.gains[v] > -0.999999 * cut.holds[v]:
            _queue(cut, v)
    patience = min(8 + (end - first) // 8, 30 + (cut.counts[0] + cut.counts[1]))
    gained, best, kept, count, looked, kept_size = _unevenness(cut, size), 0.0, 0, 0, 0, size
    while count - kept <= patience:
        side = int(size < cut.goal[1])
        if not _excess(cut, size, slack) and cut.counts[1 - side]:
            if (
                not cut.counts[side]
                or cut.gains[cut.heaps[1 - side, 0]] > cut.gains[cut.heaps[side, 0]]
            ):
                side = 1 - side
        while not cut.counts[side] and looked < end - first:
            v, looked = first + (spare + looked) % (end - first), looked + 1
            if cut.sides[v] == side:
                _queue(cut, v)
        if not cut.counts[side]:
            break
        v = cut.heaps[side, 0]
        cut.counts[side] -= 1
        _sift(cut, side, cut.heaps[side, cut.counts[side]], 0)
        cut.entries[v], cut.moved[count], count = _LOCKED, v, count + 1
        gained, size = gained + cut.gains[v], size + levels.sizes[v] * (2 * side - 1)
        _flip(levels, cut, v, True)
        now, before = _excess(cut, size, slack), _excess(cut, kept_size, slack)
        if now < before or (now == before and gained - _unevenness(cut, size) >= best):
            best, kept, kept_size = gained - _unevenness(cut, size), count, size
    for k in range(count - 1, kept - 1, -1):
        _flip(levels, cut, cut.moved[k], False)
    return best, kept_size


@helper
def refine(levels: Levels, cut: Cut, rng_state: Array, level: int) -> float:
    """Improve the cut of one level, and return its cost. On the finest, the goal's limits hold."""
    first, end = levels.bounds[level], levels.bounds[level + 1]
    cost, size = _measure(levels, cut, first, end)
    total, cost = levels.bounds[1], cost + _unevenness(cut, size)
    smaller = int(min(cut.goal[1], total - cut.goal[1]))
    slack = min(2 * total // (end - first), smaller // 2) if level else 0
    for _ in range(_PASSES):
        balanced = not _excess(cut, size, slack)
        gain, size = _pass(levels, cut, first, end, size, slack, below(rng_state, end - first))
        cost -= gain
        if balanced and gain <= 1e-9 * abs(cost):
            break
    return cost


@helper
def _grown(levels: Levels, cut: Cut, rng_state: Array, level: int) -> float:
    """Cut the coarsest level: grow a side from each of a few seeds, and keep the best."""
    first, end, best = levels.bounds[level], levels.bounds[level + 1], np.inf
    for seed in range(min(_SEEDS, 1 + (end - first) // 4)):
        for v in range(first, end):
            cut.sides[v] = seed & 1
        if seed:
            cut.sides[first + below(rng_state, end - first)] ^= 1
        cost = refine(levels, cut, rng_state, level)
        if cost < best or not seed:
            best = cost
            for v in range(first, end):
                levels.scratch[v] = cut.sides[v]
    for v in range(first, end):
        cut.sides[v] = levels.scratch[v]
    return best


@helper
def bisect(levels: Levels, cut: Cut, rng_state: Array, tries: int, best: float) -> float:
    """Seek a cut of the finest level that costs below ``best``.

    If there is one, it is left in ``kept``. Return the least cost.
    """
    for _ in range(tries):
        top = coarsen(levels, rng_state, _COARSEST)
        cost = _grown(levels, cut, rng_state, top)
        for level in range(top - 1, -1, -1):
            for v in range(levels.bounds[level], levels.bounds[level + 1]):
                cut.sides[v] = cut.sides[levels.parents[v]]
            cost = refine(levels, cut, rng_state, level)
        if cost < best or best == np.inf:
            best = cost
            for v in range(levels.bounds[1]):
                cut.kept[v] = cut.sides[v]
    return best
