"""The default method for one objective, with sizes or rules."""

import math
from dataclasses import dataclass

import numpy as np

from qaptain.engine.annealing import has_ended, keep_pace
from qaptain.engine.method import DEFAULT, BaseMethod, State
from qaptain.kinds.assignment.generalised.formulation import GqapColony
from qaptain.kinds.assignment.generalised.methods import walks
from qaptain.kinds.assignment.generalised.methods.proof import advance_path, is_provable, new_path
from qaptain.kinds.assignment.generalised.normal_form import GqapTask
from qaptain.kinds.assignment.methods.group_move import carried

_SHORTEST = 20  # the trials of the shortest cooling, for each possible move
_FRESH_STARTS = 0.15
_CARRIES = 0.5
_ONE = np.ones(1)


@dataclass(frozen=True)
class GeneralisedAnnealing(BaseMethod[GqapTask, GqapColony]):
    """Repeated coolings, which grow longer. An iteration is a few milliseconds of work.

    Some start hot. The others reheat the best so far, after two locations have traded
    all that they hold. A task of a few items is also proven by branch and bound.
    """

    name = DEFAULT
    uses_all_cores = True

    def start(self, colony: GqapColony) -> State:
        state = walks.new_walk_state(colony) | {"coolings": np.array(0), "began": np.array(0.0)}
        return state | (
            new_path(colony.task) if colony.index == 0 and is_provable(colony.task) else {}
        )

    def advance(self, colony: GqapColony, state: State) -> None:
        task, seconds = colony.task, self.round_seconds(colony.task)
        if len(colony.immigrants):
            colony.offer(colony.immigrants)
            colony.immigrants = colony.immigrants[:0]
        proving = "path/p" in state
        trials = int(seconds / task.trial_seconds / (3 if proving else 1))
        while trials > 0 and not colony.stopped:
            trials -= self._cool(colony, state, trials) + 1000
        if proving:
            advance_path(colony, state, 2 * seconds / 3)

    def _cool(self, colony: GqapColony, state: State, most: int) -> int:
        """Go on with the cooling, or start the next, and return the trials spent."""
        cooling = state["cooling"]
        if has_ended(cooling):
            self._restart(colony, state)
        keep_pace(cooling, float(state["began"]), colony.progress)
        return walks.continue_cooling(colony, state, _ONE, most)

    def _restart(self, colony: GqapColony, state: State) -> None:
        task, rng, first = colony.task, colony.rng, 0.0
        room = task.limits.capacity // max(task.limits.size.max(), 1)
        if room.sum() >= 2 * task.size and rng.random() < _CARRIES:
            p, first = colony.best, rng.uniform(0.2, 0.5)
            moved = carried(p, task.network.distance[0], task.network.nearby, room, rng)
            state["p"][:] = np.where(task.limits.allowed[np.arange(len(p)), moved], moved, p)
        elif state["coolings"] and rng.random() > _FRESH_STARTS:
            p, first = colony.best, rng.uniform(0.1, 0.8)
            one, two = rng.choice(p), rng.integers(task.locations)
            traded = np.where(p == one, two, np.where(p == two, one, p))
            state["p"][:] = np.where(task.limits.allowed[np.arange(len(p)), traded], traded, p)
        longest = min(
            _SHORTEST * 1.5 ** min(int(state["coolings"]), 50), 10 * task.size + _SHORTEST
        )
        neighbours = len(task.limits.movable) * min(task.locations, 50)
        state["cooling"][:] = first, neighbours * longest * 6 ** -rng.random(), 0
        state["began"][...] = colony.progress
        state["coolings"] += 1

    def round_seconds(self, task: GqapTask) -> float:
        return walks.round_seconds(task)

    def default_iterations(self, task: GqapTask) -> int:
        return math.ceil(walks.default_seconds(task) / self.round_seconds(task))
