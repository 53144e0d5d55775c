"""What a search returns: a solution for one objective, or a front for several."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError, counted, quoted, require
from qaptain.core.front_thinning import unit_scaled, well_spread
from qaptain.core.weights import checked_weights, for_each_objective


def figure(value: Any) -> str:
    """Write a cost for a person: integers whole, and fractions to ten digits."""
    return f"{value:,}" if isinstance(value, Integral) else f"{value:,.10g}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Layout:
    """An assignment, with its names.

    Attributes
    ----------
    assignment
        Each facility's location index.
    costs
        The cost under each objective.
    start, start_costs
        The layout that the search began from, and its costs, if one was given.
    """

    facilities: tuple[Hashable, ...]
    locations: tuple[Hashable, ...]
    assignment: Array
    costs: tuple[Number, ...]
    start: Array | None = None
    start_costs: tuple[Number, ...] | None = None

    @property
    def location_of(self) -> dict[Hashable, Hashable]:
        """Each facility's location, by name."""
        return {
            name: self.locations[k]
            for name, k in zip(self.facilities, self.assignment, strict=True)
        }

    @property
    def facilities_at(self) -> dict[Hashable, list[Hashable]]:
        """The facilities on each location, by name: none for a spare one."""
        held: dict[Hashable, list[Hashable]] = {name: [] for name in self.locations}
        for facility, location in self.location_of.items():
            held[location].append(facility)
        return held

    @property
    def moved(self) -> dict[Hashable, tuple[Hashable, Hashable]]:
        """For each facility that leaves its place in the start: from where, and to where."""
        start = self.assignment if self.start is None else self.start
        return {
            self.facilities[i]: (self.locations[start[i]], self.locations[self.assignment[i]])
            for i in np.flatnonzero(start != self.assignment)
        }

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each facility."""
        columns = {"facility": self.facilities, "location": list(self.location_of.values())}
        if self.start is not None:
            columns["previous"] = [self.locations[k] for k in self.start]
        return require("pandas", "pandas", "to_frame").DataFrame(columns)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Choice(Layout):
    """One point of a front. ``index`` is its row there."""

    index: int

    def __repr__(self) -> str:
        return f"<Choice: point {self.index}, costs {'; '.join(map(figure, self.costs))}>"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """What a solution and a front both record of the search that made them.

    Attributes
    ----------
    format
        The version of its JSON: the lowest that can hold it.
    method, parameters, seed, workers
        With the limit, enough to repeat the run.
    runtime, time_to_best
        Seconds of search, without compilation.
    iterations, moves
        Rounds of the method's outer loop, and swaps made by local search.
    stop_reason
        "finished", "time_limit", "iterations", "target", "optimal", "callback",
        "interrupted" or "cluster_lost".
    searched
        False if a limit came before any search, so that this is only a first layout.
    history
        Pairs of seconds and the best cost by then, or the size of the front.
    """

    format: int = 1
    facilities: tuple[Hashable, ...]
    locations: tuple[Hashable, ...]
    objectives: tuple[Hashable, ...]
    maximize: tuple[bool, ...]
    lower_bound: Number | None = None
    optimal: bool = False
    method: str
    parameters: dict[str, Any]
    seed: int
    workers: int
    time_limit: float | None
    max_moved: int | None
    iterations: int
    runtime: float
    time_to_best: float
    moves: int
    stop_reason: str
    history: list[tuple[float, Number]]
    searched: bool = True
    problem: Any = None  # as it was given to the search


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Solution(Result, Layout):
    """The best assignment found for one objective, or for one weighted sum.

    Attributes
    ----------
    cost
        Recomputed from the user's matrices, and an exact ``int`` for integer data.
    lower_bound
        A proven bound on the cost, or None. When maximising it is ``upper_bound``.
    optimal
        True only when proven.
    restarts, restarts_at_best
        How many independent restarts the search made, and how many ended at this cost.
    certify_time
        Seconds spent on the bound after the search.
    """

    cost: Number
    upper_bound: Number | None = None
    weights: tuple[Number, ...] | None = None
    start_cost: Number | None = None
    restarts: int = 0
    restarts_at_best: int = 0
    certify_time: float = 0.0

    @property
    def maximizing(self) -> bool:
        """Whether a higher ``cost`` is better."""
        weights = self.weights or (1,)
        return all(sense for sense, weight in zip(self.maximize, weights, strict=True) if weight)

    @property
    def saving(self) -> Number | None:
        """How much better the cost is than the start's, if one was given."""
        if self.start_cost is None:
            return None
        return self.cost - self.start_cost if self.maximizing else self.start_cost - self.cost

    def __repr__(self) -> str:
        proof = ", optimal" if self.optimal else ""
        size = counted(len(self.facilities), "facility")
        run = f"{self.method}, {self.runtime:.2f} s"
        return f"<Solution: cost {figure(self.cost)}{proof}, {size}, {run}>"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Front(Result):
    """The best trade-offs found, in order of the first objective.

    Attributes
    ----------
    costs, assignments
        A row for each point: its cost under each objective, and its locations.
    thinned
        Whether points were dropped to stay within ``max_points``.
    """

    costs: Array
    assignments: Array
    thinned: bool = False
    start: Array | None = None
    start_costs: tuple[Number, ...] | None = None

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, index: int) -> Choice:
        return Choice(
            facilities=self.facilities,
            locations=self.locations,
            assignment=self.assignments[index],
            costs=tuple(self.costs[index].tolist()),
            start=self.start,
            start_costs=self.start_costs,
            index=range(len(self))[index],
        )

    def __iter__(self) -> Iterator[Choice]:
        return (self[index] for index in range(len(self)))

    @property
    def front(self) -> list[dict[str, list[Any]]]:
        """The points as the JSON lists them."""
        pairs = zip(self.costs.tolist(), self.assignments.tolist(), strict=True)
        return [{"costs": costs, "assignment": assignment} for costs, assignment in pairs]

    @property
    def minimised_costs(self) -> Array:
        return self.costs * np.where(self.maximize, -1, 1)

    def pick(self, weights: Any = None, *, limits: Any = None) -> Choice:
        """Choose a point: the knee, or the best weighted sum.

        Parameters
        ----------
        weights
            A list, or a mapping by objective. They multiply the costs as they stand,
            as in ``solve``. The knee does not depend on the objectives' units.
        limits
            The worst cost to accept: a list with None for no limit, or a mapping.
        """
        rows = np.arange(len(self)) if limits is None else self._within(limits)
        costs = self.minimised_costs[rows]
        if weights is not None:
            above = (costs - costs.min(axis=0)).astype(float)
            return self[
                rows[(above @ np.array(checked_weights(weights, self.objectives), float)).argmin()]
            ]
        points = unit_scaled(costs)
        lengths = np.square(points).sum(axis=1)
        knee = np.lexsort((lengths, points.sum(axis=1).round(12)))[0]
        # A front that does not bulge has no knee: take the point nearest to the ideal.
        return self[rows[lengths.argmin() if points[knee].max() == 1 else knee]]

    def _within(self, limits: Any) -> Array:
        rows, costs = np.arange(len(self)), self.minimised_costs
        for m, limit in enumerate(for_each_objective(limits, self.objectives, "limits", None)):
            if limit is None:
                continue
            name, sign = quoted(self.objectives[m]), -1 if self.maximize[m] else 1
            if not isinstance(limit, Real) or math.isnan(limit):
                raise InputError(f"The limit on {name} is {quoted(limit)}, which is not a number.")
            meets = costs[rows, m] <= sign * limit
            if not meets.any():
                others = "Within the other limits, the" if len(rows) < len(self) else "The"
                raise InputError(
                    f"No point meets the limit of {figure(limit)} on {name}. {others} best is "
                    f"{figure(sign * costs[rows, m].min())}: loosen the limit, "
                    "or search for longer."
                )
            rows = rows[meets]
        return rows

    def sample(self, count: int) -> list[Choice]:
        """Return some well-spread points, with the knee and each objective's best among them."""
        return [
            self[k] for k in well_spread(self.minimised_costs, count, [self.pick().index]).tolist()
        ]

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each point: its costs, then its locations."""
        pandas = require("pandas", "pandas", "to_frame")
        names = np.fromiter(self.locations, object, len(self.locations))
        costs = pandas.DataFrame(self.costs, columns=list(self.objectives))
        places = pandas.DataFrame(names[self.assignments], columns=list(self.facilities))
        return pandas.concat([costs, places], axis=1)

    def __repr__(self) -> str:
        sizes = f"{counted(len(self), 'point')}, {len(self.objectives)} objectives"
        return f"<Front: {sizes}, {self.method}, {self.runtime:.2f} s>"
