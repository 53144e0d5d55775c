"""Annealing under a limit on how many facilities leave home.

With swaps alone, the limit is soon used up on small gains, and never freed again. So each move has
a price, steered so that the limit is often not quite reached; and one trial may send a facility
home while another takes its place.
"""

import math
from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.cooling import Stretch, temperature
from qaptain.engine.kernels.run_state import Run, copy
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import inline, kernel
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import LANES, load, pointer, raised, splat, total
from qaptain.kinds.assignment.kernels.annealing import Neighbourhood, swap_partner, swap_places
from qaptain.kinds.assignment.kernels.operators import is_banned
from qaptain.kinds.assignment.kernels.structures import Model
from qaptain.kinds.assignment.kernels.swap_table import is_away


@by_reference
class Movers(NamedTuple):
    """Who is away from home, and who is worth trying."""

    start: Array  # each facility's location at the start
    by_flow: Array  # the facilities, the busiest first
    away: Array  # those that are not at home, in no order
    best: Array  # the best assignment of this call
    gains: Array  # the change in cost to the last assignment, and to the best


@inline
def _alone(model: Model, neighbourhood: Neighbourhood, p: Array, i: int, there: int) -> Any:
    """Return the change in cost if a facility went to a location, and no other stirred."""
    n, width, here, change = model.n, model.width, p[i], model.reach * 0
    if len(model.linear):
        change += model.linear[there * width + i] - model.linear[here * width + i]
    for t in range(model.terms if i < model.active else 0):
        if len(neighbourhood.seen):
            row = pointer(model.weight, (t * n + i) * width)
            before = pointer(neighbourhood.seen, (t * n + here) * width)
            after, sums = pointer(neighbourhood.seen, (t * n + there) * width), splat(row, 0)
            for x in range(0, model.active, LANES):
                sums = sums + load(row, x) * (load(after, x) - load(before, x))
            change += total(sums)
            continue
        old = pointer(model.distance, (t * n + here) * width)
        new = pointer(model.distance, (t * n + there) * width)
        for k in range(neighbourhood.starts[t * n + i], neighbourhood.starts[t * n + i + 1]):
            at = pointer(p, 0)[pointer(neighbourhood.partners, 0)[k]]
            change += pointer(neighbourhood.weights, 0)[k] * (new[at] - old[at])
    return change


@inline
def _together(model: Model, p: Array, i: int, to_i: int, j: int, to_j: int) -> Any:
    """Return what two facilities add to that by both going."""
    n, width, change = model.n, model.width, model.reach * 0
    for t in range(model.terms):
        weight = model.weight[(t * n + i) * width + j]
        if weight:
            old = pointer(model.distance, (t * n + p[i]) * width)
            new = pointer(model.distance, (t * n + to_i) * width)
            change += weight * (new[to_j] - new[p[j]] - old[to_j] + old[p[j]])
    return change


@inline
def _list_away(model: Model, movers: Movers, p: Array) -> int:
    count = 0
    for i in range(model.active):
        pointer(movers.away, 0)[count] = i
        count += is_away(model, i, pointer(p, 0)[i])
    return count


@inline
def _propose(
    model: Model, neighbourhood: Neighbourhood, movers: Movers, run: Run, p: Array, count: int
) -> tuple[int, int, int]:
    """Draw a, b and c: a takes b's location, b takes c's, and c takes a's. For a swap, c is b.

    Adding 0 widens an int32, since every branch must return the same types.
    """
    rng, draw = run.rng_state, below(run.rng_state, 8)
    busy = movers.by_flow[int(model.active * uniform(rng) ** 3)] + 0
    if not count or draw < 2:
        other = swap_partner(model, neighbourhood, run, p, busy) + 0
        return busy, other, other
    a = movers.away[below(rng, count)] + 0
    lodger = neighbourhood.holder[movers.start[a]] + 0
    if draw < 5:
        other = movers.away[below(rng, count)] + 0 if draw == 2 else lodger if draw == 3 else busy
        other = swap_partner(model, neighbourhood, run, p, a) + 0 if below(rng, 3) == 0 else other
        return a, other, other
    if draw == 5:  # a goes home, and a busy one takes its place
        return a, lodger, busy
    return a, lodger, swap_partner(model, neighbourhood, run, p, lodger) + 0


@kernel
def anneal_few(
    model: Model, neighbourhood: Neighbourhood, movers: Movers, run: Run, stretch: Stretch, p: Array
) -> None:
    """Anneal from ``p``. The stretch's penalty is the price of a move."""
    count, price, heat = _list_away(model, movers, p), stretch.penalty, 0.0
    gained = best = model.reach * 0
    copy(p, movers.best, model.n)
    for trial in range(stretch.trials):
        if trial & 63 == 0:
            heat, full = temperature(stretch, trial), count > max(model.max_moved - 2, 0)
            price[0] = max(price[0] + heat * 0.02 * (full - stretch.valid), 0.0)
            if raised(run.halt):
                break
        a, b, c = _propose(model, neighbourhood, movers, run, p, count)
        to_a, to_b, to_c = p[b], p[a] if c == b else p[c], p[a]
        if a in (b, c) or model.site[to_a] == model.site[p[a]]:
            continue
        more = is_away(model, a, to_a) - is_away(model, a, p[a])
        more += is_away(model, b, to_b) - is_away(model, b, p[b])
        more += (is_away(model, c, to_c) - is_away(model, c, p[c])) * (c != b)
        if count + more > model.max_moved or is_banned(model, a, to_a):
            continue
        if is_banned(model, b, to_b) or is_banned(model, c, to_c):
            continue
        change = _alone(model, neighbourhood, p, a, to_a) + _alone(model, neighbourhood, p, b, to_b)
        change += _together(model, p, a, to_a, b, to_b)
        if c != b:
            change += _alone(model, neighbourhood, p, c, to_c)
            change += _together(model, p, a, to_a, c, to_c) + _together(model, p, b, to_b, c, to_c)
        climb = change + price[0] * more
        if climb > 0 and (climb > 20 * heat or climb > -heat * math.log(uniform(run.rng_state))):
            continue
        swap_places(model, neighbourhood, p, a, b)
        if c != b:
            swap_places(model, neighbourhood, p, b, c)
        count, gained = _list_away(model, movers, p), gained + change
        run.moves[0] += 1
        if gained < best:
            best = gained
            copy(p, movers.best, model.n)
    movers.gains[0], movers.gains[1] = gained, best
