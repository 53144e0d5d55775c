"""What a kind of problem gives the loop, which knows nothing else about it.

A solution, as the loop and the methods pass it around, is a row of int32 of one length.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from qaptain.core.arrays import Array


class SearchTask(Protocol):
    """A problem as methods see it: a minimisation with no names. It travels to every worker."""

    @property
    def size(self) -> int:
        """The length of a solution's row."""

    @property
    def objectives(self) -> int:
        """The number of objectives."""

    @property
    def cost_type(self) -> Any:
        """The type of a cost: ``np.int64`` or ``np.float64``."""

    @property
    def worker_bytes(self) -> int:
        """About how much memory each worker needs for itself."""

    def checked(self, assignments: Any) -> Array:
        """Copy solutions into rows that kernels can trust."""

    def costs(self, assignments: Any) -> Array:
        """Return a row of costs, one an objective, for each solution."""


class Encoding(Protocol):
    """A task, and the way back from it to the user's terms."""

    colony_type: Any  # the subclass of ``BaseColony`` that its methods work with
    stand_in: str  # if the task's costs only stand in for the user's, a name for how; else empty

    @property
    def caveat(self) -> str:
        """A warning for the user, if there is one."""

    @property
    def task(self) -> SearchTask:
        """What the methods search."""

    @property
    def starts(self) -> Array:
        """The user's warm starts, one a row."""

    @property
    def only_solution(self) -> Array | None:
        """One solution, if all of them cost the same."""

    def encode(self, solutions: Any) -> Array:
        """Return rows for solutions that are in the user's terms."""

    def decode(self, rows: Array) -> Array:
        """Return solutions in the user's terms."""

    def user_cost(self, cost: Any) -> Any:
        """Convert one of the task's costs to the user's units, or to None if it breaks a rule."""

    def task_cost(self, cost: Any) -> Any:
        """Return the highest cost of the task that is at least as good as the user's."""


class StandIn(Encoding, Protocol):
    """An encoding whose ``stand_in`` is not empty."""

    def true_cost(self, row: Array) -> Any:
        """Price a solution on the user's own data."""

    def reaches(self, row: Array, target: Any) -> bool:
        """Tell whether a solution's true cost is at least as good as a target."""


class Formulation(Protocol):
    """One call's problem, before any slow work is done on it."""

    @property
    def fallback(self) -> Array:
        """A solution in the user's terms, for a search that ends before it has found one."""

    @property
    def settled(self) -> bool:
        """Whether there is no other solution."""

    @property
    def check_seconds(self) -> float:
        """About how long the check at the exit takes for each solution."""

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which solutions are best."""

    def encode(self, method: Any) -> Encoding:
        """Build the task. This may be slow, and runs on another thread."""


class LowerBound(NamedTuple):
    """A lower bound on a task's cost."""

    seconds: Callable[[Any], float]  # an estimate of its time, on the high side
    compute: Callable[[Any, Array], Any]  # takes the task, and a flag that halts it
