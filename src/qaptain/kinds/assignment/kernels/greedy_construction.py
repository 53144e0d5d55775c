"""Greedy randomised construction of an assignment."""

import math

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.compiler import kernel
from qaptain.jit.random_numbers import below, random_order
from qaptain.jit.simd import raised
from qaptain.kinds.assignment.kernels.structures import Model


@kernel
def construct(model: Model, run: Run, weights: Array, greed: float, p: Array, added: Array) -> None:
    """Place, in random order, each facility whose location in ``p`` is -1.

    Each takes a random free location among those that add, to the weighted cost of
    the placed ones, at most ``greed`` of the way from the least to the most.
    """
    n, width, order, taken = model.n, model.width, run.spare[0], run.spare[1]
    random_order(run.rng_state, order, n)
    for location in range(n):
        taken[location] = 0
    for i in range(n):
        if p[i] >= 0:
            taken[p[i]] = 1
    for k in range(2 * n):  # blanks go last
        i = order[k % n]
        if p[i] >= 0 or (k < n and i >= model.active):
            continue
        least, most = math.inf, -math.inf
        for location in range(n):
            if taken[location]:
                continue
            cost = 0.0
            for m in range(0 if raised(run.halt) else model.objectives):
                if len(model.linear):
                    cost += weights[m] * model.linear[(m * n + location) * width + i]
                for t in range(m * model.terms, (m + 1) * model.terms):
                    for j in range(model.active):
                        if p[j] >= 0:
                            near = model.distance[(t * n + location) * width + p[j]]
                            cost += weights[m] * model.weight[(t * n + i) * width + j] * near
            added[location], least, most = cost, min(least, cost), max(most, cost)
        seen = 0
        for location in range(n):
            if not taken[location] and added[location] <= least + greed * (most - least):
                seen += 1
                if below(run.rng_state, seen) == 0:
                    p[i] = location
        taken[p[i]] = 1
