"""What the genetic algorithms for one objective share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class Memetic(Method):
    """A population whose every newcomer is improved by local search.

    An iteration makes one newcomer: a founder until the population is full, and
    then a child, which replaces the worst member if it is better and is no copy.
    """

    honours_restrictions = True

    population: int = parameter(50, 2, 10_000)

    def start(self, colony: Colony) -> State:
        members = colony.founders(self.population)
        return {
            "members": members,
            "costs": colony.offer(members)[:, 0],
            "founded": np.zeros(1, np.int64),
        }

    def advance(self, colony: Colony, state: State) -> None:
        members, costs, k = state["members"], state["costs"], state["founded"][0]
        if k < self.population:
            members[k], costs[k] = self.improve(colony, members[k])
            state["founded"] += 1
        else:
            child = colony.repaired(self.breed(colony, members, costs))[0]
            replace_worst(members, costs, *self.improve(colony, child))

    def breed(self, colony: Colony, members: Array, costs: Array) -> Array:
        """Return a child."""
        raise NotImplementedError

    def improve(self, colony: Colony, assignment: Array) -> tuple[Array, Any]:
        """Return an assignment after local search, and its cost."""
        raise NotImplementedError

    def round_seconds(self, task: Task) -> float:
        return 2e-4 + task.size * task.move_seconds


def replace_worst(members: Array, costs: Array, child: Array, cost: Any) -> None:
    """Put a child in the worst member's place, if it is better and is no member's copy."""
    worst = costs.argmax()
    if cost < costs[worst] and not (members == child).all(axis=1).any():
        members[worst], costs[worst] = child, cost
