"""A first guess at matching a graph with a noisy copy, from the two sets of eigenvectors."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.task.normal_form import Task

_SIZES = range(100, 3001)  # the search finds a smaller match itself; a larger takes too long
_BANDWIDTH = 0.2


def _standardised(matrix: Array) -> Array:
    """Return a symmetric matrix whose spectrum, if it is noise, spans -2 to 2."""
    values = np.add(matrix, matrix.T, dtype=float)
    np.fill_diagonal(values, values.mean())
    values -= values.mean()
    return (values / (values.std() * len(values) ** 0.5 or 1)).astype(np.float32)


def is_worth_aligning(task: Task, seconds: float) -> bool:
    """Tell whether the matrices hold like values, and aligning takes a small part of the time."""
    n = task.size
    if n not in _SIZES or 5e-6 * n**2 + 3e-9 * n**3 > seconds:
        return False
    weight, distance = (_standardised(matrix[:500, :500]).ravel() for matrix in task.terms()[0])
    return bool(np.sort(weight) @ np.sort(-distance) > 0.85 * min(n, 500))


def spectral_similarity(task: Task) -> Array:
    """Score each facility against each location by eigenvectors of nearly equal eigenvalue."""
    weight, distance = task.terms()[0]
    values, left = np.linalg.eigh(_standardised(weight))
    others, right = np.linalg.eigh(-_standardised(distance))
    closeness = 1 / (np.square(values[:, None] - others) + _BANDWIDTH**2)
    # Each vector's sum carries its sign, which is otherwise arbitrary.
    return (left * left.sum(axis=0)) @ closeness @ (right * right.sum(axis=0)).T
