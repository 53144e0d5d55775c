"""The attempts for graphs with a geometry.

In a lattice, one step's neighbours say little about a node, and a patch that is shifted or turned
keeps all its inner edges. So a match grows from one patch, and looks two steps ahead.
"""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.alignment import overlaid
from qaptain.kinds.matching.methods.geometry import Geometry
from qaptain.kinds.matching.methods.growth import Steps, Style, grown
from qaptain.kinds.matching.methods.guide import Guide
from qaptain.kinds.matching.methods.search import Search, Shares
from qaptain.kinds.matching.methods.weak_nodes import LARGEST_PART, WeakNodes

_WIDE_SHARE = 0.6  # of the regrowths, which look two steps ahead
_LOCAL_SHARE = 0.8  # of the partial ones, which take no hints, so that crossover can part them
_LEAST_TRUST, _MOST_TRUST = 0.3, 15.0
_PATCH_WORK = 150_000  # an overlay grows as many patches as take about so many edges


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
        """Lay one piece over another by their embeddings, and grow it from patches that fit.

        An overlay is off by a step or so in places, and so some patches grow into shifted matches.
        """
        colony, (a, b, _), anchor = self._colony, self._geometry, self._task.anchor
        ours, theirs = self._geometry.two_pieces(colony.rng, self._p, weak.losses)
        nearest = yield from overlaid(colony.rng, a.spectrum(ours), b.spectrum(theirs))
        nodes, rough = np.flatnonzero(a.pieces == ours), self._p.copy()
        freed = ((a.pieces == ours) | (b.pieces[rough] == theirs)) & (anchor < 0)
        others = np.where(freed, -1, rough)
        rough[nodes] = np.flatnonzero(b.pieces == theirs)[nearest]
        fitting = WeakNodes(colony, self._guide, np.where(anchor < 0, rough, anchor))
        found = []
        for k in range(np.clip(_PATCH_WORK // self._task.edges, 2, 8)):
            partial, patch = others.copy(), fitting.patch(nodes)
            patch = patch[freed[patch] & ~np.isin(rough[patch], anchor)]
            partial[patch] = rough[patch]
            trust = self._trust() if k % 2 else _LEAST_TRUST
            found.append((yield from self._grown_wide(partial, trust, None)))
        best = found[self._task.costs(found).argmin()]
        return (yield from self._polished(best, np.flatnonzero(freed)))

    def _extend(self, weak: WeakNodes) -> Steps:
        """Grow the large patches of the match over the small ones."""
        return self._rematched(weak.adrift(self._geometry.a.pieces), False)

    def _regrow_part(self, weak: WeakNodes) -> Steps:
        return self._rematched(weak.balls(), False)

    def _rematched(self, nodes: Array, softly: bool) -> Steps:
        if softly and len(nodes) <= LARGEST_PART:
            return (yield from super()._rematched(nodes, True))
        colony, rng, partial = self._colony, self._colony.rng, self._p.copy()
        partial[nodes] = -1
        trust = self._trust()
        old = self._p if 2 * len(nodes) < len(partial) and rng.random() < _LOCAL_SHARE else None
        if rng.random() < _WIDE_SHARE:
            found = yield from self._grown_wide(partial, trust, old)
        else:
            style = Style(trust, rng.random(), -2 - trust)
            found = yield from grown(colony, self._guide, partial, style, old)
        return (yield from self._polished(found, nodes))

    def _grown_wide(self, partial: Array, trust: float, old: Array | None) -> Steps:
        style = Style(trust, self._colony.rng.random(), self._colony.rng.uniform(1, 6))
        return grown(self._colony, self._geometry.wide, partial, style, old)

    def _polished(self, found: Array, nodes: Array) -> Steps:
        """Keep the gains, before annealing ties the parts together, and cool what loses edges."""
        yield from self._keep(found)
        losing = np.intersect1d(nodes, self._task.tails[self._task.gains(found)[0] <= 0])
        return (yield from self._cooled(found, losing, 0.3, 2e4))

    def _trust(self) -> float:
        """Weigh the signatures by how well they tell a node's partner from its neighbours'.

        They tell nothing in a lattice, and much on a road network.
        """
        task, guide, rng = self._task, self._guide, self._colony.rng
        edges = rng.integers(len(task.tails), size=1000)
        edges = edges[task.gains(self._p)[0][edges] > 0]
        if len(edges) < 500:  # the match is too poor to tell
            return rng.uniform(3, 10)
        own = guide.signatures_a[task.tails[edges]]
        right, wrong = (
            np.square(own - guide.signatures_b[self._p[ends[edges]]]).sum(axis=1).mean() + 1e-3
            for ends in (task.tails, task.a.ends)
        )
        trust = np.clip(3 * (1 / right - 1 / wrong), _LEAST_TRUST, _MOST_TRUST)
        return float(trust * 2 ** rng.uniform(-1.5, 1))
