"""Annealing over trees and sites. A broken rule has a penalty that steers itself."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.cooling import Stretch, temperature
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer, raised
from qaptain.kinds.floor.zones.kernels.aisle_grid import walk_table
from qaptain.kinds.floor.zones.kernels.aisle_moves import change_aisles
from qaptain.kinds.floor.zones.kernels.aisle_rules import aisle_pieces, may_be_built
from qaptain.kinds.floor.zones.kernels.records import (
    FIELDS,
    HEADER,
    STAYS,
    read_plan,
    rebuild,
    take_up,
    write_record,
)
from qaptain.kinds.floor.zones.kernels.stay_moves import change_stays
from qaptain.kinds.floor.zones.kernels.structures import (
    ALL_MISFIT,
    ALL_UNTIDY,
    BROKEN,
    COST,
    MISFIT,
    NETWORK,
    Hall,
    Networks,
    Plan,
    spot_of,
)
from qaptain.kinds.floor.zones.kernels.tracing import list_items
from qaptain.kinds.floor.zones.kernels.tree_moves import Heat, try_tree_move

# After a change of the site, each disturbed department gets up to so many trials to settle: after
# a small change, and after a large one. Those start at a temperature of at least _SETTLING_HEAT.
_SETTLING, _SETTLING_HEAT = (15, 60), 0.05


class Effort(NamedTuple):
    """How the trials are spent."""

    site_share: float  # of the work, on changes of the site
    site_trials: int  # the work of rebuilding a site, in trials
    credit: Array  # one number: the work that changes of the site are due
    tidiness: float  # the price of untidiness, over the cost for each department


@inline
def _energy(plan: Plan, heat: Heat) -> float:
    totals = plan.totals
    return totals[COST] + heat.penalty * totals[ALL_MISFIT] + heat.tidiness * totals[ALL_UNTIDY]


@inline
def _unit(hall: Hall, plan: Plan) -> float:
    """Return the cost for each department, which temperatures are measured in."""
    total = 0.0
    for pair in range(len(plan.lengths)):
        total += abs(plan.weights[pair]) * plan.lengths[pair]
    return total / len(hall.area) if total else 1.0


@helper
def _focus(hall: Hall, plan: Plan, all_of_them: bool) -> int:
    """List the departments that are free to move, or only those that a new site has disturbed."""
    count = 0
    for i in range(len(hall.area)):
        spot, old = spot_of(plan, i), pointer(plan.before, HEADER + len(hall.flows) + FIELDS * i)
        shift = (
            abs(spot[0] - old[0])
            + abs(spot[1] - old[1])
            + abs(spot[2] - old[2])
            + abs(spot[3] - old[3])
        )
        disturbed = shift > 0.1 * hall.unit or old[STAYS] or spot[MISFIT]
        plan.focus[count] = i
        count += not plan.stays[i] and (all_of_them or disturbed != 0)
    return count


@helper
def _try_site_move(
    hall: Hall, plan: Plan, nets: Networks, rng: Array, heat: Heat, unit: float, effort: Effort
) -> int:
    """Change the site, let the departments settle, and then judge it. Return the work done."""
    write_record(hall, plan, plan.before)
    energy, pieces, items = _energy(plan, heat), aisle_pieces(hall, plan), list_items(hall, plan)
    size, shaken, network = 2, False, plan.counts[NETWORK]
    if hall.counts_moves and below(rng, 8) and (not hall.aisle_width or below(rng, 2)):
        change_stays(hall, plan, rng)
    elif hall.aisle_width and below(rng, 8):
        size = change_aisles(hall, plan, rng)
    else:
        shaken = True
    work = effort.site_trials // 8 + 1
    if size and may_be_built(hall, plan) and aisle_pieces(hall, plan) <= pieces:
        work += effort.site_trials
        if rebuild(hall, plan, nets, rng, items, shaken):
            count = _focus(hall, plan, False)
            trials = int(count * _SETTLING[size - 1] * uniform(rng))
            hot = max(_SETTLING_HEAT * unit / heat.temperature, 1.0) if size > 1 else 1.0
            for trial in range(trials):
                warmer = hot ** max(1 - 1.2 * trial / trials, 0.0)
                settling = Heat(heat.temperature * warmer, heat.penalty, heat.tidiness)
                try_tree_move(hall, plan, nets, rng, plan.focus[below(rng, count)], settling)
            work += (
                trials + (plan.counts[NETWORK] != network) * walk_table(plan, nets)[1] ** 2 // 600
            )
            if _energy(plan, heat) - energy < -heat.temperature * math.log(uniform(rng)):
                return work
    read_plan(hall, plan, nets, plan.before)
    return work


@kernel
def anneal_zones(
    hall: Hall,
    plan: Plan,
    nets: Networks,
    run: Run,
    stretch: Stretch,
    effort: Effort,
    record: Array,
    found: Array,
) -> int:
    """Anneal from a record, and leave the last plan there. Return how many ``found`` holds.

    Its first is the best plan met: the cheapest valid one, or else the least misfit. Any
    others are valid plans from along the way.
    """
    rng, penalty, n = run.rng_state, stretch.penalty, len(hall.area)
    take_up(hall, plan, nets, rng, record)
    unit, movers = _unit(hall, plan), _focus(hall, plan, True)
    heat, best, least, kept = Heat(1.0, 1.0, 1.0), math.inf, math.inf, 0
    trial, steered, site_credit, moved = 0, 0, effort.credit[0], True
    while trial < stretch.trials:
        misfit = plan.totals[ALL_MISFIT] if plan.totals[ALL_MISFIT] > BROKEN / 2 else 0.0
        if trial >= steered:
            warmth = unit * temperature(stretch, trial)
            steps = min((trial - steered) / 64 + 1, 8.0)
            factor = 1.004 ** (steps if misfit else steps * (1 - 1 / stretch.valid))
            penalty[0] = min(max(penalty[0] * factor, warmth), 100 * unit)
            heat, steered = Heat(warmth, penalty[0], effort.tidiness * unit), trial + 64
            if raised(run.halt):
                break
        if moved:
            cost = plan.totals[COST] + heat.tidiness * plan.totals[ALL_UNTIDY]
            if misfit < least or (misfit == 0 and cost < best):
                best, least, kept = cost, misfit, max(kept, 1)
                write_record(hall, plan, found[0])
            elif misfit == 0 and kept * stretch.trials < trial * len(found):
                write_record(hall, plan, found[kept])
                kept += 1
        if site_credit * uniform(rng) > effort.site_trials:
            work = _try_site_move(hall, plan, nets, rng, heat, unit, effort)
            trial, site_credit = trial + work, site_credit - work
            moved, movers = True, _focus(hall, plan, True)
        else:
            i = plan.focus[below(rng, movers)] if movers and below(rng, 8) else below(rng, n)
            moved = try_tree_move(hall, plan, nets, rng, i, heat)
            trial, site_credit = (
                trial + 1,
                site_credit + effort.site_share / (1 - effort.site_share),
            )
        run.moves[0] += moved
    effort.credit[0] = site_credit
    write_record(hall, plan, record)
    return kept
