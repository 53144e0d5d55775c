"""Annealing and descent without a swap table, for tasks too large to fill one often."""

import math
from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import inline, kernel
from qaptain.jit.random_numbers import below, other_than, uniform
from qaptain.jit.simd import LANES, lane_numbers, load, pointer, raised, select, splat, total
from qaptain.kinds.assignment.kernels.operators import is_banned
from qaptain.kinds.assignment.kernels.structures import Model
from qaptain.kinds.assignment.kernels.swap_table import moved_change, moved_count


@by_reference
class Neighbourhood(NamedTuple):
    """What it takes to price one swap in O(n), or in O(degree) when flows are sparse."""

    starts: Array  # sparse: where the partners of each term's each facility begin
    partners: Array
    weights: Array
    seen: Array  # dense: the distances, with column k that of facility k's location
    nearby: Array  # for each location, those that suit a partner best
    holder: Array


@inline
def _change(model: Model, neighbourhood: Neighbourhood, p: Array, r: int, s: int) -> Any:
    n, width, here, there = model.n, model.width, p[r], p[s]
    change = model.reach * 0
    if len(model.linear):
        change += model.linear[there * width + r] - model.linear[here * width + r]
        change += model.linear[here * width + s] - model.linear[there * width + s]
    for t in range(model.terms):
        old = pointer(model.distance, (t * n + here) * width)
        new = pointer(model.distance, (t * n + there) * width)
        first = pointer(model.weight, (t * n + r) * width)
        second = pointer(model.weight, (t * n + s) * width)
        if len(neighbourhood.seen):
            before = pointer(neighbourhood.seen, (t * n + here) * width)
            after = pointer(neighbourhood.seen, (t * n + there) * width)
            sums = splat(first, 0)
            for x in range(0, model.active, LANES):
                sums = sums + (load(first, x) - load(second, x)) * (
                    load(after, x) - load(before, x)
                )
            # Narrow lanes may overflow on the way. The sum is only sure to fit once the pair's own
            # term is added, so that is done before the lanes are totalled.
            own = splat(first, first[s] * (old[there] + new[here]))
            change += total(select(lane_numbers() == 0, sums + own, sums))
            continue
        at, partners = pointer(p, 0), pointer(neighbourhood.partners, 0)
        weights, paired = pointer(neighbourhood.weights, 0), model.reach * 0
        for k in range(neighbourhood.starts[t * n + r], neighbourhood.starts[t * n + r + 1]):
            change += weights[k] * (new[at[partners[k]]] - old[at[partners[k]]])
            paired = weights[k] if partners[k] == s else paired
        for k in range(neighbourhood.starts[t * n + s], neighbourhood.starts[t * n + s + 1]):
            change -= weights[k] * (new[at[partners[k]]] - old[at[partners[k]]])
        if paired:
            change += paired * (old[there] + new[here])
    return change


@kernel
def index_assignment(model: Model, neighbourhood: Neighbourhood, p: Array) -> None:
    """Set the neighbourhood up for an assignment."""
    for i in range(model.n):
        neighbourhood.holder[p[i]] = i
    for row in range(0, len(neighbourhood.seen), model.width):
        for i in range(model.n):
            neighbourhood.seen[row + i] = model.distance[row + p[i]]


@inline
def swap_partner(model: Model, neighbourhood: Neighbourhood, run: Run, p: Array, r: int) -> int:
    """Choose whom r might swap with: anyone, one near it, or one near a partner of it."""
    kind, pivot = below(run.rng_state, 8), r
    if kind == 0 or (kind & 1 and len(neighbourhood.seen)):
        return other_than(run.rng_state, model.n, r)
    if (
        kind & 3
        and not len(neighbourhood.seen)
        and neighbourhood.starts[r + 1] > neighbourhood.starts[r]
    ):
        count = neighbourhood.starts[r + 1] - neighbourhood.starts[r]
        pivot = neighbourhood.partners[neighbourhood.starts[r] + below(run.rng_state, count)]
    rank = below(run.rng_state, 1 + below(run.rng_state, neighbourhood.nearby.shape[1]))
    return neighbourhood.holder[neighbourhood.nearby[p[pivot], rank]]


@inline
def swap_places(model: Model, neighbourhood: Neighbourhood, p: Array, r: int, s: int) -> None:
    """Make a swap."""
    p[r], p[s] = p[s], p[r]
    neighbourhood.holder[p[r]], neighbourhood.holder[p[s]] = r, s
    seen = pointer(neighbourhood.seen, 0)
    for row in range(0, len(neighbourhood.seen), model.width):
        seen[row + r], seen[row + s] = seen[row + s], seen[row + r]


@kernel
def anneal(
    model: Model,
    neighbourhood: Neighbourhood,
    run: Run,
    p: Array,
    heat: Array,
    rate: float,
    least_heat: float,
    trials: int,
) -> Any:
    """Try swaps by Metropolis's rule, and return the change in cost.

    ``heat[0]`` is steered so that ``rate`` of the trials go uphill, down to ``least_heat``.
    """
    slack = model.max_moved - moved_count(model, p) if len(model.home) else 2
    r, uphill, gained = below(run.rng_state, model.active), 0, model.reach * 0
    for trial in range(trials):
        if trial & 7 == 0:  # a few trials in a row share r, whose rows stay in the cache
            r = r + 1 if r + 1 < model.active else 0
        if trial & 1023 == 1023:
            if rate > 0:
                factor = math.exp(max(0.02 * (1 - uphill / (1024 * rate)), -0.2))
                heat[0] = max(heat[0] * factor, least_heat)
            uphill = 0
            if raised(run.halt):
                break
        s = swap_partner(model, neighbourhood, run, p, r)
        if model.kind[r] == model.kind[s] or model.site[p[r]] == model.site[p[s]]:
            continue
        if is_banned(model, r, p[s]) or is_banned(model, s, p[r]):
            continue
        more = moved_change(model, p, r, s) if len(model.home) else 0
        if more > slack:
            continue
        change = _change(model, neighbourhood, p, r, s)
        if change > 0:
            if heat[0] == 0 and rate > 0:
                heat[0] = 0.01 * change
            if (
                rate == 0
                or change > 20 * heat[0]
                or change > -heat[0] * math.log(uniform(run.rng_state))
            ):
                continue
            uphill += 1
        slack, gained = slack - more, gained + change
        swap_places(model, neighbourhood, p, r, s)
        run.moves[0] += 1
    return gained
