"""Cutting the free floor into zones.

Each zone in turn is one of the largest boxes that are still free. The old zones choose first, so
that a small change of the site is a small change of the zones.
"""

import math
from typing import Any

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import copy
from qaptain.jit.compiler import helper, inline
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.aisle_grid import KERBS, kerb_of
from qaptain.kinds.floor.zones.kernels.placing import frontage, untidiness
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    MOST_FREE_BOXES,
    NETWORK,
    SITE_UNTIDY,
    ZONES,
    Hall,
    Networks,
    Plan,
    area_of,
    box_of,
    copy_box,
    gap_to,
    in_common,
    length_of,
    overlap,
)


@inline
def _holds(outer: Any, inner: Any, slack: float) -> bool:
    low = min(inner[0] - outer[0], inner[1] - outer[1])
    return min(low, outer[2] - inner[2], outer[3] - inner[3]) >= -slack


@helper
def _take_out(hall: Hall, plan: Plan, count: int, taken: Any) -> int:
    """Take a box out of the free ones, which overlap one another. Return how many are left."""
    free, untouched, slack = plan.free, 0, 1e-3 * hall.slack
    for k in range(count):  # those that it does not touch come first
        if not overlap(box_of(free, k), taken, slack):
            for side in range(4):
                free[k, side], free[untouched, side] = free[untouched, side], free[k, side]
            untouched += 1
    end = count
    for k in range(untouched, count):
        for side in range(4 if end + 4 <= len(free) else 0):
            copy_box(box_of(free, k), box_of(free, end))
            free[end, side] = taken[side ^ 2]
            end += length_of(box_of(free, end), side & 1) > hall.measuring_slack
    kept = untouched
    for k in range(count, end):
        needless = False
        for j in range(kept):
            needless |= _holds(box_of(free, j), box_of(free, k), slack)
        for j in range(k + 1, end):
            needless |= _holds(box_of(free, j), box_of(free, k), slack)
        if not needless:
            copy_box(box_of(free, k), box_of(free, kept))
            kept += 1
    return kept


@helper
def free_floor(hall: Hall, plan: Plan) -> int:
    """List the largest free boxes of the site, and return how many there are."""
    copy_box(pointer(hall.outline, 0), box_of(plan.free, 0))
    count = 1
    for k in range(plan.counts[AISLES]):
        count = _take_out(hall, plan, count, box_of(plan.aisles, k))
    for k in range(len(hall.blocked)):
        count = _take_out(hall, plan, count, box_of(hall.blocked, k))
    for i in range(len(hall.area)):
        if plan.stays[i] and hall.area[i]:
            count = _take_out(hall, plan, count, box_of(hall.home, i))
    return count


@inline
def _most_like(plan: Plan, count: int, old: Any) -> int:
    best, most = -1, 0.3 * area_of(old)
    for k in range(count):
        box = box_of(plan.free, k)
        common = max(in_common(box, old, 0), 0.0) * max(in_common(box, old, 1), 0.0)
        if common and common + 1e-3 * area_of(box) > most:
            best, most = k, common + 1e-3 * area_of(box)
    return best


@inline
def _most_useful(hall: Hall, plan: Plan, nets: Networks, rng: Array, count: int) -> int:
    """Draw a large box, and rather one that departments can fill from its kerbs."""
    best, most = 0, 0.0
    for k in range(count):
        box, along = box_of(plan.free, k), 0.0
        for kerb in range(nets.counts[plan.counts[NETWORK], KERBS]):
            along += frontage(hall, box, kerb_of(plan, nets, kerb))
        use = min(area_of(box), 1.5 * hall.unit * along + 0.2 * area_of(box))
        use *= min(length_of(box, 0), length_of(box, 1), hall.unit) * (1 + uniform(rng))
        if use > most:
            best, most = k, use
    return best


@helper
def cut_zones(hall: Hall, plan: Plan, nets: Networks, rng: Array, shaken: bool) -> None:
    """Replace the zones. If ``shaken``, a random free box is the first."""
    old_count, count, zones = plan.counts[ZONES], free_floor(hall, plan), 0
    copy(plan.zones, plan.old_zones, 4 * old_count)
    plan.totals[SITE_UNTIDY] = 0
    for turn in range(-1 if shaken else 0, MOST_FREE_BOXES):
        if not count:
            break
        if turn < 0:
            k = below(rng, count)
        elif turn < old_count:
            k = _most_like(plan, count, box_of(plan.old_zones, turn))
        else:
            k = _most_useful(hall, plan, nets, rng, count)
        if k >= 0:
            taken = box_of(plan.old_zones, hall.most_zones)
            copy_box(box_of(plan.free, k), taken)
            count = _take_out(hall, plan, count, taken)
            if zones < hall.most_zones:
                copy_box(taken, box_of(plan.zones, zones))
                zones += 1
            else:
                plan.totals[SITE_UNTIDY] += untidiness(
                    hall, length_of(taken, 0), length_of(taken, 1)
                )
    plan.counts[ZONES] = zones


@helper
def zone_at(plan: Plan, x: float, y: float, least_area: float) -> int:
    """Return the zone that is nearest to a point, and if possible one that has so much floor."""
    best, least = 0, math.inf
    for zone in range(plan.counts[ZONES]):
        box = box_of(plan.zones, zone)
        gap = gap_to(box, x, y)
        gap += 1e60 * max(least_area - area_of(box), 0.0)
        if gap < least:
            best, least = zone, gap
    return best
