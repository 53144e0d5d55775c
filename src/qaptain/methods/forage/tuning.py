"""Choosing ``forage``'s parameters from what can be measured of the matrices."""

import math
from typing import NamedTuple

import numpy as np

from qaptain.arrays import Array
from qaptain.kernels.qap.forage import Tuning
from qaptain.search.qap.normal_form import Task

MOST_MEMBERS = 400


class Landscape(NamedTuple):
    """Settings for one kind of landscape. Lengths are in multiples of n."""

    members: float  # members, as a multiple of the square root of the number of children
    swim: float
    growth: float  # the power of a run's length by which its swims lengthen
    tenures: tuple[float, float]
    perturbation: float
    least_share: float
    radius: float


# Both matrices look like noise: good assignments share little, so few members swim far.
RUGGED = Landscape(0.6, 28, 0.6, (0.04, 0.22), 0.25, 0.3, 0.92)
# Few flows, unrelated to the distances' pattern: small connected pieces are worth passing on.
SPARSE = Landscape(0.3, 4, 0.0, (0.1, 0.5), 0.12, 0.1, 0.8)
# Distances with a geometry, and even flows: one broad valley.
SMOOTH = Landscape(0.6, 2, 0.15, (0.3, 1.0), 0.1, 0.3, 0.7)
# Clusters, or a few flows that outweigh the rest: deep, separate valleys need many members.
CLUSTERED = Landscape(0.9, 0.6, 0.0, (0.3, 1.0), 0.05, 0.3, 0.8)


def _shape(matrix: Array) -> tuple[float, float]:
    """Return how uneven a matrix's entries are, and how patterned it is.

    The first is the coefficient of variation. The second is the kurtosis of the
    spectrum: about 2 for noise, and up to n for a matrix of low rank.
    """
    values = matrix[:400, :400].astype(float)
    values = (values + values.T) / (np.abs(values).max() or 1)
    others = values[~np.eye(len(values), dtype=bool)]
    np.fill_diagonal(values, others.mean())
    values -= values.mean(axis=0)
    values -= values.mean(axis=1, keepdims=True)
    square = np.einsum("ik,jk->ij", values, values)
    pattern = len(values) * np.square(square).sum() / (np.trace(square) ** 2 + 1e-300)
    return others.std() / (np.abs(others).mean() + 1e-300), pattern


def landscape_of(task: Task) -> Landscape:
    """Classify a task by the measurable shape of the two matrices."""
    (weight, distance), active = task.terms()[0], max(task.model.active, 2)
    unevenness, patterns = zip(_shape(weight[:active, :active]), _shape(distance), strict=True)
    if max(patterns) < 3:
        return RUGGED if max(unevenness) < 1.5 else SPARSE
    return CLUSTERED if max(unevenness) > 1.8 or min(patterns) > 0.2 * task.size else SMOOTH


def tuning_for(task: Task, landscape: Landscape, span: int) -> Tuning:
    """Size a colony for a run of ``span`` moves."""
    n = task.size
    length = span / n
    swim = min(landscape.swim * (length / 1000) ** landscape.growth, length / 30)
    members = landscape.members * math.sqrt(length / (swim + 0.5))
    shares = np.bincount(task.model.kind[:n]) / n
    apart = n * (1 - np.square(shares).sum())  # how much two random assignments differ
    if len(task.model.home):
        apart = min(apart, 2 * task.model.max_moved)
    return Tuning(
        members=int(min(max(members, 4), MOST_MEMBERS)),
        swim=max(int(swim * n), 10),
        stride=20 * n,
        tumble=n // 6 + 1,
        shortest=int(landscape.tenures[0] * n) + 1,
        longest=int(landscape.tenures[1] * n) + 4,
        perturbation=int(landscape.perturbation * apart) + 1,
        least_share=landscape.least_share,
        radius=int(landscape.radius * apart),
        span=span,
    )
