"""The subspace in which all assignment matrices lie (facial reduction).

A matrix has a row for each facility, and one more for all the empty locations together.
Flattened, it is a multiple of the mean of all such matrices, plus one whose rows and columns
sum to 0. The basis of the latter is a Kronecker product, so it is applied one side at a time.
"""

import numpy as np
from scipy.linalg import helmert

from qaptain.core.arrays import Array


class Face:
    """An orthonormal basis U, of ``order`` rows."""

    def __init__(self, facilities: int, locations: int) -> None:
        self.rows, self.columns = facilities + (locations > facilities), locations
        self.order = self.rows * locations
        self.supplies = np.r_[np.ones(facilities, int), locations - facilities][: self.rows]
        mean = np.repeat(self.supplies, locations)
        self._mean = mean / np.linalg.norm(mean)
        self._down, self._across = helmert(self.rows), helmert(locations)

    def restricted(self, matrix: Array) -> Array:
        """Return U' M U, for a symmetric M."""
        return self._coordinates(np.ascontiguousarray(self._coordinates(matrix).T))

    def projected(self, matrix: Array) -> Array:
        """Return U U' M U U', for a symmetric M."""
        return self.lifted(np.ascontiguousarray(self.lifted(self.restricted(matrix)).T))

    def lifted(self, coordinates: Array) -> Array:
        """Return the vector that each row stands for."""
        down, across, mean = self._parts(coordinates)
        blocks = down.T @ coordinates[:, 1:].reshape(len(coordinates), len(down), len(across))
        vectors = (blocks.reshape(-1, len(across)) @ across).reshape(len(coordinates), -1)
        vectors += coordinates[:, :1] * mean
        return vectors

    def _coordinates(self, vectors: Array) -> Array:
        down, across, mean = self._parts(vectors)
        blocks = (vectors.reshape(-1, self.columns) @ across.T).reshape(len(vectors), self.rows, -1)
        return np.hstack([(vectors @ mean)[:, None], (down @ blocks).reshape(len(vectors), -1)])

    def _parts(self, like: Array) -> list[Array]:
        return [part.astype(like.dtype) for part in (self._down, self._across, self._mean)]
