"""What floors and rows share: flows, names, and the cost of a set of rectangles."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen, magnitude
from qaptain.core.errors import MAX_OBJECTIVES, InputError, counted, listing, quoted
from qaptain.core.matrices import as_matrix, split_objectives
from qaptain.core.name_inference import facility_names, is_numbering, objective_names

SLACK = 1e-6
"""A layout may miss a size or an edge by this share, so that one with rounded digits passes."""

SIDES = "x", "y", "width", "height"


class RectangleProblem:
    """Flows between facilities, whose cost is each flow times the distance between the centres."""

    readings: tuple[str, ...] = ()

    def __init__(
        self,
        flow: Any,
        facilities: Iterable[Hashable] | None,
        objectives: Iterable[Hashable] | None,
        most: int,
    ) -> None:
        given = split_objectives(flow)
        if not 1 <= len(given) <= MAX_OBJECTIVES:
            raise InputError(f"There are {len(given)} flows. Give 1 to {MAX_OBJECTIVES}.")
        self._objective_names = objective_names(objectives, flow, len(given))
        tables = [
            as_matrix(part, f"flow[{k}]" if given[1:] else "flow").square()
            for k, part in enumerate(given)
        ]
        self.names = facility_names(tables, facilities)
        if not 1 <= len(self.names) <= most:
            raise InputError(
                f"There are {len(self.names):,} facilities. "
                f"A {type(self).__name__} takes 1 to {most:,}."
            )
        for table in tables:
            table.check_finite()
            if magnitude(table.values) > 1e150:
                raise InputError(f"{table.source} could overflow floating point. Scale it down.")
        self.flows = tuple(frozen(table.arranged(self.names, self.names)) for table in tables)

    @property
    def facilities(self) -> tuple[Hashable, ...]:
        """The names of the facilities, in index order."""
        return self.names.labels

    @property
    def objectives(self) -> tuple[Hashable, ...]:
        """The names of the objectives."""
        return self._objective_names.labels

    @property
    def flow(self) -> Array:
        """The flow matrix, or a stack of them for several objectives."""
        return np.stack(self.flows) if self.flows[1:] else self.flows[0]

    @property
    def span(self) -> float:
        """A length that no distance in a valid layout exceeds."""
        raise NotImplementedError

    def distances(self, rectangles: Array) -> Array:
        """Return the distance between each two centres."""
        raise NotImplementedError

    def breaches(self, rectangles: Any) -> list[str]:
        """Say what is wrong with a layout. A valid one gives an empty list."""
        raise NotImplementedError

    def description(self) -> str:
        """Say how large the problem is."""
        raise NotImplementedError

    def fingerprint(self) -> list[Any]:
        """List all but the flows that decides which layouts are best."""
        raise NotImplementedError

    def cost(self, rectangles: Any) -> Any:
        """Return the cost of a layout, valid or not: an array of costs for several objectives."""
        distances = self.distances(self.checked(rectangles, "The layout"))
        costs = [float((flow * distances).sum()) for flow in self.flows]
        return np.array(costs) if costs[1:] else costs[0]

    def checked(self, given: Any, what: str) -> Array:
        """Return n x 4 numbers from rows, a mapping by name, a DataFrame or a result."""
        if hasattr(given, "rectangle_of"):
            given = (
                given.rectangles
                if is_numbering(given.facilities) and is_numbering(self.facilities)
                else given.rectangle_of
            )
        elif hasattr(given, "columns") and set(SIDES) <= set(given.columns):
            names = given["facility"] if "facility" in given.columns else given.index
            given = dict(zip(names, given[list(SIDES)].to_numpy(), strict=True))
        if isinstance(given, Mapping):
            rows = {self.names.index(name, what): row for name, row in given.items()}
            if absent := [name for i, name in enumerate(self.facilities) if i not in rows]:
                raise InputError(f"{what} has no rectangle for {listing(absent)}.")
            given = [rows[i] for i in range(len(rows))]
        try:
            rectangles = np.array(given, float)
        except (TypeError, ValueError):
            rectangles = np.zeros(0)
        if rectangles.shape != (len(self.names), 4):
            raise InputError(
                f"{what} must have x, y, width and height for each of "
                f"{counted(len(self.names), 'facility')}."
            )
        for i in np.flatnonzero(
            ~(np.abs(rectangles) < 1e100).all(axis=1) | (rectangles[:, 2:] < 0).any(axis=1)
        )[:1]:
            raise InputError(
                f"{what}: {quoted(self.facilities[i])} needs finite numbers, and no side below 0."
            )
        return rectangles


def positive(value: Any, what: str) -> float:
    """Check a length."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 1e-50 < float(value) < 1e50:
        raise InputError(f"{what} must be a number above 0, not {quoted(value)}.")
    return float(value)


def centres(rectangles: Array) -> Array:
    """Return each rectangle's centre."""
    return rectangles[..., :2] + rectangles[..., 2:] / 2
