"""A plan as a row of numbers.

It is: its misfit, its numbers of aisles and of zones, the untidiness outside those, and its costs;
for each facility its box, its door, whether it stays and its stance; the aisles; and each zone's
box and tree. A record with no zones is a mere layout, over which trees are traced.
"""

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.aisle_grid import use_network
from qaptain.kinds.floor.zones.kernels.aisle_rules import may_be_built
from qaptain.kinds.floor.zones.kernels.pricing import price_afresh
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    ALL_MISFIT,
    BROKEN,
    CELL,
    DOOR,
    FEE,
    SITE_UNTIDY,
    SPOT,
    STANCE,
    ZONES,
    Hall,
    Networks,
    Plan,
    box_of,
    copy_box,
    spot_of,
)
from qaptain.kinds.floor.zones.kernels.tracing import list_items, trace
from qaptain.kinds.floor.zones.kernels.trees import tokens_of
from qaptain.kinds.floor.zones.kernels.zoning import cut_zones

OWN_MISFIT, OWN_AISLES, OWN_ZONES, _OWN_UNTIDY, HEADER = range(5)
OWN_DOOR, STAYS, _STANCE, FIELDS = 4, 6, 7, 8  # for each facility, after its box


@helper
def write_record(hall: Hall, plan: Plan, record: Array) -> None:
    """Write a plan down."""
    misfit, fees = plan.totals[ALL_MISFIT], 0.0
    record[OWN_MISFIT] = misfit if misfit > BROKEN / 2 else 0.0
    record[OWN_AISLES], record[OWN_ZONES] = plan.counts[AISLES], plan.counts[ZONES]
    record[_OWN_UNTIDY], at = plan.totals[SITE_UNTIDY], HEADER + len(hall.flows)
    for i in range(len(hall.area)):
        spot, own = spot_of(plan, i), pointer(record, at)
        copy_box(spot, own)
        own[OWN_DOOR], own[OWN_DOOR + 1] = spot[DOOR], spot[DOOR + 1]
        own[STAYS], own[_STANCE] = plan.stays[i], spot[STANCE]
        fees, at = fees + spot[FEE], at + FIELDS
    for m in range(len(hall.flows)):
        cost, flows = hall.fee_factor * fees, pointer(hall.flows[m], 0)
        for pair in range(len(plan.lengths)):
            cost += flows[pair] * pointer(plan.lengths, 0)[pair]
        record[HEADER + m] = cost
    for k in range(plan.counts[AISLES]):
        copy_box(box_of(plan.aisles, k), pointer(record, at + 4 * k))
    at += 4 * plan.counts[AISLES]
    for zone in range(plan.counts[ZONES]):
        copy_box(box_of(plan.zones, zone), pointer(record, at))
        for p in range(plan.sizes[zone]):
            pointer(record, at + 4)[p] = tokens_of(plan, zone)[p]
        at += 4 + plan.sizes[zone]


@helper
def read_plan(hall: Hall, plan: Plan, nets: Networks, record: Array) -> None:
    """Make a record the plan, and price it unless it is a mere layout."""
    at = HEADER + len(hall.flows)
    for i in range(len(hall.area)):
        spot, own = spot_of(plan, i), pointer(record, at)
        copy_box(own, spot)
        copy_box(own, pointer(plan.spots, SPOT * i + CELL))
        plan.stays[i], spot[STANCE], at = own[STAYS], own[_STANCE], at + FIELDS
    plan.counts[AISLES], plan.counts[ZONES] = record[OWN_AISLES], record[OWN_ZONES]
    plan.totals[SITE_UNTIDY] = record[_OWN_UNTIDY]
    for k in range(plan.counts[AISLES]):
        copy_box(pointer(record, at), box_of(plan.aisles, k))
        at += 4
    for zone in range(plan.counts[ZONES]):
        copy_box(pointer(record, at), box_of(plan.zones, zone))
        tokens, size, open_ends = tokens_of(plan, zone), 0, 1
        while open_ends:
            tokens[size] = pointer(record, at + 4)[size]
            open_ends, size = open_ends + (1 if tokens[size] < 0 else -1), size + 1
        plan.sizes[zone], at = size, at + 4 + size
    if plan.counts[ZONES]:
        use_network(hall, plan, nets)
        price_afresh(hall, plan, nets)


@helper
def take_up(hall: Hall, plan: Plan, nets: Networks, rng: Array, record: Array) -> None:
    """Make any record the plan. Of a mere layout, it drops the aisles that cannot be built."""
    read_plan(hall, plan, nets, record)
    if not plan.counts[ZONES]:
        items, stated = list_items(hall, plan), plan.counts[AISLES]
        plan.counts[AISLES] = len(hall.given)
        for k in range(len(hall.given), stated):
            copy_box(box_of(plan.aisles, k), box_of(plan.aisles, plan.counts[AISLES]))
            plan.counts[AISLES] += 1
            plan.counts[AISLES] -= not may_be_built(hall, plan)
        while not rebuild(hall, plan, nets, rng, items, False):
            plan.counts[AISLES] -= 1


@helper
def rebuild(hall: Hall, plan: Plan, nets: Networks, rng: Array, items: int, shaken: bool) -> bool:
    """Cut zones and trace trees for a new site. False if its added aisles leave no way to."""
    if not use_network(hall, plan, nets):
        return False
    cut_zones(hall, plan, nets, rng, shaken)
    if not plan.counts[ZONES]:  # a zone of no size, so that any department in it has a misfit
        plan.counts[ZONES] = 1
        for side in range(4):
            plan.zones[0, side] = hall.slack * (side > 1)
    trace(hall, plan, rng, items)
    price_afresh(hall, plan, nets)
    return True
