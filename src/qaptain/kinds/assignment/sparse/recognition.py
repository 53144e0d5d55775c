"""Finding the geometry behind a matrix of distances, whatever the order of its locations."""

import numpy as np

from qaptain.core.arrays import Array, slices
from qaptain.kinds.assignment.sparse.kernels import geometry
from qaptain.kinds.assignment.sparse.kernels.geometry import Space, new_space

_MOST_LEVELS, _MOST_AXES = 8, 16
_LANDMARKS, _SKETCHED_AXES, _TURNS = 48, 4, 8


def recognised(matrix: Array) -> Space | None:
    """Return the hierarchy, grid or torus that has exactly these distances, if there is one."""
    for guess in _hierarchy, _lattice:
        if (space := guess(matrix)) is not None and geometry.has_distances(space, matrix):
            return space
    return None


def _hierarchy(matrix: Array) -> Space | None:
    lengths = np.unique(matrix[:: len(matrix) // 16 + 1])[:0:-1]
    if not 1 <= len(lengths) <= _MOST_LEVELS:
        return None
    leaders = np.empty((len(matrix), len(lengths)), np.int64)  # the first location of each part
    for rows in slices(len(matrix), 16):
        for level, length in enumerate(lengths):
            leaders[rows, level] = (matrix[rows] < length).argmax(axis=1)
    # Numbering the parts from the top down keeps those with one parent together.
    levels = range(1, len(lengths) + 1)
    parts = [np.unique(leaders[:, :k], axis=0, return_inverse=True)[1].ravel() for k in levels]
    return new_space(np.column_stack(parts), geometry.LEVELS, -np.diff(lengths, append=0))


def _lattice(matrix: Array) -> Space | None:
    """Follow a straight line from a corner along each axis, and project all locations on it."""
    axes: list[Array] = []
    corner, periods = int(matrix[0].argmax()), []
    unexplained = matrix[corner] > 0  # the locations that are at 0 on every axis so far
    while unexplained.any():
        if len(axes) == _MOST_AXES:
            return None
        first = int(np.where(unexplained, matrix[corner], np.inf).argmin())
        line, closed = _line(matrix, corner, first)
        if len(matrix) % len(line):
            return None
        step, whole = matrix[corner, first], len(line) == len(matrix)
        axes.append(step * (np.argsort(line) if whole else matrix[line].argmin(axis=0)))
        periods.append(step * len(line) if closed else 0)
        unexplained &= axes[-1] == 0
    if not axes:
        return None
    if not any(periods):
        return new_space(np.column_stack(axes), geometry.MANHATTAN)
    periods = [period or 3 * axis.max() for period, axis in zip(periods, axes, strict=True)]
    return new_space(np.column_stack(axes), geometry.TORUS, periods)


def _line(matrix: Array, corner: int, first: int) -> tuple[list[int], bool]:
    """Return the locations on a line, and whether it comes back to its start.

    A step is straight on if it is no side of a square with the step before it.
    """

    def neighbours(location: int) -> set[int]:
        return set(np.flatnonzero((matrix[location] > low) & (matrix[location] < high)).tolist())

    low, high = matrix[corner, first] * (1 + np.array([-1e-9, 1e-9]))
    line, behind, around = [corner, first], neighbours(corner), neighbours(first)
    while len(line) <= len(matrix) and len(around) <= 2 * _MOST_AXES:
        sideways = behind - {line[-1]}
        ahead = [
            k for k in around - {line[-2]} if not any(low < matrix[k, j] < high for j in sideways)
        ]
        if not ahead or ahead[0] == corner:
            return line, bool(ahead)
        line.append(ahead[0])
        behind, around = around, neighbours(ahead[0])
    return line, False


def sketched(matrix: Array) -> Space:
    """Return points whose straight or Manhattan distances are roughly those of the matrix.

    Some landmarks are placed by classical scaling and then fitted. The rest are fitted to them.
    """
    landmarks, away = [0], matrix[0].astype(float)
    for _ in range(_LANDMARKS):
        landmarks.append(int(away.argmax()))
        away = np.minimum(away, matrix[landmarks[-1]])
    lengths = matrix[landmarks].T / (matrix[landmarks].max() or 1)
    squares = np.square(lengths) - np.square(lengths[landmarks]).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = (
        x[..., ::-1][..., :_SKETCHED_AXES] for x in np.linalg.eigh(-squares[landmarks] / 2)
    )
    scaled = -squares @ (vectors / np.sqrt(np.maximum(values, 1e-9))) / 2
    rng, fits = np.random.default_rng(0), []
    for axes in range(1, _SKETCHED_AXES + 1):
        for turn in range(_TURNS if axes in (2, 3) else 1):
            turning, power = np.linalg.qr(rng.normal(size=(axes, axes)))[0], 1 if turn else 2
            points, error = _fitted(
                scaled[landmarks, :axes] @ turning, None, lengths[landmarks], power
            )
            fits.append(((error + 0.01) * 1.3**axes, power, points))  # an axis must earn its place
    _, power, marks = min(fits, key=lambda fit: fit[0])
    guess = scaled @ np.linalg.lstsq(scaled[landmarks], marks - marks.mean(axis=0))[0]
    points = _fitted(guess + marks.mean(axis=0), marks, lengths, power)[0]
    return new_space(points, geometry.MANHATTAN if power == 1 else geometry.EUCLIDEAN)


def _fitted(points: Array, marks: Array | None, lengths: Array, power: int) -> tuple[Array, float]:
    """Move points towards given distances from some marks, or from each other. Return the error."""
    axes, lengths = points.T.astype(np.float32), lengths.astype(np.float32)
    for _ in range(25 if marks is None else 8):
        gaps = axes[:, :, None] - (axes if marks is None else marks.T.astype(np.float32))[:, None]
        now = np.abs(gaps).sum(axis=0) if power == 1 else np.sqrt(np.square(gaps).sum(axis=0))
        directions = np.sign(gaps) if power == 1 else gaps / (now + 1e-9)
        axes += (0.6 if marks is None else 0.9) * ((lengths - now) * directions).mean(axis=2)
    return axes.T, float(np.abs(lengths - now).mean() / (lengths.mean() or 1))
