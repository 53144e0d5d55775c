"""A search is one stage, or several in turn that share a clock, a callback and a checkpoint."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.formulation import Formulation, LowerBound
from qaptain.engine.method import BaseMethod
from qaptain.engine.statistics import Statistics


class Ending(NamedTuple):
    """How a stage ended. A checkpoint keeps it, and the next stage is made from it."""

    statistics: Statistics
    solutions: Array
    stop_reason: str


@dataclass(frozen=True)
class Stage:
    """One method on one formulation.

    Attributes
    ----------
    bounder
        A lower bound to work out beside the search.
    stalled
        Asked between epochs. If it says so, the stage has finished before any limit.
    following
        Returns the next stage, or None. It is not asked after Ctrl-C, or the user's own stop.
    overtime
        For a last resort: so many iterations on this machine, whatever the user's limits are.
        They are neither saved nor counted, and the reason for stopping stays the earlier one.
    shown
        Turns a stack of solutions into what the callback sees, if that differs.
    known_as
        Returns the problem's fingerprint as another search would save it, which may be resumed too.
    """

    formulation: Formulation
    method: BaseMethod[Any, Any]
    bounder: LowerBound | None = None
    stalled: Callable[[Statistics], bool] | None = None
    following: Callable[[Ending], "Stage | None"] | None = None
    overtime: int = 0
    shown: Callable[[Array], Array] = lambda solutions: solutions
    known_as: Callable[[], str] | None = None
