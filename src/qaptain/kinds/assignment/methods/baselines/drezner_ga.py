"""Drezner's genetic algorithm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import parameter
from qaptain.kinds.assignment.kernels.operators import merge
from qaptain.kinds.assignment.methods.baselines.memetic import Memetic
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class DreznerGA(Memetic):
    """A genetic algorithm with cohesive merging and tabu search on each child (Drezner, 2003).

    Parameters
    ----------
    pivots
        How many random pivots are tried for each pair of parents. The cheapest merge is kept.
    tabu_moves
        The length of the tabu search: 10 n by default.
    """

    name = "drezner-ga"
    may_transpose = True

    pivots: int = parameter(8, 1, 10_000)
    tabu_moves: int | None = parameter(None, 1)

    def breed(self, colony: Colony, members: Array, costs: Array) -> Array:
        first, second = members[colony.rng.choice(len(members), 2, replace=False)]
        pivots = colony.rng.permutation(colony.task.size)[: self.pivots]
        merges = colony.repaired([cohesive_merge(colony, first, second, pivot) for pivot in pivots])
        return merges[colony.offer(merges).argmin()]

    def improve(self, colony: Colony, assignment: Array) -> tuple[Array, Any]:
        return colony.polish(assignment, self.tabu_moves or 10 * colony.task.size)

    def round_seconds(self, task: Task) -> float:
        return 4e-4 + (self.tabu_moves or 10 * task.size) * task.move_seconds


def cohesive_merge(colony: Colony, first: Array, second: Array, pivot: int) -> Array:
    """Take the half of the locations nearest a pivot from ``first``, the rest from ``second``."""
    away = colony.task.terms()[0][1][pivot]
    near = np.zeros(len(away), np.int32)
    near[np.argsort(away, kind="stable")[: len(away) // 2]] = 1
    child = np.empty_like(first)
    merge(colony.run, first, second, near[first], child)
    return child
