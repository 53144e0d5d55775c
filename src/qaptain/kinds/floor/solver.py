"""Searching a floor."""

from collections.abc import Iterator

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.slicing.methods import FloorAnnealing
from qaptain.kinds.floor.slicing.shelves import shelf_packing
from qaptain.kinds.floor.slicing.task import FloorTask
from qaptain.kinds.solver import AnyMethod, PlainSolver, sample_flows


class FloorSolver(PlainSolver):
    task_type = FloorTask

    @classmethod
    def own_method(cls, problem: FloorProblem) -> AnyMethod:
        return FloorAnnealing()

    def last_resort(self) -> Array | None:
        return shelf_packing(self.request.problem)

    @classmethod
    def samples(cls, warm_up: str) -> Iterator[tuple[FloorProblem, str, int]]:
        for objectives in 1, 2:
            flows = sample_flows(5, objectives)
            yield FloorProblem(flows, [1, 2, 3, 4, 5], 4, 5, max_aspect=4), "forage", 40
