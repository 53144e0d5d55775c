"""A plan's cost and its rules between facilities: afresh, or as a trial changes them."""

import math
from typing import Any

from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.aisle_grid import walk, walk_table
from qaptain.kinds.floor.zones.kernels.aisle_rules import aisle_pieces
from qaptain.kinds.floor.zones.kernels.placing import list_kerbs, stay
from qaptain.kinds.floor.zones.kernels.structures import (
    ADJACENT,
    AISLES,
    ALL_MISFIT,
    ALL_UNTIDY,
    APART,
    BROKEN,
    CHANGED,
    COST,
    FEE,
    MISFIT,
    NOT_BOTH_STAY,
    SITE_UNTIDY,
    SPOT,
    ZONES,
    Hall,
    Networks,
    Plan,
    area_of,
    box_of,
    in_common,
    length_of,
    spot_of,
)
from qaptain.kinds.floor.zones.kernels.trees import adopt, lay_out


@inline
def _rule_misfit(hall: Hall, plan: Plan, rule: int, one: Any, two: Any) -> float:
    kind, length = hall.rules[rule, 0], hall.rule_lengths[rule]
    both_stay = plan.stays[hall.rules[rule, 1]] & plan.stays[hall.rules[rule, 2]]
    across, up = in_common(one, two, 0), in_common(one, two, 1)
    excess = math.sqrt(min(across, 0.0) ** 2 + min(up, 0.0) ** 2)
    if kind == NOT_BOTH_STAY:
        return float(both_stay)
    if kind == ADJACENT:
        shortest = min(length_of(one, 0), length_of(one, 1), length_of(two, 0), length_of(two, 1))
        excess += max(shortest / 4 - max(across, up, 0.0), 0.0)
    else:
        excess = length - excess if kind == APART else excess - length
    slack = hall.measuring_slack if both_stay else hall.slack / 2
    return BROKEN + excess / hall.unit if excess > slack else 0.0


@inline
def rules_change(hall: Hall, plan: Plan) -> float:
    """Return the misfit that a trial adds to the rules."""
    change = 0.0
    for rule in range(len(hall.rules)):
        i, j = hall.rules[rule, 1], hall.rules[rule, 2]
        if plan.is_changed[i] or plan.is_changed[j]:
            one = pointer(plan.old_spots if plan.is_changed[i] else plan.spots, SPOT * i)
            two = pointer(plan.old_spots if plan.is_changed[j] else plan.spots, SPOT * j)
            change += _rule_misfit(hall, plan, rule, spot_of(plan, i), spot_of(plan, j))
            change -= _rule_misfit(hall, plan, rule, one, two)
    return change


@helper
def cost_change(hall: Hall, plan: Plan, nets: Networks) -> float:
    """Measure the walks of the changed facilities, and return the cost that they add."""
    walks, stride = walk_table(plan, nets)
    partner, pair, weights = (
        pointer(hall.partner, 0),
        pointer(hall.pair, 0),
        pointer(plan.weights, 0),
    )
    old, new, change = pointer(plan.lengths, 0), pointer(plan.new_lengths, 0), 0.0
    for k in range(plan.counts[CHANGED]):
        i = pointer(plan.changed, 0)[k]
        spot = spot_of(plan, i)
        change += weights[len(plan.lengths)] * (spot[FEE] - plan.old_spots[i, FEE])
        for link in range(pointer(hall.first_link, 0)[i], pointer(hall.first_link, 0)[i + 1]):
            j, at = partner[link], pair[link]
            if j < i or not pointer(plan.is_changed, 0)[j]:
                new[at] = walk(hall, walks, stride, spot, spot_of(plan, j))
                change += weights[at] * (new[at] - old[at])
    return change


@helper
def end_trial(hall: Hall, plan: Plan, keep: bool) -> None:
    """Keep the changed spots and their walks, or put the old spots back."""
    for k in range(plan.counts[CHANGED]):
        i = pointer(plan.changed, 0)[k]
        pointer(plan.is_changed, 0)[i] = 0
        if keep:
            for link in range(hall.first_link[i], hall.first_link[i + 1]):
                at = pointer(hall.pair, 0)[link]
                pointer(plan.lengths, 0)[at] = pointer(plan.new_lengths, 0)[at]
        else:
            spot, old = spot_of(plan, i), pointer(plan.old_spots, SPOT * i)
            for field in range(SPOT):
                spot[field] = old[field]
    plan.counts[CHANGED] = 0


@helper
def price_afresh(hall: Hall, plan: Plan, nets: Networks) -> None:
    """Place every facility, and work out the totals. The network must be that of the aisles."""
    list_kerbs(hall, plan, nets)
    misfit, untidy = 2.0 * (aisle_pieces(hall, plan) - 1), plan.totals[SITE_UNTIDY]
    for k in range(len(hall.given), plan.counts[AISLES]):
        untidy += 0.5 + 0.1 * area_of(box_of(plan.aisles, k)) / hall.aisle_width / hall.unit
    plan.counts[CHANGED] = len(hall.area)
    for i in range(len(hall.area)):
        plan.changed[i], plan.is_changed[i], plan.old_spots[i, FEE] = i, 1, 0
        if plan.stays[i]:
            stay(hall, plan, nets, i)
            misfit += plan.spots[i, MISFIT]
    for zone in range(plan.counts[ZONES]):
        misfit += lay_out(hall, plan, nets, zone, zone, math.inf)
        untidy += plan.zone_totals[zone, 1]
        adopt(hall, plan, zone, zone)
    for rule in range(len(hall.rules)):
        one, two = spot_of(plan, hall.rules[rule, 1]), spot_of(plan, hall.rules[rule, 2])
        misfit += _rule_misfit(hall, plan, rule, one, two)
    for at in range(len(plan.lengths)):
        plan.lengths[at] = 0
    plan.totals[COST] = cost_change(hall, plan, nets)
    plan.totals[ALL_MISFIT], plan.totals[ALL_UNTIDY] = misfit, untidy
    end_trial(hall, plan, True)
