"""Seeded random instances."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from qaptain.core.arrays import Array
from qaptain.core.distances import Points
from qaptain.core.errors import MAX_OBJECTIVES, InputError, check_size, quoted, suggestion

KINDS = "uniform", "real-like", "known-optimum"


@dataclass(frozen=True)
class Generated:
    """Symmetric matrices of whole numbers, and an optimal assignment if one is known."""

    flows: list[Array]
    distance: Array
    optimum: Array | None = None


def generate(
    kind: str, size: int, seed: int, objectives: int = 1, correlation: float = 0
) -> Generated:
    """Make an instance. ``correlation`` is that of each further flow with the first, by rank."""
    kind = kind.lower().replace("_", "-")
    if kind not in KINDS:
        raise InputError(f"There is no kind of instance {quoted(kind)}.{suggestion(kind, KINDS)}")
    check_size(size, "locations")
    if not 1 <= objectives <= (1 if kind == "known-optimum" else MAX_OBJECTIVES):
        raise InputError(f"Give 1 to {MAX_OBJECTIVES} objectives, and just 1 for a known optimum.")
    if not -1 <= correlation <= 1:
        raise InputError(f"The correlation must be from -1 to 1, not {correlation}.")
    if correlation and objectives == 1:
        raise InputError("A correlation is between flows. Add --objectives 2, or more.")
    rng = np.random.default_rng(seed)
    if kind == "known-optimum":
        return _planted(size, rng)
    draws = _correlated(size, objectives, correlation, rng)
    if kind == "uniform":
        flows = [_symmetric(1 + 100 * draw) for draw in draws]
        return Generated(flows, _symmetric(rng.integers(1, 101, (size, size))))
    # Sites come in clusters, and flows span four orders of magnitude, with a third of them 0.
    centres = rng.uniform(0, 1000, (math.isqrt(size) + 1, 2))
    points = centres[rng.integers(len(centres), size=size)] + rng.normal(0, 40, (size, 2))
    distance = Points.at(points, "euclidean", "sites").matrix
    return Generated([_symmetric(10 ** (6 * draw - 2)) for draw in draws], _symmetric(distance + 1))


def _symmetric(values: Array) -> Array:
    upper = np.triu(values, 1).astype(np.int64)
    return upper + upper.T


def _correlated(size: int, count: int, correlation: float, rng: np.random.Generator) -> list[Array]:
    """Draw matrices that are uniform on 0 to 1, through a Gaussian copula."""
    linked = 2 * math.sin(math.pi * correlation / 6)
    first, apart = rng.normal(size=(size, size)), math.sqrt(max(1 - linked**2, 0))
    others = (linked * first + apart * rng.normal(size=first.shape) for _ in range(count - 1))
    return [ndtr(first), *map(ndtr, others)]


def _planted(size: int, rng: np.random.Generator) -> Generated:
    """Add up triangles of flow that cost nothing in a hidden layout, and never less.

    A triangle has flow w from a to b and from b to c, and -w from a to c, so by the
    triangle inequality it costs at least 0, and 0 when b is on a shortest way from a to c.
    Raising all flows alike, until none is negative, then adds the same to every cost.
    """
    width = math.isqrt(max(size - 1, 0)) + 1
    points = np.c_[np.divmod(np.arange(size), width)]
    a, c = rng.integers(size, size=(2, 2 * size * width))
    row, column = rng.integers(
        np.minimum(points[a], points[c]), np.maximum(points[a], points[c]) + 1
    ).T
    b = row * width + column
    a, b, c = (corner[b < size] for corner in (a, b, c))
    flow, weights = np.zeros((size, size), np.int64), rng.integers(1, 10, len(a))
    for tails, heads, sign in (a, b, 1), (b, c, 1), (a, c, -1):
        np.add.at(flow, (tails, heads), sign * weights)
    flow = _symmetric(flow + flow.T)
    hidden = rng.permutation(size)
    flow = _symmetric(flow - flow.min())[np.ix_(hidden, hidden)]
    return Generated([flow], Points.at(points, "manhattan", "sites").matrix, hidden)
