"""NSGA-II's crowding distance."""

import math

from qaptain.core.arrays import Array
from qaptain.jit.compiler import kernel


@kernel
def crowding(points: Array, ranks: Array, orders: Array, distances: Array) -> None:
    """Add up, within each rank, the scaled gap between each point's two neighbours.

    ``orders`` sorts the points by rank, and then by each objective.
    """
    for m in range(points.shape[1]):
        order, first = orders[m], 0
        while first < len(order):
            last = first
            while last + 1 < len(order) and ranks[order[last + 1]] == ranks[order[first]]:
                last += 1
            span = points[order[last], m] - points[order[first], m]
            distances[order[first]] = distances[order[last]] = math.inf
            for k in range(first + 1, last if span > 0 else 0):
                distances[order[k]] += (points[order[k + 1], m] - points[order[k - 1], m]) / span
            first = last + 1
