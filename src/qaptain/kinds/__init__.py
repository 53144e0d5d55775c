"""The registry of the kinds of problem. Each has a folder here, whose ``KIND`` describes it."""

from importlib import import_module
from typing import TYPE_CHECKING

from qaptain.core.errors import InputError
from qaptain.core.inputs import DECLARED, inputs_of
from qaptain.kinds.kind import Kind

KINDS: dict[str, Kind] = {}
"""The later kinds are asked first whether a file is theirs, so the first is the default."""


def register(kind: Kind) -> None:
    """Make a kind known to every call and every verb."""
    KINDS[kind.name] = kind
    DECLARED.update(inputs_of(kind.inputs))


def all_extensions() -> list[str]:
    """Return the extensions that some kind writes."""
    return list(dict.fromkeys(x for kind in KINDS.values() for x in kind.extensions))


def kind_of(problem: object) -> Kind:
    """Return a problem's kind."""
    if (name := getattr(problem, "kind", None)) not in list(KINDS):
        raise InputError(
            "The first argument must be a Problem: use qaptain.Problem(flow, distance) "
            "or qaptain.read(path)."
        )
    return KINDS[str(name)]


def reader_of(problem: object) -> "Reader":
    """Return what reads a problem's layouts."""
    kind = kind_of(problem)
    assert kind.reader is not None
    return kind.load(kind.reader)()


for _folder in "assignment", "floor", "rows", "slotting", "matching":
    register(import_module(f"{__name__}.{_folder}").KIND)

if TYPE_CHECKING:  # a type checker cannot run the registry, so these repeat it for ``read``
    from qaptain.kinds.assignment.inputs import AssignmentInputs
    from qaptain.kinds.assignment.model.problem import Problem
    from qaptain.kinds.floor import FloorInputs
    from qaptain.kinds.floor.model.problem import FloorProblem
    from qaptain.kinds.reader import Reader
    from qaptain.kinds.rows import RowInputs
    from qaptain.kinds.rows.model import RowProblem
    from qaptain.kinds.slotting import SlottingInputs
    from qaptain.kinds.slotting.model.problem import SlottingProblem

    class AnyInputs(AssignmentInputs, FloorInputs, RowInputs, SlottingInputs): ...

    AnyProblem = Problem | FloorProblem | RowProblem | SlottingProblem
