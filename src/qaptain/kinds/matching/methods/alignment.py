"""Laying one connected graph over another, by turning its Laplacian embedding.

The eigenvectors of two like graphs differ by an orthogonal map, which mixes those whose eigenvalues
are close. It is found by iterated closest points, first on the smoothest eigenvectors and then on
more and more of them (after ZoomOut: Melzi and others, 2019).
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from qaptain.core.arrays import Array
from qaptain.core.embedding import laplacian_embedding

_VECTORS = 16
_STARTS = 20
# Two eigenvectors mix if the logarithms of their eigenvalues are about this close.
_LIKELY_GAP, _POSSIBLE_GAP = 0.15, 0.45


class Spectrum(NamedTuple):
    """A row of coordinates for each node, and an eigenvalue for each column."""

    points: Array
    values: Array


def spectrum_of(links: csr_array) -> Spectrum:
    """Embed a connected graph."""
    vectors = laplacian_embedding(links, _VECTORS)
    values = links.sum(axis=1) @ np.square(vectors) - (vectors * (links @ vectors)).sum(axis=0)
    return Spectrum((vectors * np.sqrt(len(vectors))).astype(np.float32), values)


def overlaid(
    rng: np.random.Generator, one: Spectrum, other: Spectrum
) -> Generator[float, None, Array]:
    """Return for each node of one graph the nearest of the other, under the best of some turns."""
    gaps = np.square(np.log(one.values[:, None] / other.values)) / 2
    ours, theirs = rng.permutation(one.points)[:150], rng.permutation(other.points)[:800]
    likely, possible = np.exp(-gaps / _LIKELY_GAP**2), np.exp(-gaps / _POSSIBLE_GAP**2)
    fits = []
    # In a graph that is nearly symmetric, the turn that fits best may not be the true one.
    slack = max(rng.uniform(-1, 1), 0)
    for first in rng.integers(2, 5, _STARTS).tolist():
        turn = _orthogonal(rng.normal(size=gaps.shape) * likely)
        for count in *[first] * 5, *range(first + 1, first + 5), 10, 12, 14, _VECTORS, _VECTORS:
            nearest, misfit = _nearest(ours @ turn[:, :count], theirs[:, :count])
            turn = _orthogonal(ours.T @ theirs[nearest] * possible)
        fits.append((misfit * (1 + slack * rng.random()), turn))
        yield 3e-3
    turn, tree = min(fits, key=lambda fit: fit[0])[1], KDTree(other.points)
    for ours in *(rng.permutation(one.points)[:1000] for _ in range(6)), one.points:
        nearest = tree.query(ours @ turn, eps=0.5)[1]
        turn = _orthogonal(ours.T @ other.points[nearest])
        yield 3e-4 + 6e-6 * len(ours)
    return nearest


def _orthogonal(matrix: Array) -> Array:
    left, _, right = np.linalg.svd(matrix)
    return (left @ right).astype(np.float32)


def _nearest(ours: Array, theirs: Array) -> tuple[Array, float]:
    """Return the nearest of their points to each of ours, and the mean distance."""
    nearest = (ours @ theirs.T - np.square(theirs).sum(axis=1) / 2).argmax(axis=1)
    return nearest, float(np.linalg.norm(ours - theirs[nearest], axis=1).mean())
