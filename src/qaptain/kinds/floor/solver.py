"""Searching a floor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.plain import PlainTask
from qaptain.engine.stages import Ending, Stage
from qaptain.kinds.floor.model.building import MEASURING
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.slicing.methods import FloorAnnealing
from qaptain.kinds.floor.slicing.shelves import shelf_packing
from qaptain.kinds.floor.slicing.task import FloorTask
from qaptain.kinds.floor.zones.hall import counts_moves
from qaptain.kinds.floor.zones.methods import ZoneAnnealing
from qaptain.kinds.floor.zones.task import ZoneTask
from qaptain.kinds.rectangles.layout import differing
from qaptain.kinds.solver import Answer, AnyMethod, PlainSolver, sample_flows

_LAST_TRY_SECONDS, _LAST_TRY_ITERATIONS = 1, 60


class FloorSolver(PlainSolver):
    """An open floor is searched as one slicing tree, and any other by zones."""

    def __init__(self, kind: Presenter, request: BaseRequest[FloorProblem]) -> None:
        super().__init__(kind, request)
        starts = None if request.start is None else _on_pins(request.problem, request.start)
        problem = request.problem.moving_from(None if starts is None else starts[0])
        if problem.snap and starts is not None and not counts_moves(request):
            problem.home = problem.today = None  # nothing has a reason to stay off the grid
        self.request = replace(request, problem=problem, start=starts)
        self._by_zones = not problem.is_open or counts_moves(request)

    @classmethod
    def own_method(cls, problem: FloorProblem) -> AnyMethod:
        return FloorAnnealing()

    def task(self) -> PlainTask:
        request = self.request
        return ZoneTask(request) if self._by_zones else FloorTask(request.problem, request.weights)

    def stage(self, method: AnyMethod, settings: Settings) -> Stage:
        stage = super().stage(ZoneAnnealing() if self._by_zones else method, settings)

        def last_try(ending: Ending) -> Stage | None:
            """Go on for a moment if a very short search has found nothing valid."""
            short = ending.statistics.runtime < _LAST_TRY_SECONDS
            known = ending.solutions[0], *(() if self.request.start is None else self.request.start)
            failed = short and all(map(self.breaches, known))
            return replace(stage, overtime=_LAST_TRY_ITERATIONS) if failed else None

        following = last_try if self._by_zones else None
        return replace(stage, following=following, shown=self._rectangles)

    def _rectangles(self, layouts: Array) -> Array:
        return layouts[:, : len(self.request.problem.facilities)]

    def check_seconds(self) -> float:
        """A floor has more rules than rows have, and its walks take longer still."""
        return super().check_seconds() * (12 if self.request.problem.building.has_aisles else 3)

    def answer(self, search: SearchState) -> Answer:
        """Choose the doors afresh, as the search may have left a few a little off the best."""
        found, request = super().answer(search), self.request
        if request.start is not None and self._is_as_good(start := request.start[0], found):
            return Answer(start, request.costs(start))
        layout = request.problem.layout(found.layout)
        other = request.problem.checked(layout.rectangles, "The layout", layout.aisles)
        costs = request.costs(other)
        better = request.total(costs) < request.total(found.costs) and not self.breaches(other)
        return Answer(other, costs) if better else found

    def _is_as_good(self, start: Array, found: Answer) -> bool:
        """Tell whether an answer only trims a valid start's aisles, within errors of measuring."""
        request = self.request
        same = not differing(
            *(x[: len(request.problem.facilities)] for x in (found.layout, start))
        ).any()
        before, after = request.total(request.costs(start)), self._total(found.layout, found.costs)
        return bool(same and before - after < MEASURING * abs(before) and not self.breaches(start))

    def last_resort(self) -> Array | None:
        return None if self._by_zones else shelf_packing(self.request.problem)

    @classmethod
    def samples(cls, warm_up: str) -> Iterator[tuple[FloorProblem, str, int]]:
        aisle_width = 1 if warm_up.endswith("zones") else None
        for objectives in 1, 2:
            flows, areas = sample_flows(5, objectives), [1, 2, 3, 4, 5]
            yield (
                FloorProblem(flows, areas, 5, 5, max_aspect=4, aisle_width=aisle_width),
                "forage",
                40,
            )


def _on_pins(problem: FloorProblem, starts: Array) -> Array:
    """Put a fixed department on its pin, where a start has it there but for measuring."""
    starts, pins = starts.copy(), problem.pinned
    for rectangles in starts[:, : len(pins)]:
        near = np.abs(rectangles - pins).max(axis=1) <= problem.building.measuring_slack
        rectangles[near] = pins[near]
    return starts
