"""The tools that a method for the QAP works with."""

from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.archives import Points
from qaptain.engine.colony import BaseColony
from qaptain.jit.random_numbers import random_permutation
from qaptain.kinds.assignment.kernels import operators, tabu
from qaptain.kinds.assignment.kernels.structures import Memory, Model, Table, new_memory, new_table
from qaptain.kinds.assignment.kernels.swap_table import rebuild
from qaptain.kinds.assignment.task.normal_form import Task


class Colony(BaseColony[Task]):
    """What a method works with.

    Attributes
    ----------
    task
        The problem in normal form.
    rng
        A seeded NumPy generator: the only source of chance that a method may use.
    starts
        The user's warm starts, one a row.
    index
        The number of this colony, from 0. Each worker runs one.
    """

    @property
    def model(self) -> Model:
        """The task as the kernels read it."""
        return self.task.model

    def random(self, count: int) -> Array:
        """Return random assignments that break no rule, one a row."""
        assignments = np.empty((count, self.task.size), np.int32)
        for assignment in assignments:
            if self.task.restricted:
                operators.random_assignment(self.model, self.run, assignment, self.task.anchor)
            else:  # the same, with far less to compile
                random_permutation(self.run.rng_state, assignment)
        return assignments

    def repaired(self, assignments: Any) -> Array:
        """Return assignments, one a row, changed as little as the bans and limit on moves need."""
        return self.task.repaired(assignments, self.run)

    def polish(self, assignment: Any, moves: int, tabu_search: bool = True) -> tuple[Array, Any]:
        """Improve an assignment for one objective, hand it in, and return it with its cost.

        This is robust tabu search, or else steepest descent, for at most ``moves`` moves.
        """
        best = self.task.checked(assignment)[0]
        rebuild(self.model, self.table, best, self.run.halt)
        self.memory.until[:] = self.memory.counters[:] = 0
        n = self.task.size
        (shortest, longest), overdue = (tenures(n), 5 * n * n) if tabu_search else ((0, 0), 0)
        cost = tabu.walk(
            *self.tools, moves, shortest, longest, overdue, 0, best, self.table.cost[0]
        )
        self.archive.add(Points(np.array([[cost]]), best[None]))
        return best, cost

    @cached_property
    def table(self) -> Table:
        """The swap table."""
        return new_table(self.model)

    @cached_property
    def memory(self) -> Memory:
        """The tabu memory."""
        return new_memory(self.model)

    @property
    def tools(self) -> tuple[Any, Any, Any, Any]:
        """The first four arguments of the kernels that walk."""
        return self.model, self.table, self.memory, self.run


def tenures(size: int) -> tuple[int, int]:
    """Return Taillard's range of tenures: around the size of the problem."""
    return max(size * 9 // 10, 1), size * 11 // 10 + 2
