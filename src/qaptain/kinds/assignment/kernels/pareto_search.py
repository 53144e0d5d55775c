"""Local search for several objectives: guided tabu walks, and Pareto local search."""

import math
from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.pareto_archive import (
    ALIVE,
    PENDING,
    USED,
    WORK,
    ParetoTree,
    covered,
    full,
    insert,
)
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import (
    LANES,
    convert,
    gather,
    higher,
    holds_floats,
    load,
    pointer,
    raised,
    select,
    splat,
)
from qaptain.kinds.assignment.kernels.operators import random_assignment, random_swaps, repair
from qaptain.kinds.assignment.kernels.structures import Memory, Model, Table
from qaptain.kinds.assignment.kernels.swap_table import (
    cost_of,
    entry,
    gated,
    gated_row,
    lowest_swap,
    move_slack,
    moved_change,
    rebuild,
    swap,
    within_moves,
)
from qaptain.kinds.assignment.kernels.tabu import forget, remember

_TRIAL, _NEIGHBOUR = 4, 5
_NONE = 1e30
_ROAMING = 40


@by_reference
class Scalarisation(NamedTuple):
    """What guides a walk."""

    spread: Array  # how widely each objective varies, which puts them on one scale
    weights: Array  # already divided by ``spread``
    lead: Array  # the weighted cost of each objective, less that of the point aimed at
    point: Array  # scratch for one point's costs


@helper
def _admit(
    model: Model, run: Run, archive: ParetoTree, point: Any, p: Array, r: int, s: int
) -> None:
    """Add to the archive the assignment that is ``p`` with r and s swapped."""
    neighbour = run.spare[_NEIGHBOUR]
    for i in range(model.n):
        neighbour[i] = p[i]
    neighbour[r], neighbour[s] = p[s], p[r]
    if holds_floats(archive.costs):  # the running costs have drifted
        for m in range(model.objectives):
            point[m] = cost_of(model, m, neighbour, point[m] * 0)
        if covered(archive, point):
            return
    if not full(archive):
        insert(archive, point, neighbour, True)


@helper
def _offer_neighbours(
    model: Model, table: Table, run: Run, archive: ParetoTree, scalarisation: Scalarisation
) -> None:
    point, delta = pointer(scalarisation.point, 0), pointer(table.delta, 0)
    slack = move_slack(model, table.p)
    for i in range(1, model.n):
        for j in range(min(i, model.active)):
            at = entry(table, i, j)
            if gated(table, at) > model.reach:
                continue
            for m in range(model.objectives):
                point[m] = table.cost[m] + delta[m * table.size + at]
            if covered(archive, point):
                continue
            if slack == 2 or moved_change(model, table.p, i, j) <= slack:
                _admit(model, run, archive, point, table.p, i, j)
        archive.status[WORK] += i >> 1
        if raised(run.halt):
            return


@inline
def _best_guided(
    model: Model, table: Table, scalarisation: Scalarisation, bend: float
) -> tuple[int, int, Any]:
    """Find the open swap that is lowest in the weighted sum plus ``bend`` times its worst term."""
    weights, lead = pointer(scalarisation.weights, 0), pointer(scalarisation.lead, 0)
    delta, slack = pointer(table.delta, 0), move_slack(model, table.p)
    best, rows = splat(weights, _NONE), splat(table.p, 0)
    for c in range(len(table.strip)):
        sites = homes = rows
        if slack < 2:
            sites = gather(pointer(model.site, 0), pointer(table.p, 0), c * LANES)
            homes = load(pointer(model.home, 0), c * LANES)
        for i in range(c * LANES + 1, model.n):
            at = pointer(table.strip, 0)[c] + i * LANES
            score = convert(weights, load(delta, at)) * weights[0]
            worst = score + lead[0]
            for m in range(1, model.objectives):
                term = convert(weights, load(delta, m * table.size + at)) * weights[m]
                score, worst = score + term, higher(worst, term + lead[m])
            score = select(gated_row(table, at) <= model.reach, score + worst * bend, _NONE)
            better = score < best
            if slack < 2:
                better = better & within_moves(model, table, i, sites, homes, slack)
            best, rows = select(better, score, best), select(better, (c << 16) + i, rows)
    return lowest_swap(best, rows)


@kernel
def guided_walk(
    model: Model,
    table: Table,
    memory: Memory,
    run: Run,
    archive: ParetoTree,
    scalarisation: Scalarisation,
    start: Array,
    moves: int,
    tenure: int,
    bend: float,
    aim: Array,
) -> None:
    """Walk by tabu search on a weighted sum, and offer each point passed to the archive.

    A ``bend`` adds that much of the weighted Chebyshev distance from ``aim``, which
    reaches into hollows of the front. With no ``tenure``, stop at a local optimum.
    """
    rebuild(model, table, start, run.halt)
    forget(memory)
    point = pointer(scalarisation.point, 0)
    for made in range(moves + 1):
        for m in range(model.objectives):
            point[m] = table.cost[m]
            scalarisation.lead[m] = scalarisation.weights[m] * (float(table.cost[m]) - aim[m])
        if not covered(archive, point):
            _admit(model, run, archive, point, table.p, 0, 0)
        if made == moves or raised(run.halt):
            break
        r, s, score = _best_guided(model, table, scalarisation, bend)
        if score > _NONE / 2 or (tenure == 0 and score >= -1e-9):
            break
        one, two = (
            (tenure >> 2) + below(run.rng_state, tenure),
            (tenure >> 2) + below(run.rng_state, tenure),
        )
        step = table.delta[entry(table, max(r, s), min(r, s))]
        remember(model, table, memory, r, s, one + 1, two + 1)
        swap(model, table, r, s, step)
        run.moves[0] += 1


