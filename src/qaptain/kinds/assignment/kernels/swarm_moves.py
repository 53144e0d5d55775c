"""Moves in continuous space: bacterial swarming, and fuzzy particles."""

import math

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.compiler import kernel
from qaptain.jit.random_numbers import below, random_order, uniform


@kernel
def swarming(points: Array, swarm: Array, signals: Array, costs: Array) -> None:
    """Work out the cost that the bacteria of ``swarm`` add at each point.

    ``signals`` is the attractant's depth and width, then the repellent's height and width.
    """
    for i in range(len(points)):
        costs[i] = 0.0
        for j in range(len(swarm)):
            squared = 0.0
            for k in range(points.shape[1]):
                squared += (points[i, k] - swarm[j, k]) ** 2
            costs[i] -= signals[0] * math.exp(-signals[1] * squared)
            costs[i] += signals[2] * math.exp(-signals[3] * squared)


@kernel
def move_particle(
    rng_state: Array, position: Array, velocity: Array, own: Array, leader: Array, pulls: Array
) -> None:
    """Move a fuzzy particle towards two assignments, and make each row sum to 1 again.

    ``pulls`` is the inertia, then the pull of its own best and of its leader.
    """
    n = len(position)
    for i in range(n):
        total = 0.0
        for j in range(n):
            x = position[i, j]
            speed = pulls[0] * velocity[i, j] + pulls[1] * uniform(rng_state) * ((own[i] == j) - x)
            velocity[i, j] = speed + pulls[2] * uniform(rng_state) * ((leader[i] == j) - x)
            position[i, j] = max(x + velocity[i, j], 0.0)
            total += position[i, j]
        for j in range(n):
            position[i, j] = position[i, j] / total if total > 0 else 1.0 / n


@kernel
def defuzzify(run: Run, position: Array, p: Array) -> None:
    """Give each facility, in random order, the free location of its largest membership."""
    n, order, taken = len(p), run.spare[0], run.spare[1]
    random_order(run.rng_state, order, n)
    for j in range(n):
        taken[j] = 0
    for k in range(n):
        i, chosen, shift = order[k], -1, below(run.rng_state, n)
        for step in range(n):
            j = (step + shift) % n
            if not taken[j] and (chosen < 0 or position[i, j] > position[i, chosen]):
                chosen = j
        p[i], taken[chosen] = chosen, 1
