"""Floors, as the registry knows them."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from qaptain.kinds.floor.inputs import FloorInputs
from qaptain.kinds.rectangles.kind import RectangleKind

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Choice
    from qaptain.kinds.reader import Reader
    from qaptain.kinds.solver import Solver
    from qaptain.report.view import View


class FloorKind(RectangleKind):
    name, noun, inputs = "floor", "a floor", FloorInputs
    asked_with = "--building, such as --building 40x25"
    templates: ClassVar[Mapping[str, str]] = {"floor": f"{__package__}.template"}
    warm_ups = ("floors",)

    def problem_type(self) -> "type[BaseProblem]":
        from qaptain.kinds.floor.model import FloorProblem

        return FloorProblem

    def reader(self) -> "Reader":
        from qaptain.kinds.floor.read import FloorReader

        return FloorReader()

    def solver_type(self) -> "type[Solver]":
        from qaptain.kinds.floor.solver import FloorSolver

        return FloorSolver

    def view(self, result: Any, choice: "Choice | None" = None) -> "View":
        from qaptain.kinds.floor.view import FloorView

        return FloorView(result, choice)

    def samples(self, warm_up: str) -> "Iterable[tuple[BaseProblem, str, int]]":
        from qaptain.kinds.floor.solver import samples

        return samples()


KIND = FloorKind()
