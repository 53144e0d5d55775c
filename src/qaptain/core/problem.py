"""What a problem of any kind can do."""

from collections.abc import Hashable, Iterable
from typing import Any, ClassVar, Self

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_OBJECTIVES, InputError
from qaptain.core.layouts import Assignment, Layout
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
    today: Array | None = None  # a layout that is the start unless another is given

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

    def measures(self, layout: Array) -> dict[str, Any]:
        """Return what ``evaluate`` adds to a layout's cost. Under "remarks" it is put in words."""
        return {}

    def checked_layouts(self, given: Any, what: str) -> Array:
        """Stack what a user gives as one layout, as several, or as a result."""
        raise NotImplementedError

    def moving_from(self, start: Array | None) -> Self:
        """Return the problem with its move costs from a layout as part of every cost."""
        return self

    def description(self) -> str:
        """Say how large the problem is."""
        raise NotImplementedError

    def arguments(self) -> dict[str, Any]:
        """Return, as JSON, the arguments that make the problem again, but for its names."""
        raise NotImplementedError
