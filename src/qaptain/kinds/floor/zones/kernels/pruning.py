"""Taking out of a finished plan whatever part of an added aisle serves no door and no walk."""

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import copy
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.kinds.floor.zones.kernels.aisle_grid import use_network
from qaptain.kinds.floor.zones.kernels.aisle_moves import drop_aisle, run_axis
from qaptain.kinds.floor.zones.kernels.aisle_rules import may_be_built
from qaptain.kinds.floor.zones.kernels.pricing import price_afresh
from qaptain.kinds.floor.zones.kernels.records import (
    HEADER,
    OWN_AISLES,
    OWN_MISFIT,
    read_plan,
    write_record,
)
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    DOOR,
    Hall,
    Networks,
    Plan,
    box_of,
    gap_to,
    outwards,
    overlap,
    spot_of,
)


@inline
def _trim(hall: Hall, plan: Plan, k: int, side: int) -> bool:
    """Draw an end back to the last aisle that joins, or the last wall with a door on it."""
    aisle, way = box_of(plan.aisles, k), outwards(side)
    end = aisle[side ^ 2] * way + hall.aisle_width
    for j in range(plan.counts[AISLES]):
        if j != k and overlap(aisle, box_of(plan.aisles, j), -hall.slack):
            end = max(end, plan.aisles[j, side] * way)
    for i in range(len(hall.area)):
        spot = spot_of(plan, i)
        if gap_to(aisle, spot[DOOR], spot[DOOR + 1]) <= hall.slack:
            end = max(end, spot[side] * way)
    if end > aisle[side] * way - hall.slack:
        return False
    aisle[side] = end * way
    return True


@inline
def _holds_walls(hall: Hall, plan: Plan, k: int) -> bool:
    """Tell whether an aisle is off the grid, so that walls may be too only because of it."""
    for side in range(4 if hall.snap else 0):
        if abs((plan.aisles[k, side] / hall.snap + 0.5) % 1 - 0.5) > 1e-7:
            return True
    return False


@helper
def _keep_if_as_good(hall: Hall, plan: Plan, nets: Networks, record: Array) -> bool:
    if not (may_be_built(hall, plan) and use_network(hall, plan, nets)):
        return False
    price_afresh(hall, plan, nets)
    write_record(hall, plan, plan.before)
    for k in range(HEADER, HEADER + len(hall.flows)):
        if plan.before[OWN_MISFIT] or abs(plan.before[k] - record[k]) > 1e-11 * abs(record[k]):
            return False
    copy(plan.before, record, len(record))
    return True


@kernel
def prune(hall: Hall, plan: Plan, nets: Networks, record: Array) -> None:
    """Drop and shorten the added aisles of a valid record, wherever no cost changes by it."""
    changed = True
    while changed:
        changed = False
        for change in range(3):  # drop it, or trim one end or the other
            for k in range(int(record[OWN_AISLES]) - 1, len(hall.given) - 1, -1):
                read_plan(hall, plan, nets, record)
                if _holds_walls(hall, plan, k):
                    continue
                if not change:
                    drop_aisle(plan, k)
                elif not _trim(hall, plan, k, run_axis(box_of(plan.aisles, k)) + 2 * change - 2):
                    continue
                changed |= _keep_if_as_good(hall, plan, nets, record)
