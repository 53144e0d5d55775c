"""The way between the user's two graphs and those of the search."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qaptain.core.arrays import Array, inverse, magnitude
from qaptain.core.errors import InputError, counted, listing
from qaptain.kinds.matching.model.completion import Crowded, completed, repaired
from qaptain.kinds.matching.model.pair import GraphPair

_LARGEST_SQUARED = 2**29  # the squares of integers up to this add up within int64


class Orientation:
    """Puts the smaller graph first, and turns either objective into a gain to maximise.

    Nodes are numbered at random, so that ties do not follow the user's numbering.

    A squared difference is the two squares less twice the product. The squares of a graph whose
    nodes are all matched add up to a constant. Those of a larger graph are a toll, which is paid
    for each edge between two matched nodes.
    """

    def __init__(self, graphs: GraphPair, seed: int) -> None:
        rng, self.swapped = np.random.default_rng(seed), len(graphs.a) > len(graphs.b)
        self.graphs = (graphs.b, graphs.a) if self.swapped else (graphs.a, graphs.b)
        self.orders = [rng.permutation(len(graph)) for graph in self.graphs]
        self._count, self._pair = len(graphs.a), graphs
        squared, layers = graphs.objective == "difference", (*graphs.a.layers, *graphs.b.layers)
        self.factor = 2 if squared else 1  # on the smaller graph's weights
        self.has_tolls = squared and len(graphs.a) != len(graphs.b)
        self.rounds = squared and not (
            graphs.integral and max(magnitude(x.data) for x in layers) <= _LARGEST_SQUARED
        )
        whole = self.graphs[: 2 - self.has_tolls] if squared else ()
        self._constant = sum(graph.squares() for graph in whole)

    def score(self, gain: float) -> float:
        """Return the user's score for a gain."""
        return self._constant + self._pair.sign * gain

    def gain(self, score: float) -> float:
        """Return the gain for a user's score."""
        return self._pair.sign * (score - self._constant)

    def layers(self, side: int) -> list[csr_array]:
        """Return a graph's matrices."""
        order, layers = self.orders[side], self.graphs[side].layers
        layers = tuple(x.astype(float) for x in layers) if self.rounds else layers
        return [layer[order][:, order] * (1 if side else self.factor) for layer in layers]

    def tolls(self) -> csr_array:
        """Return the toll on each entry of the larger graph."""
        return sum(layer.power(2) for layer in self.layers(1))

    def similarity(self) -> csr_array:
        """Return the similarities, with a row for each node of the smaller graph."""
        return self._table(self._pair.similarity)

    @cached_property
    def bans(self) -> csr_array:
        """The forbidden pairs, likewise."""
        return self._table(self._pair.forbidden).sorted_indices()

    def _table(self, table: csr_array) -> csr_array:
        return (table.T.tocsr() if self.swapped else table)[self.orders[0]][:, self.orders[1]]

    def anchor(self) -> Array:
        """Return each node's fixed partner, or -1."""
        return self._partners(self._pair.fixed)

    def start(self) -> Array:
        """Return each node's partner that is fixed or in the start, or -1."""
        return self._partners(np.r_[self._pair.fixed, self._pair.start])

    @cached_property
    def first(self) -> Array:
        """A whole match that keeps every rule, and of the start what it can."""
        try:
            return repaired(completed(self.start(), len(self.orders[1])), self.bans, self.anchor())
        except Crowded as crowd:
            (ours, theirs), nodes = self.graphs, np.sort(self.orders[0][crowd.args[0]])
            raise InputError(
                f"The forbidden pairs leave {listing([ours.nodes[k] for k in nodes])} of "
                f"{ours.source} with {counted(len(nodes) - 1, 'node')} of {theirs.source} to "
                "choose from. Every node of the smaller graph needs a partner: forbid less."
            ) from None

    def _partners(self, pairs: Array) -> Array:
        nodes, places = pairs.T[::-1] if self.swapped else pairs.T
        p = np.full(len(self.orders[0]), -1, np.int32)
        p[inverse(self.orders[0])[nodes]] = inverse(self.orders[1])[places]
        return p

    def encode(self, assignment: Array) -> Array:
        """Return a user's assignment in the task's terms."""
        return self._partners(np.c_[np.arange(self._count), assignment][assignment >= 0])

    def decode(self, p: Array) -> Array:
        """Return an assignment in the user's terms."""
        ends, assignment = (self.orders[0], self.orders[1][p]), np.full(self._count, -1)
        assignment[ends[self.swapped]] = ends[not self.swapped]
        return assignment
