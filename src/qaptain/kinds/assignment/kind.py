"""Facilities on locations, as the registry knows them."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from qaptain.core.errors import InputError
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE
from qaptain.kinds.kind import DATA, PICTURES, Kind

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Choice, Result
    from qaptain.kinds.reader import Reader
    from qaptain.kinds.solver import Solver
    from qaptain.report.view import View


class AssignmentKind(Kind):
    name, noun, inputs = "assignment", "facilities on locations", AssignmentInputs
    asked_with = "locations: leave it out, or give those in place of --building or --rows"
    options = "max_moved", "certify", "move_costs"
    methods = SINGLE, SEVERAL
    extensions = ".html", *DATA, *PICTURES, ".sln", ".PO"
    templates: ClassVar[Mapping[str, str]] = {
        name: f"{__package__}.templates.{name}"
        for name in ("clinic", "factory", "warehouse", "seating", "keyboard")
    }
    warm_ups = "common", "fronts", "wide-numbers", "rules", "methods/whole", "methods/fractions"
    warm_beside: ClassVar[Mapping[str, str]] = {"forage": "small"}

    def problem_type(self) -> "type[BaseProblem]":
        from qaptain.kinds.assignment.model.problem import Problem

        return Problem

    def reader(self) -> "Reader":
        from qaptain.kinds.assignment.files.read import AssignmentReader

        return AssignmentReader()

    def solver_type(self) -> "type[Solver]":
        from qaptain.kinds.assignment.solver import AssignmentSolver

        return AssignmentSolver

    def view(self, result: Any, choice: "Choice | None" = None) -> "View":
        from qaptain.kinds.assignment.view.view import AssignmentView

        return AssignmentView(result, choice)

    def samples(self, warm_up: str) -> "Iterable[tuple[BaseProblem, str, int]]":
        from qaptain.kinds.assignment.warm_ups import samples

        return samples(warm_up)

    def restored(self, saved: dict[str, Any], source: str) -> "Result":
        from qaptain.tables.roles.premises.stored import restored_premises

        result = super().restored(saved, source)
        if result.problem is not None and (stored := saved["problem"].get("building")) is not None:
            result.problem.premises = restored_premises(stored, len(saved["locations"]), source)
        return result

    def check_output(self, path: PathLike, several: bool) -> str:
        if (extension := super().check_output(path, several)) == (".sln" if several else ".po"):
            raise InputError(f"{path}: use .sln for one solution, and .PO for a front.")
        return extension


KIND = AssignmentKind()
