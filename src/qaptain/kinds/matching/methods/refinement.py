"""Matching a graph with an exact copy, by colour refinement, where all nodes look alike."""

from collections.abc import Generator

import numpy as np

from qaptain.core.arrays import Array, inverse, scramble
from qaptain.kinds.matching.kernels.structures import Adjacency
from qaptain.kinds.matching.methods.growth import Steps
from qaptain.kinds.matching.task import MatchTask

Colours = list[Array]  # of each graph's nodes


def may_be_copies(task: MatchTask) -> bool:
    """Tell whether the graphs have the same degrees."""
    one, other = (np.sort(np.diff(graph.starts)) for graph in (task.a, task.b))
    return np.array_equal(one, other)


def matched_by_colours(task: MatchTask, fallback: Array, seconds: float) -> Steps:
    """Single out pair after pair, while both graphs keep the same colours and the time lasts."""
    refiner, fixed = _Refiner(task), np.flatnonzero(task.anchor >= 0)
    colours = yield from refiner.refined(
        [np.zeros(task.size, np.uint64)] * 2, fixed, task.anchor[fixed]
    )
    while colours is not None and refiner.spent < seconds:
        values, counts = np.unique(colours[0], return_counts=True)
        if counts.max() == 1:
            break
        nodes, places = (np.flatnonzero(side == values[counts.argmax()]) for side in colours)
        for place in places:
            finer = yield from refiner.refined(colours, nodes[:1], np.array([place]))
            if finer is not None or refiner.spent > seconds:
                break
        colours = finer
    if colours is None:
        return fallback
    p = np.argsort(colours[1])[inverse(np.argsort(colours[0]))].astype(np.int32)
    return p if (p[fixed] == task.anchor[fixed]).all() else fallback


class _Refiner:
    def __init__(self, task: MatchTask) -> None:
        self._sides = [(graph, _marks(graph)) for graph in (task.a, task.b)]
        self._seconds, self.spent = 6e-5 + 2e-8 * task.edges + 5e-8 * task.size, 0.0

    def refined(self, colours: Colours, *pairs: Array) -> Generator[float, None, Colours | None]:
        """Give some pairs colours of their own, and spread that. Return None at a mismatch."""
        colours, count = [side.copy() for side in colours], 0
        for side, nodes in zip(colours, pairs, strict=True):
            side[nodes] += scramble(np.arange(len(nodes)))
        while True:
            for side, (graph, marks) in zip(colours, self._sides, strict=True):
                sums = np.r_[np.uint64(0), np.cumsum(scramble(marks + side[graph.ends]))]
                side[:] = scramble(side + np.diff(sums[graph.starts]))
            self.spent += self._seconds
            yield self._seconds
            one, other = map(np.sort, colours)
            if (one != other).any():
                return None
            if count == (count := 1 + int(np.count_nonzero(np.diff(one)))):
                return colours


def _marks(graph: Adjacency) -> Array:
    """Label each edge by the ranks of its weights, which the two graphs may scale differently."""
    marks = np.zeros(len(graph.ends), np.uint64)
    for weights in graph.weights.T:
        marks = scramble(marks + np.unique(weights, return_inverse=True)[1].astype(np.uint64))
    return marks
