"""Annealing machines in rows, and proving the best single row."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.annealing import Phases, geometric
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.kernels.run_state import aligned, round_up
from qaptain.engine.method import State
from qaptain.engine.plain import PlainColony
from qaptain.jit.simd import LANES
from qaptain.kinds.rectangles.coolings import Coolings, weighted_flow
from qaptain.kinds.rows.kernels.several_rows import Rows, anneal_rows
from qaptain.kinds.rows.kernels.single_row import NOISES, anneal_pinned_row, anneal_row, best_order
from qaptain.kinds.rows.task import RowTask

MOST_PROVEN = 22
# Temperatures are so many times a machine's length, times a typical balance of its flows.
_HOT, _COLD = 3.0, 0.003
_HOT_ROWS = 0.5  # several rows start from a good single one


def _unit(task: RowTask, flow: Array) -> float:
    return float(
        np.median(np.linalg.norm(flow, axis=1)[flow.any(axis=1)]) if flow.any() else 1
    ) * float(task.lengths.mean())


def _cool_one_row(
    colony: PlainColony, state: State, order: Array, trials: int, phases: Phases, found: Array
) -> int:
    task: RowTask = colony.task
    flow, unit = weighted_flow(colony, state, lambda flow: _arrays(task, flow))[:2]
    if "noise" not in colony.scratch:
        colony.scratch["noise"] = np.random.default_rng(0).gumbel(size=NOISES + len(order))
    first, last = (geometric(_HOT, _COLD, phase, unit) for phase in phases)
    stretch, balance = Stretch(trials, first, last, 1.0, state["penalty"]), np.zeros(len(order))
    given = flow, task.lengths, colony.run, stretch, order, found, balance, colony.scratch["noise"]
    return anneal_pinned_row(*given, task.free_places) if task.line_pins else anneal_row(*given)


def _arrays(task: RowTask, flow: Array) -> tuple[Array, float, Any]:
    """Return a weighted flow, the unit of its temperatures, and for several rows their arrays."""
    n, unit, width = len(flow), _unit(task, flow), round_up(len(flow), LANES)
    if task.rows == 1:
        return flow, unit, None
    scale = 2.0 ** round(math.log2(task.lengths.mean()))  # whole lengths stay exact in float32
    rows = Rows(
        flow=aligned(n * width, np.float32).reshape(n, width),
        lengths=(task.lengths / scale).astype(np.float32),
        members=np.zeros((task.rows, n), np.int32),
        counts=aligned(task.rows, np.int32),
        x=aligned(width, np.float32),
        trial=aligned(2 * n, np.int32).reshape(2, n),
        trial_x=aligned(width, np.float32),
        halved=aligned(width, np.float32),
        shifted=aligned(n + 1, np.int32),
        pins=np.array([(i, *pin) for i, pin in task.pins.items()], np.int32).reshape(-1, 3),
    )
    rows.flow[:, :n], rows.halved[:] = flow * (scale / unit), 1
    return flow, unit, rows


@dataclass(frozen=True)
class SingleRowAnnealing(Coolings[RowTask]):
    """Annealing by insertion. Up to 22 machines, dynamic programming gives the optimum instead."""

    fresh_share, reheats = 0.4, (0.1, 0.5)

    def trial_seconds(self, task: RowTask) -> float:
        return 1e-7 + 1e-8 * task.size if task.line_pins else 3e-8 + 2e-9 * task.size

    def lengths(self, task: RowTask) -> tuple[float, float]:
        return 50 * task.size, 3000 * task.size

    def useful_workers(self, task: RowTask) -> int:
        return 1 if _is_provable(task) else super().useful_workers(task)

    def advance(self, colony: PlainColony, state: State) -> None:
        if _is_provable(colony.task):
            _prove(colony)
        else:
            super().advance(colony, state)

    def cool(
        self, colony: PlainColony, state: State, trials: int, phases: Phases, found: Array
    ) -> int:
        return _cool_one_row(colony, state, state["row"], trials, phases, found)


@dataclass(frozen=True)
class SeveralRowAnnealing(Coolings[RowTask]):
    """Annealing by insertions, swaps and trades between rows, from a good single row dealt out."""

    fresh_share, reheats = 0.3, (0.0, 0.6)

    def trial_seconds(self, task: RowTask) -> float:
        return 8e-8 + 2e-9 * task.size + 2e-11 * task.size**2

    def lengths(self, task: RowTask) -> tuple[float, float]:
        return 10 * task.size**2, 1000 * task.size**2

    def fresh_row(self, colony: PlainColony, state: State) -> tuple[Array, float]:
        order = colony.rng.permutation(len(colony.task.lengths)).astype(np.int32)
        trials = int(min(200 * len(order), colony.search_seconds / 20 / (2e-9 * len(order))))
        _cool_one_row(colony, state, order, trials, (0, 0.8), order[None].copy())
        return colony.task.dealt(order), 0.0 if len(order) < 200 else 0.4

    def cool(
        self, colony: PlainColony, state: State, trials: int, phases: Phases, found: Array
    ) -> int:
        rows = weighted_flow(colony, state, lambda flow: _arrays(colony.task, flow))[2]
        first, last = (geometric(_HOT_ROWS, _COLD, phase) for phase in phases)
        return anneal_rows(
            rows,
            colony.run,
            Stretch(trials, first, last, 1.0, state["penalty"]),
            state["row"],
            found,
        )


def _is_provable(task: RowTask) -> bool:
    return task.objectives == 1 and task.size <= MOST_PROVEN


def _prove(colony: PlainColony) -> None:
    task: RowTask = colony.task
    n, flow, low = task.size, task.flows[0], task.size // 2
    sets = (np.arange(1 << (n - low))[:, None] >> np.arange(n - low)) & 1
    halves = np.array([sets[:, :low] @ flow[:low], sets @ flow[low:]])
    order = np.arange(n, dtype=np.int32)
    allowed = np.full(n, (1 << n) - 1 - sum(1 << i for i in task.line_pins), np.int64)
    allowed[list(task.line_pins.values())] = [1 << i for i in task.line_pins]
    best_order(halves, task.lengths, allowed, np.empty((2, 1 << n)), order, colony.run.halt)
    if not colony.run.halt[0]:
        colony.offer(order)
        colony.bound = float(colony.run.best_cost[0])
