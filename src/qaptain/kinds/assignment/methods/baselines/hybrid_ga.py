"""A genetic algorithm with local search on each child."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import parameter
from qaptain.kinds.assignment.kernels.operators import INVERSION, mutate, ulx
from qaptain.kinds.assignment.methods.baselines.memetic import Memetic
from qaptain.kinds.assignment.task.colony import Colony


@dataclass(frozen=True)
class HybridGA(Memetic):
    """Tournaments, ULX, inversion and steepest descent, after Ji, Wu and Liu (2006).

    Parameters
    ----------
    mutation_probability
        The chance that a child is mutated.
    """

    name = "hybrid-ga"

    mutation_probability: float = parameter(0.5, 0, 1)

    def breed(self, colony: Colony, members: Array, costs: Array) -> Array:
        entrants = colony.rng.integers(len(members), size=(2, 2))
        first, second = members[entrants[[0, 1], costs[entrants].argmin(axis=1)]]
        child = np.empty_like(first)
        ulx(colony.run, first, second, child)
        if colony.rng.random() < self.mutation_probability:
            mutate(colony.run.rng_state, child, INVERSION)
        return child

    def improve(self, colony: Colony, assignment: Array) -> tuple[Array, Any]:
        return colony.polish(assignment, 100 * colony.task.size, tabu_search=False)
