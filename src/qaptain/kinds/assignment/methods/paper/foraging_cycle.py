"""What the four methods of the paper share: their parameters and their nested loops."""

import math
from dataclasses import dataclass

from qaptain.core.arrays import Array
from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class Foraging(Method):
    """Chemotaxis, inside reproduction, inside dispersal. An iteration is one dispersal cycle.

    Parameters
    ----------
    bacteria
        S, the size of the population.
    chemotactic_steps, reproductions, dispersals
        Nc, Nre and Ned. ``dispersals`` is the number of iterations when no limit is set.
    dispersal_probability
        Ped.
    """

    honours_restrictions = True

    bacteria: int = parameter(50, 2, 10_000)
    chemotactic_steps: int = parameter(10, 1)
    reproductions: int = parameter(4, 1)
    dispersals: int = parameter(10, 1)
    dispersal_probability: float = parameter(0.25, 0, 1)

    def advance(self, colony: Colony, state: State) -> None:
        """Run one dispersal cycle."""
        for _ in range(self.reproductions):
            for _ in range(self.chemotactic_steps):
                if colony.stopped:
                    return
                self.chemotaxis(colony, state)
            self.reproduce(colony, state)
        self.disperse(colony, state, colony.rng.random(self.bacteria) < self.dispersal_probability)
        self.intensify(colony)

    def chemotaxis(self, colony: Colony, state: State) -> None:
        """Move every bacterium once."""
        raise NotImplementedError

    def reproduce(self, colony: Colony, state: State) -> None:
        """Let the fit take the places of the unfit."""
        raise NotImplementedError

    def disperse(self, colony: Colony, state: State, chosen: Array) -> None:
        """Put the chosen bacteria somewhere at random."""
        state["members"][chosen] = colony.random(chosen.sum())
        state["costs"][chosen] = colony.offer(state["members"][chosen])

    def intensify(self, colony: Colony) -> None:
        """Improve on the best so far. The classic methods do not."""

    def start(self, colony: Colony) -> State:
        members = colony.founders(self.bacteria)
        return {"members": members, "costs": colony.offer(members)}

    def default_iterations(self, task: Task) -> int:
        return self.dispersals

    def round_seconds(self, task: Task) -> float:
        return (
            0.002
            + self.reproductions
            * self.chemotactic_steps
            * self.bacteria
            * task.move_seconds
            * math.sqrt(task.size)
        )


def split_better_half(state: State, order: Array) -> None:
    """Replace the worse half, by ``order``, with a copy of the better half."""
    half = len(order) // 2
    for values in state.values():
        values[order[len(order) - half :]] = values[order[:half]]
