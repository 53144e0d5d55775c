"""What one more pick adds to an order's walk, for 16 slots at once.

An order's other picks are ``stops[:size]``, but for the one on the slot ``own``. Each routing also
returns, as bits, the lanes whose slots it has met among them.
"""

from typing import Any

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import (
    LANES,
    bit_count,
    convert,
    gather,
    higher,
    lane,
    load,
    lower,
    pointer,
    select,
    splat,
    store,
)
from qaptain.kinds.slotting.search.kernels.structures import (
    RETURN,
    SEQUENCE,
    SHORTEST,
    Batch,
    Ground,
    Lines,
)


@inline
def way(ground: Ground, here: int, there: int) -> float:
    """Return the shortest way from one location to another."""
    if len(ground.ways):
        return float(pointer(ground.ways, 0)[here * ground.width + there])
    aisle, depth = pointer(ground.aisle, 1), pointer(ground.depth, 1)
    across, down = abs(aisle[here] - aisle[there]) * ground.pitch, depth[here] + depth[there]
    around = across + min(down, 2 * ground.through - down)
    return float(min(around, abs(depth[here] - depth[there]) + across * 1e18))  # with no branch


@inline
def _ways_to(ground: Ground, batch: Batch, there: int) -> Any:
    """Return the way from each lane's slot to a location."""
    if len(ground.ways):
        return gather(pointer(ground.ways, there), pointer(batch.row, 0), 0)
    depths, depth = load(pointer(batch.depth, 0), 0), pointer(ground.depth, 1)[there]
    apart = load(pointer(batch.aisle, 0), 0) - pointer(ground.aisle, 1)[there]
    across = higher(apart, 0 - apart) * ground.pitch
    around = across + lower(depths + depth, 2 * ground.through - (depths + depth))
    return select(across > 0, around, higher(depths - depth, depth - depths))


@inline
def _inserted(ground: Ground, batch: Batch, stops: Any, size: int, own: int) -> Any:
    """Put the pick on the leg of the tour where it adds least."""
    least = onward = splat(batch.costs, 3e38)
    here, met = ground.depot, 0
    for k in range(-1, size + 1):
        there = stops[k] if 0 <= k < size else ground.depot
        if there != own:
            to_there = _ways_to(ground, batch, there)
            least = lower(least, onward + to_there - way(ground, here, there))
            here, onward, met = there, to_there, met | pointer(batch.lane_bit, 0)[there]
            if len(ground.ways_in):
                onward = gather(pointer(ground.ways_in, there), pointer(batch.row, 0), 0)
    return least, met


@inline
def _in_sequence(ground: Ground, batch: Batch, stops: Any, size: int, own: int) -> Any:
    """Put the pick between the stops that come just before it and just after it."""
    steps, floats, trail = load(pointer(batch.step, 0), 0), pointer(batch.floats, 0), ground.trail
    before, after = splat(floats, 0), splat(floats, len(trail) - 1)
    met = 0
    for k in range(size):
        met |= pointer(batch.lane_bit, 0)[stops[k]]
        step = splat(floats, 0 if stops[k] == own else pointer(ground.step, 0)[stops[k]])
        before = select(step <= steps, higher(before, step), before)
        after = select(step > steps, lower(after, step), after)
    store(floats, 0, before)
    store(floats, LANES, after)
    for k in range(LANES):
        here, there, slot = trail[int(floats[k])], trail[int(floats[LANES + k])], batch.slot[k]
        floats[k] = way(ground, here, slot) + way(ground, slot, there) - way(ground, here, there)
    return load(floats, 0), met


@inline
def _visits_odd(ground: Ground, stops: Any, size: int, own: int, top: int, first: int) -> int:
    """Return 1 if the picks are in an odd number of aisles, of which the last is ``top``.

    Each 64 aisles are the bits of a word. The ``first`` word is given, and is right if it is alone.
    """
    numbers, bit, folded = pointer(ground.aisle_number, 1), pointer(ground.aisle_bit, 1), first
    if top >= 64:
        folded = 0
        for word in range((top >> 6) + 1):
            visited = 0
            for k in range(size):
                slot = stops[k] | -int(stops[k] == own)
                visited |= bit[slot] * (numbers[slot] >> 6 == word)
            folded ^= visited
    return int(bit_count(folded) & 1)


