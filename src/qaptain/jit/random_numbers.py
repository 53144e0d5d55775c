"""Random numbers from explicit state: SplitMix64, held in an array of one uint64."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline, kernel


@inline
def _draw(rng_state: Array) -> int:
    """Return 32 random bits."""
    rng_state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = rng_state[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z >> np.uint64(32))  # type: ignore[return-value]


@inline
def below(rng_state: Array, limit: int) -> int:
    """Return an integer from 0 to ``limit - 1``."""
    return (_draw(rng_state) * limit) >> 32


@inline
def other_than(rng_state: Array, limit: int, taken: int) -> int:
    """Return an integer below ``limit`` that is not ``taken``."""
    drawn = below(rng_state, limit - 1)
    return drawn + (drawn >= taken)


@inline
def uniform(rng_state: Array) -> float:
    """Return a number strictly between 0 and 1."""
    return (_draw(rng_state) + 0.5) / 4294967296.0


@helper
def shuffle(rng_state: Array, values: Array, count: int) -> None:
    """Put the first ``count`` values in random order."""
    for i in range(count - 1, 0, -1):
        j = below(rng_state, i + 1)
        values[i], values[j] = values[j], values[i]


@helper
def random_order(rng_state: Array, values: Array, count: int) -> None:
    """Fill the first ``count`` values with a random permutation."""
    for i in range(count):
        values[i] = i
    shuffle(rng_state, values, count)


@kernel
def random_permutation(rng_state: Array, values: Array) -> None:
    """Fill an array with a random permutation."""
    random_order(rng_state, values, len(values))
