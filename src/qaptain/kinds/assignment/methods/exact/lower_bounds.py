"""Lower bounds on a task's cost."""

import math
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.kinds.assignment.kernels.linear_assignment import (
    COLUMN_PRICE,
    OWNER,
    ROW_PRICE,
    assign,
)
from qaptain.kinds.assignment.task.normal_form import Task


def bound_seconds(task: Task) -> float:
    """Estimate, on the high side, the time that ``lower_bound`` takes."""
    return 3e-4 + (2e-7 * task.size**2 + 1.5e-9 * task.size**3) * task.model.terms


def precision(size: int) -> float:
    """Return the rounding error of a bound, as a share of the size of its terms."""
    return 2e-15 * (4 + size**0.5)


def rounding(task: Task) -> float:
    """Return a margin that covers the rounding of a bound worked out in floating point."""
    scale = sum(np.abs(w).sum(dtype=float) * magnitude(d) for w, d in task.terms())
    return float(scale + task.size * magnitude(task.model.linear)) * precision(task.size)


def rounded_down(task: Task, bound: float, margin: float) -> Any:
    """Turn a bound in floating point into one that certainly holds."""
    return math.ceil(bound - margin) if task.exact else bound - margin


def placement_costs(task: Task) -> Array:
    """Return the linear term in floating point, with infinity where a placement is banned."""
    linear = task.linear()
    costs = np.zeros((task.size, task.size)) if linear is None else linear.astype(float, order="C")
    if task.banned is not None:
        costs[task.banned] = np.inf
    return costs


def assignment_prices(costs: Array, halt: Array) -> tuple[float, Array, Array]:
    """Return the least cost of a permutation, what each entry would add, and each column's row."""
    n = len(costs)
    floor = costs.min(axis=0)  # a square matrix allows this head start
    prices, links = np.zeros((3, n)), np.zeros((3, n), np.int64)
    if np.isinf(floor).any():
        return math.inf, costs, links[OWNER]
    extra = np.ascontiguousarray(costs - floor)
    least = float(floor.sum()) + assign(extra, n, n, prices, links, halt)
    if least < math.inf:
        extra -= prices[ROW_PRICE, :, None]
        extra -= prices[COLUMN_PRICE]
    return least, extra, links[OWNER]


def gilmore_lawler(task: Task, halt: Array) -> float:
    """Pair each facility's largest flows with each location's shortest distances."""
    n, costs = task.size, placement_costs(task)
    others = ~np.eye(n, dtype=bool)
    for pair in task.terms():
        weight, distance = (np.sort(x[others].reshape(n, n - 1)).astype(float) for x in pair)
        costs += 0.5 * np.ascontiguousarray(weight[:, ::-1]) @ distance.T
    return assignment_prices(costs, halt)[0]


def projection(task: Task, halt: Array) -> float:
    """Return the projection bound (Hadley, Rendl and Wolkowicz), for symmetric terms."""
    n, costs, bound = task.size, placement_costs(task), 0.0
    # This reflection takes the vector of ones to the first axis; the other axes span the rest.
    normal = np.ones(n)
    normal[0] += math.sqrt(n)
    normal /= np.linalg.norm(normal)

    def spectrum(matrix: Array) -> Array:
        image = 2 * (matrix @ normal - (normal @ matrix @ normal) * normal)
        return np.linalg.eigvalsh(
            (matrix - np.outer(normal, image) - np.outer(image, normal))[1:, 1:]
        )

    for pair in task.terms():
        weight, distance = (matrix.astype(float) for matrix in pair)
        bound += 0.5 * (
            spectrum(weight) @ spectrum(distance)[::-1] - weight.sum() * distance.sum() / n**2
        )
        costs += np.outer(weight.sum(axis=1), distance.sum(axis=1)) / n
    return bound + assignment_prices(costs, halt)[0]


def lower_bound(task: Task, halt: Array) -> Any:
    """Return the better of the bounds that apply."""
    margin = rounding(task)
    bound = rounded_down(task, gilmore_lawler(task, halt), margin)
    if not task.model.mirrored:
        bound = max(bound, rounded_down(task, projection(task, halt), 50 * margin))
    return bound