@inline
def _by_aisles(ground: Ground, batch: Batch, stops: Any, size: int, own: int) -> Any:
    """Price the routings that only ask which aisles have picks, and how deep."""
    aisle, depth = pointer(ground.aisle, 1), pointer(ground.depth, 1)
    numbers, bay = pointer(ground.aisle_number, 1), pointer(ground.bay, 1)
    lanes, bays, last = load(pointer(batch.aisle_number, 0), 0), splat(bay, 0), -1
    visited = met = 0
    for k in range(size):
        slot = stops[k] | -int(stops[k] == own)
        visited |= pointer(ground.aisle_bit, 1)[slot]
        met |= pointer(batch.lane_bit, 0)[stops[k]]
        bays = higher(bays, select(lanes == numbers[slot], splat(bay, bay[slot]), 0))
        last = max(last, slot)  # slots are numbered by aisle, and then by bay
    aisles, depths = load(pointer(batch.aisle, 0), 0), load(pointer(batch.depth, 0), 0)
    none, deepest = splat(aisle, 0), convert(aisle, bays) * depth[0]
    across = higher(aisles - max(aisle[last], 0), none) * ground.pitch
    if ground.routing == RETURN:
        return 2 * (across + higher(depths - deepest, none)), met
    turn, odd = (
        splat(depth, depth[last]),
        _visits_odd(ground, stops, size, own, numbers[last], visited),
    )
    new_turn = select(
        aisles > aisle[last], depths, select(aisles < aisle[last], turn, higher(depths, turn))
    )
    in_new_aisle = odd * (ground.through - turn) + (1 - odd) * new_turn
    return 2 * (across + select(deepest > 0, odd * (new_turn - turn), in_new_aisle)), met


@helper
def fill_lane(ground: Ground, batch: Batch, k: int, slot: int) -> None:
    """Put a slot in a lane."""
    batch.slot[k], batch.step[k] = slot, ground.step[slot]
    if len(ground.ways):
        batch.row[k] = slot * ground.width
    else:
        batch.aisle[k], batch.depth[k] = ground.aisle[slot + 1], ground.depth[slot + 1]
        batch.aisle_number[k] = ground.aisle_number[slot + 1]


@helper
def add_up_detours(
    ground: Ground,
    batch: Batch,
    all_stops: Array,
    lines: Lines,
    stop_of: Array,
    first: int,
    end: int,
    own_lane: int,
) -> None:
    """Put the weighted detours of some lines in a row of the batch's costs.

    If they are the lines of the item in ``own_lane``, an order that has a stop on another lane's
    slot counts as unchanged there, since a swap of two of its items changes no stop. The weight of
    such orders is left in ``batch.floats``. With no such item, ``own_lane`` is -1.
    """
    touched = 0
    for line in range(first, end):  # read ahead, so that the waits for memory overlap
        touched += all_stops[lines.first[line]]
    batch.floats[0] = touched
    costs = shared = splat(batch.costs, 0)
    for line in range(first, end):
        weight, size, own = lines.weight[line], lines.size[line], stop_of[line]
        if weight > 0:
            stops = pointer(all_stops, lines.first[line])
            if ground.routing == SHORTEST:
                detours, lanes = _inserted(ground, batch, stops, size, own)
            elif ground.routing == SEQUENCE:
                detours, lanes = _in_sequence(ground, batch, stops, size, own)
            else:
                detours, lanes = _by_aisles(ground, batch, stops, size, own)
            if own_lane >= 0 and lanes & ~(1 << own_lane):
                among = (load(pointer(batch.bits, 0), 0) & lanes) > 0
                detours = select(among, lane(detours, own_lane), detours)
                shared = select(among, shared + weight, shared)
            costs = costs + detours * weight
    store(pointer(batch.costs, 0), max(own_lane, 0) * LANES, costs)
    store(pointer(batch.floats, 0), 0, shared)
