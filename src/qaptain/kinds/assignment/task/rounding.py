"""A copy of a fractional task in small integers, on which a move is three times as fast.

The copy only guides a search. What it finds is priced on the true task, and no bound or
proof ever sees it.
"""

import math

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.kinds.assignment.task.normal_form import INT16, Task, largest_change

# After rounding, 98% of the entries that are not 0 must be at least this many units.
_FEWEST_UNITS = 5
# A matrix may get a unit this many times finer than its fair one, if it then rounds exactly.
_WORTH_EXACTNESS = 4


def rounded(task: Task) -> Task | None:
    """Return the copy, or None if the task is whole, or its small entries would be lost."""
    if task.exact or task.objectives > 1 or not task.model.active:
        return None
    terms, linear = task.terms(), task.linear()
    weights, distances = ([pair[side] for pair in terms] for side in (0, 1))
    samples = [_sample(weights), _sample(distances)]
    if not all(len(sample) and 1e-100 < sample[0] <= sample[-1] < 1e100 for sample in samples):
        return None
    floors = [
        max(map(magnitude, weights)) / (INT16 - 1),
        max(float(np.ptp(distance)) for distance in distances) / (INT16 - 1),
    ]
    product = 1.02 * task.headroom * largest_change(terms, linear) / 2**31
    units = _units(samples, floors, product)
    checks = [*zip((weights, distances), units, strict=True)]
    if linear is not None:
        checks.append(([linear], math.prod(units)))
    if not all(_survives(matrices, unit) for matrices, unit in checks):
        return None
    copy = task.with_costs(
        [(_whole(weight, units[0]), _whole(distance, units[1])) for weight, distance in terms],
        None if linear is None else _whole(linear, math.prod(units)),
    )
    return copy if copy.model.weight.itemsize == 4 else None


def _sample(matrices: list[Array]) -> Array:
    """Return the sizes of the entries of some rows, sorted, without zeros and rounding noise."""
    sizes = np.abs(np.concatenate([m[:: len(m) // 64 + 1].ravel() for m in matrices]))
    return np.sort(sizes[sizes > 1e-13 * sizes.max()])


def _decimal_unit(sample: Array) -> float:
    """Return the largest decimal of which all entries are multiples, or 0."""
    power = 10.0 ** (math.floor(math.log10(sample[-1])) - 6)
    if not _are_multiples(sample, power):
        return 0.0
    return power * int(np.gcd.reduce(np.rint(sample / power).astype(np.int64)))


def _are_multiples(values: Array, unit: float) -> bool:
    counts = values / unit
    return bool((np.abs(counts - np.rint(counts)) <= 1e-13 * counts).all())


def _units(samples: list[Array], floors: list[float], product: float) -> list[float]:
    """Choose a unit for the weights and one for the distances, whose product is large enough.

    Each matrix's error is multiplied by the other's entries, so the units go by their sizes.
    """
    sizes, decimals = [float(x.mean()) for x in samples], [_decimal_unit(x) for x in samples]
    fair = [math.sqrt(product * sizes[side] / sizes[1 - side]) for side in (0, 1)]
    first = int(decimals[1] / fair[1] > decimals[0] / fair[0])
    if not any(decimals):
        first = int(floors[1] / fair[1] > floors[0] / fair[0])
    units, second = [0.0, 0.0], 1 - first
    is_exact = decimals[first] >= max(floors[first], fair[first] / _WORTH_EXACTNESS)
    units[first] = decimals[first] if is_exact else max(fair[first], floors[first])
    least = max(product / units[first], floors[second])
    parts = decimals[second] // least
    units[second] = decimals[second] / parts if parts else least
    return units


def _survives(matrices: list[Array], unit: float) -> bool:
    """Tell whether the small entries, and each row's largest, survive rounding to a unit.

    Each must be at least a few units, or else a multiple of the unit.
    """
    sample = _sample(matrices)
    tops = np.max([np.maximum(m.max(axis=1), -m.min(axis=1)) for m in matrices], axis=0)
    faint = np.r_[sample[len(sample) // 50 :], tops[tops > 0]]
    return _are_multiples(faint[faint < _FEWEST_UNITS * unit], unit)


def _whole(matrix: Array, unit: float) -> Array:
    scaled = matrix / unit
    return np.rint(scaled, out=scaled).astype(np.int64 if magnitude(scaled) >= 2**31 else np.int32)
