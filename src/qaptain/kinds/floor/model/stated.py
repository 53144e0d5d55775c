"""A floor as its user states it: the arguments and the layouts, checked and put into arrays."""

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, SupportsFloat

import numpy as np

from qaptain.core.arrays import Array, frozen
from qaptain.core.errors import InputError, counted, quoted, suggestion
from qaptain.core.name_inference import is_numbering
from qaptain.kinds.floor.model import sizes
from qaptain.kinds.floor.model.building import Building, checked_rectangles
from qaptain.kinds.floor.model.doors import best_doors
from qaptain.kinds.floor.model.gaps import aisles_in_gaps
from qaptain.kinds.floor.model.layout import DOOR_COLUMNS, MOST_AISLES, FloorLayout, packed
from qaptain.kinds.floor.model.rules import RULES, checked_rules
from qaptain.kinds.floor.model.walks import Walks, walks_in
from qaptain.kinds.rectangles.model import RectangleProblem, positive

MAX_DEPARTMENTS = 500
METRICS = "manhattan", "euclidean"


class StatedFloor(RectangleProblem):
    """The data of a ``FloorProblem``, which describes the arguments."""

    layout_type = FloorLayout

    def __init__(
        self,
        flow: Any,
        areas: Any,
        width: SupportsFloat,
        height: SupportsFloat,
        *,
        max_aspect: Any = None,
        min_side: Any = None,
        metric: str = "manhattan",
        points: Mapping[Any, Any] | None = None,
        on_wall: Iterable[Any] | None = None,
        blocked: Any = None,
        aisles: Any = None,
        aisle_width: SupportsFloat | None = None,
        pillars: Any = None,
        fixed: Any = None,
        dimensions: Mapping[Any, Any] | None = None,
        adjacent: Any = None,
        apart: Any = None,
        near: Any = None,
        move_costs: Any = None,
        snap: SupportsFloat | None = None,
        today: Any = None,
        facilities: Iterable[Hashable] | None = None,
        objectives: Iterable[Hashable] | None = None,
    ) -> None:
        super().__init__(flow, facilities, objectives, MAX_DEPARTMENTS)
        names = self.names
        self.building = Building(width, height, blocked, aisles, aisle_width, pillars)
        self.width, self.height = self.building.width, self.building.height
        self.metric = _checked_metric(metric, self.building)
        self.snap = None if snap is None else positive(snap, "The step of the grid")
        self.points = sizes.checked_pairs(points, names, "points")
        self.dimensions = sizes.checked_pairs(dimensions, names, "dimensions")
        self.fixed = sizes.checked_pins(fixed, names)
        self.departments = np.delete(np.arange(len(names)), list(self.points))
        self.areas = sizes.for_each(areas, "area", names, self.points)
        self._set_areas()
        # In these two, 0 is no limit. Machines and fixed departments have their shapes already.
        shaped = np.isin(np.arange(len(names)), [*self.dimensions, *self.fixed])
        self.max_aspect, self.min_side = (
            frozen(sizes.for_each(given, noun, names, self.points) * ~shaped)
            for given, noun in ((max_aspect, "max aspect"), (min_side, "min side"))
        )
        on_wall = {names.index(name, "on_wall") for name in sizes.listed(on_wall, "on_wall")}
        self.on_wall = sorted(on_wall - set(self.points))
        stated = zip(RULES, (adjacent, apart, near), strict=True)
        self.rules = [rule for kind, given in stated for rule in checked_rules(kind, given, names)]
        fees = sizes.for_each(move_costs, "move cost", names, self.points)
        self.move_costs = frozen(fees) if fees.any() else None
        self.refuse_clashes()
        if today is not None:
            self.today = frozen(self.checked(today, "Today's plan"))
            self.moving_from(self.today)

    def refuse_clashes(self) -> None:
        """Raise an error if no layout can keep the rules."""
        raise NotImplementedError

    def _set_areas(self) -> None:
        pins = {i: pin[2:] for i, pin in self.fixed.items() if pin is not None}
        areas = self.areas.copy()
        for i, (width, height) in pins.items() if self.snap else ():
            areas[i] = max(areas[i], width * height)  # walls on a grid may enclose more than asked
        for sides in self.dimensions, pins:
            areas = sizes.with_set_sides(areas.copy(), sides, self.names)
        self.areas = areas

    @property
    def least_sides(self) -> Array:
        """The shortest side that each department's limits allow."""
        ratios = np.where(self.max_aspect > 0, self.max_aspect, np.inf)
        return np.maximum(self.min_side, np.sqrt(self.areas / ratios))

    @property
    def pinned(self) -> Array:
        """The rectangle of each facility that cannot move, and NaN for the others."""
        rectangles = np.full((len(self.names), 4), np.nan)
        for i, known in self.known_places().items():
            rectangles[i] = known
        return rectangles

    @property
    def is_fixed(self) -> Array:
        """For each facility, whether it is a department that cannot move."""
        return np.isin(np.arange(len(self.names)), list(self.fixed))

    def known_places(self) -> dict[int, Any]:
        points = {i: (x, y, 0, 0) for i, (x, y) in self.points.items()}
        return points | {i: pin for i, pin in self.fixed.items() if pin is not None}

    @property
    def is_open(self) -> bool:
        """Whether the floor is one empty rectangle, with no rules but shapes and walls."""
        return not self._extras().keys() - {"pillars", "move_costs", "today"}

    @cached_property
    def dummies(self) -> list[int]:
        """A benchmark's fillers: with no name, no flow and no limit, where others have a limit."""
        limited = self.least_sides > 0
        if not is_numbering(self.facilities) or not limited.any() or not self.is_open:
            return []
        busy = np.any([flow.any(axis=0) | flow.any(axis=1) for flow in self.flows], axis=0)
        idle = np.flatnonzero(~busy & ~limited & (self.areas > 0)).tolist()
        return [i for i in idle if i not in self.on_wall]

    @property
    def span(self) -> float:
        corners = np.array([(0, 0), (self.width, self.height), *self.points.values()])
        # A walk passes each aisle once at most, and two departments.
        return float(np.ptp(corners, axis=0).sum()) * (
            1 + (MOST_AISLES + 1) * self.building.has_aisles
        )

    def layout(self, values: Array) -> FloorLayout:
        """Give a layout's values their names."""
        return FloorLayout(self.facilities, (), values)

    def walks(self, layout: FloorLayout) -> Walks:
        """Return the network of a layout's aisles."""
        return walks_in(layout.aisles, self.building.slack)

    def checked(self, given: Any, what: str, aisles: Any = None, doors: Any = None) -> Array:
        """Return a layout's values. Aisles and doors that are not given are found."""
        n, building = len(self.names), self.building
        if isinstance(given, np.ndarray) and given.shape == (2 * n + MOST_AISLES, 4):
            given = self.layout(given)
        rectangles = super().checked(given, what)
        aisles = getattr(given, "aisles", None) if aisles is None else aisles
        aisles = aisles_in_gaps(building, rectangles) if aisles is None else aisles
        aisles = checked_rectangles(aisles, f"{what}'s aisles", MOST_AISLES)
        if not building.has_aisles:
            return rectangles
        given_too = np.abs(aisles[:, None] - building.aisles).max(axis=2) <= building.slack
        aisles = np.r_[building.aisles, aisles[~given_too.any(axis=1)]]
        aisles = checked_rectangles(aisles, f"{what}'s aisles", MOST_AISLES)
        doors = self._checked_doors(given, doors, what)
        doors[list(self.points)] = rectangles[list(self.points), :2]
        if np.isnan(doors).any():
            walks, flow = walks_in(aisles, building.slack), np.sum(self.flows, axis=0, dtype=float)
            doors = best_doors(rectangles, doors, walks, flow, building.measuring_slack)
        return packed(rectangles, doors, aisles)

    def _checked_doors(self, layout: Any, doors: Any, what: str) -> Array:
        """Return the doors that are given apart or with the layout, and NaN for the others."""
        if doors is None and set(DOOR_COLUMNS) <= set(getattr(layout, "columns", ())):
            names = layout["facility"] if "facility" in layout.columns else layout.index
            doors = dict(zip(names, layout[list(DOOR_COLUMNS)].to_numpy(), strict=True))
        elif doors is None and getattr(layout, "doors", None) is not None:
            doors = layout.doors
            if not (is_numbering(layout.facilities) and is_numbering(self.facilities)):
                doors = dict(zip(layout.facilities, doors, strict=True))
        if doors is None or isinstance(doors, Mapping):
            known = {self.names.index(name, what): door for name, door in (doors or {}).items()}
            doors = [known.get(i, (np.nan, np.nan)) for i in range(len(self.names))]
        try:
            values = np.array(doors, float)
        except (TypeError, ValueError):
            values = np.zeros(0)
        if values.shape != (len(self.names), 2) or (np.abs(values) > 1e100).any():
            count = counted(len(self.names), "facility")
            raise InputError(f"{what}'s doors must have an x and a y for each of {count}.")
        return values

    def _extras(self) -> dict[str, Any]:
        """Return, as JSON, the arguments that results of format 2 cannot hold."""
        names = self.facilities
        extras: dict[str, Any] = self.building.arguments() | {
            "fixed": {str(names[i]): pin for i, pin in self.fixed.items()},
            "dimensions": {str(names[i]): sides for i, sides in self.dimensions.items()},
            "move_costs": None if self.move_costs is None else self.move_costs.tolist(),
            "snap": self.snap,
            "today": None if self.today is None else self.today[: len(names)].tolist(),
        }
        for rule in self.rules:
            extras.setdefault(rule.keyword, []).append(rule.listed(names))
        return {name: value for name, value in extras.items() if value}

    @property
    def format(self) -> int:
        return 3 if self._extras() else 2

    def fingerprint(self) -> list[Any]:
        facts = [self.areas.tolist(), self.least_sides.tolist(), self.width, self.height]
        facts += [self.metric, sorted(self.points.items()), self.on_wall]
        return [*facts, extras] if (extras := self._extras()) else facts

    def arguments(self) -> dict[str, Any]:
        own = {
            "areas": self.areas.tolist(),
            "width": self.width,
            "height": self.height,
            "max_aspect": self.max_aspect.tolist(),
            "min_side": self.min_side.tolist(),
            "metric": self.metric,
            "points": {str(self.facilities[i]): at for i, at in self.points.items()},
            "on_wall": [str(self.facilities[i]) for i in self.on_wall],
        }
        return super().arguments() | own | self._extras()


def _checked_metric(metric: Any, building: Building) -> str:
    name = str(metric).strip().lower()
    if name not in METRICS:
        raise InputError(f"A floor has no metric {quoted(metric)}.{suggestion(metric, METRICS)}")
    if name != "manhattan" and building.has_aisles:
        raise InputError(f"With aisles, distances run along the axes. Leave the metric {name} out.")
    return name
