"""Choosing the nodes to match anew: those whose edges are lost, and their surroundings."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.guide import Guide

_PART_SIZES = 10, 500
_MOST_UNLINKED = 1500


class WeakNodes:
    """Chooses nodes by how many of their edges a match loses. Fixed nodes are never chosen."""

    def __init__(self, colony: MatchColony, guide: Guide, p: Array) -> None:
        task = self._task = colony.task
        self._rng, self._guide, self._p = colony.rng, guide, p
        self._kept = task.gains(p)[0] > 0
        self._degrees = np.diff(task.a.starts)
        self._met = np.bincount(task.tails, self._kept, task.size)

    def everywhere(self) -> Array:
        """Return all but a core of nodes that keep most of their edges to each other."""
        task, share = self._task, self._rng.uniform(0.3, 0.95)
        wanted = np.maximum(share * np.minimum(self._degrees, np.diff(task.b.starts)[self._p]), 2)
        sure = self._met >= wanted
        for _ in range(self._rng.integers(3)):
            support = np.bincount(task.tails, self._kept & sure[task.a.ends], task.size)
            sure &= support >= 0.7 * wanted
        return np.flatnonzero(~sure & (task.anchor < 0))

    def unlinked(self) -> Array:
        """Return nodes that share no edge, first of all those that lose some."""
        task, rank = self._task, self._rng.random(self._task.size) + (self._met == self._degrees)
        beaten = np.bincount(task.tails, rank[task.a.ends] <= rank[task.tails], task.size)
        nodes = np.flatnonzero((beaten == 0) & (task.anchor < 0))
        return nodes[np.argsort(rank[nodes])[:_MOST_UNLINKED]]

    def around_some(self) -> Array:
        """Return the surroundings, in both graphs, of a few nodes that lose edges."""
        task, rng = self._task, self._rng
        low, high = _PART_SIZES
        size = min(round(low * (high / low) ** rng.random()), task.size)
        losses = (self._degrees - self._met + 0.01) / np.sqrt(self._degrees + 1)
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
