"""Refusing a floor that no layout can satisfy, where that can be shown before a search."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.kinds.floor.model.boxes import boxes_of, containing, free_boxes, overlapping, place
from qaptain.kinds.floor.model.breaches import Inspection
from qaptain.kinds.floor.model.rules import Adjacent, Apart
from qaptain.kinds.floor.model.sizes import MEASURED_AREA
from qaptain.kinds.floor.model.stated import StatedFloor

_ROUNDING = 1 + 1e-10


def check_floor(problem: StatedFloor) -> None:
    """Raise an error that gives the numbers."""
    for noun, length in ("aisle width", problem.building.aisle_width), ("snap", problem.snap):
        if length and length < (least := 100 * problem.building.slack):
            raise InputError(
                f"The {noun} is {length:g}. In {problem.building} it must be {least:g} or more."
            )
    _check_facilities(problem)
    _check_floor_area(problem)
    _check_pins(problem)
    _check_fit(problem)
    _check_rules(problem)


def _check_facilities(problem: StatedFloor) -> None:
    if not len(problem.departments):
        raise InputError("Every facility is a point. Give at least one an area.")
    for i, area in enumerate(problem.areas):
        who = quoted(problem.facilities[i])
        if i in problem.points and (area or i in problem.fixed):
            raise InputError(
                f"{who} is a point, but has an area. Give it either an area above 0, "
                "or an x and a y."
            )
        if not area and i not in problem.points and i not in problem.fixed:
            raise InputError(f"{who} has no area. Give it either an area above 0, or an x and a y.")
        if 0 < problem.max_aspect[i] < 1:
            raise InputError(
                f"The max aspect of {who} is {problem.max_aspect[i]:g}. "
                "It is the long side over the short, so 1 or more."
            )
        if problem.min_side[i] ** 2 > area * _ROUNDING:
            raise InputError(
                f"{who} has an area of {area:g}, but with no side below "
                f"{problem.min_side[i]:g} it would take {problem.min_side[i] ** 2:g}. "
                "Change one of them."
            )


def _check_floor_area(problem: StatedFloor) -> None:
    building, total = problem.building, problem.areas.sum()
    measuring = MEASURED_AREA * problem.areas[list(problem.fixed)].sum()
    if total - measuring > building.free_area * _ROUNDING:
        parts = ["blocked areas"] * bool(len(building.blocked)) + ["aisles"] * bool(
            len(building.aisles)
        )
        besides = f" besides its {' and '.join(parts)}" * bool(parts)
        raise InputError(
            f"The areas add up to {total:,.10g}, but {building} has only "
            f"{building.free_area:,.10g}{besides}. Make it larger, or them smaller."
        )
    if building.aisle_width and not len(building.aisles):
        # Each door takes half the width w of an aisle, and an aisle of length l has 2 (l + w) of
        # edge. So l is at least w (n / 4 - 1).
        least = building.aisle_width**2 * max(len(problem.departments) / 4 - 1, 1)
        if total + least > building.free_area * _ROUNDING:
            raise InputError(
                f"The areas add up to {total:,.10g} of {building.free_area:,.10g}, but aisles "
                f"{building.aisle_width:g} wide to every department take at least {least:,.6g} "
                "more. Make the building larger, or the areas or the aisles smaller."
            )


def _check_pins(problem: StatedFloor) -> None:
    """Hold what cannot move to every rule that involves nothing else."""
    building, pinned = problem.building, problem.pinned
    known = set(np.flatnonzero(~np.isnan(pinned[:, 0])).tolist())
    for i, (x, y) in problem.points.items() if building.has_aisles else ():
        point = np.array([[x, y, x, y]])
        blocked = overlapping(boxes_of(building.blocked), point, building.slack).any()
        if blocked or not containing(building.outline, point, building.slack).all():
            raise InputError(
                f"{quoted(problem.facilities[i])} {place(point[0])} is "
                f"{'in a blocked area' if blocked else f'outside {building}'}, "
                "where no aisle can reach it."
            )
    if not known or problem.is_open:
        return
    layout = problem.layout(problem.checked(np.nan_to_num(pinned), "The pins", aisles=()))
    seen = Inspection(problem, layout, problem.is_fixed)
    doors = () if building.aisle_width else seen.doors()
    for at_fault, breach in *seen.places(), *doors, *seen.rules():
        if known.issuperset(at_fault):
            raise InputError(f"What is fixed breaks a rule: {breach}.")


def _check_fit(problem: StatedFloor) -> None:
    """Look for a free rectangle that holds each department, were it the only one."""
    building, pinned = problem.building, problem.pinned
    taken = np.r_[building.obstacles, boxes_of(pinned[pinned[:, 2] > 0])]
    free = _served(problem, free_boxes(building.outline, taken, building.slack))
    between_pillars, least_sides = free, problem.least_sides
    if problem.dimensions:
        narrowest = min(map(min, problem.dimensions.values()))
        pillars = boxes_of(building.pillars)
        between_pillars = _served(problem, free_boxes(free, pillars, building.slack, narrowest))
    for i in problem.departments.tolist():
        rooms = between_pillars if i in problem.dimensions else free
        sides = np.sort(rooms[:, 2:] - rooms[:, :2]) * _ROUNDING
        sides += 2 * building.measuring_slack * bool(problem.fixed)  # those may be measured
        needed = sorted(problem.dimensions.get(i, [least_sides[i]] * 2))
        fits = (sides >= needed).all(axis=1) & (sides.prod(axis=1) >= problem.areas[i])
        if i in problem.fixed or fits.any():
            continue
        who, area = quoted(problem.facilities[i]), problem.areas[i]
        if i not in problem.dimensions and needed[0] > min(building.width, building.height):
            raise InputError(
                f"{who}, with an area of {area:g}, must be at least {needed[0]:.6g} across, "
                f"which {building} is not. Loosen its shape."
            )
        size = f"an area of {area:g}" + f" and no side under {needed[0]:.6g}" * bool(needed[0])
        size = "{:g} x {:g}".format(*problem.dimensions[i]) if i in problem.dimensions else size
        where = " along an aisle" * bool(len(building.aisles) and not building.aisle_width)
        where += " between the pillars" * (i in problem.dimensions and bool(len(building.pillars)))
        largest = (
            f"the largest free rectangle{where} is {place(rooms[sides.prod(axis=1).argmax()])}"
            if len(rooms)
            else f"no free rectangle{where} is as wide"
        )
        raise InputError(f"{who}, with {size}, fits nowhere: {largest}.")


def _served(problem: StatedFloor, free: Array) -> Array:
    """Return the free boxes that a door could open from."""
    building = problem.building
    if building.aisle_width or not len(building.aisles):
        return free
    return free[overlapping(free, boxes_of(building.aisles), -building.slack).any(axis=1)]


def _check_rules(problem: StatedFloor) -> None:
    names, least = problem.facilities, dict[tuple[int, int], float]()
    for rule in problem.rules:
        if isinstance(rule, Apart):
            least[rule.one, rule.two] = max(least.get((rule.one, rule.two), 0), rule.distance)
            inside = not {rule.one, rule.two} & set(problem.points)
            if inside and rule.distance >= (across := np.hypot(problem.width, problem.height)):
                raise InputError(
                    f"{rule.between(names)} must be {rule.distance:g} apart, but "
                    f"{problem.building} is only {across:.6g} from corner to corner."
                )
    for rule in problem.rules:
        if isinstance(rule, Adjacent) and {rule.one, rule.two} & set(problem.points):
            raise InputError(
                f"{rule.between(names)} cannot share a wall, since a point has none. Use near."
            )
        gap = least.get((rule.one, rule.two), 0)
        if not isinstance(rule, Apart) and gap > rule.distance:
            other = f"at most {rule.distance:g} apart" if rule.has_distance else "adjacent"
            raise InputError(f"{rule.between(names)} must be {gap:g} apart, and also {other}.")
