"""An elitist GRASP for several objectives."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.methods.pareto_tools import dominates, rebuilt, scalarisation_of
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class MGRASP(Method):
    """mGRASP/MH (Li and Landa-Silva, 2009). An iteration rebuilds every member once.

    Parameters
    ----------
    population
        Members, each with a weight vector of its own.
    elite_share
        The share of a construction that is copied from the member.
    greed
        0 builds greedily, and 1 at random.
    adaptation
        How far a weight vector turns in one iteration.
    """

    name = "mgrasp"
    several_objectives = True
    honours_restrictions = True

    population: int = parameter(50, 2, 10_000)
    elite_share: float = parameter(0.5, 0, 1)
    greed: float = parameter(0.1, 0, 1)
    adaptation: float = parameter(0.05, 0, 1)

    def start(self, colony: Colony) -> State:
        members = colony.founders(self.population)
        weights = colony.rng.dirichlet(np.ones(colony.task.objectives), self.population)
        return {"members": members, "costs": self._scaled(colony, members), "weights": weights}

    def _scaled(self, colony: Colony, members: Array) -> Array:
        return colony.offer(members) / scalarisation_of(colony).spread

    def advance(self, colony: Colony, state: State) -> None:
        for k, weights in enumerate(state["weights"]):
            if colony.stopped:
                return
            found = rebuilt(colony, state["members"][k], weights, self.elite_share, self.greed)
            cooperate(state, k, found, self._scaled(colony, found)[0])
        state["weights"] = adapted(state["weights"], state["costs"], self.adaptation)

    def default_iterations(self, task: Task) -> int:
        return 100

    def round_seconds(self, task: Task) -> float:
        return self.population * (1e-4 + 3 * task.size * task.move_seconds)


def cooperate(state: State, owner: int, found: Array, costs: Array) -> None:
    """Let a result replace its own member, and the one other that it improves most."""
    gains = ((state["costs"] - costs) * state["weights"]).sum(axis=1)
    others = np.where(np.arange(len(gains)) == owner, -np.inf, gains)
    for k in owner, others.argmax():
        if gains[k] > 0:
            state["members"][k], state["costs"][k] = found, costs


def adapted(weights: Array, costs: Array, rate: float) -> Array:
    """Turn each weight vector away from the nearest member that is not comparable with its own."""
    turned = weights.copy()
    for k, own in enumerate(costs):
        rivals = ~dominates(costs, own) & ~dominates(own, costs) & (costs != own).any(axis=1)
        if rivals.any():
            nearest = costs[rivals][np.square(costs[rivals] - own).sum(axis=1).argmin()]
            turned[k] *= np.where(own < nearest, 1 + rate, 1 / (1 + rate))
    return turned / turned.sum(axis=1, keepdims=True)
