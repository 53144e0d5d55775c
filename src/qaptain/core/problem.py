"""What a problem of any kind can do."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import MAX_OBJECTIVES, InputError
from qaptain.core.given.units import Units
from qaptain.core.layouts import Assignment, Layout, Steps
from qaptain.core.matrices import split_objectives
from qaptain.core.name_inference import objective_names
from qaptain.core.names import Names

_MOST_SAVED_LOCATIONS = 1000


class BaseProblem:
    """A problem in the user's terms. Its costs and rules share no code with any kernel.

    The arguments of a subclass are also the keys of its JSON.
    """

    kind: ClassVar[str]  # its name in the registry
    layout_type: ClassVar[type[Layout]] = Assignment
    names: Names  # of the facilities
    readings: tuple[str, ...] = ()
    move_costs: Array | None = None
    home: Array | None = None  # after ``moving_from``, the layout that move costs count from
    today: Array | None = None  # a layout that is the start unless another is given
    # These come from ``read``. The last three hold for a search that is not told otherwise.
    units = Units()
    max_moved: int | None = None
    budget: float | None = None
    versus_moves = False

    def __init__(self, flow: Any, objectives: Iterable[Hashable] | None) -> None:
        count = len(split_objectives(flow))
        if not 1 <= count <= MAX_OBJECTIVES:
            raise InputError(f"There are {count} flows. Give 1 to {MAX_OBJECTIVES}.")
        self._objective_names = objective_names(objectives, flow, count)

    @property
    def facilities(self) -> tuple[Hashable, ...]:
        """The names of the facilities, in index order."""
        return self.names.labels

    @property
    def locations(self) -> tuple[Hashable, ...]:
        """The names of the locations, in index order, if the problem has any."""
        return ()

    @property
    def objectives(self) -> tuple[Hashable, ...]:
        """The names of the objectives."""
        return self._objective_names.labels

    @property
    def maximize(self) -> tuple[bool, ...]:
        """For each objective, whether its highest cost is sought."""
        return (False,) * len(self.objectives)

    @property
    def format(self) -> int:
        """The lowest version of a result's JSON that can hold the problem."""
        return 2

    @property
    def fits_in_result(self) -> bool:
        """Whether a saved result holds the problem too, so that it can be drawn again."""
        return len(self.locations or self.facilities) <= _MOST_SAVED_LOCATIONS

    def cost(self, layout: Any, /) -> Any:
        """Return the cost of a layout, valid or not: an array of costs for several objectives."""
        raise NotImplementedError

    def costs_of(self, layouts: Array) -> Array:
        """Return a row of costs, one an objective, for each of some layouts."""
        return np.array([self.cost(layout) for layout in layouts]).reshape(len(layouts), -1)

    def breaches(self, layout: Any, /) -> list[str]:
        """Say which rules a layout breaks. A valid one gives an empty list."""
        raise NotImplementedError

    def measured_breaches(self, layout: Any, /) -> list[str]:
        """Do the same for a layout that was measured by hand, and so may be slightly off."""
        return self.breaches(layout)

    def all_breaches(self, layout: Layout) -> list[str]:
        """Do that for a layout with its names, which may have more to it, such as seats."""
        return self.measured_breaches(layout.values)

    def stated_rules(self) -> list[str]:
        """Put into words each rule that a layout must keep, and each cost besides the flows."""
        return []

    def named(self, values: Array, start: Array | None = None) -> Layout:
        """Give a layout its names."""
        return self.layout_type(self.facilities, self.locations, values, start)

    def completed(self, layout: Layout, weights: Sequence[Number] | None) -> Layout:
        """Add to a layout what follows from it without a search, such as the seats."""
        return layout

    def moving_cost_of(self, layout: Layout) -> Number:
        """Add up the move costs from a layout's start."""
        return 0 if self.move_costs is None else sum(self.move_costs[layout.movers].tolist())

    @classmethod
    def steps(cls, problem: Any, layout: Layout, weights: Sequence[Number] | None) -> Steps | None:
        """For a kind with locations: order the moves. A saved result's ``problem`` may be None."""
        return None

    def measures(self, layout: Array) -> dict[str, Any]:
        """Return what ``evaluate`` adds to a layout's cost. Under "remarks" it is put in words."""
        return {}

    def checked_layouts(self, given: Any, what: str) -> Array:
        """Stack what a user gives as one layout, as several, or as a result."""
        raise NotImplementedError

    def moving_from(self, start: Array | None) -> Self:
        """Return the problem with its move costs from a layout as part of every cost."""
        return self

    def with_moves_apart(self, start: Array) -> Self:
        """For a kind that takes ``versus_moves``: make the moves one more objective."""
        raise NotImplementedError

    def priced_from(self, start: Array | None, versus_moves: bool) -> Self:
        """Return the problem with the moves in each cost, or else as one more."""
        if start is None:
            return self
        return self.with_moves_apart(start) if versus_moves else self.moving_from(start)

    def description(self) -> str:
        """Say how large the problem is."""
        raise NotImplementedError

    def idle_inputs(self) -> tuple[str, ...]:
        """Name the inputs of its kind that could change nothing in this problem."""
        return ()

    def arguments(self) -> dict[str, Any]:
        """Return, as JSON, the arguments that make the problem again, but for its names."""
        raise NotImplementedError
