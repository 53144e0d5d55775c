"""Changes to the added aisles: shifting one, moving its end, adding one, or dropping one."""

import math
from typing import Any

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline
from qaptain.jit.random_numbers import below, uniform
from qaptain.kinds.floor.zones.kernels.aisle_rules import is_clear, obstacle, obstacle_count
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    MISFIT,
    ZONES,
    Hall,
    Plan,
    area_of,
    box_of,
    copy_box,
    depth_in,
    in_common,
    length_of,
    middle_of,
    outwards,
    overlap,
    spot_of,
)


@inline
def run_axis(aisle: Any) -> int:
    """Return the axis that an aisle runs along."""
    return int(length_of(aisle, 1) > length_of(aisle, 0))


@inline
def _stepped(hall: Hall, at: float) -> float:
    return math.floor(at / hall.step + 0.5) * hall.step


@helper
def _reach(hall: Hall, plan: Plan, aisle: Any, side: int) -> float:
    """Return how far a side of an aisle can go out before it meets a wall or an obstacle."""
    way, other = outwards(side), 1 - (side & 1)
    limit = hall.outline[side] * way
    for k in range(obstacle_count(hall)):
        box, allowed = obstacle(hall, plan, k)
        edge = box[side ^ 2] * way
        if depth_in(box, aisle, other) > allowed:
            if edge >= aisle[side] * way - 2 * allowed:
                is_pillar = k >= len(hall.blocked) + len(hall.area)
                limit = min(limit, math.floor(edge / hall.step) * hall.step if is_pillar else edge)
    return limit * way


@helper
def _next_edge(hall: Hall, plan: Plan, aisle: Any, side: int, way: float) -> float:
    """Return the far edge of the next aisle that crosses an aisle's line, from one of its ends."""
    nearest, other = math.inf, 1 - (side & 1)
    for k in range(plan.counts[AISLES]):
        box = box_of(plan.aisles, k)
        ahead = (box[side] - aisle[side]) * way
        if in_common(box, aisle, other) >= 0 and hall.slack < ahead < nearest:
            nearest = ahead
    return aisle[side] + way * nearest


@inline
def _set_end(hall: Hall, plan: Plan, aisle: Any, side: int, at: float) -> None:
    way = outwards(side)
    shortest = aisle[side ^ 2] * way + hall.aisle_width
    aisle[side] = min(max(at * way, shortest), _reach(hall, plan, aisle, side) * way) * way


@helper
def _lengthen(hall: Hall, plan: Plan, rng: Array, aisle: Any, side: int) -> None:
    """Move an end out: to the next aisle, as far as it goes, or to a department short of that."""
    way, draw = outwards(side), below(rng, 4)
    at = _next_edge(hall, plan, aisle, side, way)
    if draw == 0 or abs(at) == math.inf:
        short = hall.unit * (0.5 + uniform(rng)) * (below(rng, 3) > 0)
        at = _reach(hall, plan, aisle, side)
        at = _stepped(hall, at - way * short) if short else at
    _set_end(hall, plan, aisle, side, max(at * way, aisle[side] * way) * way)


@inline
def _move_end(hall: Hall, plan: Plan, rng: Array, aisle: Any) -> None:
    side, draw = run_axis(aisle) + 2 * below(rng, 2), below(rng, 4)
    if draw == 0:
        _lengthen(hall, plan, rng, aisle, side)
    elif draw == 1:
        _set_end(hall, plan, aisle, side, _next_edge(hall, plan, aisle, side, -outwards(side)))
    else:
        shift = (2 * below(rng, 2) - 1) * hall.unit * 2 ** (1 - 4 * uniform(rng))
        _set_end(hall, plan, aisle, side, _stepped(hall, aisle[side] + shift))


