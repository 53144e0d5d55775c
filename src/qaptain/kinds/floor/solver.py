"""Searching a floor."""

from collections.abc import Iterator
from dataclasses import replace

from qaptain.core.arrays import Array
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter
from qaptain.engine.loop.settings import Settings
from qaptain.engine.plain import PlainTask
from qaptain.engine.stages import Stage
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.slicing.methods import FloorAnnealing
from qaptain.kinds.floor.slicing.shelves import shelf_packing
from qaptain.kinds.floor.slicing.task import FloorTask
from qaptain.kinds.floor.zones.hall import counts_moves
from qaptain.kinds.floor.zones.methods import ZoneAnnealing
from qaptain.kinds.floor.zones.task import ZoneTask
from qaptain.kinds.solver import AnyMethod, PlainSolver, sample_flows


class FloorSolver(PlainSolver):
    """An open floor is searched as one slicing tree, and any other by zones."""

    def __init__(self, kind: Presenter, request: BaseRequest[FloorProblem]) -> None:
        super().__init__(kind, request)
        start = None if request.start is None else request.start[0]
        self.request = replace(request, problem=request.problem.moving_from(start))
        self._by_zones = not request.problem.is_open or counts_moves(request)

    @classmethod
    def own_method(cls, problem: FloorProblem) -> AnyMethod:
        return FloorAnnealing()

    def task(self) -> PlainTask:
        request = self.request
        return ZoneTask(request) if self._by_zones else FloorTask(request.problem, request.weights)

    def stage(self, method: AnyMethod, settings: Settings) -> Stage:
        return super().stage(ZoneAnnealing() if self._by_zones else method, settings)

    def last_resort(self) -> Array | None:
        return None if self._by_zones else shelf_packing(self.request.problem)

    @classmethod
    def samples(cls, warm_up: str) -> Iterator[tuple[FloorProblem, str, int]]:
        for objectives in 1, 2:
            flows = sample_flows(5, objectives)
            yield FloorProblem(flows, [1, 2, 3, 4, 5], 4, 5, max_aspect=4), "forage", 40
