"""Finding the geometry behind a matrix."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from qaptain import distances
from qaptain.kinds.assignment.sparse.kernels import geometry
from qaptain.kinds.assignment.sparse.recognition import recognised, sketched


def measured(space):
    away = np.empty((len(space.points),) * 2)
    for k, row in enumerate(away):
        geometry.measure_from(space, k, row)
    return away


def cylinder():
    rings, heights = np.divmod(np.arange(35), 5)
    return distances.torus(7)[rings[:, None], rings] + 3 * abs(heights[:, None] - heights)


@pytest.mark.parametrize(
    "rule",
    [
        distances.grid(30),
        distances.grid(5, 7),
        distances.grid(2, 2, 2, 3),
        distances.torus(9),
        distances.torus(4, 5, 6),
        distances.torus(3, 6),
        distances.hierarchy([3, 4, 2], [50, 7.5, 1]),
        distances.points(np.argwhere(np.ones((4, 6))) * [0.1, 0.35]),
        cylinder(),
    ],
)
def test_a_shuffled_matrix_is_recognised_unless_one_distance_is_off(rule):
    order = np.random.default_rng(0).permutation(len(rule))
    matrix = np.asarray(rule, float)[np.ix_(order, order)]
    assert np.allclose(measured(recognised(matrix)), matrix)
    matrix[-1, -2] = matrix[-2, -1] = 1000
    assert recognised(matrix) is None


@pytest.mark.parametrize(
    ("metric", "kind"), [("euclidean", geometry.EUCLIDEAN), ("cityblock", geometry.MANHATTAN)]
)
@pytest.mark.parametrize("axes", [2, 3])
def test_scattered_points_are_sketched_in_their_own_metric(metric, kind, axes):
    points = np.random.default_rng(1).random((300, axes))
    matrix = cdist(points, points, metric)
    sketch = sketched(matrix)
    assert (sketch.metric, sketch.points.shape[1]) == (kind, axes)
    assert np.corrcoef(measured(sketch).ravel(), matrix.ravel())[0, 1] > 0.99
