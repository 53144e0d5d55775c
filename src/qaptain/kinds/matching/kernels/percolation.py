"""Growing a match from the pairs that it has, always by the node whose partner is least in doubt.

A pair's merit is a rough log-likelihood: matched neighbours that the two share speak for it, and
those that only one has speak against it, as does a difference between their signatures.
"""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.matching.kernels.structures import Adjacency, find_edge, node_gain, row_dot

_SHARED, _UNSHARED = 4.0, 1.5
# A node with more neighbours than this offers them as candidates only if there are hardly any.
_HUB = 256
_MOST_SIMILAR = 64


@by_reference
class Growth(NamedTuple):
    """A partial match, with -1 for none, and a heap of the nodes of A that have a candidate."""

    p: Array
    holder: Array
    hints: Array  # for each node of A, a candidate that no edge need point to, or -1
    hint_leads: Array  # by how much that candidate's merit beats the next one's
    signatures_a: Array
    signatures_b: Array
    mirror: Array  # the channel that has a channel's weight at the edge's other end
    mass_a: Array  # the squared weights of a node's edges to matched nodes
    mass_b: Array
    rated_at: Array  # the mass of a node of A when it was last rated
    wanted: Array
    confidence: Array
    heap: Array
    place: Array  # in the heap, or -1
    marks: Array  # scratch, for each node of B
    candidates: Array
    listed: Array
    counters: Array  # the heap's size, and the edges read
    rng_state: Array
    trust: float  # the weight of the signatures
    noise: float
    rival: float  # the merit of all the nodes that are no candidates


@helper
def _sift(growth: Growth, at: int) -> None:
    """Move an entry of the heap up or down to where it belongs."""
    heap, key, size = growth.heap, growth.confidence, growth.counters[0]
    node = heap[at]
    while True:
        to = (at - 1) >> 1
        if at == 0 or key[heap[to]] >= key[node]:
            to = 2 * at + 1
            to += to + 1 < size and key[heap[to + 1]] > key[heap[to]]
            if to >= size or key[heap[to]] <= key[node]:
                break
        heap[at], growth.place[heap[to]] = heap[to], at
        at = to
    heap[at], growth.place[node] = node, at


@helper
def _name(growth: Growth, node: int, count: int) -> int:
    """Add a node of B to the candidates if it is free and new, and return their number."""
    if node < 0 or growth.holder[node] >= 0 or growth.listed[node]:
        return count
    growth.candidates[count], growth.listed[node], growth.marks[node] = node, True, 0.0
    return count + 1


@helper
def _mark(a: Adjacency, b: Adjacency, growth: Growth, e: int, f: int) -> None:
    """Credit a candidate with an edge of its own that would meet one of the rated node's."""
    for c in range(a.weights.shape[1]):
        growth.marks[b.ends[f]] += a.weights[e, growth.mirror[c]] * b.weights[f, c]


@helper
def _gather(a: Adjacency, b: Adjacency, similarity: Adjacency, growth: Growth, i: int) -> int:
    """List the candidates for a node, mark the edges that each would keep, and count them."""
    count, hub = _name(growth, growth.hints[i], 0), -1
    if similarity.starts[i + 1] - similarity.starts[i] <= _MOST_SIMILAR:
        for e in range(similarity.starts[i], similarity.starts[i + 1]):
            count = _name(growth, similarity.ends[e], count)
    for e in range(a.starts[i], a.starts[i + 1]):
        k = growth.p[a.ends[e]]
        if k >= 0 and b.starts[k + 1] - b.starts[k] > _HUB:
            hub = k
        elif k >= 0:
            for f in range(b.starts[k], b.starts[k + 1]):
                if growth.holder[b.ends[f]] < 0:
                    count = _name(growth, b.ends[f], count)
                    _mark(a, b, growth, e, f)
            growth.counters[1] += b.starts[k + 1] - b.starts[k]
    if hub >= 0:
        degree = b.starts[hub + 1] - b.starts[hub]
        first = below(growth.rng_state, degree)
        for step in range(0 if count > 1 else min(degree, 8 * _HUB)):
            if count < _HUB:
                count = _name(growth, b.ends[b.starts[hub] + (first + step) % degree], count)
        for e in range(a.starts[i], a.starts[i + 1]):
            k = growth.p[a.ends[e]]
            if k >= 0 and b.starts[k + 1] - b.starts[k] > _HUB:
                for x in range(count):
                    f = find_edge(b, k, growth.candidates[x])
                    if f >= 0:
                        _mark(a, b, growth, e, f)
                growth.counters[1] += 5 * count
    return count


