"""What floors and rows share: flows, names, and the cost of a set of rectangles."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen, magnitude
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.matrices import as_matrix, split_objectives
from qaptain.core.name_inference import facility_names, is_numbering
from qaptain.core.problem import BaseProblem
from qaptain.core.results import Front
from qaptain.kinds.rectangles.layout import SIDES, Rectangles


class RectangleProblem(BaseProblem):
    """Flows between facilities, whose cost is each flow times the distance between the centres."""

    layout_type = Rectangles

    def __init__(
        self,
        flow: Any,
        facilities: Iterable[Hashable] | None,
        objectives: Iterable[Hashable] | None,
        most: int,
    ) -> None:
        given = split_objectives(flow)
        super().__init__(flow, objectives)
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
    def flow(self) -> Array:
        """The flow matrix, or a stack of them for several objectives."""
        return np.stack(self.flows) if self.flows[1:] else self.flows[0]

    @property
    def span(self) -> float:
        """A length that no distance in a valid layout exceeds."""
        raise NotImplementedError

    def distances(self, rectangles: Array) -> Array:
        """Return the distance between each two facilities."""
        raise NotImplementedError

    def known_places(self) -> dict[int, Any]:
        """Return the rectangles that a layout need not list, since they cannot move."""
        return {}

    def fingerprint(self) -> list[Any]:
        """List all but the flows that decides which layouts are best."""
        raise NotImplementedError

    def cost(self, rectangles: Any) -> Any:
        distances = self.distances(self.checked(rectangles, "The layout"))
        costs = [float((flow * distances).sum()) for flow in self.flows]
        return np.array(costs) if costs[1:] else costs[0]

    def faults(self, rectangles: Array) -> str:
        """Name the first few rules that a start breaks, in one clause."""
        broken = self.measured_breaches(rectangles)
        return "; ".join(broken[:3]) + f"; and {len(broken) - 3:,} more" * (len(broken) > 3)

    def arguments(self) -> dict[str, Any]:
        return {"flow": [flow.tolist() for flow in self.flows]}

    def checked_layouts(self, given: Any, what: str) -> Array:
        several = isinstance(given, Front) or getattr(given, "ndim", 0) == 3
        return np.array([self.checked(layout, what) for layout in (given if several else [given])])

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
            rows = self.known_places() | rows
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
