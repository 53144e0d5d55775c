"""Laying out a zone's slicing tree.

Each cut divides its box in proportion to what lies on either side. The pieces of spare floor share
what the departments leave. A department whose cell comes out too thin claims more, and tries again.
"""

import math
from typing import Any

from qaptain.engine.kernels.run_state import copy
from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.placing import is_shut_in, place, untidiness
from qaptain.kinds.floor.zones.kernels.structures import (
    BROKEN,
    CELL,
    CHANGED,
    MISFIT,
    SPOT,
    UNTIDY,
    Hall,
    Networks,
    Plan,
    area_of,
    box_of,
    copy_box,
    length_of,
    spot_of,
)


@inline
def tokens_of(plan: Plan, tree: int) -> Any:
    """Point to a tree's tokens."""
    return pointer(plan.tokens, tree * plan.tokens.shape[1])


@inline
def cell_of(plan: Plan, tree: int, position: int) -> Any:
    """Point to a token's box."""
    return pointer(plan.cells, tree * plan.cells.shape[1] + 4 * position)


@inline
def note_change(plan: Plan, i: int) -> None:
    """Keep a facility's spot, so that a trial can be undone."""
    if not pointer(plan.is_changed, 0)[i]:
        count = plan.counts[CHANGED]
        spot, old = spot_of(plan, i), pointer(plan.old_spots, SPOT * i)
        for k in range(SPOT):
            old[k] = spot[k]
        pointer(plan.changed, 0)[count], pointer(plan.is_changed, 0)[i] = i, 1
        plan.counts[CHANGED] = count + 1


@inline
def _cut_up(hall: Hall, plan: Plan, tree: int, zone: int, spare: float, all_shares: float) -> None:
    tokens, size, n = tokens_of(plan, tree), plan.sizes[tree], len(hall.area)
    shares, seconds, axes = pointer(plan.shares, 0), pointer(plan.seconds, 0), pointer(plan.axes, 0)
    stack, depth, each = pointer(plan.stack, 0), 0, max(spare, 0.0) / (all_shares + 1e-300)
    for p in range(size - 1, -1, -1):
        token = tokens[p]
        if token < 0:
            depth -= 2
            seconds[p] = stack[depth]
            shares[p] = shares[p + 1] + shares[stack[depth]]
        else:
            shares[p] = pointer(plan.claims, 0)[token] if token < n else each * (token - n)
        stack[depth] = p
        depth += 1
    copy_box(box_of(plan.zones, zone), cell_of(plan, tree, 0))
    axes[0] = 0
    for p in range(size):
        if tokens[p] < 0:
            box, axis = cell_of(plan, tree, p), -1 - tokens[p]
            first, second = cell_of(plan, tree, p + 1), cell_of(plan, tree, seconds[p])
            cut = box[axis] + length_of(box, axis) * (shares[p + 1] / (shares[p] + 1e-300))
            copy_box(box, first)
            copy_box(box, second)
            first[2 + axis] = second[axis] = cut
            axes[p + 1] = axes[seconds[p]] = axis


@inline
def _snap(hall: Hall, zone: Any, cell: Any) -> None:
    """Put those of a cell's walls on the grid that are not the zone's own."""
    for side in range(4):
        low, high = zone[side & 1], zone[2 + (side & 1)]
        on_grid = min(max(math.floor(cell[side] / hall.snap + 0.500001) * hall.snap, low), high)
        at_low, at_high = cell[side] < low + hall.slack, cell[side] > high - hall.slack
        cell[side] = low if at_low else high if at_high else on_grid


@inline
def _needed_length(hall: Hall, i: int, depth: float) -> float:
    """Return the length that a department needs in a strip of some depth, or 0 if none will do."""
    needed = hall.least_side[i]
    if depth * (1 + 1e-9) < needed or depth <= 0:
        return 0.0
    if depth * (1 + 1e-9) < hall.sides[i, 1]:
        needed = hall.sides[i, 1]
    if hall.snap:
        needed = max(needed, hall.area[i] / depth)
        needed = math.ceil(needed / hall.snap - 1e-9) * hall.snap
    return needed


