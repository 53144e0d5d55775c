"""Choosing the nodes to match anew: those whose edges are lost, and their surroundings."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from qaptain.core.arrays import Array
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.guide import Guide

_SMALLEST_PART, LARGEST_PART = 10, 500
_MOST_UNLINKED = 1500
_PATCH = 20


class WeakNodes:
    """Chooses nodes by how many of their edges a match loses. Fixed nodes are never chosen."""

    def __init__(self, colony: MatchColony, guide: Guide, p: Array) -> None:
        task = self._task = colony.task
        self._rng, self._guide, self._p = colony.rng, guide, p
        self._kept = task.gains(p)[0] > 0
        self._degrees = np.diff(task.a.starts)
        self._met = np.bincount(task.tails, self._kept, task.size)

    @property
    def losses(self) -> Array:
        """How many edges each node loses."""
        return self._degrees - self._met

    def everywhere(self, low: float = 0.3, high: float = 0.95) -> Array:
        """Return all but a core of nodes that keep some share of their edges to each other."""
        task, share = self._task, self._rng.uniform(low, high)
        wanted = np.maximum(share * np.minimum(self._degrees, np.diff(task.b.starts)[self._p]), 2)
        sure = self._met >= wanted
        for _ in range(self._rng.integers(3)):
            support = np.bincount(task.tails, self._kept & sure[task.a.ends], task.size)
            sure &= support >= 0.7 * wanted
        return np.flatnonzero(~sure & (task.anchor < 0))

    def adrift(self, pieces: Array) -> Array:
        """Return all but those parts of a core that are large for their piece of the graph."""
        sizes, largest = self._core()[1], np.zeros(len(pieces), int)
        np.maximum.at(largest, pieces, sizes)
        small = sizes < np.maximum(largest[pieces], 2) ** self._rng.uniform(0.3, 1)
        return np.flatnonzero(small & (self._task.anchor < 0))

    def patch(self, nodes: Array) -> Array:
        """Return a few connected nodes of a core, from among these, for a match to grow from."""
        ties, sizes = self._core()
        chances = np.minimum(sizes[nodes], _PATCH) ** 2.0 + 1e-9
        middle = self._rng.choice(nodes, p=chances / chances.sum())
        return breadth_first_order(ties, middle, return_predecessors=False)[:_PATCH]

    def _core(self) -> tuple[csr_array, Array]:
        """Return the kept edges within a core, and the size of each node's part of it, or 0.

        The match need not be one to one: nodes that share a place are not in the core.
        """
        task, sure = self._task, np.bincount(self._p)[self._p] == 1
        sure[self.everywhere(0.5, 1)] = False
        tied = self._kept & sure[task.tails] & sure[task.a.ends]
        ties = csr_array((tied[tied], (task.tails[tied], task.a.ends[tied])), (task.size,) * 2)
        parts = connected_components(ties, False)[1]
        return ties, np.bincount(parts)[parts] * sure

    def balls(self) -> Array:
        """Return all that lies within some steps, in either graph, of some of the lost edges."""
        task, rng, guide = self._task, self._rng, self._guide
        size = 10 * 15 ** rng.random()
        total = int(min(max(size, 0.01 * 30 ** rng.random() * task.size), task.size))
        chances = ~self._kept + 1e-6
        pivots = rng.choice(task.tails, int(total / size) + 1, p=chances / chances.sum())
        here, there = (
            dijkstra(links, indices=some, min_only=True, unweighted=True, limit=20)
            for links, some in ((guide.masses_a, pivots), (guide.masses_b, self._p[pivots]))
        )
        steps = np.minimum(here, there[self._p]) + rng.random(task.size)
        nodes = np.argpartition(steps, total - 1)[:total]
        return nodes[task.anchor[nodes] < 0]

    def unlinked(self) -> Array:
        """Return nodes that share no edge, first of all those that lose some."""
        task, rank = self._task, self._rng.random(self._task.size) + (self._met == self._degrees)
        beaten = np.bincount(task.tails, rank[task.a.ends] <= rank[task.tails], task.size)
        nodes = np.flatnonzero((beaten == 0) & (task.anchor < 0))
        return nodes[np.argsort(rank[nodes])[:_MOST_UNLINKED]]

    def around_some(self) -> Array:
        """Return the surroundings, in both graphs, of a few nodes that lose edges."""
        task, rng = self._task, self._rng
        low, high = _SMALLEST_PART, LARGEST_PART
        size = min(round(low * (high / low) ** rng.random()), task.size)
        losses = (self.losses + 0.01) / np.sqrt(self._degrees + 1)
        pivots = round((size / 4) ** rng.random() ** 2)
        heat = np.bincount(
            rng.choice(task.size, pivots, p=losses / losses.sum()), minlength=task.size
        )
        heat, there = heat.astype(float), np.zeros(task.places)
        for _ in range(3):
            there[self._p] = heat / (1 + np.diff(task.b.starts)[self._p])
            heat += self._guide.masses_a @ (heat / (1 + self._degrees))
            heat += (self._guide.masses_b @ there)[self._p]
        nearness = (heat + 1e-9 * losses) * rng.uniform(0.5, 1, task.size)
        nodes = np.argpartition(-nearness, size - 1)[:size]
        return nodes[task.anchor[nodes] < 0]
