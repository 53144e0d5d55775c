"""Two graphs as methods see them: renumbered at random, the smaller first, and with no names."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from qaptain.core.arrays import Array, inverse
from qaptain.kinds.matching.kernels.structures import Adjacency
from qaptain.kinds.matching.kernels.swaps import gains
from qaptain.kinds.matching.model.pair import GraphPair


class Orientation:
    """Converts between the user's nodes and the task's.

    The task numbers them at random, so that ties do not follow the user's numbering.
    """

    def __init__(self, graphs: GraphPair, seed: int) -> None:
        rng, self.swapped = np.random.default_rng(seed), len(graphs.a) > len(graphs.b)
        self.graphs = (graphs.b, graphs.a) if self.swapped else (graphs.a, graphs.b)
        self.orders = [rng.permutation(len(graph)) for graph in self.graphs]
        self._count, self._pair = len(graphs.a), graphs

    def layers(self, side: int) -> list[csr_array]:
        """Return a graph's matrices."""
        order = self.orders[side]
        return [layer[order][:, order] for layer in self.graphs[side].layers]

    def similarity(self) -> csr_array:
        """Return the similarities, with a row for each node of the smaller graph."""
        table = self._pair.similarity.T.tocsr() if self.swapped else self._pair.similarity
        return table[self.orders[0]][:, self.orders[1]]

    def anchor(self) -> Array:
        """Return each node's fixed partner, or -1."""
        pairs = self._pair.fixed[:, ::-1] if self.swapped else self._pair.fixed
        p = np.full(len(self.orders[0]), -1, np.int32)
        p[inverse(self.orders[0])[pairs[:, 0]]] = inverse(self.orders[1])[pairs[:, 1]]
        return p

    def encode(self, assignment: Array) -> Array:
        """Return a user's assignment in the task's terms."""
        ends = np.flatnonzero(assignment >= 0), assignment[assignment >= 0]
        nodes, places = ends[::-1] if self.swapped else ends
        p = np.empty(len(nodes), np.int64)
        p[inverse(self.orders[0])[nodes]] = inverse(self.orders[1])[places]
        return p

    def decode(self, p: Array) -> Array:
        """Return an assignment in the user's terms."""
        ends, assignment = (self.orders[0], self.orders[1][p]), np.full(self._count, -1)
        assignment[ends[self.swapped]] = ends[not self.swapped]
        return assignment


def vacancies(p: Array, size: int) -> Array:
    """Return the nodes of the larger graph that a match leaves free."""
    return np.flatnonzero(np.bincount(p[p >= 0], minlength=size) == 0)


def completed(p: Array, size: int) -> Array:
    """Give each unmatched node some free node."""
    whole = p.copy()
    whole[p < 0] = vacancies(p, size)[: (p < 0).sum()]
    return whole


class MatchTask:
    """Give each node of ``a`` its own node of ``b``. A cost is a score with a minus."""

    objectives, cost_type = 1, np.float64

    def __init__(self, graphs: GraphPair, orientation: Orientation) -> None:
        layers = orientation.layers(0), orientation.layers(1)
        channels: list[tuple[Any, Any]] = []
        mirror: list[int] = []
        for k, (a, b) in enumerate(zip(*layers, strict=True)):
            a, b, count = a.astype(float), b.astype(float), len(channels)
            if orientation.graphs[1].undirected[k]:
                channels.append((a + a.T, b))
            elif orientation.graphs[0].undirected[k]:
                channels.append((a, b + b.T))
            else:
                channels += [(a, b), (a.T, b.T)]
            mirror += range(len(channels) - 1, count - 1, -1)
        looped = [
            k
            for k, pair in enumerate(zip(*layers, strict=True))
            if all(x.diagonal().any() for x in pair)
        ]
        self.a, self.b = (
            _adjacency([pair[side] for pair in channels], [layers[side][k] for k in looped])
            for side in (0, 1)
        )
        table = orientation.similarity().sorted_indices()
        self.similarity = Adjacency(
            table.indptr.astype(np.int64),
            table.indices.astype(np.int32),
            table.data.astype(float).reshape(-1, 1),
            np.zeros((0, 0)),
        )
        self.mirror, self.anchor = np.array(mirror), orientation.anchor()
        self.size, self.places = map(len, orientation.orders)
        self.edges = len(self.a.ends) + len(self.b.ends)
        self.worker_bytes = 40 * self.edges + 200 * self.places + 10**8
        # A cost this low ends the search, unless one huge term would hide the others in rounding.
        rounding = 1e-12 * abs(graphs.ceiling)
        usual = math.prod(usual_size(side.weights) for side in (self.a, self.b))
        self.lower_bound = -graphs.ceiling + (
            rounding if rounding < 1e-3 * usual else -1e3 * rounding
        )

    @cached_property
    def tails(self) -> Array:
        """The node that each edge of ``a`` is listed under."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.a.starts))

    def checked(self, assignments: Any) -> Array:
        """Copy matches into rows that kernels can trust."""
        return np.array(assignments, np.int32, order="C", ndmin=2)

    def gains(self, p: Array) -> tuple[Array, Array]:
        """Return what each edge of ``a`` adds to the score, and each node's share of the score."""
        found = np.empty(len(self.a.ends)), np.empty(self.size)
        gains(self.a, self.b, self.similarity, p, *found)
        return found

    def costs(self, assignments: Any) -> Array:
        """Return a row with the cost of each match."""
        return np.array([-self.gains(p)[1].sum() for p in self.checked(assignments)]).reshape(-1, 1)


def usual_size(weights: Array) -> float:
    """Return the median size of a sample of weights."""
    sample = np.abs(weights[:: len(weights) // 1000 + 1]).max(axis=1)
    return float(np.median(sample)) if len(sample) else 1.0


def _adjacency(channels: list[Any], looped: list[csr_array]) -> Adjacency:
    n, keys, values = channels[0].shape[0], [], []
    for entries in (channel.tocoo() for channel in channels):
        edges = (entries.row != entries.col) & (entries.data != 0)
        keys.append(entries.row[edges] * np.int64(n) + entries.col[edges])
        values.append(entries.data[edges])
    merged, places = np.unique(np.concatenate(keys), return_inverse=True)
    weights = np.zeros((len(merged), len(channels)))
    weights[places, np.repeat(range(len(keys)), list(map(len, keys)))] = np.concatenate(values)
    loops = np.array([layer.diagonal() for layer in looped], float).reshape(-1, n).T.copy()
    starts = np.searchsorted(merged, np.arange(n + 1) * n)
    return Adjacency(starts, (merged % n).astype(np.int32), weights, loops)
