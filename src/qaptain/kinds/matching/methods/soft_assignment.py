"""Matching some nodes all at once, by beliefs that sharpen (after Gold and Rangarajan, 1996)."""

from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from qaptain.core.arrays import Array
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.growth import Steps
from qaptain.kinds.matching.methods.guide import Guide

MOST_PAIRS = 12_000_000
_STEPS, _SINKHORN_STEPS = 30, 10
_SHARPNESS = 2.0, 6.0
_TRUST = 4  # in the signatures


def soft_assigned(
    colony: MatchColony, guide: Guide, partial: Array, places: Array, noise: float
) -> Steps:
    """Put the nodes that have -1 on some of these free places."""
    nodes, held = np.flatnonzero(partial < 0), np.flatnonzero(partial >= 0)
    base = guide.similarities[nodes][:, places].toarray().astype(np.float32)
    base += guide.a.loops[nodes] @ guide.b.loops[places].T
    terms = []
    for a, b in zip(guide.channels_a, guide.channels_b, strict=True):
        a, b = a[nodes], b[places]
        base += (a[:, held] @ b[:, partial[held]].T).toarray()
        terms.append((a[:, nodes], b[:, places]))
    one, other = guide.signatures_a[nodes], guide.signatures_b[places]
    prior = _TRUST * (2 * one @ other.T - np.square(other).sum(axis=1))
    prior += noise * colony.rng.random(prior.shape, np.float32)
    edges = sum(a.nnz + b.nnz for a, b in terms)
    seconds = 3e-4 + 3e-8 * base.size * len(terms) + 2e-10 * len(places) * edges
    # In a sparse graph, a little belief in a neighbour's match is already much evidence.
    boost = float(np.clip(20 * base.size * len(terms) / (1 + edges), 0.1, 1000))
    terms = [(_fastest(a), _fastest(b)) for a, b in terms]
    prices = np.zeros(len(places), np.float32)
    merits = prior + _SHARPNESS[0] * base
    beliefs = _balanced(merits, prices)
    for sharpness in np.geomspace(*_SHARPNESS, _STEPS).tolist():
        yield seconds
        merits = prior + sharpness * base
        for a, b in terms:
            merits += sharpness * (a @ _evidence((b @ beliefs.T).T, boost))
        beliefs += 0.5 * (_balanced(merits, prices) - beliefs)
    yield seconds
    p = partial.copy()
    p[nodes] = places[linear_sum_assignment(merits, maximize=True)[1]]
    return p


def _fastest(matrix: Any) -> Any:
    return matrix.toarray() if 12 * matrix.nnz > matrix.shape[0] ** 2 else matrix


def _evidence(expected: Array, boost: float) -> Array:
    """Turn the weight that an edge is expected to meet into a log-likelihood, with 1 giving 1."""
    evidence = np.abs(expected, order="C")
    evidence *= boost
    np.log1p(evidence, out=evidence)
    evidence /= np.float32(np.log1p(boost))
    return np.copysign(evidence, expected, out=evidence) if expected.min() < 0 else evidence


def _balanced(merits: Array, prices: Array) -> Array:
    """Return beliefs whose rows sum to 1, and whose columns sum to no more (Sinkhorn).

    The columns' prices go on from call to call, and are added to the merits.
    """
    merits += prices
    merits -= merits.max(axis=1, keepdims=True)
    beliefs = np.exp(np.maximum(merits, -30))
    scales = np.ones(len(prices), np.float32)
    most = 1e6 if len(merits) == len(prices) else np.exp(np.minimum(-prices, 14))
    for _ in range(_SINKHORN_STEPS):
        scales = np.clip(1 / ((1 / (beliefs @ scales)) @ beliefs), 1e-6, most)
    prices += np.log(scales)
    beliefs *= scales
    beliefs /= beliefs.sum(axis=1, keepdims=True)
    return beliefs
