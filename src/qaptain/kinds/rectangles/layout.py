"""Results whose layouts are rectangles. They have no ``assignment``, and no locations."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import require
from qaptain.core.results import Choice, Front, Layout, Solution
from qaptain.kinds.rectangles.model import SIDES, SLACK, centres


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Rectangles(Layout):
    """A layout of a floor or of rows.

    Attributes
    ----------
    rectangles
        For each facility: x, y, width and height, from the lower left corner.
    start
        The same for the layout that the search began from, if one was given.
    """

    rectangles: Array

    @property
    def rectangle_of(self) -> dict[Hashable, tuple[float, ...]]:
        """Each facility's rectangle, by name."""
        return dict(zip(self.facilities, map(tuple, self.rectangles.tolist()), strict=True))

    @property
    def location_of(self) -> dict[Hashable, Hashable]:
        """Each facility's centre, by name."""
        return dict(
            zip(self.facilities, map(tuple, centres(self.rectangles).tolist()), strict=True)
        )

    @property
    def facilities_at(self) -> dict[Hashable, list[Hashable]]:
        """The facilities at each centre."""
        held: dict[Hashable, list[Hashable]] = {}
        for facility, centre in self.location_of.items():
            held.setdefault(centre, []).append(facility)
        return held

    @property
    def moved(self) -> dict[Hashable, tuple[Hashable, Hashable]]:
        """For each facility whose rectangle differs from the start's: the old one, and the new."""
        start = self.rectangles if self.start is None else self.start
        same = np.abs(start - self.rectangles) <= SLACK * np.abs(self.rectangles).max()
        return {
            self.facilities[i]: (tuple(start[i].tolist()), tuple(self.rectangles[i].tolist()))
            for i in np.flatnonzero(~same.all(axis=1))
        }

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each facility."""
        columns = {"facility": self.facilities} | dict(zip(SIDES, self.rectangles.T, strict=True))
        return require("pandas", "pandas", "to_frame").DataFrame(columns)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleSolution(Solution, Rectangles):
    """The best rectangles found for one objective, or for one weighted sum."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleChoice(Choice, Rectangles):
    """One point of a front of floors or rows."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleFront(Front):
    """The best trade-offs found. ``rectangles`` is points x facilities x 4."""

    rectangles: Array

    def __getitem__(self, index: int) -> RectangleChoice:
        return RectangleChoice(
            facilities=self.facilities,
            locations=(),
            assignment=self.assignments,
            rectangles=self.rectangles[index],
            costs=tuple(self.costs[index].tolist()),
            start=self.start,
            start_costs=self.start_costs,
            index=range(len(self))[index],
        )

    def __iter__(self) -> Iterator[RectangleChoice]:
        return (self[index] for index in range(len(self)))

    @property
    def front(self) -> list[dict[str, Any]]:
        """The points as the JSON lists them."""
        pairs = zip(self.costs.tolist(), self.rectangles.tolist(), strict=True)
        return [{"costs": costs, "assignment": None, "rectangles": boxes} for costs, boxes in pairs]

    def to_frame(self) -> Any:
        """Return a pandas DataFrame with a row for each facility of each point."""
        frames = [
            point.to_frame().assign(
                point=point.index, **dict(zip(map(str, self.objectives), point.costs, strict=True))
            )
            for point in self
        ]
        return require("pandas", "pandas", "to_frame").concat(frames, ignore_index=True)


RectangleResult = RectangleSolution | RectangleFront


def shown_layout(result: RectangleResult, choice: Choice | None = None) -> Rectangles:
    """Return the one layout that stands for a result: of a front, the choice or the knee."""
    if isinstance(result, RectangleFront):
        return result[(choice or result.pick()).index]
    return result
