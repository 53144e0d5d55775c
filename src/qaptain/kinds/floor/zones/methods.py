"""Annealing a floor in a real building."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.annealing import Phases, geometric
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.method import State
from qaptain.engine.plain import PlainColony
from qaptain.kinds.floor.zones.kernels.annealing import Effort, anneal_zones
from qaptain.kinds.floor.zones.kernels.structures import Hall, new_plan
from qaptain.kinds.floor.zones.task import ZoneTask, records_of, rows_of
from qaptain.kinds.rectangles.coolings import VARIATION, Coolings

_HOT, _COLD = 0.5, 0.012  # times the cost for each department
_LEAST_VALID, _MOST_VALID = 0.04, 0.5  # the range for the share of the time that a plan is valid


@dataclass(frozen=True)
class ZoneAnnealing(Coolings[ZoneTask]):
    """Annealing over a slicing tree for each zone. An iteration is a few milliseconds of work."""

    fresh_share, reheats = 0.25, (0.25, 0.65)

    def trial_seconds(self, task: ZoneTask) -> float:
        n = len(task.hall.area)
        return 6e-7 + 4e-9 * n + 2e-8 * len(task.hall.pair) / n + 1e-9 * len(task.hall.rules)

    def round_seconds(self, task: ZoneTask) -> float:
        return max(0.005, 10 * _site_trials(task.hall) * self.trial_seconds(task))

    def lengths(self, task: ZoneTask) -> tuple[float, float]:
        return 100 * len(task.hall.area) ** 2, 2000 * len(task.hall.area) ** 2

    def start(self, colony: PlainColony) -> State:
        return super().start(colony) | {"credit": np.zeros(1)}

    def cool(
        self, colony: PlainColony, state: State, trials: int, phases: Phases, found: Array
    ) -> int:
        task: ZoneTask = colony.task
        hall = task.hall
        if "plan" not in colony.scratch:
            colony.scratch["plan"] = new_plan(hall)
        plan, networks = colony.scratch["plan"]
        plan.weights[:-1] = state["weights"] @ hall.flows
        plan.weights[-1] = state["weights"].sum() * hall.fee_factor
        first, last = (geometric(_HOT, _COLD, phase) for phase in phases)
        valid = max(geometric(_LEAST_VALID, _MOST_VALID, float(state[VARIATION])), 0.3 * phases[0])
        stretch = Stretch(trials, first, last, valid, state["penalty"])
        effort = Effort(
            site_share=0.8 if hall.counts_moves else 0.65 if hall.aisle_width else 0.15,
            site_trials=_site_trials(hall),
            credit=state["credit"],
            # Where most departments stay, the gaps between them cannot be helped.
            tidiness=0.035 if hall.counts_moves else 0.07,
        )
        record, records = records_of(state["row"]), np.zeros((len(found), task.size // 4))
        count = anneal_zones(hall, plan, networks, colony.run, stretch, effort, record, records)
        state["row"][:], found[:count] = rows_of(record), rows_of(records[:count])
        return count


def _site_trials(hall: Hall) -> int:
    """Estimate the work of cutting the zones anew and pricing the plan afresh, in trials."""
    zones = hall.most_zones - 2 * (hall.most_aisles - len(hall.given))
    return 3 * len(hall.area) + zones**2 // 200
