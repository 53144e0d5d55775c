"""What a kind of problem tells the rest of qaptain.

``--help`` imports every kind's ``kind.py``, so those import their parts only when asked for them.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from qaptain.core.errors import InputError, either, quoted
from qaptain.core.inputs import ReadingInputs
from qaptain.core.system.atomic_files import PathLike, check_writable

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem
    from qaptain.core.results import Choice, Result
    from qaptain.kinds.reader import Reader
    from qaptain.kinds.solver import Solver
    from qaptain.report.view import View

DATA = ".xlsx", ".csv", ".json"
PICTURES = ".png", ".svg", ".pdf"


class Kind:
    """One kind of problem: a few facts, and the way to each of its parts."""

    name: str
    noun: str  # as in "--near cannot be used with ..."
    asked_with = ""  # as in "That goes with ...", of an input that was given for another kind
    inputs: type = ReadingInputs  # a TypedDict, as in core/inputs.py
    options: tuple[str, ...] = ()  # which of max_moved, certify and move_costs it takes
    methods: tuple[Iterable[str], Iterable[str]] = (), ()  # for one objective, and for several
    extensions: tuple[str, ...] = (".html", *DATA)
    templates: ClassVar[Mapping[str, str]] = {}  # each workbook's module, with NOTES and sheets()
    warm_ups: tuple[str, ...] = ()  # the parts of one name, "a/1" and "a/2", compile side by side
    warm_beside: ClassVar[Mapping[str, str]] = {}  # while a kernel compiles, a warm-up to run too

    def problem_type(self) -> "type[BaseProblem]":
        """Return the class of its problems."""
        raise NotImplementedError

    def reader(self) -> "Reader | None":
        """Return what reads its problems and layouts, if ``read`` can give this kind."""
        return None

    def solver_type(self) -> "type[Solver]":
        """Return the class that searches, and checks the answer."""
        raise NotImplementedError

    def view(self, result: Any, choice: "Choice | None" = None) -> "View":
        """Return what writes and draws a result. Of a front, it shows the choice or the knee."""
        from qaptain.report.view import LayoutView

        return LayoutView(result, choice)

    def samples(self, warm_up: str) -> "Iterable[tuple[BaseProblem, str, int]]":
        """Yield small problems, each with a method and a number of iterations."""
        return ()

    def warm(self, warm_up: str) -> None:
        """Compile the kernels of one warm-up, by solving its samples."""
        for problem, method, iterations in self.samples(warm_up):
            self.solver_type().exercise(self, problem, method, iterations)

    def restored(self, saved: dict[str, Any], source: str) -> "Result":
        """Return the result that was saved as JSON."""
        from qaptain.report.json_results import restored_result

        return restored_result(self, self.problem_type(), saved, source)

    def check_output(self, path: PathLike, several: bool) -> str:
        """Refuse a path that a solution, or a front, could not be saved to."""
        extension = extension_of(path)
        if extension not in map(str.lower, self.extensions):
            raise InputError(
                f"{path}: the result for {self.noun} cannot be saved as {quoted(extension)}. "
                f"Use {either(self.extensions)}."
            )
        check_writable(path)
        return extension


def extension_of(path: PathLike) -> str:
    """Return a path's extension, in the spelling that views know."""
    extension = Path(path).suffix.lower()
    return ".html" if extension == ".htm" else extension
