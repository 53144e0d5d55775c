"""The paper's proposed method for several objectives."""

from dataclasses import dataclass

import numpy as np

from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.kernels.operators import MUTATIONS, SWAP
from qaptain.kinds.assignment.kernels.population_operators import cross_all, mutate_all
from qaptain.kinds.assignment.methods.paper.foraging_cycle import Foraging, split_better_half
from qaptain.kinds.assignment.methods.pareto_tools import (
    front_of,
    random_weights,
    ranked,
    weighted_walk,
)
from qaptain.kinds.assignment.task.colony import Colony


@dataclass(frozen=True)
class MOBFO(Foraging):
    """Bacterial foraging with crossover, non-dominated sorting and tabu search on the front.

    Parameters
    ----------
    mutation
        "swap", "block" or "inversion".
    tabu_walks
        The number of tabu walks after each dispersal, from members of the front in turn.
    tabu_moves
        The length of each walk: 10 n by default, 0 for none.
    """

    name = "mobfo"
    several_objectives = True

    mutation: str = parameter("swap", choices=MUTATIONS)
    tabu_walks: int = parameter(1000)
    tabu_moves: int | None = parameter(None)

    def chemotaxis(self, colony: Colony, state: State) -> None:
        """Give each bacterium a child, and keep the best-ranked of parents and children."""
        parents, size = state["members"], self.bacteria
        mates = (np.arange(size) + colony.rng.integers(1, size, size)) % size
        children = np.empty_like(parents)
        cross_all(colony.run, parents, parents[mates], children)
        mutate_all(colony.run.rng_state, children, MUTATIONS.index(self.mutation), 1.0)
        children = colony.repaired(children)
        costs = np.concatenate([state["costs"], colony.offer(children)])
        survivors = ranked(costs)[:size]
        state["members"] = np.concatenate([parents, children])[survivors]
        state["costs"] = costs[survivors]

    def reproduce(self, colony: Colony, state: State) -> None:
        split_better_half(state, ranked(state["costs"]))

    def intensify(self, colony: Colony) -> None:
        n = colony.task.size
        moves = 10 * n if self.tabu_moves is None else self.tabu_moves
        members = front_of(colony).points().assignments
        chosen = np.resize(colony.rng.permutation(len(members)), self.tabu_walks if moves else 0)
        starts = members[chosen].astype(np.int32)
        # A walk stays in the valley that it starts in, and the whole front may lie in a poor one.
        # So the starts get from 0 to n - 1 random swaps.
        for swaps in range(1, n):
            mutate_all(colony.run.rng_state, starts[len(starts) * swaps // n :], SWAP, 1.0)
        for start in starts:
            if colony.stopped:
                return
            weighted_walk(colony, colony.repaired(start)[0], random_weights(colony), moves)