@helper
def _rate(a: Adjacency, b: Adjacency, similarity: Adjacency, growth: Growth, i: int) -> None:
    """Find a node's best candidate, and queue it by that one's lead over the next."""
    count, width = _gather(a, b, similarity, growth, i), growth.signatures_a.shape[1]
    own, best, second, wanted = pointer(growth.signatures_a, i * width), -math.inf, -math.inf, -1
    for x in range(count):
        j = growth.candidates[x]
        growth.listed[j] = False
        unshared = growth.mass_a[i] + growth.mass_b[j] - 2 * growth.marks[j]
        merit = (
            _SHARED * (growth.marks[j] + node_gain(a, b, similarity, i, j)) - _UNSHARED * unshared
        )
        if merit + growth.noise > second:
            theirs, apart = pointer(growth.signatures_b, j * width), 0.0
            for d in range(width):
                apart += (own[d] - theirs[d]) ** 2
            merit += growth.noise * uniform(growth.rng_state) - growth.trust * apart
            if merit > best:
                wanted = j
            best, second = max(best, merit), max(second, min(best, merit))
            growth.counters[1] += width
    growth.counters[1] += 20 + 4 * count
    growth.wanted[i], growth.rated_at[i] = wanted, growth.mass_a[i]
    if wanted >= 0:
        lead = best - max(second, growth.rival)
        if growth.marks[wanted] == 0 and wanted == growth.hints[i]:
            lead = min(lead, growth.hint_leads[i]) - 2 * _SHARED
        growth.confidence[i] = lead
        if growth.place[i] < 0:
            growth.place[i], growth.heap[growth.counters[0]] = growth.counters[0], i
            growth.counters[0] += 1
        _sift(growth, growth.place[i])


@helper
def _add_mass(graph: Adjacency, mass: Array, node: int) -> None:
    for e in range(graph.starts[node], graph.starts[node + 1]):
        mass[graph.ends[e]] += row_dot(graph.weights, e, graph.weights, e)


@kernel
def percolate(
    a: Adjacency, b: Adjacency, similarity: Adjacency, growth: Growth, nodes: Array, work: int
) -> bool:
    """Rate some nodes, and match until so many edges are read. Tell whether more are queued."""
    counters = growth.counters
    counters[1] = 0
    for i in nodes:
        _rate(a, b, similarity, growth, i)
    while counters[0] and counters[1] < work:
        i = growth.heap[0]
        counters[0] -= 1
        growth.heap[0] = growth.heap[counters[0]]
        _sift(growth, 0)
        j, growth.place[i] = growth.wanted[i], -1
        if j < 0 or growth.holder[j] >= 0 or growth.mass_a[i] > growth.rated_at[i]:
            _rate(a, b, similarity, growth, i)
            continue
        growth.p[i], growth.holder[j] = j, i
        _add_mass(a, growth.mass_a, i)
        _add_mass(b, growth.mass_b, j)
        for e in range(a.starts[i], a.starts[i + 1]):
            k = a.ends[e]
            # A node with many neighbours is rated again only when it has much more to go on.
            if growth.p[k] < 0 and (
                growth.place[k] < 0 or growth.mass_a[k] > 1.2 * growth.rated_at[k]
            ):
                _rate(a, b, similarity, growth, k)
    return bool(counters[0])
