"""Tracing slicing trees over a layout, once the zones have changed under it."""

import math

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.structures import (
    CELL,
    FULL_SHARE,
    SPOT,
    ZONES,
    Hall,
    Plan,
    area_of,
    box_of,
    copy_box,
    gap_to,
    length_of,
    middle_of,
    outwards,
)
from qaptain.kinds.floor.zones.kernels.trees import cell_of, tokens_of
from qaptain.kinds.floor.zones.kernels.zoning import zone_at


@helper
def list_items(hall: Hall, plan: Plan) -> int:
    """List each facility's cell and then the pieces of spare floor, and return how many."""
    n = count = len(hall.area)
    for i in range(n):
        copy_box(pointer(plan.spots, SPOT * i + CELL * (not plan.stays[i])), box_of(plan.items, i))
        plan.item_tokens[i] = i
    for zone in range(plan.counts[ZONES]):
        for p in range(plan.sizes[zone]):
            cell = cell_of(plan, zone, p)
            if tokens_of(plan, zone)[p] >= n and count < len(plan.items) - 1:
                copy_box(cell, box_of(plan.items, count))
                share = area_of(cell) / area_of(pointer(hall.outline, 0))
                plan.item_tokens[count] = n + int(share * FULL_SHARE)
                count += plan.item_tokens[count] > n
    return count


@helper
def _sort(plan: Plan, low: int, high: int, axis: int) -> None:
    order = pointer(plan.order, 0)
    for k in range(low + 1, high):
        item, at = order[k], k
        middle = middle_of(box_of(plan.items, item), axis)
        while at > low and middle_of(box_of(plan.items, order[at - 1]), axis) > middle:
            order[at], at = order[at - 1], at - 1
        order[at] = item


@inline
def _cleanest_cut(hall: Hall, plan: Plan, rng: Array, low: int, high: int) -> tuple[int, int]:
    """Cut some items where the least lies across the cut, and else evenly and the long way."""
    order, starts = pointer(plan.order, 0), pointer(plan.shares, 0)
    best_axis, best, least = 0, low + 1, math.inf
    for axis in range(2):
        _sort(plan, low, high, axis)
        start, end = math.inf, -math.inf
        for k in range(high - 1, low - 1, -1):
            start = starts[k] = min(start, plan.items[order[k], axis])
        extent = plan.items[order[high - 1], 2 + axis] - start
        for k in range(low + 1, high):
            end = max(end, plan.items[order[k - 1], 2 + axis])
            score = abs((k - low) / (high - low) - 0.5) + 0.3 * uniform(rng)
            score += hall.unit / (extent + hall.unit)
            if end - starts[k] > hall.slack:
                score += 2 + 20 * (end - starts[k]) / hall.unit
            if score < least:
                best_axis, best, least = axis, k, score
    _sort(plan, low, high, best_axis)
    return best_axis, best


@helper
def trace(hall: Hall, plan: Plan, rng: Array, count: int) -> None:
    """Give each zone a tree of the items that are nearest to it."""
    n, stack = len(hall.area), pointer(plan.stack, 0)
    for item in range(count):
        box, least_area = box_of(plan.items, item), hall.area[item] / 2 if item < n else 0.0
        x, y = middle_of(box, 0), middle_of(box, 1)
        zone = zone_at(plan, x, y, least_area)
        gone = (
            plan.stays[item] != 0
            if item < n
            else gap_to(box_of(plan.zones, zone), x, y) > hall.unit / 2
        )
        plan.item_zones[item] = -1 if gone else zone
    for zone in range(plan.counts[ZONES]):
        size = departments = 0
        for item in range(count):
            if plan.item_zones[item] == zone and (item < n or size < 2 * departments + 1):
                plan.order[size], size, departments = item, size + 1, departments + (item < n)
        if size == departments:  # it gets a piece of spare floor, at one of its ends
            box, spare = box_of(plan.zones, zone), box_of(plan.items, count)
            side = int(length_of(box, 1) > length_of(box, 0)) + 2 * below(rng, 2)
            copy_box(box, spare)
            spare[side] = spare[side ^ 2] = box[side] + outwards(side) * hall.unit
            plan.item_tokens[count], plan.order[size] = n + FULL_SHARE // 256, count
            size += 1
        tokens, written, depth = tokens_of(plan, zone), 0, 2
        stack[0], stack[1] = 0, size
        while depth:
            depth -= 2
            low, high = stack[depth], stack[depth + 1]
            if high - low == 1:
                tokens[written] = plan.item_tokens[plan.order[low]]
            else:
                axis, middle = _cleanest_cut(hall, plan, rng, low, high)
                tokens[written] = -1 - axis
                stack[depth], stack[depth + 2], stack[depth + 3] = middle, low, middle
                depth += 4
            written += 1
        plan.sizes[zone] = written
