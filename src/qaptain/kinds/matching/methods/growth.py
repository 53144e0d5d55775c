"""Completing a partial match by percolation, with hints from the signatures where it is stuck."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.kernels.percolation import Growth, percolate
from qaptain.kinds.matching.methods.guide import Guide
from qaptain.kinds.matching.model.completion import completed, vacancies

Steps = Generator[float, None, Array]
"""Work that ends in a match. It pauses often, and says about how many seconds it has used."""

_WORK, _EDGE_SECONDS = 4 * 10**6, 4e-9
_RATED_AT_ONCE = 4000
_HINTED, _COMPARED = 1500, 8000  # nodes of each graph whose signatures are compared at a time


class Style(NamedTuple):
    """The fields of a ``Growth`` that an attempt chooses."""

    trust: float
    noise: float
    rival: float


def grown(
    colony: MatchColony, guide: Guide, partial: Array, style: Style, old: Array | None = None
) -> Steps:
    """Match the nodes that have -1. With an ``old`` match, that takes the place of any hints."""
    task, growth = colony.task, _new_growth(colony, guide, partial, style)
    sides, p = (guide.a, guide.b, guide.similarity), growth.p
    known = (np.diff(guide.a.starts) > 0) | (np.diff(guide.similarity.starts) > 0)
    nodes = np.flatnonzero((p < 0) & ((growth.mass_a > 0) | (np.diff(guide.similarity.starts) > 0)))
    yield 1e-4 + 1e-8 * task.edges
    while True:
        for start in range(0, len(nodes), _RATED_AT_ONCE):
            percolate(*sides, growth, nodes[start : start + _RATED_AT_ONCE], 0)
            yield growth.counters[1] * _EDGE_SECONDS
        while growth.counters[0]:
            percolate(*sides, growth, nodes[:0], _WORK)
            yield growth.counters[1] * _EDGE_SECONDS
        if old is not None:
            return _settled(p, growth.holder, old)
        nodes = np.flatnonzero((p < 0) & known)
        if not len(nodes):
            return completed(p, task.places)
        places = vacancies(p, task.places)
        nodes = _hint(colony, guide, growth, nodes, places)
        yield 2e-4 + len(nodes) * (4e-6 + 4e-9 * min(len(places), _COMPARED))


def _settled(p: Array, holder: Array, old: Array) -> Array:
    """Give each unmatched node its old place, or else the old place of its holder, and so on."""
    places = old[p < 0]
    while (taken := holder[places] >= 0).any():
        places[taken] = old[holder[places[taken]]]
    p[p < 0] = places
    return p


def _new_growth(colony: MatchColony, guide: Guide, partial: Array, style: Style) -> Growth:
    size, places = colony.task.size, colony.task.places
    holder = np.full(places, -1, np.int32)
    holder[partial[partial >= 0]] = np.flatnonzero(partial >= 0)
    return Growth(
        p=partial.copy(),
        holder=holder,
        hints=np.full(size, -1, np.int32),
        hint_leads=np.zeros(size),
        signatures_a=guide.signatures_a,
        signatures_b=guide.signatures_b,
        mirror=guide.mirror,
        mass_a=guide.masses_a @ (partial >= 0),
        mass_b=guide.masses_b @ (holder >= 0),
        rated_at=np.zeros(size),
        wanted=np.zeros(size, np.int32),
        confidence=np.zeros(size),
        heap=np.zeros(size, np.int32),
        place=np.full(size, -1, np.int32),
        marks=np.zeros(places),
        candidates=np.zeros(places, np.int32),
        listed=np.zeros(places, bool),
        counters=np.zeros(2, np.int64),
        rng_state=colony.rng.integers(2**63, size=1, dtype=np.uint64),
        trust=float(style.trust),
        noise=float(style.noise),
        rival=float(style.rival),
    )


def _hint(colony: MatchColony, guide: Guide, growth: Growth, nodes: Array, places: Array) -> Array:
    """Point the best-connected of some nodes to the places most like them, and return those."""
    nodes, places = (
        some[np.argsort(-np.diff(graph.starts)[some], kind="stable")[:most]]
        for some, graph, most in ((nodes, guide.a, _HINTED), (places, guide.b, _COMPARED))
    )
    one, other = guide.signatures_a[nodes], guide.signatures_b[places]
    merits = (2 * growth.trust * one) @ other.T
    merits -= growth.trust * np.square(other).sum(axis=1)
    if len(guide.similarity.ends):
        merits += 4 * guide.similarities[nodes][:, places].toarray()
    best, rows = merits.argmax(axis=1), np.arange(len(nodes))
    tops = merits[rows, best]
    merits[rows, best] = -1e30
    leads = tops - merits.max(axis=1) + growth.noise * colony.rng.random(len(nodes))
    # Twins all want the same place, so those that come second take the best that is left.
    taken = np.zeros(len(places), np.float32)
    for row in np.argsort(-leads, kind="stable"):
        if taken[best[row]]:
            best[row], leads[row] = (merits[row] + taken).argmax(), 0
        taken[best[row]] = -np.inf
    growth.hints[nodes], growth.hint_leads[nodes] = places[best], leads
    return nodes
