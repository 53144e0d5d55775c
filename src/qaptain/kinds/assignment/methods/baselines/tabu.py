"""Robust tabu search."""

from dataclasses import dataclass

import numpy as np

from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.kernels import tabu
from qaptain.kinds.assignment.kernels.structures import NOW
from qaptain.kinds.assignment.task.colony import Colony, tenures
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task
from qaptain.kinds.assignment.task.rounded_colony import rounding_state, searcher


@dataclass(frozen=True)
class Tabu(Method):
    """Robust tabu search (Taillard, 1991). An iteration is one move.

    Parameters
    ----------
    min_tenure, max_tenure
        The range of moves for which a facility may not return to a location.
        The default is 0.9 n to 1.1 n.
    aspiration
        A placement that is unused for this many moves is forced. The default is 5 n^2.
    """

    name = "tabu"
    honours_restrictions = True

    min_tenure: int | None = parameter(None, 1, tabu.LONGEST_TENURE - 1)
    max_tenure: int | None = parameter(None, 1, tabu.LONGEST_TENURE - 1)
    aspiration: int | None = parameter(None, 1)

    def start(self, colony: Colony) -> State:
        return rounding_state(colony) | {
            "p": colony.founders(1)[0],
            "until": np.zeros_like(colony.memory.until),
            "made": np.zeros(1, np.int64),
        }

    def advance_batch(self, colony: Colony, state: State, rounds: int) -> None:
        with searcher(colony, state) as walker:
            self._walk(walker, state, rounds)

    def _walk(self, colony: Colony, state: State, rounds: int) -> None:
        n, memory, run = colony.task.size, colony.memory, colony.run
        shortest, longest = tenures(n)
        shortest = self.min_tenure or min(shortest, self.max_tenure or shortest)
        longest = max(self.max_tenure or longest, shortest)
        overdue = self.aspiration or 5 * n * n
        # The memory counts from the start of each batch, so that it fits int32 for ever.
        memory.until[:] = state["until"]
        memory.counters[NOW] = 0
        tabu.resume(*colony.tools, state["p"])
        due = int(state["made"][0]) % (n * n)
        run.best_cost[0] = tabu.walk(
            *colony.tools, rounds, shortest, longest, overdue, due, run.best, run.best_cost[0]
        )
        state["p"][:] = colony.table.p[:n]
        state["made"] += memory.counters[NOW]
        np.maximum(
            memory.until - memory.counters[NOW], -overdue - 1, out=state["until"], casting="unsafe"
        )
        if colony.task.restricted and colony.rng.random() < 0.5:
            # Swaps alone may not connect all the assignments that the rules allow.
            state["p"][:] = colony.random(1)[0]

    def advance(self, colony: Colony, state: State) -> None:
        self.advance_batch(colony, state, 1)

    def round_seconds(self, task: Task) -> float:
        return task.move_seconds

    def rounds_per_batch(self, task: Task) -> int:
        if task.restricted:
            return 20 * task.size
        return max(20 * task.size, int(0.005 / task.move_seconds))
