"""The original bacterial foraging for several objectives."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.front_thinning import unit_scaled
from qaptain.engine.method import State
from qaptain.kinds.assignment.methods.paper.classic_bfo import RandomKeyForaging
from qaptain.kinds.assignment.methods.pareto_tools import ranks
from qaptain.kinds.assignment.task.colony import Colony


@dataclass(frozen=True)
class ClassicMOBFO(RandomKeyForaging):
    """Multi-objective bacterial foraging (Panigrahi and others, 2011), with no local search."""

    name = "classic-mobfo"
    several_objectives = True

    def reproduce(self, colony: Colony, state: State) -> None:
        """Replace the least healthy dominated bacteria with the healthiest non-dominated ones."""
        by_health = np.argsort(unit_scaled(state["health"]).sum(axis=1), kind="stable")
        dominated = ranks(state["costs"])[by_health] > 0
        dying = by_health[dominated][::-1][: self.bacteria // 2]
        parents = np.resize(by_health[~dominated], len(dying))
        for values in state.values():
            values[dying] = values[parents]
        state["health"][:] = 0
