"""A floor plan: departments of given areas, in a building that may have aisles."""

import copy
from typing import Any, Self

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.kinds.floor.model.breaches import Inspection
from qaptain.kinds.floor.model.clashes import check_floor
from qaptain.kinds.floor.model.stated import StatedFloor
from qaptain.kinds.floor.model.walks import manhattan
from qaptain.kinds.rectangles.layout import centres, differing


class FloorProblem(StatedFloor):
    """Give each department a rectangle of its own area, so that flow times distance is least.

    Distance is from centre to centre. With aisles, it is from the centre to the door, along the
    aisles, and from the other door to its centre. A rectangle is x, y, width and height.

    Parameters
    ----------
    flow
        Facilities x facilities, as for ``Problem``. Several matrices give one objective each.
    areas
        A list or a mapping by name. They may add up to less than the building.
    width, height
        The building's.
    max_aspect, min_side
        The most that a long side may be over the short one, and the least that a side may
        be: a number, one for each department, or None.
    metric
        "manhattan", or without aisles "euclidean".
    points
        Facilities with no area, such as gates, and where they are: ``{"Dock": (0, 12)}``.
    on_wall
        The departments that must touch the outside wall.
    blocked, aisles
        Rectangles that are no floor, and those of the aisles that are there and stay.
    aisle_width
        Lets the search add aisles that are this wide.
    pillars
        Points or rectangles. One may stand in a department, but in no machine or added aisle.
    fixed
        A rectangle for each department that cannot move, or None to keep that of the start.
    dimensions
        The two sides of each machine, which may be turned but never reshaped.
    adjacent, apart, near
        Pairs that share a wall, or whose gap is at least or at most so long:
        ``apart=[("Press", "Lab", 30)]``.
    move_costs
        Paid for each department whose rectangle differs from the start's.
    snap
        Puts the walls on a grid of this step. An area may then be larger than asked.
    today
        Today's plan, which is the start unless ``solve`` is given another.
    facilities, objectives
        Names.

    Examples
    --------
    >>> import qaptain
    >>> floor = qaptain.FloorProblem([[0, 10], [0, 0]], areas=[4, 4], width=4, height=2)
    >>> floor.cost([(0, 0, 2, 2), (2, 0, 2, 2)])
    20.0
    >>> hall = qaptain.FloorProblem([[0, 10], [0, 0]], [4, 4], 4, 3, aisles=[(0, 2, 4, 1)])
    >>> hall.cost([(0, 0, 2, 2), (2, 0, 2, 2)])
    40.0
    """

    kind = "floor"

    def refuse_clashes(self) -> None:
        check_floor(self)

    def distances(self, rectangles: Array) -> Array:
        layout = self.layout(self.checked(rectangles, "The layout"))
        middles = centres(layout.rectangles)
        if layout.doors is None:
            euclidean = self.metric == "euclidean"
            return (
                np.hypot(*(x[:, None] - x for x in middles.T))
                if euclidean
                else manhattan(middles, middles)
            )
        inside = np.abs(layout.doors - middles).sum(axis=1)
        lengths = self.walks(layout).between(layout.doors) + inside + inside[:, None]
        np.fill_diagonal(lengths, 0)
        return lengths

    def cost(self, rectangles: Any, *, aisles: Any = None, doors: Any = None) -> Any:
        """Return the cost of a layout, valid or not: an array of costs for several objectives.

        ``aisles`` are those that it adds, with or without the given ones. Without ``doors``,
        the best are chosen. Move costs count from a result's start, or else from ``today``.
        """
        values, floor = (
            self.checked(rectangles, "The layout", aisles, doors),
            self._from(rectangles),
        )
        fees = 0 if self.move_costs is None else self.move_costs @ floor.moves(values)[0]
        return super().cost(values) + float(fees)

    def breaches(self, rectangles: Any, *, aisles: Any = None, doors: Any = None) -> list[str]:
        """Say which rules a layout breaks. What it keeps of that start counts as measured."""
        values, floor = (
            self.checked(rectangles, "The layout", aisles, doors),
            self._from(rectangles),
        )
        seen = Inspection(floor, self.layout(values), floor.moves(values)[1] | floor.is_fixed)
        return [breach for _, breach in seen.all()]

    def measured_breaches(self, layout: Any, /) -> list[str]:
        values, all_of_it = self.checked(layout, "The layout"), np.ones(len(self.names), bool)
        return [breach for _, breach in Inspection(self, self.layout(values), all_of_it).all()]

    def stated_rules(self) -> list[str]:
        names, building = self.facilities, self.building
        said = [f"{quoted(names[i])} is fixed" for i in self.fixed]
        said += [f"{quoted(names[i])} is at ({x:g}, {y:g})" for i, (x, y) in self.points.items()]
        said += [f"{quoted(names[i])} is {a:g} x {b:g}" for i, (a, b) in self.dimensions.items()]
        said += [
            f"{listing((names[i] for i in self.on_wall), 12)} must touch the outside wall"
        ] * bool(self.on_wall)
        said += [f"{x.between(names)} must {x.asks.format(x.distance)}" for x in self.rules]
        for limits, words in (
            (self.max_aspect, "An aspect of at most"),
            (self.min_side, "No side under"),
        ):
            for limit in np.unique(limits[limits > 0]).tolist():
                who = [names[i] for i in np.flatnonzero(limits == limit)]
                every = len(who) == len(self.departments)
                said.append(f"{words} {limit:g} for {'each' if every else listing(who, 12)}")
        parts = {
            "blocked area": building.blocked,
            "aisle": building.aisles,
            "pillar": building.pillars,
        }
        if present := [counted(len(boxes), noun) for noun, boxes in parts.items() if len(boxes)]:
            said.append(f"The building has {', '.join(present)}")
        if building.aisle_width:
            said.append(f"Aisles {building.aisle_width:g} wide may be added")
        return said + ([f"Walls lie on a grid of {self.snap:g}"] if self.snap else [])

    def _from(self, given: Any) -> Self:
        """Return the problem with the start that a layout's moves count from, if it has one."""
        if self.home is None and getattr(given, "start", None) is not None:
            start = self.checked(given.layout.holding(given.layout.start), "The start")
            return self.moving_from(start)
        return (
            self.moving_from(self.today) if self.home is None and self.today is not None else self
        )

    def moves(self, values: Array) -> tuple[Array, Array]:
        """Tell which facilities have left ``home``, and which have stayed. Without one, none."""
        if self.home is None:
            return np.zeros(len(self.names), bool), np.zeros(len(self.names), bool)
        moved = differing(values[: len(self.home)], self.home)
        return moved, ~moved

    def moving_from(self, start: Array | None) -> Self:
        waiting = [i for i, pin in self.fixed.items() if pin is None]
        if start is None and waiting:
            raise InputError(
                f"{listing(self.facilities[i] for i in waiting)} must keep the place that the "
                "start gives, but there is no start. Give today's plan as the start."
            )
        if start is None:
            return self
        other = copy.copy(self)
        other.home = start[: len(self.names)]
        if waiting:
            other.fixed = self.fixed | {i: start[i].tolist() for i in waiting}
            other.areas = np.where(np.isin(np.arange(len(self.names)), waiting), 0.0, self.areas)
            other._set_areas()  # noqa: SLF001
            check_floor(other)
        return other

    def description(self) -> str:
        building, count = self.building, counted(len(self.departments), "department")
        count += f" ({len(self.dummies)} of them empty floor)" * bool(self.dummies)
        count += f" and {counted(len(self.points), 'point')}" * bool(self.points)
        share = f"{self.areas.sum() / building.free_area:.0%} of "
        share += "the free floor of " * bool(len(building.obstacles))
        walked = "distances along aisles" if building.has_aisles else f"{self.metric} distances"
        size = f"{self.width:,.10g} x {self.height:,.10g}"
        return f"{count}, on {share}a building of {size}, with {walked}"

    def __repr__(self) -> str:
        count = counted(len(self.departments), "department")
        return f"<FloorProblem: {count} in {self.width:g} x {self.height:g}>"
