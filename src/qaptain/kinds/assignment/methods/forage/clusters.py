"""Finding clusters of facilities or of locations, such as teams and rooms."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array

# Clusters are clear if the gaps between them are this many times the gaps within them.
_CLEAR_GAP = 1.2
_FEWEST = 8


def _linkage(matrix: Array) -> Array:
    """Merge items, the most alike first. They are alike if their rows are."""
    from scipy.cluster.hierarchy import linkage  # slow to import, and seldom needed

    rows = matrix - matrix.mean(axis=0)
    rows /= np.abs(rows).max() or 1
    products = rows @ rows.T
    squares = products.diagonal()[:, None] + products.diagonal() - 2 * products
    return np.asarray(linkage(np.sqrt(squares[np.triu_indices(len(rows), 1)].clip(0)), "average"))


def _gaps(tree: Array) -> Array:
    """Measure how clearly the items fall into k clusters, for each k."""
    heights = tree[::-1, 2] + 1e-3 * tree[-1, 2] + 1e-12
    return np.r_[1, 1, heights[:-1] / heights[1:]]


def _cut(tree: Array, count: int) -> Array:
    from scipy.cluster.hierarchy import fcluster

    return np.asarray(fcluster(tree, count, "maxclust") - 1)


def paired_clusters(weight: Array, distance: Array) -> tuple[Array, Array] | None:
    """Label the facilities and the locations, so that cluster k of each has the same size.

    Take the finest level at which one side has clear clusters, and the other much the same.
    """
    n, trees = len(weight), [_linkage(weight), _linkage(distance)]
    clear = np.flatnonzero(np.maximum(*map(_gaps, trees))[: n // 2 + 1] > _CLEAR_GAP)
    for count in clear[clear >= _FEWEST][::-1]:
        groups, rooms = (_by_size(_cut(tree, count)) for tree in trees)
        if groups.max() == rooms.max():
            if np.abs(np.bincount(groups) - np.bincount(rooms)).sum() <= n // 8:
                return _resized(weight, groups, np.sort(rooms)), rooms
    return None


def _by_size(labels: Array) -> Array:
    return np.argsort(np.argsort(np.bincount(labels), kind="stable"))[labels]


def _resized(matrix: Array, labels: Array, places: Array) -> Array:
    """Move items between clusters until the sizes are those of ``places``, by their likeness."""
    if np.array_equal(np.sort(labels), places):
        return labels
    from scipy.optimize import linear_sum_assignment

    members: Any = np.eye(labels.max() + 1)[labels] / np.bincount(labels)
    likeness = matrix @ (members.T @ matrix).T
    return np.asarray(places[linear_sum_assignment(likeness[:, places], maximize=True)[1]])
