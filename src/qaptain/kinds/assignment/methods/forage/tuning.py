"""Choosing ``forage``'s parameters from what can be measured of the matrices."""

import math
from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.kernels.forage import Tuning
from qaptain.kinds.assignment.task.normal_form import Task

MOST_MEMBERS = 400
_TRADES = 0.3  # where distances have a geometry
_SWEPT_SIZES = range(50, 400)


class Landscape(NamedTuple):
    """Settings for one kind of landscape. Lengths are in multiples of n."""

    members: float  # members, as a multiple of the square root of the number of children
    swim: float
    growth: float  # the power of a run's length by which its swims lengthen
    tenures: tuple[float, float]
    perturbation: float
    least_share: float
    radius: float
    trades: float = 0.0
    cooling: float = 0.0
    wanders: bool = False  # a swim is a quarter of the run, and never turns back


# Both matrices look like noise: good assignments share little, so few members swim far.
RUGGED = Landscape(0.6, 28, 0.6, (0.04, 0.22), 0.25, 0.3, 0.92)
# Few flows, unrelated to the distances' pattern: small connected pieces are worth passing on.
SPARSE = Landscape(0.3, 4, 0.0, (0.1, 0.5), 0.12, 0.1, 0.8)
# Both matrices are sparse noise, as in matching graphs: only a long walk meets the one deep valley.
TWO_GRAPHS = Landscape(0.6, 0, 0.0, (0.9, 1.1), 0.12, 0.1, 0.8, wanders=True)
# Distances with a geometry, and even flows: one broad valley.
SMOOTH = Landscape(0.6, 2, 0.15, (0.3, 1.0), 0.1, 0.3, 0.7)
# Clusters, or a few flows that outweigh the rest: deep, separate valleys need many members.
CLUSTERED = Landscape(0.9, 0.6, 0.0, (0.3, 1.0), 0.05, 0.3, 0.8)
# A small task with uneven entries: only a long tenure makes its heaviest facilities move at all.
SMALL_UNEVEN = Landscape(0.5, 1.5, 0.0, (0.8, 1.5), 0.3, 0.2, 0.8, trades=0.2)
# Few flows, on locations that are evenly spread: annealing is cheap, and finds far deeper valleys.
ANNEALED = Landscape(0.6, 2, 0.0, (0.3, 1.0), 0.05, 0.3, 0.8, cooling=25)
# Few flows of like sizes: most swaps change little, and a long tenure would bar the good ones.
LINKED = Landscape(0.6, 1.2, 0.0, (0.1, 0.5), 0.1, 0.3, 0.7)
# The same on distances that are nearly noise, as between the probes of a microarray.
LINKED_NOISE = SPARSE._replace(swim=10)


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


def _shapes(task: Task) -> tuple[tuple[float, ...], ...]:
    """Return how uneven the weights and the distances are, and then how patterned."""
    (weight, distance), active = task.terms()[0], max(task.model.active, 2)
    return tuple(zip(_shape(weight[:active, :active]), _shape(distance), strict=True))


def is_patterned_twice(task: Task) -> bool:
    """Tell whether both matrices are far from noise, as they are if both have clusters."""
    return min(_shapes(task)[1]) > 6


def _has_few_even_flows(task: Task, density: float) -> bool:
    weight = task.terms()[0][0]
    if not 0 < np.count_nonzero(weight) < density * task.model.active**2:
        return False
    flows = np.abs(weight[weight != 0], dtype=float)
    return bool(np.std(flows / flows.max()) < np.mean(flows / flows.max()))


def _is_evenly_spread(distance: Array) -> bool:
    """Tell whether the locations have no clusters: their spanning tree has few long edges.

    Only differences count, as the normal form takes the least distance off all of them.
    """
    apart = np.abs(distance, dtype=float)
    ranked = np.sort(apart, axis=1)
    spacing = np.median(ranked[:, 10] - ranked[:, 1])
    reach, edges = apart[0].copy(), []
    apart[:, 0] = reach[0] = np.inf
    for _ in range(len(apart) - 1):  # Prim's algorithm
        nearest = reach.argmin()
        edges.append(reach[nearest])
        apart[:, nearest] = reach[nearest] = np.inf
        np.minimum(reach, apart[nearest], out=reach)
    return bool(np.sort(edges)[-3] - np.median(edges) <= 1.2 * spacing)


def _suits_sweeps(task: Task) -> bool:
    (weight, distance), active = task.terms()[0], task.model.active
    return bool(
        task.size in _SWEPT_SIZES
        and task.size <= 2 * active
        and not len(task.model.home)
        and np.count_nonzero(weight) < 0.16 * active**2
        and _is_evenly_spread(distance)
    )


def suits_annealing(task: Task) -> bool:
    """Tell whether a task has very few flows, of like sizes, on distances with a geometry.

    A colony that anneals its newborns gains nothing from one long cooling beforehand.
    """
    return _has_few_even_flows(task, 0.05) and _shapes(task)[1][1] > 10 and not _suits_sweeps(task)


def landscape_of(task: Task) -> Landscape:
    """Classify a task by the measurable shape of the two matrices."""
    unevenness, patterns = _shapes(task)
    if task.size < 30 and min(unevenness) < 1.5 <= max(unevenness):
        return SMALL_UNEVEN
    if max(patterns) < 4 and min(unevenness) >= 1.5 and task.size >= 50:
        return TWO_GRAPHS
    if max(patterns) < 3:
        return RUGGED if max(unevenness) < 1.5 else SPARSE
    if patterns[1] > 5 and _suits_sweeps(task):
        return ANNEALED
    if task.model.active >= 50 and _has_few_even_flows(task, 0.25 if max(patterns) < 5 else 0.05):
        return LINKED_NOISE if max(patterns) < 5 else LINKED
    clustered = max(unevenness) > 1.8 or min(patterns) > 0.2 * task.size
    landscape = CLUSTERED if clustered else SMOOTH
    return landscape._replace(trades=_TRADES) if patterns[1] > 5 else landscape


def tuning_for(task: Task, landscape: Landscape, span: int) -> Tuning:
    """Size a colony for a run of ``span`` moves."""
    n = task.size
    if len(task.model.home):  # repair undoes much of what a child inherits, so swims do the work
        landscape = landscape._replace(swim=max(landscape.swim, 6), tenures=(0.9, 1.1), trades=0.0)
    length = span / n
    swim = min(landscape.swim * (length / 1000) ** landscape.growth, length / 30)
    swim = length / 4 if landscape.wanders else swim
    cooling = min(landscape.cooling, length / 15)
    members = landscape.members * math.sqrt(length / (swim + cooling + 0.5))
    shares = np.bincount(task.model.kind[:n]) / n
    apart = n * (1 - np.square(shares).sum())  # how much two random assignments differ
    if len(task.model.home):
        apart = min(apart, 2 * task.model.max_moved)
    return Tuning(
        members=int(min(max(members, 4), MOST_MEMBERS)),
        swim=max(int(swim * n), 10),
        stride=20 * n,
        tumble=0 if landscape.wanders else n // 6 + 1,
        shortest=int(landscape.tenures[0] * n) + 1,
        longest=int(landscape.tenures[1] * n) + 4,
        perturbation=int(landscape.perturbation * apart) + 1,
        least_share=landscape.least_share,
        radius=int(landscape.radius * apart),
        span=span,
        trades=landscape.trades,
        cooling=int(cooling * n),
    )
