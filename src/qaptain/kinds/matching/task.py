"""Two graphs as methods see them: renumbered at random, the smaller first, and with no names."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from qaptain.core.arrays import Array, magnitude
from qaptain.kinds.matching.kernels.structures import Adjacency
from qaptain.kinds.matching.kernels.swaps import gains
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.orientation import Orientation


class MatchTask:
    """Give each node of ``a`` its own node of ``b``. A cost is a gain with a minus."""

    objectives, cost_type = 1, np.float64

    def __init__(self, graphs: GraphPair, orientation: Orientation) -> None:
        layers = orientation.layers(0), orientation.layers(1)
        channels: list[tuple[Any, Any]] = []
        mirror: list[int] = []
        scales: list[int] = []  # a's weight over b's in each channel, where two edges are alike
        for k, (a, b) in enumerate(zip(*layers, strict=True)):
            a, b, count = a.astype(float), b.astype(float), len(channels)
            if orientation.graphs[1].undirected[k]:
                channels.append((a + a.T, b))
            elif orientation.graphs[0].undirected[k]:
                channels.append((a, b + b.T))
            else:
                channels += [(a, b), (a.T, b.T)]
            mirror += range(len(channels) - 1, count - 1, -1)
            scales += [orientation.factor * (1 + orientation.graphs[1].undirected[k])] * (
                len(channels) - count
            )
        looped = [
            k
            for k, pair in enumerate(zip(*layers, strict=True))
            if all(x.diagonal().any() for x in pair)
        ]
        tolls = orientation.tolls().astype(float) if orientation.has_tolls else None
        if tolls is not None:  # listed as a last channel, since it may have edges that others lack
            channels.append((csr_array(layers[0][0].shape), tolls + tolls.T))
        self.a, self.b = (
            _adjacency([pair[side] for pair in channels], [layers[side][k] for k in looped])
            for side in (0, 1)
        )
        if tolls is not None:
            self.a, self.b = _with_tolls(self.a, self.b, tolls.diagonal())
        table, self.bans = orientation.similarity().astype(float), orientation.bans
        if self.bans.nnz:  # the kernels know a ban as a loss that no swap could make up for
            loads = (
                np.abs(side.weights).sum() + np.abs(side.loops).sum() for side in (self.a, self.b)
            )
            most = math.prod(map(float, loads)) + self.b.tolls.sum() + magnitude(table.data)
            table = table - 8 * (most or 1.0) * self.bans
        self.similarity = listed(table)
        self.mirror, self.scales = np.array(mirror), np.array(scales, float)
        self.anchor, self.start, self.first = (
            orientation.anchor(),
            orientation.start(),
            orientation.first,
        )
        self.size, self.places = map(len, orientation.orders)
        self.edges = len(self.a.ends) + len(self.b.ends)
        self.worker_bytes = 40 * self.edges + 200 * self.places + 10**8
        # A cost this low ends the search, unless one huge term would hide the others in rounding.
        ceiling = orientation.gain(graphs.bound)
        rounding = 1e-12 * abs(ceiling)
        usual = math.prod(usual_size(side.weights) for side in (self.a, self.b))
        self.lower_bound = -ceiling + (rounding if rounding < 1e-3 * usual else -1e3 * rounding)

    @cached_property
    def tails(self) -> Array:
        """The node that each edge of ``a`` is listed under."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.a.starts))

    def checked(self, assignments: Any) -> Array:
        """Copy matches into rows that kernels can trust."""
        return np.array(assignments, np.int32, order="C", ndmin=2)

    def holders(self, p: Array) -> Array:
        """Return the node on each place. A vacant place has the number of nodes."""
        holder = np.full(self.places, self.size, np.int32)
        holder[p] = np.arange(self.size)
        return holder

    def gains(self, p: Array) -> tuple[Array, Array]:
        """Return what each edge of ``a`` adds to the score, and each node's share of the score."""
        found = np.empty(len(self.a.ends)), np.empty(self.size)
        gains(self.a, self.b, self.similarity, p, self.holders(p), *found)
        return found

    def costs(self, assignments: Any) -> Array:
        """Return a row with the cost of each match."""
        return np.array([-self.gains(p)[1].sum() for p in self.checked(assignments)]).reshape(-1, 1)


def listed(table: csr_array) -> Adjacency:
    """Return a table of the nodes of ``a`` by those of ``b`` as the kernels read it."""
    table = table.sorted_indices()
    starts, ends = table.indptr.astype(np.int64), table.indices.astype(np.int32)
    return Adjacency(starts, ends, table.data.astype(float)[:, None], np.zeros((0, 0)), np.zeros(0))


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
    return Adjacency(starts, (merged % n).astype(np.int32), weights, loops, np.zeros(0))


def _with_tolls(a: Adjacency, b: Adjacency, on_loops: Array) -> tuple[Adjacency, Adjacency]:
    """Make tolls of the last channel. Those on loops are met by a loop at each node of ``a``."""
    ours, theirs = np.c_[a.loops, np.ones(len(a.loops))], np.c_[b.loops, -on_loops]
    return (
        a._replace(weights=a.weights[:, :-1].copy(), loops=ours),
        b._replace(weights=b.weights[:, :-1].copy(), loops=theirs, tolls=b.weights[:, -1].copy()),
    )
