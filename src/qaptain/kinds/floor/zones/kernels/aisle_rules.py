"""Where an added aisle may lie, and whether the aisles are one network."""

import math
from typing import Any

from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.aisle_grid import narrowest
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    Hall,
    Plan,
    box_of,
    in_common,
    length_of,
    overlap,
)


@inline
def obstacle_count(hall: Hall) -> int:
    """Return how many numbers ``obstacle`` takes."""
    return len(hall.blocked) + len(hall.area) + len(hall.pillars)


@inline
def obstacle(hall: Hall, plan: Plan, k: int) -> tuple[Any, float]:
    """Return a blocked area, a facility's home or a pillar, and how far an aisle may reach in.

    That is without limit for a point, and for the home of a department that has left it.
    """
    i, slack = k - len(hall.blocked), hall.slack / 2
    if i < 0:
        return box_of(hall.blocked, k), slack
    if i >= len(hall.area):
        return box_of(hall.pillars, i - len(hall.area)), slack
    is_there = plan.stays[i] and hall.area[i]
    return box_of(hall.home, i), hall.home_slack[i] - slack if is_there else math.inf


@helper
def is_clear(hall: Hall, plan: Plan, aisle: Any) -> bool:
    """Tell whether an aisle is wide enough, in the building, and on no obstacle."""
    slack = hall.slack / 2
    for axis in range(2):
        if aisle[axis] < -slack or aisle[2 + axis] > hall.outline[2 + axis] + slack:
            return False
        if length_of(aisle, axis) < hall.aisle_width - slack:
            return False
    for k in range(obstacle_count(hall)):
        box, allowed = obstacle(hall, plan, k)
        if overlap(box, aisle, allowed):
            return False
    return True


@helper
def may_be_built(hall: Hall, plan: Plan) -> bool:
    """Tell whether each added aisle is clear, and meets any other at its full width."""
    width = narrowest(plan) - hall.slack / 2
    for k in range(len(hall.given), plan.counts[AISLES]):
        aisle = box_of(plan.aisles, k)
        if not is_clear(hall, plan, aisle):
            return False
        for j in range(k):
            other = box_of(plan.aisles, j)
            contact = max(in_common(aisle, other, 0), in_common(aisle, other, 1))
            if overlap(aisle, other, -4 * hall.slack) and (
                contact < width or not overlap(aisle, other, -hall.slack / 2)
            ):
                return False
    return True


@helper
def aisle_pieces(hall: Hall, plan: Plan) -> int:
    """Count the networks that aisles which may be built fall into. With none, it is 1."""
    piece, count = pointer(plan.stack, 0), plan.counts[AISLES]
    for k in range(count):
        piece[k] = hall.given_piece[k] if k < len(hall.given) else k
        for j in range(k if k >= len(hall.given) else 0):
            if overlap(box_of(plan.aisles, k), box_of(plan.aisles, j), -hall.slack):
                kept, merged = min(piece[j], piece[k]), max(piece[j], piece[k])
                for other in range(k + 1):
                    piece[other] = kept if piece[other] == merged else piece[other]
    pieces = 0
    for k in range(count):
        pieces += piece[k] == k
    return max(pieces, 1)
