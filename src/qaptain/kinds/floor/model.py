"""A floor plan: departments of given areas, in a rectangular building."""

import math
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from numbers import Real
from typing import Any, SupportsFloat

import numpy as np

from qaptain.core.amounts import checked_amounts
from qaptain.core.arrays import Array, frozen
from qaptain.core.errors import InputError, counted, quoted, suggestion
from qaptain.core.name_inference import is_numbering
from qaptain.kinds.rectangles.layout import SLACK, centres
from qaptain.kinds.rectangles.model import RectangleProblem, positive

MAX_DEPARTMENTS = 500
METRICS = "manhattan", "euclidean"


class FloorProblem(RectangleProblem):
    """Give each department a rectangle of its own area, so that flow times distance is least.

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
        "manhattan" or "euclidean", between the centres.
    points
        Facilities with no area, such as doors, and where they are: ``{"Dock": (0, 12)}``.
    on_wall
        The departments that must touch the outside wall.
    facilities, objectives
        Names.

    Examples
    --------
    >>> import qaptain
    >>> floor = qaptain.FloorProblem([[0, 10], [0, 0]], areas=[4, 4], width=4, height=2)
    >>> floor.cost([(0, 0, 2, 2), (2, 0, 2, 2)])
    20.0
    """

    kind = "floor"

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
        facilities: Iterable[Hashable] | None = None,
        objectives: Iterable[Hashable] | None = None,
    ) -> None:
        super().__init__(flow, facilities, objectives, MAX_DEPARTMENTS)
        self.width, self.height = positive(width, "The width"), positive(height, "The height")
        self.metric = str(metric).strip().lower()
        if self.metric not in METRICS:
            raise InputError(
                f"A floor has no metric {quoted(metric)}.{suggestion(metric, METRICS)}"
            )
        if points is not None and not hasattr(points, "items"):
            raise InputError('points must be a mapping, such as {"Dock": (0, 12)}.')
        self.points = {
            self.names.index(name, "points"): _point(name, at)
            for name, at in (points or {}).items()
        }
        self.departments = np.delete(np.arange(len(self.names)), list(self.points))
        self.areas = self._for_each(areas, "area")
        # In these two, 0 is no limit.
        self.max_aspect = self._for_each(max_aspect, "max aspect")
        self.min_side = self._for_each(min_side, "min side")
        names = [on_wall] if isinstance(on_wall, str) else () if on_wall is None else on_wall
        self.on_wall = sorted(
            {self.names.index(name, "on_wall") for name in names} - set(self.points)
        )
        self._check_sizes()

    def _for_each(self, given: Any, noun: str) -> Array:
        """Read a number for each facility. A list may leave the points out."""
        if isinstance(given, list | tuple | np.ndarray) and len(given) == len(self.departments):
            listed, given = iter(given), []
            given += [0 if i in self.points else next(listed) for i in range(len(self.names))]
        values = checked_amounts(given, self.names, noun, 0, blanks=True).astype(float)
        if noun != "area" or isinstance(given, Real):
            values[list(self.points)] = 0
        return frozen(values)

    @property
    def least_sides(self) -> Array:
        """The shortest side that each department's limits allow."""
        ratios = np.where(self.max_aspect > 0, self.max_aspect, np.inf)
        return np.maximum(self.min_side, np.sqrt(self.areas / ratios))

    @cached_property
    def dummies(self) -> list[int]:
        """A benchmark's fillers: with no name, no flow and no limit, where others have a limit."""
        limited = self.least_sides > 0
        if not is_numbering(self.facilities) or not limited.any():
            return []
        busy = np.any([flow.any(axis=0) | flow.any(axis=1) for flow in self.flows], axis=0)
        idle = np.flatnonzero(~busy & ~limited & (self.areas > 0)).tolist()
        return [i for i in idle if i not in self.on_wall]

    def _check_sizes(self) -> None:
        building = f"the building of {self.width:g} x {self.height:g}"
        if not len(self.departments):
            raise InputError("Every facility is a point. Give at least one an area.")
        for i, area in enumerate(self.areas):
            who = quoted(self.facilities[i])
            if (i in self.points) == (area > 0):
                has = "is a point, but has an area" if area else "has no area"
                raise InputError(f"{who} {has}. Give it either an area above 0, or an x and a y.")
            if 0 < self.max_aspect[i] < 1:
                raise InputError(
                    f"The max aspect of {who} is {self.max_aspect[i]:g}. "
                    "It is the long side over the short, so 1 or more."
                )
            if self.min_side[i] ** 2 > area * (1 + 1e-10):
                raise InputError(
                    f"{who} has an area of {area:g}, but with no side below "
                    f"{self.min_side[i]:g} it would take {self.min_side[i] ** 2:g}. "
                    "Change one of them."
                )
        if self.areas.sum() > self.width * self.height * (1 + 1e-10):
            raise InputError(
                f"The areas add up to {self.areas.sum():,.10g}, but {building} "
                f"has only {self.width * self.height:,.10g}. Make it larger, or them smaller."
            )
        narrow = min(self.width, self.height)
        for i in np.flatnonzero(self.least_sides > narrow * (1 + 1e-10))[:1]:
            raise InputError(
                f"{quoted(self.facilities[i])}, with an area of {self.areas[i]:g}, "
                f"must be at least {self.least_sides[i]:.6g} across, which {building} is not. "
                "Loosen its shape."
            )

    @property
    def span(self) -> float:
        corners = np.array([(0, 0), (self.width, self.height), *self.points.values()])
        return float(np.ptp(corners, axis=0).sum())

    def distances(self, rectangles: Array) -> Array:
        across, up = (np.abs(x[:, None] - x) for x in centres(rectangles).T)
        return across + up if self.metric == "manhattan" else np.hypot(across, up)

    def fingerprint(self) -> list[Any]:
        sizes = [self.areas.tolist(), self.least_sides.tolist(), self.width, self.height]
        return [*sizes, self.metric, sorted(self.points.items()), self.on_wall]

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {
            "areas": self.areas.tolist(),
            "width": self.width,
            "height": self.height,
            "max_aspect": self.max_aspect.tolist(),
            "min_side": self.min_side.tolist(),
            "metric": self.metric,
            "points": {str(self.facilities[i]): at for i, at in self.points.items()},
            "on_wall": [str(self.facilities[i]) for i in self.on_wall],
        }

    def breaches(self, rectangles: Any) -> list[str]:
        boxes = self.checked(rectangles, "The layout")
        who = [quoted(name) for name in self.facilities]
        slack = SLACK * max(self.width, self.height)
        low, high, sides = boxes[:, :2], boxes[:, :2] + boxes[:, 2:], np.sort(boxes[:, 2:])
        margins = np.c_[low, [self.width, self.height] - high].min(axis=1)
        broken = [
            f"{who[i]} must be the point ({x:g}, {y:g})"
            for i, (x, y) in self.points.items()
            if np.abs(boxes[i] - [x, y, 0, 0]).max() > slack
        ]
        for i in self.departments:
            short, long = sides[i]
            if abs(short * long - self.areas[i]) > SLACK * self.areas[i]:
                broken.append(
                    f"{who[i]} has an area of {short * long:.8g}, not {self.areas[i]:.8g}"
                )
            if 0 < self.max_aspect[i] * short * (1 + SLACK) < long:
                aspect, most = long / short, self.max_aspect[i]
                broken.append(f"{who[i]} has an aspect of {aspect:.8g}, over {most:.8g}")
            if short < self.min_side[i] * (1 - SLACK):
                broken.append(f"{who[i]} has a side of {short:.8g}, under {self.min_side[i]:.8g}")
            if margins[i] < -slack:
                broken.append(f"{who[i]} is partly outside the building")
        broken += [
            f"{who[i]} does not touch the outside wall" for i in self.on_wall if margins[i] > slack
        ]
        shared = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
        pairs = np.argwhere(np.triu((shared > slack).all(axis=2), 1))
        return broken + [f"{who[i]} and {who[j]} overlap" for i, j in pairs]

    def description(self) -> str:
        count = counted(len(self.departments), "department")
        count += f" ({len(self.dummies)} of them empty floor)" * bool(self.dummies)
        count += f" and {counted(len(self.points), 'point')}" * bool(self.points)
        share = self.areas.sum() / (self.width * self.height)
        building = f"a building of {self.width:,.10g} x {self.height:,.10g}"
        return f"{count}, on {share:.0%} of {building}, with {self.metric} distances"

    def __repr__(self) -> str:
        count = counted(len(self.departments), "department")
        return f"<FloorProblem: {count} in {self.width:g} x {self.height:g}>"


def _point(name: Any, at: Any) -> tuple[float, float]:
    try:
        x, y = map(float, at)
    except (TypeError, ValueError):
        x = y = math.nan
    if not abs(x) + abs(y) < 1e50:
        raise InputError(f"points: {quoted(name)} needs an x and a y, not {quoted(at)}.")
    return x, y
