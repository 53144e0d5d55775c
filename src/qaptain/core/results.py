"""What a search returns: a solution for one objective, or a front for several."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Protocol, cast

import numpy as np

from qaptain.core.arguments import checked_weights, for_each_objective
from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError, counted, quoted, warn
from qaptain.core.front_thinning import unit_scaled, well_spread
from qaptain.core.given.units import Units
from qaptain.core.layouts import Layout, Steps, indexable
from qaptain.core.request import times_moves_count
from qaptain.core.system.atomic_files import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame


GIVEN = "given"
"""The ``stop_reason`` of a layout that was only evaluated."""


def figure(value: Any) -> str:
    """Write a cost for a person: integers whole, and fractions to ten digits."""
    return f"{value:,}" if isinstance(value, Integral) else f"{value:,.10g}"


def same_costs(stated: Sequence[Any], true: Sequence[Any]) -> bool:
    """Compare costs: integers exactly, and fractions to the digits that files keep."""
    return len(stated) == len(true) and all(
        math.isclose(x, y, rel_tol=1e-6) if isinstance(y, float) else x == y
        for x, y in zip(stated, true, strict=False)
    )


class Presenter(Protocol):
    """The part of ``Kind`` that a result uses. This layer may not import ``Kind`` itself."""

    @property
    def name(self) -> str: ...

    @property
    def problem_type(self) -> Any: ...

    def check_output(self, path: PathLike, several: bool, named: Any = None) -> str:
        """Refuse a path that a result could not be saved to, and return its extension."""

    def view_of(self, result: Any, choice: "Choice | None" = None) -> Any:
        """Return the ``View`` that writes and draws a result."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """What every result records of the search that made it.

    Attributes
    ----------
    format
        The version of its JSON: the lowest that can hold it.
    optimal
        True only when proven.
    seed, workers
        With the limit, enough to repeat the run.
    iterations
        Rounds of the method's outer loop.
    runtime, time_to_best
        Seconds of search, without compilation.
    stop_reason
        "finished", "time_limit", "iterations", "target", "optimal", "callback",
        "interrupted" or "cluster_lost".
    searched
        False if a limit came before any search, so that this is only a first answer.
    """

    kind: Presenter
    format: int = 1
    optimal: bool = False
    seed: int
    workers: int
    time_limit: float | None
    iterations: int
    runtime: float
    time_to_best: float
    stop_reason: str
    searched: bool = True
    problem: Any = None  # as it was given to the search. A saved result may lack it.

    def save(self, path: PathLike) -> None:
        """Write a file, in the format that its extension names."""
        self.kind.view_of(self).save(path)

    def plot(self) -> Any:
        """Return the result's picture, as an Altair chart."""
        return self.kind.view_of(self).chart()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class _Named:
    """Holds a layout of any kind, and exposes that layout's attributes as its own."""

    kind: Presenter
    problem: Any = None
    layout: Layout
    start_costs: tuple[Number, ...] | None = None

    @property
    def facilities(self) -> tuple[Hashable, ...]:
        """The names of the facilities, in index order."""
        return self.layout.facilities

    @property
    def locations(self) -> tuple[Hashable, ...]:
        """The names of the locations, in index order."""
        return self.layout.locations

    @property
    def start(self) -> Array | None:
        """The layout that the search began from, if one was given."""
        start = self.layout.start
        return None if start is None else self.layout.holding(start).keyed

    if TYPE_CHECKING:  # what the layouts of the built-in kinds add
        rectangles: Array = field(init=False)
        aisles: Array = field(init=False)
        doors: Array | None = field(init=False)
        seats: Array | None = field(init=False)
        rectangle_of: dict[Hashable, tuple[float, ...]] = field(init=False)
    else:

        def __getattr__(self, name: str) -> object:
            if name not in self._passed_on():
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return getattr(self.layout, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._passed_on()]

    def _passed_on(self) -> set[str]:
        """Return the attributes that the layout's subclass adds, such as ``rectangles``.

        While a result is being unpickled it has no layout yet, and the set is empty.
        """
        return set(dir(type(vars(self).get("layout")))) - {*dir(Layout), *dir(None)}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Point(_Named):
    """One layout, and its cost under each objective.

    Attributes
    ----------
    moving_cost
        What the moves from the start add up to.
    """

    costs: tuple[Number, ...]
    weights: tuple[Number, ...] | None = None
    moving_cost: Number = 0

    @cached_property
    def relocation(self) -> Steps | None:
        """The ``steps``, with each one's chain and the saving so far."""
        if self.layout.start is None:
            return None
        return self.kind.problem_type.steps(self.problem, self.layout, self.weights)

    @property
    def steps(self) -> list[tuple[Hashable, Hashable, Hashable]]:
        """The moves as facility, from and to, in an order in which each finds room.

        None is a parking place, which breaks a circle. The chains that gain the most for each
        move come first. Without a start, and on floors and in rows, the list is empty.
        """
        return [] if self.relocation is None else self.relocation.steps

    @property
    def assignment(self) -> Array:
        """Each facility's location index. It is None for a problem that has no locations."""
        return cast(Array, self.layout.assignment)

    @property
    def location_of(self) -> dict[Hashable, Hashable]:
        """Each facility's location, by name. That of a rectangle is its centre."""
        return indexable(self.layout.location_of, self.facilities)

    @property
    def facilities_at(self) -> dict[Hashable, list[Hashable]]:
        """The facilities on each location, by name: none for a spare one."""
        return indexable(self.layout.facilities_at, self.locations)

    @property
    def moved(self) -> dict[Hashable, tuple[Hashable, Hashable]]:
        """For each facility that leaves its place in the start: from where, and to where."""
        return indexable(self.layout.moved, self.facilities)

    def to_frame(self) -> "DataFrame":
        """Return a pandas DataFrame with a row for each facility.

        Examples
        --------
        >>> import qaptain
        >>> problem = qaptain.Problem([[0, 3], [3, 0]], [[0, 2], [2, 0]], fixed={0: 1})
        >>> qaptain.solve(problem).to_frame()
          facility location
        0        0        1
        1        1        0
        """
        return self.layout.to_frame()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Choice(Point):
    """One point of a front. ``index`` is its row there."""

    index: int
    reason: str = ""  # the weights and limits that chose it

    def __repr__(self) -> str:
        return f"<Choice: point {self.index}, costs {'; '.join(map(figure, self.costs))}>"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LayoutResult(Result, _Named):
    """What a solution and a front both record.

    Attributes
    ----------
    method, parameters
        The method's name, and its settings.
    moves
        Swaps made by local search.
    history
        Pairs of seconds and the best cost by then, or the size of the front.
    """

    objectives: tuple[Hashable, ...]
    maximize: tuple[bool, ...]
    lower_bound: Number | None = None
    method: str
    parameters: dict[str, Any]
    max_moved: int | None
    budget: float | None = None
    versus_moves: bool = False
    units: Units = Units()  # noqa: RUF009, as it is a tuple
    moves: int
    history: list[tuple[float, Number]]

    @property
    def priced_problem(self) -> Any:
        """The problem whose costs are the result's: with the moves in each, or as one more."""
        return self.problem.priced_from(self.layout.start, self.versus_moves)

    def _repr_html_(self) -> str:
        return self.kind.view_of(self).page().notebook_html()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Solution(LayoutResult, Point):
    """The best layout found for one objective, or for one weighted sum.

    Attributes
    ----------
    cost
        Recomputed from the user's matrices, and an exact ``int`` for integer data.
    lower_bound
        A proven bound on the cost, or None. When maximising it is ``upper_bound``.
    restarts, restarts_at_best
        How many independent restarts the search made, and how many ended at this cost.
    certify_time
        Seconds spent on the bound after the search.
    """

    cost: Number
    upper_bound: Number | None = None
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
    def travel_cost(self) -> Number:
        """The ``cost`` without the ``moving_cost``. Placement costs are part of it."""
        paid = self.moving_cost * times_moves_count(self.weights)
        return self.cost + paid if self.maximizing else self.cost - paid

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
class Front(LayoutResult):
    """The best trade-offs found, in order of the first objective.

    Attributes
    ----------
    costs
        A row for each point: its cost under each objective.
    thinned
        Whether points were dropped to stay within ``max_points``.
    """

    costs: Array
    thinned: bool = False

    @property
    def assignments(self) -> Array:
        """A row of location indices for each point, or None for a problem with no locations."""
        return cast(Array, self.layout.assignment)

    def _passed_on(self) -> set[str]:
        return {name for name in super()._passed_on() if name == self.layout.key}

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, index: int) -> Choice:
        problem, layout = self.problem, self.layout.holding(self.layout.values[index])
        return Choice(
            kind=self.kind,
            problem=problem,
            layout=layout if problem is None else problem.completed(layout, None),
            moving_cost=0 if problem is None else problem.moving_cost_of(layout),
            costs=tuple(self.costs[index].tolist()),
            start_costs=self.start_costs,
            index=range(len(self))[index],
        )

    def __iter__(self) -> Iterator[Choice]:
        return (self[index] for index in range(len(self)))

    @property
    def front(self) -> list[dict[str, Any]]:
        """The points as the JSON lists them."""
        return self.layout.points(self.costs)

    @property
    def minimised_costs(self) -> Array:
        return self.costs * np.where(self.maximize, -1, 1)

    def pick(self, weights: Any = None, *, limits: Any = None) -> Choice:
        """Choose a point: the knee, or the best weighted sum.

        A front that does not bulge has no knee, and gives a compromise: the point that is nearest
        to the ideal.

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
        row, given = _knee(costs)[0], {"within the limits": limits}
        if weights is not None:
            given["under the weights"] = factors = checked_weights(weights, self.objectives)
            above = (costs - costs.min(axis=0)).astype(float)
            row = int((above @ np.array(factors, float)).argmin())
        elif self.versus_moves and costs.shape[1] == 2 and self._listed(limits):
            # Within a limit on the moves or on the cost, the best of the other is wanted.
            first = for_each_objective(limits, self.objectives, "limits", None)[0]
            row = int(costs[:, int(first is not None)].argmin())
        reasons = (f"{words} {own}" for words, x in given.items() if (own := self._listed(x)))
        return replace(self[rows[row]], reason=", and ".join(reasons))

    def _listed(self, amounts: Any) -> str:
        given = for_each_objective({} if amounts is None else amounts, self.objectives, "", None)
        pairs = zip(self.objectives, given, strict=True)
        return ", ".join(f"{figure(x)} for {quoted(name)}" for name, x in pairs if x is not None)

    @property
    def has_knee(self) -> bool:
        """Whether the front bulges, so that ``pick`` gives a knee and not a compromise."""
        return _knee(self.minimised_costs)[1]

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

    def to_frame(self) -> "DataFrame":
        """Return a pandas DataFrame with each point's costs and layout."""
        return self.layout.front_frame(self.costs, self.objectives)

    def __repr__(self) -> str:
        sizes = f"{counted(len(self), 'point')}, {len(self.objectives)} objectives"
        return f"<Front: {sizes}, {self.method}, {self.runtime:.2f} s>"


def _knee(costs: Array) -> tuple[int, bool]:
    """Return the knee's row and True, or else that of the point nearest to the ideal and False."""
    points = unit_scaled(costs)
    lengths = np.square(points).sum(axis=1)
    sums = points.sum(axis=1).round(12)
    knee = np.lexsort((lengths, sums))[0]
    bulges = bool(points[knee].max() < 1 and sums[knee] < sums.max())
    return int(knee if bulges else lengths.argmin()), bulges


def warn_if_not_searched(result: Result, answer: str = "this is only a first layout") -> None:
    """Warn the caller of a public function if the set-up used the whole time limit."""
    if not result.searched and result.stop_reason == "time_limit" and result.time_limit:
        warn(
            f"No search was made: setting up took the whole time limit of {result.time_limit:g} s, "
            f"so {answer}. Give it more time."
        )