@kernel
def draw_weights(rng_state: Array, scalarisation: Scalarisation) -> None:
    """Draw weights evenly from the simplex, or now and then from one of its faces."""
    count, total = len(scalarisation.weights), 0.0
    sparse, kept = below(rng_state, 4) == 0, below(rng_state, count)
    for m in range(count):
        weight = -math.log(uniform(rng_state))
        weight *= 0.01 if sparse and m != kept and below(rng_state, 2) else 1.0
        scalarisation.lead[m] = weight
        total += weight
    for m in range(count):
        scalarisation.weights[m] = scalarisation.lead[m] / total / scalarisation.spread[m]


@helper
def _good_member(run: Run, archive: ParetoTree, scalarisation: Scalarisation, entrants: int) -> int:
    """Return the best under the weights of some random members, or -1 if there are none."""
    winner, lowest = -1, 0.0
    for _ in range(entrants if archive.status[USED] else 0):
        slot = below(run.rng_state, archive.status[USED])
        while not archive.flags[slot] & ALIVE:
            slot = below(run.rng_state, archive.status[USED])
        score = 0.0
        for m in range(len(scalarisation.weights)):
            score += float(scalarisation.weights[m]) * archive.costs[slot, m]
        if winner < 0 or score < lowest:
            winner, lowest = slot, score
    return winner


@helper
def _fetch(archive: ParetoTree, slot: int, p: Array) -> None:
    for i in range(len(p)):
        p[i] = archive.assignments[slot, i]


@kernel
def forage_front(
    model: Model,
    table: Table,
    memory: Memory,
    run: Run,
    archive: ParetoTree,
    scalarisation: Scalarisation,
    anchor: Array,
    rugged: bool,
    early: bool,
    move_work: int,
    budget: int,
) -> int:
    """Take turns at a walk and at exploring members, which gets as much work or less.

    Work is counted in visits to the archive's nodes, and a move is ``move_work`` of
    them. Return the budget that is left, which is positive if the archive filled up.
    """
    n, status = model.n, archive.status
    trial = run.spare[_TRIAL][:n]
    # On a small task, a walk reaches good points from any start, so large kicks find other basins.
    # So it does on any task with a pattern. On large ones like noise it does not, and does better
    # near good members, with short tenures.
    roaming = n <= _ROAMING
    kick, restart_odds = (
        (min(n, 24 + n // 4), 4 + n // 16) if roaming else (n // 4 if rugged else n, 32)
    )
    least, more = (2 + n // 3, n) if roaming or not rugged else (n // 10, n // 3)
    while budget > 0 and not full(archive) and not raised(run.halt):
        began, moved = status[WORK], run.moves[0]
        draw_weights(run.rng_state, scalarisation)
        slot = _good_member(
            run, archive, scalarisation, 1 << below(run.rng_state, 4 if roaming else 5)
        )
        if slot < 0 or below(run.rng_state, restart_odds) == 0:
            random_assignment(model, run, trial, anchor)
        else:
            _fetch(archive, slot, trial)
            random_swaps(model, run, trial, below(run.rng_state, kick))
            repair(model, run, trial, anchor)
        bend = 0.0 if slot < 0 or below(run.rng_state, 3) else 4.0 * uniform(run.rng_state)
        moves = min(4 * n << below(run.rng_state, 4), 4 * budget // move_work + n)
        tenure = least + below(run.rng_state, more)
        aim = archive.costs[max(slot, 0)]
        guided_walk(
            model, table, memory, run, archive, scalarisation, trial, moves, tenure, bend, aim
        )
        status[WORK] += (run.moves[0] - moved + n // 2 + 1) * move_work
        # Early in a large search, later walks would overtake nearly all that exploring finds.
        share = status[WORK] + (status[WORK] - began) // (8 if early and not roaming else 1)
        while status[PENDING] and status[WORK] < share and not raised(run.halt):
            k = below(run.rng_state, status[PENDING])
            slot = archive.pending[k]
            status[PENDING] -= 1
            archive.pending[k] = archive.pending[status[PENDING]]
            if archive.flags[slot] & ALIVE:
                _fetch(archive, slot, trial)
                rebuild(model, table, trial, run.halt)
                status[WORK] += n // 2 * move_work
                if not raised(run.halt):
                    _offer_neighbours(model, table, run, archive, scalarisation)
                if full(archive):  # some neighbours may have found no room
                    archive.pending[status[PENDING]] = slot
                    status[PENDING] += 1
                    break
        budget -= status[WORK] - began
    return budget
