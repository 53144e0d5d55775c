"""Coordinates from eigenvectors: of a graph's Laplacian, or of a table of distances."""

import math

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from qaptain.core.arrays import Array

_LARGEST_DENSE = 400
_SHIFT = 1e-10  # makes the Laplacian invertible, where the largest degree is 1
_SPARE, _STEPS = 6, 8  # of the subspace iteration


def laplacian_embedding(graph: csr_array, count: int) -> Array:
    """Return the lowest eigenvectors of the Laplacian after the constant one, one a column.

    The graph is symmetric, with no negative weight. The columns have length 1 and sum to 0, and
    those that a tiny graph lacks are 0. If the graph is in c pieces, the first c - 1 columns are
    constant on each piece. The same graph always gives the same columns.

    Past 400 nodes they are approximate, the last ones most, and come from a sparse factorisation.
    That is fast for meshes and road networks, but as slow as a dense one for a random graph.
    """
    n = graph.shape[0]
    vectors, found = np.zeros((n, count)), min(count, n - 1)
    if found < 1:
        return vectors
    links = graph.astype(float)
    links = links - diags_array(links.diagonal())
    degrees = links.sum(axis=1)
    laplacian = (diags_array(degrees) - links) / (degrees.max() or 1.0)
    if n <= max(_LARGEST_DENSE, 4 * count):
        # No eigenvalue is above 2, so adding 3 / n everywhere puts the constant vector last.
        vectors[:, :found] = eigh(laplacian.toarray() + 3 / n, subset_by_index=(0, found - 1))[1]
    else:
        vectors[:] = _iterated(laplacian, count)
    peaks = vectors[np.abs(vectors).argmax(axis=0), np.arange(count)]
    return vectors * np.sign(peaks)


def _iterated(laplacian: csr_array, count: int) -> Array:
    """Use inverse iteration on a block, which unlike Lanczos finds all of a repeated eigenvalue."""
    n = laplacian.shape[0]
    shifted = (laplacian + _SHIFT * eye_array(n)).tocsc()
    factors = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    block = np.random.default_rng(0).normal(size=(n, count + _SPARE))
    for _ in range(_STEPS):
        block = factors.solve(block - block.mean(axis=0))
        block = np.linalg.qr(block - block.mean(axis=0))[0]
    return block @ np.linalg.eigh(block.T @ (laplacian @ block))[1][:, :count]


def embedded(distance: Array) -> Array:
    """Place points so that they keep the distances roughly: classical scaling, from landmarks."""
    from scipy.spatial.distance import cdist

    n = len(distance)
    if n < 3:
        return np.c_[np.arange(n), np.zeros(n)]
    marks = np.unique(np.linspace(0, n - 1, min(n, 250)).astype(int))
    near = distance[:, marks].astype(float) + distance[marks].T
    near[marks, np.arange(len(marks))] = 0
    near = (near - near.min()) / (np.ptp(near) or 1)
    squares = near**2 - (near[marks] ** 2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-squares[marks] / 2)
    points = -squares @ vectors[:, :-3:-1] / np.sqrt(np.maximum(values[:-3:-1], 1e-9))

    def turned(angle: float) -> Array:
        return points @ [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]

    def fit(angle: float) -> float:
        walks = cdist(turned(angle)[marks], turned(angle)[marks], "cityblock").ravel()
        return float(walks @ near[marks].ravel() / (np.linalg.norm(walks) or 1))

    # Corridors meet at right angles, so turn the picture until its Manhattan distances fit best.
    return turned(max(np.radians(np.arange(-45, 45, 3)), key=fit))
