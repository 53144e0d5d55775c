"""Standing a department in its cell, and finding its door."""

import math
from typing import Any

from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.aisle_grid import (
    AT,
    FACING,
    FROM,
    KERBS,
    TO,
    enter_point,
    kerb_of,
    open_door,
)
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    BROKEN,
    CELL,
    DOOR,
    FAR_END,
    FEE,
    INSIDE,
    LANE,
    MISFIT,
    NETWORK,
    SPOT,
    STANCE,
    TURNED,
    UNTIDY,
    ZONES,
    Hall,
    Networks,
    Plan,
    area_of,
    box_of,
    copy_box,
    depth_in,
    in_common,
    length_of,
    middle_of,
    outwards,
    spot_of,
)

_SLIVER = 0.3  # a piece of floor is of little use if it is narrower than this, in typical sides
AT_HOME = 1e-5  # in slacks: a department that is no further from its place is there
_ROUNDING = 1 - 1e-9


@inline
def untidiness(hall: Hall, width: float, height: float) -> float:
    """Judge a piece of spare floor. Each piece counts, and a sliver more, by its length."""
    short, long = min(width, height), max(width, height)
    if short <= hall.measuring_slack:
        return 0.5 * (short > hall.slack)
    return 0.6 + (short < _SLIVER * hall.unit) * (0.7 + long / hall.unit / 2)


@inline
def _nearest_kerb(
    hall: Hall, plan: Plan, nets: Networks, spot: Any, zone: int, slack: float
) -> tuple[int, float]:
    """Return the kerb for a door, and how far the box is from having a door there.

    Of those that it has a wall along, it prefers the side of its stance, and then the nearest.
    """
    listed, need = pointer(plan.zone_kerbs[zone], 0), nets.narrowest[plan.counts[NETWORK]] / 2
    best, least, fault, preferred = -1, math.inf, 0.0, int(spot[STANCE]) & 3
    if not listed[0]:
        listed = pointer(plan.zone_kerbs[hall.most_zones], 0)
    for k in range(1, listed[0] + 1):
        kerb = kerb_of(plan, nets, listed[k])
        side = int(kerb[FACING])
        other, off = 1 - (side & 1), abs(spot[side] - kerb[AT])
        lacking = need - min(spot[2 + other], kerb[TO]) + max(spot[other], kerb[FROM])
        own = off * (off > slack) + lacking * (lacking > 1e-3 * hall.slack)
        aside = max(kerb[FROM] - middle_of(spot, other), middle_of(spot, other) - kerb[TO], 0.0)
        far = aside + length_of(spot, side & 1) / 2 + 1e3 * hall.unit * (side != preferred)
        rank = 1e4 * hall.unit + own if own else far
        if rank < least:
            best, least, fault = listed[k], rank, own
    return best, fault


@inline
def _find_door(hall: Hall, plan: Plan, nets: Networks, spot: Any, kerb: int, fault: float) -> None:
    if kerb >= 0:
        open_door(plan, nets, spot, kerb_of(plan, nets, kerb))
        spot[MISFIT] += BROKEN + fault / hall.unit if fault else 0.0
        return
    spot[DOOR], spot[DOOR + 1] = middle_of(spot, 0), middle_of(spot, 1)
    spot[INSIDE] = spot[LANE] = 0
    spot[MISFIT] += hall.has_aisles * 2 * (hall.outline[2] + hall.outline[3]) / hall.unit


@helper
def stay(hall: Hall, plan: Plan, nets: Networks, i: int) -> None:
    """Stand a facility where it is pinned, or where the start has it."""
    spot = spot_of(plan, i)
    copy_box(box_of(hall.home, i), spot)
    spot[MISFIT], spot[UNTIDY], spot[FEE] = hall.home_misfit[i], 0, hall.fee[i] * hall.pinned[i]
    if hall.area[i] or not plan.counts[AISLES] or not enter_point(hall, plan, nets, spot):
        kerb, fault = _nearest_kerb(hall, plan, nets, spot, hall.most_zones, hall.home_slack[i])
        _find_door(hall, plan, nets, spot, kerb, fault)


@helper
def place(hall: Hall, plan: Plan, nets: Networks, i: int, zone: int) -> None:
    """Stand a department in its cell, against the aisle if it does not fill the cell."""
    spot, cell = spot_of(plan, i), pointer(plan.spots, SPOT * i + CELL)
    copy_box(cell, spot)
    kerb, fault = _nearest_kerb(hall, plan, nets, spot, zone, hall.slack)
    spot[UNTIDY] = spot[FEE] = 0
    if hall.sides[i, 0] or area_of(cell) * _ROUNDING > hall.area[i]:
        side = int(kerb_of(plan, nets, kerb)[FACING] if kerb >= 0 else spot[STANCE]) & 3
        _shrink(hall, i, spot, side)
        for axis in range(2):
            left_over = length_of(cell, axis) - length_of(spot, axis)
            own = untidiness(hall, left_over, length_of(cell, 1 - axis))
            spot[UNTIDY] += own + 0.8 * (own > 0 and not hall.sides[i, 0])  # a ragged wall
        kerb, fault = _nearest_kerb(hall, plan, nets, spot, zone, hall.slack)
    spot[MISFIT] = _shape_misfit(hall, i, spot)
    if hall.on_wall[i]:
        _judge_wall(hall, spot)
    _find_door(hall, plan, nets, spot, kerb, fault)
    if hall.counts_moves:
        shift = 0.0
        for side in range(4):
            shift = max(shift, abs(spot[side] - hall.home[i, side]))
        spot[UNTIDY] += 0.3
        if shift > AT_HOME * hall.slack:
            # Nobody moves a department by less than the error of measuring it.
            spot[MISFIT] += BROKEN * (shift <= hall.measuring_slack)
            spot[FEE] = hall.fee[i]


