"""Searching a warehouse, and the check at the exit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, fault
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter
from qaptain.engine.loop.settings import Settings
from qaptain.engine.plain import PlainEncoding, PlainFormulation
from qaptain.engine.stages import Stage
from qaptain.kinds.slotting.model.popularity import busiest_first
from qaptain.kinds.slotting.model.problem import SlottingProblem
from qaptain.kinds.slotting.search.method import SlotAnnealing
from qaptain.kinds.slotting.search.task import SlottingTask
from qaptain.kinds.solver import AnyMethod, PlainSolver


class _Encoding(PlainEncoding):
    """The task's costs only stand in for the user's, as they leave the held-out orders out."""

    stand_in = "searched orders"
    task: SlottingTask

    def __init__(self, task: SlottingTask, request: BaseRequest[SlottingProblem]) -> None:
        super().__init__(task, request.start)
        self._request, self._priced = request, (b"", 0.0)

    def true_cost(self, row: Array) -> Any:
        """Price a row on all the orders. Where the best tours take long, good ones stand in."""
        problem = self.task.problem
        if problem.picker.is_quick or self.task.is_small:
            return self._request.total(self._request.costs(self.task.layout_of(row)))
        if self._priced[0] != row.tobytes():
            cost = self.task.walk(problem.orders, row) + problem.moving_cost(row)
            self._priced = row.tobytes(), self._request.total([cost])
        return self._priced[1]

    def reaches(self, row: Array, target: Any) -> bool:
        if self.true_cost(row) > target:
            return False
        return bool(self._request.total(self._request.costs(self.task.layout_of(row))) <= target)


class _Formulation(PlainFormulation):
    task: SlottingTask

    def encode(self, method: Any) -> _Encoding:
        return _Encoding(self.task, self._request)


class SlottingSolver(PlainSolver):
    """Every cost that the user sees is the problem's own, and none is a kernel's."""

    def __init__(self, kind: Presenter, request: BaseRequest[SlottingProblem]) -> None:
        super().__init__(kind, request)
        self._popularity = request.problem.popularity
        self.request = replace(request, problem=request.problem.moving_from(self.shown_start()))

    @classmethod
    def own_method(cls, problem: SlottingProblem) -> AnyMethod:
        return SlotAnnealing()

    def task(self) -> SlottingTask:
        return SlottingTask(self.request, self._popularity)

    def stage(self, method: AnyMethod, settings: Settings) -> Stage:
        formulation = _Formulation(self.request, self.task, self.check_seconds())
        formulation.fallback = self._first_layout()
        return Stage(formulation, method)

    def _first_layout(self) -> Array:
        """Mend the start, if there is one. Refuse limits on moves that this would already pass."""
        problem = self.request.problem
        items = busiest_first(problem.searched, len(problem.facilities))
        layout = problem.rules.placed(items, self._popularity.slots, problem.home)
        if passed := self.breaches(layout):
            broken = problem.breaches(problem.home)
            raise InputError(
                f"The start breaks {counted(len(broken), 'rule')}, such as that {broken[0]}. "
                f"Once that is mended, {passed[0]}. Raise the limit, or lift the rule."
            )
        return layout

    def check_seconds(self) -> float:
        problem = self.request.problem
        return 2e-4 + problem.picker.line_seconds * len(problem.orders.items)

    def _check(self, layout: Array, claimed: Array, task: Any) -> None:
        if broken := self.breaches(layout):
            raise fault(broken[0])

    @classmethod
    def samples(cls, warm_up: str) -> Iterator[tuple[SlottingProblem, str, int]]:
        orders = np.random.default_rng(0).integers(20, size=(30, 3)).tolist()
        yield SlottingProblem(orders, racks=(3, 4)), "forage", 5
