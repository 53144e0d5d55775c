"""What a search minimises: each objective separately, or one weighted sum of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from qaptain.core.arrays import Array, Number
from qaptain.core.problem import BaseProblem

ProblemT = TypeVar("ProblemT", bound=BaseProblem)


@dataclass(frozen=True, eq=False)
class BaseRequest(Generic[ProblemT]):
    """A problem, with what the call adds to it."""

    problem: ProblemT
    # None for a front, whose objectives are not summed.
    weights: tuple[Number, ...] | None = None
    start: Array | None = None  # a stack of layouts
    max_moved: int | None = None
    budget: float | None = None  # the most that the move costs may add up to

    @property
    def factors(self) -> list[dict[int, Number]]:
        """For each cost to minimise, the factor of each of the problem's objectives in it."""
        signs = [-1 if maximize else 1 for maximize in self.problem.maximize]
        if self.weights is None:
            return [{m: sign} for m, sign in enumerate(signs)]
        return [{m: signs[m] * weight for m, weight in enumerate(self.weights) if weight}]

    @property
    def signs(self) -> list[int]:
        """-1 for each cost that the user sees maximised, else 1."""
        return [-1 if max(factors.values()) < 0 else 1 for factors in self.factors]

    def costs(self, layout: Array) -> tuple[Number, ...]:
        """Return the cost under each of the problem's objectives."""
        return tuple(self.problem.costs_of(layout[None])[0].tolist())

    def minimised(self, costs: Sequence[Number]) -> list[Any]:
        """Combine the problem's costs into those to minimise."""
        return [sum(factor * costs[m] for m, factor in factors.items()) for factors in self.factors]

    def total(self, costs: Sequence[Number]) -> Any:
        """Combine the problem's costs into the one weighted sum, as the user sees it."""
        return self.signs[0] * self.minimised(costs)[0]
