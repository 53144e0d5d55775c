"""What a search minimises: each objective separately, or one weighted sum of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from qaptain.core.arrays import Array, Number
from qaptain.core.problem import BaseProblem

ProblemT = TypeVar("ProblemT", bound=BaseProblem)


def times_moves_count(weights: Sequence[Number] | None) -> Number:
    """Return how often a weighted sum pays for the moves: once, unless one weight scales it all."""
    return weights[0] if weights and len(weights) == 1 else 1


def without_moves(
    costs: Sequence[Number], maximize: Sequence[bool], moving: Number
) -> list[Number]:
    """Take the cost of moving out of each objective's cost."""
    return [x + moving if up else x - moving for x, up in zip(costs, maximize, strict=True)]


@dataclass(frozen=True, eq=False)
class BaseRequest(Generic[ProblemT]):
    """A problem, with what the call adds to it."""

    problem: ProblemT
    # None for a front, whose objectives are not summed.
    weights: tuple[Number, ...] | None = None
    start: Array | None = None  # a stack of layouts
    max_moved: int | None = None
    budget: float | None = None  # the most that the move costs may add up to
    versus_moves: bool = False  # the moves are one more objective of a front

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

    def total(self, costs: Sequence[Number], moving: Number = 0) -> Any:
        """Combine the problem's costs into the one weighted sum, as the user sees it.

        Each of the costs includes that of ``moving``, which several together pay only once.
        """
        weights = self.weights or ()
        repeats = (sum(weights) - 1) * moving if moving and weights[1:] else 0
        return self.signs[0] * (self.minimised(costs)[0] - repeats)

    def moving_cost(self, layout: Array) -> Number:
        """Add up the costs of the moves from the start."""
        if self.start is None or self.problem.move_costs is None:
            return 0
        return self.problem.moving_cost_of(self.problem.named(layout, self.start[0]))

    def passed_limits(self, layout: Array) -> list[str]:
        """Say if a layout takes more moves, or dearer ones, than are allowed."""
        passed = []
        if self.max_moved is not None and self.start is not None:
            if (moved := len(self.problem.named(layout, self.start[0]).movers)) > self.max_moved:
                passed.append(f"at most {self.max_moved} may move, but {moved} do")
        if self.budget is not None and (bill := self.moving_cost(layout)) > self.most_spent:
            passed.append(f"moving costs {bill:,.10g}, over the budget of {self.budget:,.10g}")
        return passed

    @property
    def most_spent(self) -> float:
        """The budget, loosened so that 0.1 + 0.2 stays within 0.3."""
        return math.inf if self.budget is None else self.budget * (1 + 1e-12)