@inline
def _shift_for(hall: Hall, plan: Plan, rng: Array, aisle: Any, side: int) -> float:
    """Draw how far a side goes out: at random, to fill a zone exactly, or to line up."""
    way, axis, draw = outwards(side), side & 1, below(rng, 4)
    shift = way * hall.unit * 2 ** (-5 * uniform(rng))
    shift = _stepped(hall, aisle[axis] + shift) - aisle[axis]
    if draw == 0:
        seen = 0
        for zone in range(plan.counts[ZONES]):
            box = box_of(plan.zones, zone)
            if abs(box[side ^ 2] - aisle[side]) < hall.slack < in_common(box, aisle, 1 - axis):
                seen += 1
                if not below(rng, seen):
                    spare = plan.zone_totals[zone, 2] / length_of(box, 1 - axis)
                    shift = way * (
                        math.floor(spare / hall.snap) * hall.snap if hall.snap else spare
                    )
    elif draw == 1:
        nearest = 1.5 * hall.unit
        for k in range(len(hall.blocked) + len(hall.area) + plan.counts[AISLES]):
            j = k - len(hall.blocked) - len(hall.area)
            box, allowed = obstacle(hall, plan, k) if j < 0 else (box_of(plan.aisles, j), 0.0)
            is_point = j < 0 and not area_of(box)
            ahead = (box[side ^ 2 * below(rng, 2)] - aisle[side]) * way
            if (allowed < math.inf or is_point) and hall.slack < ahead < nearest:
                nearest, shift = ahead, way * ahead
    return min(shift * way, (_reach(hall, plan, aisle, side) - aisle[side]) * way) * way


@inline
def _shift(hall: Hall, plan: Plan, rng: Array, k: int) -> bool:
    """Move an aisle sideways. The aisles that end on it follow."""
    aisle = box_of(plan.aisles, k)
    axis = 1 - run_axis(aisle)
    shift = _shift_for(hall, plan, rng, aisle, axis + 2 * below(rng, 2))
    for j in range(len(hall.given), plan.counts[AISLES]):
        other = box_of(plan.aisles, j)
        if j != k and run_axis(other) == axis and overlap(aisle, other, -hall.slack):
            for end in axis, 2 + axis:
                if aisle[axis] - hall.slack <= other[end] <= aisle[2 + axis] + hall.slack:
                    other[end] += shift
    aisle[axis], aisle[2 + axis] = aisle[axis] + shift, aisle[2 + axis] + shift
    return abs(shift) > hall.slack


@inline
def _add(hall: Hall, plan: Plan, rng: Array) -> bool:
    """Start an aisle at a facility's wall, and rather at one that breaks a rule."""
    spot, aisle = (
        spot_of(plan, below(rng, len(hall.area))),
        box_of(plan.aisles, plan.counts[AISLES]),
    )
    for _ in range(6):
        spot = spot if spot[MISFIT] else spot_of(plan, below(rng, len(hall.area)))
    side, width = below(rng, 4), hall.aisle_width
    axis, other = side & 1, 1 - (side & 1)
    for tried in range(2):  # beside a wall that cannot move, it cannot keep to the steps
        low = spot[side] - width * (side < 2 if tried else uniform(rng))
        start = middle_of(spot, other) - width / 2
        for a, at in (axis, low if tried else _stepped(hall, low)), (other, _stepped(hall, start)):
            aisle[a] = min(max(at, 0.0), hall.outline[2 + a] - width)
            aisle[2 + a] = aisle[a] + width
        if is_clear(hall, plan, aisle):
            first = other + 2 * below(rng, 2)
            for end in range(1 + below(rng, 2)):
                _lengthen(hall, plan, rng, aisle, first ^ 2 * end)
            plan.counts[AISLES] += 1
            return True
    return False


@helper
def drop_aisle(plan: Plan, k: int) -> None:
    """Take an aisle out, and keep the order of the others."""
    plan.counts[AISLES] -= 1
    for j in range(k, plan.counts[AISLES]):
        copy_box(box_of(plan.aisles, j + 1), box_of(plan.aisles, j))


@helper
def change_aisles(hall: Hall, plan: Plan, rng: Array) -> int:
    """Change the aisles. Return 0 if nothing came of it, 1 for a small change, 2 for a large."""
    added, draw = plan.counts[AISLES] - len(hall.given), below(rng, 16)
    if not added or draw < 2:
        return 2 * (plan.counts[AISLES] < hall.most_aisles and _add(hall, plan, rng))
    k = len(hall.given) + below(rng, added)
    if draw < 3:
        drop_aisle(plan, k)
        return 2
    if draw < 10:
        return int(_shift(hall, plan, rng, k))
    before = area_of(box_of(plan.aisles, k))
    _move_end(hall, plan, rng, box_of(plan.aisles, k))
    change = abs(area_of(box_of(plan.aisles, k)) - before) / hall.aisle_width
    return (change > hall.slack) + (change > hall.unit)