@inline
def _shrink(hall: Hall, i: int, spot: Any, side: int) -> None:
    """Cut a box down to a department's size, and keep the wall on one side where it is."""
    axis, other, stance = side & 1, 1 - (side & 1), int(spot[STANCE])
    front, depth = length_of(spot, other), length_of(spot, axis)
    if hall.sides[i, 0]:
        short, long = hall.sides[i, 0], hall.sides[i, 1]
        turned = front < long * _ROUNDING or (stance & TURNED != 0 and depth >= long * _ROUNDING)
        front, depth = min(front, short if turned else long), min(depth, long if turned else short)
    elif hall.snap:
        needed = max(hall.area[i] / front, hall.least_side[i], front / hall.max_aspect[i])
        back = spot[side ^ 2] * outwards(side)
        wall = math.floor((spot[side] * outwards(side) - needed) / hall.snap + 1e-9) * hall.snap
        if wall - back > 0.1 * needed or depth > hall.max_aspect[i] * front:
            spot[side ^ 2] = max(wall, back) * outwards(side)
        return
    else:
        front = min(front, hall.area[i] / hall.least_side[i])
        depth = min(depth, hall.area[i] / front)
    spot[side ^ 2] = spot[side] - depth * outwards(side)
    kept = other + 2 * (stance & FAR_END != 0)
    spot[kept ^ 2] = spot[kept] - front * outwards(kept)


@inline
def _judge_wall(hall: Hall, spot: Any) -> None:
    """Seek an outside wall. The outline's is the better, since a blocked area may be indoors."""
    gap = min(spot[0], spot[1], hall.outline[2] - spot[2], hall.outline[3] - spot[3])
    if gap <= hall.slack / 2:
        return
    for k in range(len(hall.outside)):
        box = box_of(hall.outside, k)
        across, up = in_common(spot, box, 0), in_common(spot, box, 1)
        gap = min(gap, max(-min(across, up), 0.0) + max(hall.unit / 10 - max(across, up), 0.0))
    spot[MISFIT] += BROKEN + gap / hall.unit if gap > hall.slack / 2 else 0.0
    spot[UNTIDY] += 5


@inline
def _shape_misfit(hall: Hall, i: int, box: Any) -> float:
    """Return 0 if a department's box keeps its own limits, or else more the worse it fails."""
    short, long = (
        min(length_of(box, 0), length_of(box, 1)),
        max(length_of(box, 0), length_of(box, 1)),
    )
    excess = hall.least_side[i] / (short + 1e-300)
    if hall.sides[i, 0]:
        excess = max(excess, hall.sides[i, 1] / (long + 1e-300))
    elif hall.snap:
        excess = max(excess, hall.area[i] / (short * long + 1e-300))
        excess = max(excess, long / (short + 1e-300) / hall.max_aspect[i])
    misfit = BROKEN + min(excess - 1, 3.0) if excess * _ROUNDING > 1 else 0.0
    for k in range(len(hall.pillars) if hall.sides[i, 0] else 0):
        pillar = box_of(hall.pillars, k)
        depth = min(depth_in(pillar, box, 0), depth_in(pillar, box, 1))
        misfit += BROKEN + depth / hall.unit if depth > hall.slack / 2 else 0.0
    return misfit


@helper
def list_kerbs(hall: Hall, plan: Plan, nets: Networks) -> None:
    """List the kerbs on each zone's border, and after the last possible zone all of them."""
    count = nets.counts[plan.counts[NETWORK], KERBS]
    plan.zone_kerbs[hall.most_zones, 0] = count
    for k in range(count):
        plan.zone_kerbs[hall.most_zones, k + 1] = k
    for zone in range(plan.counts[ZONES]):
        listed = pointer(plan.zone_kerbs[zone], 0)
        listed[0] = 0
        for k in range(count):
            if frontage(hall, box_of(plan.zones, zone), kerb_of(plan, nets, k)) > hall.slack:
                listed[0] += 1
                listed[listed[0]] = k


@inline
def is_shut_in(hall: Hall, plan: Plan, nets: Networks, box: Any, zone: int) -> bool:
    """Tell whether the floor has aisles, but none along a box in a zone."""
    listed = pointer(plan.zone_kerbs[zone], 0)
    for k in range(1, listed[0] + 1):
        if frontage(hall, box, kerb_of(plan, nets, listed[k])) > _SLIVER * hall.unit / 2:
            return False
    return hall.has_aisles


@inline
def frontage(hall: Hall, box: Any, kerb: Any) -> float:
    """Return the length of a box's wall along a kerb."""
    side = int(kerb[FACING])
    length = min(box[3 - (side & 1)], kerb[TO]) - max(box[1 - (side & 1)], kerb[FROM])
    return max(length, 0.0) * (abs(box[side] - kerb[AT]) <= hall.slack)
