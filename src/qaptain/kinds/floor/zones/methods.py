"""Annealing a floor in a real building."""

import json
import os
from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.annealing import Phases, geometric
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.method import State
from qaptain.engine.plain import PlainColony
from qaptain.kinds.floor.zones.kernels.annealing import Effort, anneal_zones
from qaptain.kinds.floor.zones.kernels.structures import new_plan
from qaptain.kinds.floor.zones.task import ZoneTask, records_of, rows_of
from qaptain.kinds.rectangles.coolings import VARIATION, Coolings

T = dict(
    hot=0.5,
    cold=0.005,
    lv=0.1,
    mv=0.8,
    share=0.5,
    gshare=0.05,
    mshare=0.8,
    tidy=0.07,
    burst=40,
    small=4,
    reheat=0.05,
    short=50,
    long=2000,
    fresh=0.25,
    r0=0.15,
    r1=0.5,
) | json.loads(os.environ.get("TUNE", "{}"))


@dataclass(frozen=True)
class ZoneAnnealing(Coolings[ZoneTask]):
    """Annealing over a slicing tree for each zone. An iteration is a few milliseconds of work."""

    fresh_share, reheats = T["fresh"], (T["r0"], T["r1"])

    def trial_seconds(self, task: ZoneTask) -> float:
        return 5e-7 + 2e-9 * len(task.hall.area) + 1e-8 * len(task.hall.pair) / len(task.hall.area)

    def lengths(self, task: ZoneTask) -> tuple[float, float]:
        n = len(task.hall.area)
        return T["short"] * n**2, T["long"] * n**2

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
        first, last = (geometric(T["hot"], T["cold"], phase) for phase in phases)
        valid = max(geometric(T["lv"], T["mv"], float(state[VARIATION])), 0.3 * phases[0])
        share = (
            T["mshare"] if hall.counts_moves else T["share"] if hall.aisle_width else T["gshare"]
        )
        effort = Effort(
            float(share),
            3 * len(hall.area),
            float(T["tidy"]),
            float(T["burst"]),
            float(T["small"]),
            float(T["reheat"]),
        )
        stretch = Stretch(trials, first, last, valid, state["penalty"])
        record, records = records_of(state["row"]), np.zeros((len(found), task.size // 4))
        count = anneal_zones(hall, plan, networks, colony.run, stretch, effort, record, records)
        state["row"][:], found[:count] = rows_of(record), rows_of(records[:count])
        return count
