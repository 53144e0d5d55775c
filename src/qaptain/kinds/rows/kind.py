"""Rows, as the registry knows them."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from qaptain.kinds.rectangles.kind import RectangleKind
from qaptain.kinds.rows.inputs import RowInputs

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Choice
    from qaptain.kinds.reader import Reader
    from qaptain.kinds.solver import Solver
    from qaptain.report.view import View


class RowKind(RectangleKind):
    name, noun, inputs = "rows", "rows", RowInputs
    asked_with = "--rows"
    templates: ClassVar[Mapping[str, str]] = {"line": f"{__package__}.template"}
    warm_ups = ("rows",)

    def problem_type(self) -> "type[BaseProblem]":
        from qaptain.kinds.rows.model import RowProblem

        return RowProblem

    def reader(self) -> "Reader":
        from qaptain.kinds.rows.read import RowReader

        return RowReader()

    def solver_type(self) -> "type[Solver]":
        from qaptain.kinds.rows.solver import RowSolver

        return RowSolver

    def view(self, result: Any, choice: "Choice | None" = None) -> "View":
        from qaptain.kinds.rows.view import RowView

        return RowView(result, choice)

    def samples(self, warm_up: str) -> "Iterable[tuple[BaseProblem, str, int]]":
        from qaptain.kinds.rows.solver import samples

        return samples()


KIND = RowKind()
