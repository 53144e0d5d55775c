"""The paper's proposed method for one objective."""

from dataclasses import dataclass

import numpy as np

from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.kernels.operators import MUTATIONS
from qaptain.kinds.assignment.kernels.population_operators import mutate_all
from qaptain.kinds.assignment.methods.paper.foraging_cycle import Foraging, split_better_half
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class BFO(Foraging):
    """Bacterial foraging with mutation as the move, and tabu search on the best.

    Parameters
    ----------
    mutation
        "swap", "block" or "inversion".
    tabu_moves
        The length of the tabu search after each dispersal, or 0 for none. The default
        is 300,000, and less where that would take over half a second.
    """

    name = "bfo"

    mutation: str = parameter("swap", choices=MUTATIONS)
    tabu_moves: int | None = parameter(None)

    def chemotaxis(self, colony: Colony, state: State) -> None:
        """Mutate every bacterium. The mutant replaces it even when it is worse."""
        mutate_all(colony.run.rng_state, state["members"], MUTATIONS.index(self.mutation), 1.0)
        state["members"] = colony.repaired(state["members"])
        state["costs"] = colony.offer(state["members"])

    def reproduce(self, colony: Colony, state: State) -> None:
        split_better_half(state, np.argsort(state["costs"][:, 0], kind="stable"))

    def intensify(self, colony: Colony) -> None:
        if moves := self._moves(colony.task):
            colony.polish(colony.best, moves)

    def _moves(self, task: Task) -> int:
        if self.tabu_moves is None:
            return min(300_000, max(int(0.5 / task.move_seconds), task.size))
        return self.tabu_moves

    def round_seconds(self, task: Task) -> float:
        return super().round_seconds(task) + self._moves(task) * task.move_seconds
