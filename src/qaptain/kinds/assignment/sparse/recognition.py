"""Finding the geometry behind a matrix of distances."""

import numpy as np

from qaptain.core.arrays import Array, slices

_MOST_LEVELS, _LANDMARKS, _MOST_AXES = 8, 60, 8


def levels_of(matrix: Array) -> tuple[Array, Array] | None:
    """If a matrix is a hierarchy, return each location's part at each level, and their lengths."""
    lengths = np.unique(matrix[:: len(matrix) // 16 + 1])[::-1]
    if not 1 < len(lengths) <= _MOST_LEVELS + 1:
        return None
    leaders = np.empty((len(matrix), len(lengths) - 1), np.int64)
    for part in slices(len(matrix), 64):
        for level, length in enumerate(lengths[:-1]):
            leaders[part, level] = (matrix[part] < length).argmax(axis=1)
    narrow = leaders.T.astype(np.int16)
    for part in slices(len(matrix), 64):
        shared = sum((leader[part, None] == leader).view(np.uint8) for leader in narrow)
        if not np.array_equal(lengths.take(shared), matrix[part]):
            return None
    parts = [
        np.unique(leaders[:, : k + 1], axis=0, return_inverse=True)[1] for k in range(len(narrow))
    ]
    return np.column_stack(parts), lengths[:-1]


def sketch_of(matrix: Array) -> Array:
    """Return points whose straight distances are roughly the matrix's: landmark scaling."""
    landmarks, away = [0], matrix[0].astype(float)
    for _ in range(_LANDMARKS):
        landmarks.append(int(away.argmax()))
        away = np.minimum(away, matrix[landmarks[-1]])
    squares = np.square(matrix[landmarks].astype(float))
    squares -= squares[:, landmarks].mean(axis=1, keepdims=True)
    squares -= squares.mean(axis=0)
    values, vectors = np.linalg.eigh(-squares[:, landmarks] / 2)
    kept = np.flatnonzero(values > max(0.15 * values[-1], 0))[::-1][:_MOST_AXES]
    points = -squares.T @ (vectors[:, kept] / np.sqrt(values[kept])) / 2
    return np.asarray(points if len(kept) else np.arange(len(matrix))[:, None])
