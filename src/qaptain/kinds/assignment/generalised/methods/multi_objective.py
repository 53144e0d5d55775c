"""The default method for several objectives, with sizes or rules."""

import math
from dataclasses import dataclass

import numpy as np

from qaptain.engine.annealing import has_ended
from qaptain.engine.archives import ParetoArchive
from qaptain.engine.kernels.pareto_archive import PENDING
from qaptain.engine.method import DEFAULT, BaseMethod, State
from qaptain.kinds.assignment.generalised.formulation import GqapColony
from qaptain.kinds.assignment.generalised.kernels.structures import SCALE
from qaptain.kinds.assignment.generalised.methods import walks
from qaptain.kinds.assignment.generalised.normal_form import GqapTask


@dataclass(frozen=True)
class GeneralisedParetoAnnealing(BaseMethod[GqapTask, GqapColony]):
    """Coolings on random weighted sums from members of the front, and Pareto local search."""

    name = DEFAULT
    several_objectives = True
    uses_all_cores = True

    def start(self, colony: GqapColony) -> State:
        task = colony.task
        spread = np.ptp(task.scores(colony.random(16))[0], axis=0)
        state = walks.new_walk_state(colony) | {
            "spread": np.where(spread > 0, spread, task.ceiling)
        }
        state["gauges"][SCALE] = 1 / task.size
        return state | {"weights": np.zeros(task.objectives)}

    def advance(self, colony: GqapColony, state: State) -> None:
        task, front = colony.task, colony.archive
        assert isinstance(front, ParetoArchive)
        budget = int(self.round_seconds(task) / task.trial_seconds)
        neighbours = len(task.limits.movable) * (task.locations + task.size)
        overhead = int(budget / 20)
        exploring, walking = budget // 2, state["p"].copy()
        while exploring > 0 and front.tree.status[PENDING] and not colony.stopped:
            front.tree.status[PENDING] -= 1
            slot = front.tree.pending[front.tree.status[PENDING]]
            if front.tree.flags[slot]:
                state["p"][:] = front.tree.assignments[slot]
                trials = min(3 * neighbours, budget // 2)
                walks.cool(colony, state, state["weights"], trials, (1, 1), frozen=True)
                exploring -= trials + overhead
        state["p"][:], budget = walking, budget // 2 + max(exploring, 0)
        while budget > 0 and not colony.stopped:
            if has_ended(state["cooling"]):
                self._restart(colony, state, front, neighbours)
            budget -= walks.continue_cooling(colony, state, state["weights"], budget) + overhead

    def _restart(
        self, colony: GqapColony, state: State, front: ParetoArchive, neighbours: int
    ) -> None:
        rng, task = colony.rng, colony.task
        state["weights"][:] = rng.dirichlet(np.full(task.objectives, 0.7)) / state["spread"]
        members = rng.choice(np.flatnonzero(front.tree.flags), 1 << rng.integers(6))
        state["p"][:] = front.tree.assignments[
            members[(front.tree.costs[members] @ state["weights"]).argmin()]
        ]
        longest = colony.search_seconds / task.trial_seconds / 30
        state["cooling"][:] = (
            rng.uniform(0, 0.7),
            max(min(neighbours * 2 ** rng.uniform(1, 8), longest), 1000),
            0,
        )

    def round_seconds(self, task: GqapTask) -> float:
        return walks.round_seconds(task)

    def default_iterations(self, task: GqapTask) -> int:
        return math.ceil(walks.default_seconds(task) / self.round_seconds(task))
