"""A graph as the kernels read it."""

from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import pointer


@by_reference
class Adjacency(NamedTuple):
    """Sorted lists of neighbours, in which each edge stands at both of its ends.

    An edge has a weight in each channel: one for a layer, or two if both graphs are directed
    in it. Where edges of two graphs meet, they add the dot product of their weights to the score.
    """

    starts: Array  # where each node's list begins
    ends: Array
    weights: Array  # edge, channel
    loops: Array  # node, layer
    tolls: Array  # what each edge costs if both of its ends are matched. Empty if none does.


@helper
def find_edge(graph: Adjacency, node: int, other: int) -> int:
    """Return the place of an edge in its lists, or -1."""
    low, end, ends = graph.starts[node], graph.starts[node + 1], pointer(graph.ends, 0)
    count = end - low
    while count > 1:
        half = count >> 1
        low += half * (ends[low + half] <= other)
        count -= half
    return low if count and ends[low] == other else -1


@inline
def row_dot(one: Array, i: int, other: Array, j: int) -> float:
    """Return the dot product of a row of each of two tables."""
    width, total = one.shape[1], 0.0
    left, right = pointer(one, i * width), pointer(other, j * width)
    for c in range(width):
        total += left[c] * right[c]
    return total


@helper
def node_gain(a: Adjacency, b: Adjacency, similarity: Adjacency, i: int, j: int) -> float:
    """Return what matching two nodes adds to the score by itself."""
    at = find_edge(similarity, i, j)
    return row_dot(a.loops, i, b.loops, j) + (similarity.weights[at, 0] if at >= 0 else 0.0)
