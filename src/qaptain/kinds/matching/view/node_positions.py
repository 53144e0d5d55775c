"""Where to draw the nodes of a graph."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from qaptain.core.arrays import Array
from qaptain.core.embedding import embedded

_STEPS = 150


def node_positions(links: csr_array) -> Array:
    """Place nodes in the unit square, about as far apart as their paths are long.

    This is stress majorisation (Gansner, Koren and North, 2004).
    """
    n = links.shape[0]
    paths = shortest_path(links, directed=False, unweighted=True)
    paths[np.isinf(paths)] = 0.7 * paths[np.isfinite(paths)].max() + 1  # between components
    weights = np.divide(1, paths**2, out=np.zeros((n, n)), where=paths > 0)
    points = embedded(paths)
    points = points / (np.ptp(points) or 1) * paths.max()
    points += 0.1 * np.random.default_rng(0).normal(size=(n, 2))
    for _ in range(_STEPS * (n > 1)):
        pushes = weights * paths / np.maximum(cdist(points, points), 1e-9)
        wanted = weights @ points + pushes.sum(axis=1)[:, None] * points - pushes @ points
        points = 0.2 * points + 0.8 * wanted / weights.sum(axis=1)[:, None]
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return 0.5 + points / (np.ptp(points) or 1)
