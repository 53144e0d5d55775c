"""What a kind of problem tells the rest of qaptain."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from qaptain.core.errors import InputError, either, quoted
from qaptain.core.inputs import ReadingInputs
from qaptain.core.system.atomic_files import PathLike, check_writable

DATA = ".xlsx", ".csv", ".json"
PICTURES = ".png", ".svg", ".pdf"

Part = type | str
"""A class, or "module:Class" in the kind's folder. ``--help`` must not have to import those."""


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of problem: its parts, and a few facts that the command needs at once."""

    name: str  # for a built-in kind, that of its folder
    noun: str  # as in "--near cannot be used with a floor"
    problem: Part  # a BaseProblem
    solver: Part  # a Solver
    reader: Part | None = None  # a Reader, if ``read`` can give this kind
    view: Part = "qaptain.report.view:LayoutView"  # a View
    inputs: type = ReadingInputs  # a TypedDict, as in core/inputs.py
    # Ends the message "That goes with ...", when one of its inputs is given with another kind.
    asked_with: str = ""
    options: tuple[str, ...] = ()  # which it takes of certify, max_moved, budget and versus_moves
    methods: tuple[Iterable[str], Iterable[str]] = (), ()  # for one objective, and for several
    extensions: tuple[str, ...] = (".html", *DATA)
    templates: Mapping[str, str] = field(default_factory=dict)  # modules with NOTES and sheets()
    warm_ups: tuple[str, ...] = ()  # "a/1" and "a/2" are parts of "a", and compile side by side
    # For a kernel that is slow to compile, the warm-up that another process runs meanwhile.
    warm_beside: Mapping[str, str] = field(default_factory=dict)

    def load(self, part: Part) -> Any:
        """Return one of the kind's parts or templates, and import it if need be."""
        if not isinstance(part, str):
            return part
        return resolve_name(
            part if part.startswith("qaptain.") else f"{__package__}.{self.name}.{part}"
        )

    @property
    def problem_type(self) -> Any:
        """The class of its problems."""
        return self.load(self.problem)

    def view_of(self, result: Any, choice: Any = None) -> Any:
        """Return the ``View`` of a result. Of a front, it shows the choice or else the knee."""
        return self.load(self.view).of(result, choice)

    def warm(self, warm_up: str) -> None:
        """Compile the kernels of one warm-up."""
        self.load(self.solver).warm(self, warm_up)

    def check_option(self, option: str) -> None:
        """Refuse an option that the kind does not take."""
        if option not in self.options:
            raise InputError(f"{option} cannot be used with {self.noun}. Leave it out.")

    def check_output(self, path: PathLike, several: bool, named: Any = None) -> str:
        """Refuse a path that a solution, or a front, could not be saved to.

        ``named`` is the problem or the result, whose names the file must have room for.
        """
        if (extension := extension_of(path)) not in map(str.lower, self.extensions):
            raise InputError(
                f"{path}: the result for {self.noun} cannot be saved as {quoted(extension)}. "
                f"Use {either(self.extensions)}."
            )
        self.load(self.view).check_extension(path, extension, several)
        if named is not None:
            self.load(self.view).check_fit(path, extension, named)
        check_writable(path)
        return extension


def extension_of(path: PathLike) -> str:
    """Return a path's extension, in the spelling that views know."""
    extension = Path(path).suffix.lower()
    return ".html" if extension == ".htm" else extension
