"""Improving a whole match on the true weights: by swaps, assignment, and the best of two."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from qaptain.core.arrays import Array
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.kernels.swaps import Walk, anneal
from qaptain.kinds.matching.methods.growth import Steps
from qaptain.kinds.matching.task import MatchTask

_WORK, _WORK_SECONDS = 2 * 10**6, 4e-9
_STAGES = 12


def annealed(
    colony: MatchColony, p: Array, nodes: Array, heats: tuple[float, float], sweeps: float
) -> Steps:
    """Cool a match, by swaps that begin with these nodes, about so many for each edge of theirs."""
    task = colony.task
    movable = np.r_[task.anchor < 0, True]
    nodes = nodes[movable[nodes]]
    spread = np.zeros((task.size + 1, task.a.weights.shape[1]))
    walk = Walk(p.copy(), task.holders(p), movable, nodes, spread, colony.run.rng_state)
    work = sweeps * (30 + 2 * np.diff(task.a.starts)[nodes]).sum()
    stages = max(_STAGES, int(work / _WORK)) if len(nodes) else 0
    for heat in np.geomspace(*heats, stages).tolist():
        colony.run.moves[0] += anneal(
            task.a, task.b, task.similarity, walk, heat, int(work / stages)
        )
        yield 3e-5 + work / stages * _WORK_SECONDS
    return walk.p


def reassigned(task: MatchTask, p: Array, nodes: Array, places: Array) -> Steps:
    """Put nodes that share no edge on the best of some places, by linear assignment."""
    similarity = task.similarity
    table = similarity.weights.ravel(), similarity.ends, similarity.starts
    gains = csr_array(table, (task.size, task.places))[nodes][:, places].toarray()
    gains += task.a.loops[nodes] @ task.b.loops[places].T
    for ours, theirs in zip(task.a.weights.T, task.b.weights.T, strict=True):
        a = csr_array((ours, p[task.a.ends], task.a.starts), (task.size, task.places))
        b = csr_array((theirs, task.b.ends, task.b.starts), (task.places,) * 2)
        gains += (a[nodes] @ b[places].T).toarray()
    yield 1e-3 + 1e-8 * task.edges + 5e-8 * gains.size
    found = p.copy()
    found[nodes] = places[linear_sum_assignment(gains, maximize=True)[1]]
    return found


def fused(task: MatchTask, p: Array, q: Array) -> Array:
    """Split what two matches differ in into parts that share nothing, and take the better of each.

    This is partition crossover (Tinos, Whitley and Chicano, 2015). A tie goes to ``q``.
    """
    differs = p != q
    (edges_p, nodes_p), (edges_q, nodes_q) = task.gains(p), task.gains(q)
    tails, heads = task.tails, task.a.ends
    holder = task.holders(p)
    displacing = np.flatnonzero(differs & (holder[q] < task.size))
    tied = differs[tails] & differs[heads] & ((edges_p != 0) | (edges_q != 0))
    links = np.r_[displacing, tails[tied]], np.r_[holder[q[displacing]], heads[tied]]
    parts = connected_components(
        coo_array((np.ones(len(links[0])), links), (task.size,) * 2), False
    )[1]
    # An edge's gain is usually split between its ends. If one end stays, the other gets all of it.
    outward = np.flatnonzero(differs[tails] & ~differs[heads])
    change = (
        nodes_q - nodes_p + np.bincount(tails[outward], (edges_q - edges_p)[outward] / 2, task.size)
    )
    return np.where(np.bincount(parts, change)[parts] >= 0, q, p)
