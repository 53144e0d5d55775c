"""Annealing a floor plan."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.annealing import Phases, geometric
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.kernels.run_state import aligned, round_up
from qaptain.engine.method import State
from qaptain.engine.plain import PlainColony
from qaptain.jit.simd import LANES
from qaptain.kinds.floor.slicing.annealing import Flows, anneal_floor
from qaptain.kinds.floor.slicing.task import FloorTask
from qaptain.kinds.floor.slicing.tree import new_slicing_tree
from qaptain.kinds.rectangles.coolings import VARIATION, Coolings, weighted_flow

_HOT, _COLD = 0.5, 0.01  # times the cost for each department
# The range for the share of the time in which the layout is valid. Some good plans are reached only
# through invalid shapes, and others only if those are rare.
_LEAST_VALID, _MOST_VALID = 0.08, 0.8


@dataclass(frozen=True)
class FloorAnnealing(Coolings[FloorTask]):
    """Annealing over slicing trees. An iteration is a few milliseconds of work."""

    fresh_share, reheats = 0.25, (0.15, 0.5)

    def trial_seconds(self, task: FloorTask) -> float:
        pricing = min(1.5e-9 * np.count_nonzero(task.flows[0]), 1.5e-10 * task.flows[0].size)
        return 2.5e-7 + 4e-9 * task.floor.leaves + 0.4 * float(pricing)

    def lengths(self, task: FloorTask) -> tuple[float, float]:
        return 50 * task.floor.leaves**2, 450 * task.floor.leaves**2

    def cool(
        self, colony: PlainColony, state: State, trials: int, phases: Phases, found: Array
    ) -> int:
        task: FloorTask = colony.task
        flow, flows, tree = weighted_flow(
            colony,
            state,
            lambda flow: (np.abs(flow), _flows(task, flow), new_slicing_tree(task.floor)),
        )
        apart = task.distances(task.boxes(state["row"])[0]) / task.scale
        unit = float((flow * apart).sum()) / 2 / len(task.floor.area) or 1.0
        first, last = (geometric(_HOT, _COLD, phase, unit) for phase in phases)
        valid = max(geometric(_LEAST_VALID, _MOST_VALID, float(state[VARIATION])), 0.3 * phases[0])
        stretch = Stretch(trials, first, last, valid, state["penalty"])
        return anneal_floor(task.floor, tree, flows, colony.run, stretch, state["row"], found)


def _flows(task: FloorTask, flow: Array) -> Flows:
    n, width = len(flow), round_up(len(flow), LANES)
    tails, heads = (np.array(ends, np.int32) for ends in np.nonzero(np.tril(flow)))
    rows = n if 10 * len(tails) > n * width / 2 + 8 * n else 0
    dense, x, y = (
        aligned(rows * width, np.float64).reshape(rows, width),
        *(aligned(width, np.float64) for _ in "xy"),
    )
    dense[:, :n] = np.tril(flow)[:rows]
    x[len(task.floor.area) : n], y[len(task.floor.area) : n] = task.points.T
    return Flows(dense, tails, heads, flow[tails, heads], task.euclidean, x, y)
