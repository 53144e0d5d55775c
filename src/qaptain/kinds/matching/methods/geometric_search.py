"""The attempts for graphs with a geometry.

In a lattice, one step's neighbours say little about a node, and a patch that is shifted or turned
keeps all its inner edges. So a match grows from one patch, and looks two steps ahead.
"""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.geometry import Geometry
from qaptain.kinds.matching.methods.growth import Steps, Style, grown
from qaptain.kinds.matching.methods.guide import Guide
from qaptain.kinds.matching.methods.search import Search, Shares
from qaptain.kinds.matching.methods.weak_nodes import LARGEST_PART, WeakNodes

_WIDE_SHARE = 0.6  # of the regrowths, which look two steps ahead
_LOCAL_SHARE = 0.8  # of the partial ones, which take no hints, so that crossover can part them
_TRUSTS = 0.3, 15


class GeometricSearch(Search):
    """One worker's search, where both graphs have a geometry."""

    def __init__(self, colony: MatchColony, state: State, guide: Guide, geometry: Geometry) -> None:
        super().__init__(colony, state, guide)
        self._geometry = geometry

    def _shares(self) -> Shares:
        shares = super()._shares()
        del shares[self._soften]
        shares |= {self._afresh: 0.2, self._regrow_part: 3, self._reheat: 0.3}
        return shares | {self._overlay: 2.5, self._extend: 2}

    def _first(self) -> Steps:
        yield from self._keep((yield from super()._first()))
        return (yield from self._overlay(WeakNodes(self._colony, self._guide, self._p)))

    def _overlay(self, weak: WeakNodes) -> Steps:
        """Grow a piece anew from the largest patch that its embedding matches well."""
        colony, anchor = self._colony, self._task.anchor
        rough = yield from self._geometry.overlay(colony.rng, self._p, weak.losses)
        rough = np.where(anchor < 0, rough, anchor)
        nodes = WeakNodes(colony, self._guide, rough).adrift(self._geometry.a.pieces, 1)
        return (yield from self._regrown(rough, nodes, True))

    def _extend(self, weak: WeakNodes) -> Steps:
        """Grow the large patches of the match over the small ones."""
        power = self._colony.rng.uniform(0.3, 1)
        return self._rematched(weak.adrift(self._geometry.a.pieces, power), False)

    def _regrow_part(self, weak: WeakNodes) -> Steps:
        return self._rematched(weak.balls(), False)

    def _rematched(self, nodes: Array, softly: bool) -> Steps:
        if softly and len(nodes) <= LARGEST_PART:
            return super()._rematched(nodes, True)
        return self._regrown(self._p, nodes, False)

    def _regrown(self, p: Array, nodes: Array, rough: bool) -> Steps:
        """Match some nodes anew. A ``rough`` match is not one to one."""
        colony, task, rng, partial = self._colony, self._task, self._colony.rng, p.copy()
        partial[nodes] = -1
        trust = self._trust(partial)
        if rough or rng.random() < _WIDE_SHARE:
            guide, style = self._geometry.wide, Style(trust, rng.random(), rng.uniform(1, 6))
        else:
            guide, style = self._guide, Style(trust, rng.random(), -2 - trust)
        local = not rough and 2 * len(nodes) < task.size and rng.random() < _LOCAL_SHARE
        found = yield from grown(colony, guide, partial, style, p if local else None)
        yield from self._keep(found)
        losing = np.intersect1d(nodes, task.tails[task.gains(found)[0] <= 0])
        return (yield from self._cooled(found, losing, 0.3, 2e4))

    def _trust(self, partial: Array) -> float:
        """Weigh the signatures by how well they tell a node's partner from its neighbours'.

        They tell nothing in a lattice, and much on a road network.
        """
        task, guide, rng = self._task, self._guide, self._colony.rng
        edges = np.flatnonzero((partial[task.tails] >= 0) & (partial[task.a.ends] >= 0))
        if len(edges) < 20:
            return float(np.exp(rng.uniform(*np.log(_TRUSTS))))
        edges = rng.choice(edges, 500)
        own = guide.signatures_a[task.tails[edges]]
        right, wrong = (
            np.square(own - guide.signatures_b[partial[ends[edges]]]).sum(axis=1).mean() + 1e-3
            for ends in (task.tails, task.a.ends)
        )
        return float(np.clip(3 * (1 / right - 1 / wrong), *_TRUSTS) * 2 ** rng.uniform(-1.5, 1))
