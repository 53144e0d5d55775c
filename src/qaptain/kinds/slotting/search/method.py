"""The search for a slotting: one long cooling, or in a small warehouse many short ones."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qaptain.engine.annealing import geometric
from qaptain.engine.method import DEFAULT, BaseMethod, State, parameter
from qaptain.engine.plain import PlainColony
from qaptain.jit.simd import LANES
from qaptain.kinds.slotting.search.kernels.annealing import anneal
from qaptain.kinds.slotting.search.kernels.structures import (
    HOMING,
    PRESSURE,
    Batch,
    Lines,
    Slotting,
    Stock,
    new_batch,
    new_sample,
)
from qaptain.kinds.slotting.search.task import SlottingTask

# The phases at which orders begin to freeze, and at which all have and the quench begins.
_FREEZE, _QUENCH = 0.77, 0.89
_HOT, _COLD = 0.37, 0.13
_RELIEF = 30  # over a cooling, the pressure on moves would fall by e to this power
_OFFERS = 0.4, 0.55, 0.7, 0.8, 0.9, 1.0  # the phases at which the layout is priced and handed in
_USUAL_SWEEPS, _MOST_SWEEPS = 1500, 20_000  # in a sweep, each item is in about one batch
_LEAST_ROUNDS, _MOST_DEFAULT_SECONDS = 40, 45
_STOP_SECONDS = {"shortest": 20e-9, "s-shape": 11e-9, "return": 10e-9, "sequence": 18e-9}


class _Tools(NamedTuple):
    """What a worker works out once."""

    lines: Lines
    stock: Stock
    batch: Batch
    sample: Lines
    hot: float
    cold: float


@dataclass(frozen=True)
class SlotAnnealing(BaseMethod[SlottingTask, PlainColony]):
    """Anneals the walk that can be expected on later orders.

    A layout that is cooled all the way fits chance patterns in the orders. So the cooling stops
    while it is still warm. By then the orders have frozen one after another, each with the slots
    that its items had at that moment. The quench fits the items to this mix of many good layouts.

    Parameters
    ----------
    fit
        "future" as above, or "given" for the least walk on just these orders. A warehouse of up
        to 12 items is always fitted to its orders.
    """

    name = DEFAULT
    uses_all_cores = True

    fit: str = parameter("future", choices=("future", "given"))

    def start(self, colony: PlainColony) -> State:
        task = colony.task
        rows = np.array(
            [colony.random(1)[0], task.greedy_row() if task.is_limited else task.by_popularity],
            np.int32,
        )
        row = rows[colony.offer(rows).argmin()]
        return {"slot_of": row, "cooling": np.array([1.0, 0, 0])}

    def advance(self, colony: PlainColony, state: State) -> None:
        task, tools = colony.task, self._tools(colony)
        # The phase, the batches made, and the share of the search that was done at the start.
        cooling, (batches, length) = state["cooling"], self._batches(task)
        end = 1 - min(max(0.02, 8 * self._sweep_seconds(task) / colony.search_seconds), 0.3)
        if cooling[0] >= 1 and (colony.progress < end or "stops" not in state):
            self._begin(colony, state)
        before, began = cooling[0], cooling[2]
        cooling[1] += batches
        progress = colony.progress + self.round_seconds(task) / colony.search_seconds
        due = (progress - began) / max(end - began, 1e-9)
        cooling[0] = phase = min(max(before, cooling[1] / length, due), 1)
        quench = max(phase - _QUENCH, 0) / (1 - _QUENCH)
        temperature = geometric(tools.hot, tools.cold, min(phase / _QUENCH, 1)) * 0.003**quench
        frozen = 0 if self._is_exact(task) else (phase - _FREEZE) / (_QUENCH - _FREEZE)
        relief = _RELIEF * (phase - before) / batches if phase < 0.98 else 0.05
        state["dials"][HOMING] = 0.2 + 0.7 * quench
        anneal(
            colony.run,
            task.ground,
            tools.lines,
            tools.stock,
            Slotting(*(state[name] for name in Slotting._fields)),
            tools.batch,
            tools.sample,
            batches,
            temperature,
            int(frozen * len(task.orders.items)),
            min(relief, 0.05),
        )
        if any(before < mark <= phase for mark in _OFFERS[-1 if task.is_small else 0 :]):
            colony.offer(state["slot_of"])

    def _begin(self, colony: PlainColony, state: State) -> None:
        """Begin a cooling, with every order's stops up to date."""
        task = colony.task
        if task.is_small and not task.is_limited:
            state["slot_of"] = colony.random(1)[0]
        row = state["slot_of"]
        is_toured = task.problem.routing == "shortest"
        state["stops"] = task.tours(task.orders, row)[0] if is_toured else row[task.orders.items]
        state["stop_of"] = row[task.line_items]
        state["usual"], state["dials"] = np.zeros(task.ground.width), np.zeros(PRESSURE + 1)
        state["cooling"][:] = 0, 0, colony.progress

    def _is_exact(self, task: SlottingTask) -> bool:
        return task.is_small or self.fit == "given"

    def _tools(self, colony: PlainColony) -> _Tools:
        if "tools" not in colony.scratch:
            task = colony.task
            lines = task.lines if self._is_exact(task) else task.trusted_lines()
            # An item is bound to its slot by all its lines, and pulled about by their chance part.
            sums = (np.bincount(task.line_items, x) for x in (lines.weight, lines.weight**2))
            bound, spread = (np.median(x[task.movers]) for x in sums)
            cold = max(_COLD * math.sqrt(spread), 0.02) * (0.3 if self._is_exact(task) else 1)
            hot = max(_HOT * bound, 3 * cold)
            colony.scratch["tools"] = _Tools(
                lines,
                task.stock(lines),
                new_batch(task.ground),
                new_sample(),
                hot * task.pick_length,
                cold * task.pick_length,
            )
        return colony.scratch["tools"]

    def _batch_seconds(self, task: SlottingTask) -> float:
        """Estimate a batch's time, from the sizes alone so that runs can be repeated."""
        uncached = min(len(task.orders.items) / 1e6, 1.5)
        return 6e-6 + task.batch_stops * _STOP_SECONDS[task.problem.routing] * (1 + uncached)

    def _sweep_seconds(self, task: SlottingTask) -> float:
        return self._batch_seconds(task) * max(task.size / LANES, 1)

    def _batches(self, task: SlottingTask) -> tuple[int, float]:
        """Return the batches in a round, and the most in a cooling."""
        length = max(task.size / LANES, 1) * min(task.size**2.5 + 60, _MOST_SWEEPS)
        return math.ceil(min(0.005 / self._batch_seconds(task), length / _LEAST_ROUNDS)), length

    def round_seconds(self, task: SlottingTask) -> float:
        return 4e-4 + self._batches(task)[0] * self._batch_seconds(task)

    def useful_workers(self, task: SlottingTask) -> int:
        """A small warehouse spends its time in Python, where threads would only queue."""
        return 1 if task.is_small else super().useful_workers(task)

    def default_iterations(self, task: SlottingTask) -> int:
        seconds = min(max(_USUAL_SWEEPS * self._sweep_seconds(task), 0.5), _MOST_DEFAULT_SECONDS)
        return math.ceil(seconds / self.round_seconds(task))