@inline
def _claim_more(hall: Hall, plan: Plan, tree: int, zone: int, margin: float) -> float:
    """Raise the claim of each department whose cell is too short, and return by how much in all."""
    tokens, claims, more = tokens_of(plan, tree), pointer(plan.claims, 0), 0.0
    for p in range(plan.sizes[tree]):
        i, cell, axis = tokens[p], cell_of(plan, tree, p), pointer(plan.axes, 0)[p]
        length = length_of(cell, axis)
        if hall.snap and i >= 0:
            _snap(hall, box_of(plan.zones, zone), cell)
        if 0 <= i < len(hall.area):
            needed = _needed_length(hall, i, length_of(cell, 1 - axis))
            if length_of(cell, axis) * (1 + 1e-9) < needed:
                needed = needed if length * (1 + 1e-9) < needed else length + hall.snap / 2
                extra = claims[i] * (min(margin * needed / length, 100.0) - 1)
                claims[i], more = claims[i] + extra, more + extra
    return more


@helper
def lay_out(hall: Hall, plan: Plan, nets: Networks, tree: int, zone: int, most: float) -> float:
    """Lay a tree out in a zone, and place the departments whose cells change.

    Return its misfit. It gives up once that is over ``most``.
    """
    tokens, size, n = tokens_of(plan, tree), plan.sizes[tree], len(hall.area)
    floor = spare = area_of(box_of(plan.zones, zone))
    all_shares = 0.0
    for p in range(size):
        if tokens[p] >= n:
            all_shares += tokens[p] - n
        elif tokens[p] >= 0:
            pointer(plan.claims, 0)[tokens[p]] = pointer(hall.area, 0)[tokens[p]]
            spare -= pointer(hall.area, 0)[tokens[p]]
    misfit, untidy, rounds = 0.0, 0.0, 6 if hall.snap else 4
    for tried in range(rounds):
        misfit = BROKEN - 2 * spare / hall.unit**2 if spare < -1e-10 * floor else 0.0
        if misfit > most:
            return misfit
        _cut_up(hall, plan, tree, zone, spare, all_shares)
        more = _claim_more(hall, plan, tree, zone, 1.0 if tried == 0 or hall.snap else 1.03)
        if not more or spare <= 0 or size == 1 or tried == rounds - 1:
            break
        spare -= more
    for p in range(size):
        i, cell = tokens[p], cell_of(plan, tree, p)
        if i >= n:
            own = untidiness(hall, length_of(cell, 0), length_of(cell, 1))
            untidy += own + (0.5 if own and is_shut_in(hall, plan, nets, cell, zone) else 0.0)
        elif i >= 0:
            spot, shift = spot_of(plan, i), 0.0
            for side in range(4):
                shift += abs(spot[CELL + side] - cell[side])
            if pointer(plan.is_changed, 0)[i] or not shift < 1e-6 * hall.slack:
                note_change(plan, i)
                copy_box(cell, pointer(plan.spots, SPOT * i + CELL))
                place(hall, plan, nets, i, zone)
            misfit, untidy = misfit + spot[MISFIT], untidy + spot[UNTIDY]
            if misfit > most:
                return misfit
    totals = pointer(plan.zone_totals, 3 * tree)
    totals[0], totals[1], totals[2] = misfit, untidy, spare
    return misfit


@helper
def adopt(hall: Hall, plan: Plan, tree: int, zone: int) -> None:
    """Make a tree that is laid out the zone's own."""
    size = plan.sizes[zone] = plan.sizes[tree]
    copy(plan.tokens[tree], plan.tokens[zone], size)
    copy(plan.cells[tree], plan.cells[zone], 4 * size)
    copy(plan.zone_totals[tree], plan.zone_totals[zone], 3)
    for p in range(size):
        i = tokens_of(plan, zone)[p]
        if 0 <= i < len(hall.area):
            plan.places[i, 0], plan.places[i, 1] = zone, p
