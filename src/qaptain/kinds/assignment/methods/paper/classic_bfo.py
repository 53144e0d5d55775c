"""Passino's bacterial foraging, on random keys."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array, inverse
from qaptain.engine.method import State, parameter
from qaptain.kinds.assignment.kernels.swarm_moves import swarming
from qaptain.kinds.assignment.methods.paper.foraging_cycle import Foraging, split_better_half
from qaptain.kinds.assignment.task.colony import Colony


@dataclass(frozen=True)
class RandomKeyForaging(Foraging):
    """Bacteria as real vectors that tumble and swim. Sorting a vector gives its assignment.

    Parameters
    ----------
    swim_length, step
        Ns and C.
    """

    swim_length: int = parameter(4)
    step: float = parameter(0.1, 1e-9, 1e9)

    def start(self, colony: Colony) -> State:
        keys = (inverse(colony.founders(self.bacteria)) + 0.5) / colony.task.size
        costs = self.evaluate(colony, keys)
        spread = np.ptp(costs, axis=0).astype(float) / 4
        return {
            "keys": keys,
            "costs": costs,
            "health": np.zeros(costs.shape),
            "spread": np.tile(spread, (len(keys), 1)),
        }

    def evaluate(self, colony: Colony, keys: Array) -> Array:
        """Decode vectors, hand the assignments in, and return their costs."""
        return colony.offer(colony.repaired(np.argsort(keys, axis=1))).astype(float)

    def felt(self, state: State, swarm: Array, chosen: Array) -> Array:
        """Return the costs that steer the chosen bacteria. A subclass adds the swarming term."""
        return state["costs"][chosen]

    def chemotaxis(self, colony: Colony, state: State) -> None:
        """Tumble, then swim on in the same direction while some cost falls."""
        keys, swimmers = state["keys"], np.arange(self.bacteria)
        swarm = keys.copy()
        direction = colony.rng.uniform(-1, 1, keys.shape)
        direction *= self.step / np.linalg.norm(direction, axis=1, keepdims=True)
        felt = self.felt(state, swarm, swimmers)
        for _ in range(1 + self.swim_length):
            keys[swimmers] += direction[swimmers]
            state["costs"][swimmers] = self.evaluate(colony, keys[swimmers])
            before, felt[swimmers] = felt[swimmers], self.felt(state, swarm, swimmers)
            swimmers = swimmers[(felt[swimmers] < before).any(axis=1)]
        state["health"] += felt

    def disperse(self, colony: Colony, state: State, chosen: Array) -> None:
        state["keys"][chosen] = colony.rng.random(state["keys"][chosen].shape)
        state["costs"][chosen] = self.evaluate(colony, state["keys"][chosen])


@dataclass(frozen=True)
class ClassicBFO(RandomKeyForaging):
    """The original bacterial foraging (Passino, 2002): tumble, swim, swarming and health.

    Parameters
    ----------
    attract_depth, attract_width, repel_height, repel_width
        The swarming signals. A depth or height of 1 is, over the whole swarm, the
        spread of the first bacteria's costs.
    """

    name = "classic-bfo"

    attract_depth: float = parameter(0.1)
    attract_width: float = parameter(0.2)
    repel_height: float = parameter(0.1)
    repel_width: float = parameter(10.0)

    def signal(self, points: Array, swarm: Array) -> Array:
        """Return the swarming term at some points, before it is scaled to the costs."""
        signals = np.array(
            [self.attract_depth, self.attract_width, self.repel_height, self.repel_width]
        )
        costs = np.empty(len(points))
        swarming(points, swarm, signals, costs)
        return costs

    def felt(self, state: State, swarm: Array, chosen: Array) -> Array:
        signal = self.signal(state["keys"][chosen], swarm)[:, None]
        return state["costs"][chosen] + signal * state["spread"][chosen] / self.bacteria

    def reproduce(self, colony: Colony, state: State) -> None:
        split_better_half(state, np.argsort(state["health"][:, 0], kind="stable"))
        state["health"][:] = 0
