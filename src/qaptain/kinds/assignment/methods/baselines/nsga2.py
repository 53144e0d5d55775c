"""pymoo's NSGA-II, with this project's operators and evaluation."""

import copy
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import require
from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.kernels.operators import MUTATIONS
from qaptain.kinds.assignment.kernels.population_operators import cross_all, mutate_all
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task


@dataclass(frozen=True)
class NSGA2(Method):
    """NSGA-II (Deb and others, 2002), with no local search. An iteration is a generation.

    Parameters
    ----------
    population
        The number of parents, and of children.
    mutation, mutation_probability
        "swap", "block" or "inversion", and the chance that a child gets it.
    """

    name = "nsga2"
    several_objectives = True
    honours_restrictions = True

    population: int = parameter(100, 4, 10_000)
    mutation: str = parameter("swap", choices=MUTATIONS)
    mutation_probability: float = parameter(0.5, 0, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        _pymoo()

    def start(self, colony: Colony) -> State:
        members = colony.founders(self.population)
        state: State = {}
        self._survive(colony, state, members, colony.offer(members))
        return state

    def advance(self, colony: Colony, state: State) -> None:
        """Let pymoo choose the parents and the survivors. Its own objects are not kept."""
        shared, problem, population = _pymoo()
        algorithm = copy.copy(shared)
        algorithm.random_state = colony.rng  # its tournament breaks ties with this
        parents = population.new(
            X=state["members"],
            F=_shifted(state["costs"]),
            rank=state["rank"],
            crowding=state["crowding"],
        )
        pairs = algorithm.mating.selection.do(
            problem,
            parents,
            self.population,
            2,
            to_pop=False,
            algorithm=algorithm,
            random_state=colony.rng,
        )
        children = np.empty((self.population, colony.task.size), np.int32)
        cross_all(
            colony.run, state["members"][pairs[:, 0]], state["members"][pairs[:, 1]], children
        )
        mutate_all(
            colony.run.rng_state,
            children,
            MUTATIONS.index(self.mutation),
            self.mutation_probability,
        )
        children = colony.repaired(children)
        costs = np.concatenate([state["costs"], colony.offer(children)])
        self._survive(colony, state, np.concatenate([state["members"], children]), costs)

    def _survive(self, colony: Colony, state: State, members: Array, costs: Array) -> None:
        algorithm, problem, population = _pymoo()
        distinct = np.sort(np.unique(members, axis=0, return_index=True)[1])
        candidates = population.new(F=_shifted(costs[distinct]), row=distinct)
        survivors = algorithm.survival.do(
            problem, candidates, n_survive=self.population, random_state=colony.rng
        )
        rows, state["rank"], state["crowding"] = survivors.get("row", "rank", "crowding")
        state["members"], state["costs"] = members[rows], costs[rows]

    def default_iterations(self, task: Task) -> int:
        return 200

    def round_seconds(self, task: Task) -> float:
        return self.population * (5e-5 + 1e-9 * task.size**2)


def _shifted(costs: Array) -> Array:
    return (costs - costs.min(axis=0)).astype(float)


@cache
def _pymoo() -> tuple[Any, Any, Any]:
    """Return an NSGA-II for its selection and survival, a bare problem, and ``Population``."""
    algorithm, problem, population = (
        require(f"pymoo.{module}", "study", "The method nsga2")
        for module in ("algorithms.moo.nsga2", "core.problem", "core.population")
    )
    return algorithm.NSGA2(), problem.Problem(), population.Population
