"""Making a partial match whole, and free of forbidden pairs. No edge is looked at."""

import numpy as np
from scipy.sparse import csr_array

from qaptain.core.arrays import Array


class Crowded(Exception):
    """The nodes in its argument have fewer places between them than they number."""


def vacancies(p: Array, size: int) -> Array:
    """Return the nodes of the larger graph that a match leaves free."""
    return np.flatnonzero(np.bincount(p[p >= 0], minlength=size) == 0)


def completed(p: Array, size: int) -> Array:
    """Give each unmatched node some free node."""
    whole = p.copy()
    whole[p < 0] = vacancies(p, size)[: (p < 0).sum()]
    return whole


def repaired(p: Array, bans: csr_array, anchor: Array) -> Array:
    """Move each node off a forbidden place, by the shortest chain of moves that spares anchors."""
    if not bans.nnz:
        return p
    p, holder = p.copy(), np.full(bans.shape[1], -1)
    broken = bans[np.arange(len(p)), p]
    holder[p[~broken]], p[broken] = np.flatnonzero(~broken), -1
    open_places = np.ones(len(holder), bool)
    open_places[anchor[anchor >= 0]] = False
    for node in np.flatnonzero(broken).tolist():
        place, takers = _chain(node, holder, bans, open_places.copy())
        while place >= 0:
            taker = holder[place] = takers[place]
            place, p[taker] = p[taker], place
    return p


def _chain(node: int, holder: Array, bans: csr_array, unseen: Array) -> tuple[int, Array]:
    """Search breadth first. Return a vacant place, and the node that would take each place."""
    queue, takers = [node], np.empty(len(holder), int)
    for mover in queue:
        allowed = unseen.copy()
        allowed[bans.indices[bans.indptr[mover] : bans.indptr[mover + 1]]] = False
        takers[allowed], unseen[allowed] = mover, False
        if (vacant := allowed & (holder < 0)).any():
            return int(vacant.argmax()), takers
        queue += holder[allowed].tolist()
    raise Crowded(queue)
