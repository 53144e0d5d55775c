"""Array types and small array helpers that every layer shares."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Number = int | float


def magnitude(values: Array) -> Any:
    """Return the largest absolute value, as a Python number that cannot overflow."""
    return max(values.max().item(), -values.min().item()) if values.size else 0


def slices(count: int, size: int) -> Iterator[slice]:
    """Cut ``range(count)`` into slices of at most ``size``."""
    size = max(size, 1)
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def is_symmetric(matrix: Array) -> bool:
    """Compare with the transpose in strips, which stay in the cache and can end early."""
    return all(
        np.array_equal(matrix[part, part.start :], matrix[part.start :, part].T)
        for part in slices(len(matrix), 128)
    )


def inverse(permutation: Array) -> Array:
    """Return the inverse of a permutation, or of each row of several."""
    return np.argsort(permutation, axis=-1)


def rank_among_equals(values: Array) -> Array:
    """Count, for each value, how many equal ones come before it."""
    order = np.argsort(values, kind="stable")
    return inverse(order) - np.searchsorted(values[order], values)


def largest(values: Array, among: Array, count: int) -> Array:
    """Return the indices of the largest values ``among`` some, in order. A tie keeps theirs."""
    if len(among) > count:
        among = among[values[among] >= np.partition(values[among], -count)[-count]]
    return among[np.argsort(-values[among], kind="stable")[:count]]


def frozen(values: Array) -> Array:
    """Make an array read-only, and return it."""
    values.setflags(write=False)
    return values


def without_prefix(prefix: str, arrays: dict[str, Array]) -> dict[str, Array]:
    """Return the arrays whose names start with a prefix, without it."""
    return {name[len(prefix) :]: value for name, value in arrays.items() if name.startswith(prefix)}


def is_whole(matrix: Array) -> bool:
    """Tell whether every entry is a whole number."""
    return matrix.dtype.kind == "i" or all(
        (matrix[part] == np.rint(matrix[part])).all() for part in slices(len(matrix), 64)
    )


def nearest_columns(matrix: Array, count: int, sign: int = 1, others_only: bool = False) -> Array:
    """List for each row of a square matrix the columns of its least entries, times ``sign``."""
    nearest = np.empty((len(matrix), count), np.int32)
    for part in slices(len(matrix), 256):
        away = sign * matrix[part].astype(float)
        if others_only:
            away[np.arange(len(away)), np.arange(len(matrix))[part]] = np.inf
        some = np.argpartition(away, count - 1)[:, :count]
        nearest[part] = np.take_along_axis(some, np.take_along_axis(away, some, 1).argsort(), 1)
    return nearest


def scramble(values: Array) -> Array:
    """Map 64-bit values to well-spread ones, so that their sums rarely collide."""
    z = (values.view(np.uint64) + np.uint64(0x9E3779B97F4A7C15)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(31))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(29))
