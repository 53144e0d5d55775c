"""A particle swarm of fuzzy matrices."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.errors import InputError
from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.kernels.swarm_moves import defuzzify, move_particle
from qaptain.kinds.assignment.methods.pareto_tools import dominates, front_of
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task

_MOST_MEMBERSHIPS = 10**8


@dataclass(frozen=True)
class FuzzyPSO(Method):
    """Fuzzy particle swarm (Zhao, Abraham, Grosan and Liu, 2008). An iteration moves each particle.

    Parameters
    ----------
    particles
        The size of the swarm.
    inertia, cognitive, social
        The weights of a particle's velocity, its own best and its leader.
    turbulence
        The chance that a particle has two rows of its position drawn afresh.
    """

    name = "fuzzy-pso"
    several_objectives = True
    honours_restrictions = True

    particles: int = parameter(50, 1, 10_000)
    inertia: float = parameter(0.7, 0, 1)
    cognitive: float = parameter(1.49, 0, 10)
    social: float = parameter(1.49, 0, 10)
    turbulence: float = parameter(0.5, 0, 1)

    def start(self, colony: Colony) -> State:
        n, bests = colony.task.size, colony.founders(self.particles)
        positions = colony.rng.dirichlet(np.ones(n), (self.particles, n)).astype(np.float32)
        return {
            "positions": positions,
            "velocities": np.zeros_like(positions),
            "bests": bests,
            "costs": colony.offer(bests),
        }

    def advance(self, colony: Colony, state: State) -> None:
        rng, n, bests = colony.rng, colony.task.size, state["bests"]
        leaders = front_of(colony).draw(rng, self.particles)
        pulls, found = np.array([self.inertia, self.cognitive, self.social]), np.empty_like(bests)
        for k, position in enumerate(state["positions"]):
            move_particle(
                colony.run.rng_state, position, state["velocities"][k], bests[k], leaders[k], pulls
            )
            if rng.random() < self.turbulence:
                position[rng.integers(n, size=2)] = rng.dirichlet(np.ones(n), 2)
            defuzzify(colony.run, position, found[k])
        found = colony.repaired(found)
        costs = colony.offer(found)
        toss = (rng.random(self.particles) < 0.5) & ~dominates(state["costs"], costs)
        better = dominates(costs, state["costs"]) | toss
        bests[better], state["costs"][better] = found[better], costs[better]

    def default_iterations(self, task: Task) -> int:
        return 400

    def round_seconds(self, task: Task) -> float:
        return self.particles * (2e-5 + 1e-8 * task.size**2)

    def check_task(self, task: Task) -> None:
        if self.particles * task.size**2 > _MOST_MEMBERSHIPS:
            raise InputError(
                f"fuzzy-pso would hold over {_MOST_MEMBERSHIPS:,} memberships. "
                'Set fewer particles, or use "forage".'
            )
