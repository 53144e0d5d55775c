"""Finding facilities, or locations, that can trade places without changing any cost."""

from collections.abc import Sequence

import numpy as np

from qaptain.core.arrays import Array

_LARGEST = 1500


def equivalence_classes(matrices: Sequence[Array], rows: Sequence[Array], known: Array) -> Array:
    """Label items that are alike in square ``matrices`` and have equal ``rows``.

    ``known`` labels items that are alike by construction, each by its first member.
    It is all that a very large task gets.
    """
    n = len(known)
    if n > _LARGEST:
        return known
    # A random projection of each row finds the candidates, and each is then checked.
    probe = np.random.default_rng(0).uniform(1, 2, n)
    close = np.ones((n, n), bool)
    for matrix in matrices:
        without = (matrix @ probe)[:, None] - matrix * probe
        close &= np.abs(without - without.T) <= 1e-9 * np.abs(without).max()
    labels = np.arange(n)
    for i in np.flatnonzero(close.sum(axis=1) > 1):
        if labels[i] != i:
            continue
        others = np.flatnonzero(close[i] & (labels == np.arange(n)) & (labels > i))
        for table in rows:
            others = others[(table[others] == table[i]).all(axis=1)]
        for matrix in matrices:
            differs = matrix[others] != matrix[i]
            differs[np.arange(len(others)), others] = False
            differs[:, i] = matrix[others, i] != matrix[i, others]
            others = others[~differs.any(axis=1)]
        labels[others] = i
    return labels
