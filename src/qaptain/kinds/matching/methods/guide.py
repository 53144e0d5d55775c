"""What steers the search for a first match: evened weights, and a signature of each node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from qaptain.core.arrays import Array
from qaptain.kinds.matching.kernels.structures import Adjacency
from qaptain.kinds.matching.task import MatchTask, usual_size

_BINS, _WAVES, _KEPT = 12, 48, 40
_MOST_WEDGES = 1e7  # triangles are counted if that takes no more steps


class Guide(NamedTuple):
    """Both graphs, with weights that are about 1 in size, so that no edge drowns the others."""

    a: Adjacency
    b: Adjacency
    similarity: Adjacency
    signatures_a: Array
    signatures_b: Array
    channels_a: list[csr_array]
    channels_b: list[csr_array]
    masses_a: csr_array  # each edge's squared weight
    masses_b: csr_array
    similarities: csr_array
    unit: float  # what a typical edge gains on the true weights
    mirror: Array  # the channel that has a channel's weight at the edge's other end


def guide_for(task: MatchTask) -> Guide:
    """Even the weights out, and describe each node by its surroundings."""
    sizes = [_typical(np.abs(side.weights).max(axis=1)) for side in (task.a, task.b)]
    a, b = _evened(task.a, sizes[0]), _evened(task.b, sizes[1])
    has_edges = len(a.ends) and len(b.ends)
    unit = sizes[0] * sizes[1] if has_edges else _typical(np.abs(task.similarity.weights))
    unit = max(unit, 1e-300)
    similarity = task.similarity._replace(weights=_in_units(task.similarity.weights, unit))
    table = similarity.weights.ravel(), similarity.ends, similarity.starts
    similarities = csr_array(table, (task.size, task.places))
    channels, masses = (_channels(a), _channels(b)), (_masses(a), _masses(b))
    signatures = _signatures(channels, masses)
    return Guide(a, b, similarity, *signatures, *channels, *masses, similarities, unit, task.mirror)


def widened(guide: Guide) -> Guide:
    """Join all nodes that are up to two steps apart, for percolation to look that far ahead."""
    (a, masses_a), (b, masses_b) = _wide(guide.a, guide.masses_a), _wide(guide.b, guide.masses_b)
    return guide._replace(a=a, b=b, masses_a=masses_a, masses_b=masses_b, mirror=np.array([0]))


def _wide(graph: Adjacency, masses: csr_array) -> tuple[Adjacency, csr_array]:
    links = masses.sign()
    links = (links + links @ links).sign()
    links = (links - diags_array(links.diagonal())).sorted_indices()
    starts, ends = links.indptr.astype(np.int64), links.indices.astype(np.int32)
    return graph._replace(starts=starts, ends=ends, weights=np.ones((len(ends), 1))), links


def _in_units(similarities: Array, unit: float) -> Array:
    """Measure similarities in edges, or in a larger unit where float32 could not hold that."""
    unit = max(unit, usual_size(similarities) / 1e33)
    return similarities.clip(-1e37 * unit, 1e37 * unit) / unit


def _channels(graph: Adjacency) -> list[csr_array]:
    n = len(graph.starts) - 1
    return [
        csr_array((x.astype(np.float32), graph.ends, graph.starts), (n, n)) for x in graph.weights.T
    ]


def _masses(graph: Adjacency) -> csr_array:
    n = len(graph.starts) - 1
    return csr_array((np.square(graph.weights).sum(axis=1), graph.ends, graph.starts), (n, n))


def _typical(sizes: Array) -> float:
    return float(np.sqrt(sizes).mean() ** 2) if sizes.any() else 1.0


def _evened(graph: Adjacency, typical: float) -> Adjacency:
    weights, loops = (
        np.sign(x) * np.sqrt(np.abs(x) / typical) for x in (graph.weights, graph.loops)
    )
    return graph._replace(weights=weights, loops=loops.clip(-3, 3))


def _signatures(
    sides: Sequence[list[csr_array]], masses: Sequence[csr_array]
) -> tuple[Array, Array]:
    """Return vectors that lie about 1 apart for unrelated nodes, and closer for true partners.

    They hold a node's own degrees, a smooth histogram of its neighbours' degrees, and the sum of
    random waves over those histograms, which reaches a step further.
    """
    rng, own = np.random.default_rng(0), [_degrees(side) for side in sides]
    if max(np.square(np.diff(x.indptr), dtype=float).sum() for x in masses) < _MOST_WEDGES:
        triangles = [_triangles(x) for x in masses]
        if min(x.mean() for x in triangles) > 2:  # a rare triangle is mostly noise
            own = [np.c_[x, np.log1p(np.cbrt(y))] for x, y in zip(own, triangles, strict=True)]
    own, levels = _standard(own), [_ranks(x.sum(axis=1)) for x in masses]
    centres = np.linspace(0, 1, _BINS)
    bumps = [np.exp(-np.square((x[:, None] - centres) * 5), dtype=np.float32) for x in levels]
    near = _standard([_summed(side, x) for side, x in zip(sides, bumps, strict=True)])
    both = [np.c_[0.5 * x, y] for x, y in zip(own, near, strict=True)]
    directions = 1.5 * rng.normal(size=(both[0].shape[1], _WAVES)).astype(np.float32)
    phases = rng.uniform(0, 2 * np.pi, _WAVES).astype(np.float32)
    waves = [np.cos(x @ directions + phases) for x in both]
    far = _standard([_summed(side, x) for side, x in zip(sides, waves, strict=True)])
    whole = [np.c_[0.6 * x, 0.5 * y, 0.6 * z] for x, y, z in zip(own, near, far, strict=True)]
    axes = np.linalg.eigh(sum(x.T @ x for x in whole))[1][:, -_KEPT:]
    return whole[0] @ axes, whole[1] @ axes


def _degrees(channels: list[csr_array]) -> Array:
    norms = [np.sqrt(x.power(2).sum(axis=1)) for x in channels]
    columns = np.transpose(norms + [np.cbrt(x.sum(axis=1)) for x in channels])
    return np.log1p(np.abs(columns)) * np.sign(columns)


def _triangles(masses: csr_array) -> Array:
    links = masses.sign().astype(np.float32)
    return np.asarray((links @ links).multiply(links).sum(axis=1))


def _ranks(values: Array) -> Array:
    """Return the share of the values that are below each, with half of its equals."""
    _, which, counts = np.unique(values.round(6), return_inverse=True, return_counts=True)
    return ((np.cumsum(counts) - counts / 2) / len(values))[which]


def _summed(channels: list[csr_array], features: Array) -> Array:
    """Add up the features of each node's neighbours, less the mean features of all nodes."""
    parts = []
    for channel in channels[:4]:
        load = abs(channel).sum(axis=0)
        usual = load @ features / max(load.sum(), 1e-9)
        parts.append(channel @ (features - usual) / np.sqrt(1 + load)[:, None])
    return np.hstack(parts)


def _standard(pair: list[Array]) -> list[Array]:
    """Centre each graph's vectors, and scale them so that two lie about 1 apart."""
    centred = [x - x.mean(axis=0) for x in pair]
    return [
        (x / np.sqrt(2 * np.square(x).sum(axis=1).mean() + 1e-6)).astype(np.float32)
        for x in centred
    ]
