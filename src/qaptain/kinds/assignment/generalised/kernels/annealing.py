"""Annealing over shifts and swaps, with a penalty for each limit that steers itself.

A walk may pass through assignments that break limits, which is how it gets from one
tight packing to another. Only those that break none count as found.
"""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.pareto_archive import ParetoTree, covered, full, insert
from qaptain.engine.kernels.run_state import Run, copy
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below
from qaptain.jit.simd import LANES, load, pointer, raised, splat, total
from qaptain.kinds.assignment.generalised.kernels.structures import (
    BEST_BROKEN,
    BEST_COST,
    BROKEN,
    MOVE_PENALTY,
    MOVED,
    SCALE,
    SPENT,
    Limits,
    Network,
    Walk,
    count_broken,
    misload,
    price,
    share_of,
    violation,
)

THRESHOLDS = 4096


class Schedule(NamedTuple):
    """One stretch of a cooling. Each pair is a value at its start and at its end."""

    trials: int
    rates: tuple[float, float]  # the share of uphill trials that their cost alone would allow
    leeway: tuple[float, float]  # the share of the time for which each limit may be broken
    frozen: bool  # look at the neighbours, but stay


@kernel
def place(network: Network, limits: Limits, walk: Walk) -> None:
    """Set a walk up for the assignment that it holds."""
    p = walk.p
    price(network, p, walk.cost)
    count_broken(limits, p, walk.load, walk.shares, walk.counts)
    for location in range(len(walk.held)):
        walk.held[location] = 0
    for i in range(len(p)):
        _enter(walk, i, p[i])
    pull = pointer(walk.pull, 0)
    for k in range(walk.pull.size):
        pull[k] = 0.0
    for t in range(len(walk.pull)):
        for i in range(len(p)):
            for e in range(network.starts[i], network.starts[i + 1]):
                walk.pull[t, i, p[network.partners[e]]] += network.weight[t, e]
    walk.gauges[BEST_BROKEN] = math.inf


@inline
def _enter(walk: Walk, i: int, location: int) -> None:
    walk.seat[i] = walk.held[location]
    walk.members[location, walk.held[location]] = i
    walk.held[location] += 1


@helper
def _shift(network: Network, limits: Limits, walk: Walk, i: int, there: int) -> None:
    here = walk.p[i]
    walk.held[here] -= 1
    last = walk.members[here, walk.held[here]]
    walk.members[here, walk.seat[i]], walk.seat[last] = last, walk.seat[i]
    _enter(walk, i, there)
    walk.p[i] = there
    walk.load[here] -= limits.size[i]
    walk.load[there] += limits.size[i]
    for k in range(limits.quota_starts[i], limits.quota_starts[i + 1]):
        walk.shares[limits.quota_of[k], here] -= limits.quota_share[k]
        walk.shares[limits.quota_of[k], there] += limits.quota_share[k]
    if len(limits.fees):
        walk.counts[SPENT] += limits.fees[i, there] - limits.fees[i, here]
    partners, width = pointer(network.partners, 0), walk.pull.shape[2]
    for t in range(len(walk.pull)):
        pull, weight = pointer(walk.pull[t], 0), pointer(network.weight[network.mirror[t]], 0)
        for e in range(network.starts[i], network.starts[i + 1]):
            pull[partners[e] * width + here] -= weight[e]
            pull[partners[e] * width + there] += weight[e]


@inline
def _propose(network: Network, limits: Limits, walk: Walk, run: Run, r: int) -> tuple[int, int]:
    """Choose a location for r, and an item there to swap with, or -1 to shift it alone."""
    rng, edges = run.rng_state, network.starts[r + 1] - network.starts[r]
    if edges and below(rng, 2):
        partner = network.partners[network.starts[r] + below(rng, edges)]
        rank = below(rng, 1 + below(rng, network.nearby.shape[1]))
        there = network.nearby[walk.p[partner], rank]
    else:
        there = below(rng, len(walk.load))
    held = walk.held[there]
    fits = walk.load[there] + limits.size[r] <= limits.capacity[there]
    if held == 0 or below(rng, 8) < (4 if fits else 0 if limits.uniform else 2):
        return there, -1
    return there, walk.members[there, below(rng, held)]


@inline
def _price_move(network: Network, walk: Walk, r: int, s: int, there: int) -> None:
    """Work out how each objective would change."""
    p, here, width = pointer(walk.p, 0), walk.p[r], network.distance.shape[2]
    for k in range(len(walk.change)):
        walk.change[k] = network.linear[k, r, there] - network.linear[k, r, here]
        if s >= 0:
            walk.change[k] += network.linear[k, s, here] - network.linear[k, s, there]
    for t in range(len(network.objective)):
        rows = t * network.distance.shape[1]
        old, new = (
            pointer(network.distance, (rows + here) * width),
            pointer(network.distance, (rows + there) * width),
        )
        weight, change = pointer(network.weight, t * network.weight.shape[1]), 0.0
        if len(walk.pull):
            first = pointer(walk.pull, (t * len(walk.p) + r) * width)
            second = pointer(walk.pull, (t * len(walk.p) + max(s, 0)) * width)
            sums, swapping = splat(first, 0), 1.0 if s >= 0 else 0.0
            for x in range(0, width, LANES):
                sums = sums + (load(first, x) - load(second, x) * swapping) * (
                    load(new, x) - load(old, x)
                )
            change = total(sums)
        else:
            partners = pointer(network.partners, 0)
            for e in range(network.starts[r], network.starts[r + 1]):
                change += weight[e] * (new[p[partners[e]]] - old[p[partners[e]]])
            for e in range(network.starts[max(s, 0)], network.starts[s + 1]):
                change -= weight[e] * (new[p[partners[e]]] - old[p[partners[e]]])
        if s >= 0:
            change += weight[network.edge[r, s]] * (old[there] + new[here] - old[here] - new[there])
        walk.change[network.objective[t]] += change


@inline
def _overload(limits: Limits, walk: Walk, location: int, more: int) -> tuple[float, int]:
    """Return how a location's penalty, and whether it is broken, change with more load."""
    load = walk.load[location]
    before, after = misload(limits, location, load), misload(limits, location, load + more)
    broken = int(after > 0) - int(before > 0)
    return walk.penalties[location] * ((after - before) / limits.unit + 0.1 * broken), broken


@helper
def _rules_change(limits: Limits, walk: Walk, i: int, there: int, other: int) -> tuple[float, int]:
    """Return how the penalties and the number of broken rules change if item i moves ``there``.

    Its rules with ``other``, the item that it swaps with, do not change.
    """
    penalty, broken = 0.0, 0
    for k in range(limits.starts[i], limits.starts[i + 1]):
        j, rule = limits.others[k], limits.numbers[k]
        if j != other:
            before = violation(limits, rule, walk.p[i], walk.p[j])
            after = violation(limits, rule, there, walk.p[j])
            penalty += walk.penalties[len(walk.load) + rule] * (after - before)
            broken += int(after > 0) - int(before > 0)
    return penalty, broken


@helper
def _quotas_change(
    limits: Limits, walk: Walk, i: int, there: int, other: int, first: bool
) -> tuple[float, int]:
    """Do the same for the quotas. One that both items are in counts only for the ``first``."""
    penalty, broken, offset = 0.0, 0, len(walk.load) + len(limits.test)
    for k in range(limits.quota_starts[i], limits.quota_starts[i + 1]):
        group = limits.quota_of[k]
        theirs = share_of(limits, other, group)
        more = limits.quota_share[k] - theirs if first or not theirs else 0
        gaining = walk.shares[group, there] - limits.quota[group]
        losing = walk.shares[group, walk.p[i]] - limits.quota[group]
        excess = max(gaining + more, 0) - max(gaining, 0) + max(losing - more, 0) - max(losing, 0)
        penalty += walk.penalties[offset + group] * excess
        broken += int(gaining + more > 0) - int(gaining > 0) + int(losing > more) - int(losing > 0)
    return penalty, broken


@inline
def _limits_change(
    limits: Limits, walk: Walk, r: int, s: int, there: int
) -> tuple[float, int, int]:
    """Return how the penalties and the number of broken limits change, and the moves after."""
    here, moved = walk.p[r], walk.counts[MOVED]
    more = limits.size[r] - (limits.size[s] if s >= 0 else 0)
    penalty, broken = 0.0, 0
    if more:
        (gained, worse), (lost, better) = (
            _overload(limits, walk, there, more),
            _overload(limits, walk, here, -more),
        )
        penalty, broken = gained + lost, worse + better
    if limits.starts[r + 1] > limits.starts[r]:
        own, count = _rules_change(limits, walk, r, there, s)
        penalty, broken = penalty + own, broken + count
    if s >= 0 and limits.starts[s + 1] > limits.starts[s]:
        own, count = _rules_change(limits, walk, s, here, r)
        penalty, broken = penalty + own, broken + count
    if len(limits.quota):
        own, count = _quotas_change(limits, walk, r, there, s, True)
        penalty, broken = penalty + own, broken + count
        if s >= 0:
            own, count = _quotas_change(limits, walk, s, here, r, False)
            penalty, broken = penalty + own, broken + count
    if len(limits.fees):
        over = walk.counts[SPENT] - limits.budget
        dearer = limits.fees[r, there] - limits.fees[r, here]
        dearer += limits.fees[s, here] - limits.fees[s, there] if s >= 0 else 0
        count = int(over + dearer > 0) - int(over > 0)
        excess = (max(over + dearer, 0) - max(over, 0)) / limits.usual_fee
        penalty += walk.penalties[len(walk.penalties) - 1] * (excess + 0.1 * count)
        broken += count
    if len(limits.away):
        before = max(moved - limits.max_moved, 0)
        moved += limits.away[r, there] - limits.away[r, here]
        moved += limits.away[s, here] - limits.away[s, there] if s >= 0 else 0
        after = max(moved - limits.max_moved, 0)
        penalty += walk.gauges[MOVE_PENALTY] * (after - before)
        broken += int(after > 0) - int(before > 0)
    return penalty, broken, moved


@inline
def _steered(penalty: float, heat: float, broken: bool, easing: float) -> float:
    return min(max(penalty * easing * (1.1 if broken else 1.0), 0.3 * heat), 1e6 * heat)


@helper
def _steer_penalties(limits: Limits, walk: Walk, heat: float, leeway: float) -> None:
    """Raise the penalty of each broken limit, and lower the others.

    The steps are sized so that each limit is broken for about the share ``leeway`` of the time.
    """
    easing, m, penalties = 1.1**-leeway, len(walk.load), walk.penalties
    for location in range(m):
        over = misload(limits, location, walk.load[location]) > 0
        penalties[location] = _steered(penalties[location], heat, over, easing)
    for i in range(len(walk.p) if len(limits.others) else 0):
        for k in range(limits.starts[i], limits.starts[i + 1]):
            if limits.others[k] > i:
                rule = limits.numbers[k]
                broken = violation(limits, rule, walk.p[i], walk.p[limits.others[k]]) > 0
                penalties[m + rule] = _steered(penalties[m + rule], heat, broken, easing)
    for group in range(len(limits.quota)):
        over, number = False, m + len(limits.test) + group
        for location in range(m):
            over |= walk.shares[group, location] > limits.quota[group]
        penalties[number] = _steered(penalties[number], heat, over, easing)
    if len(limits.fees):
        over, number = walk.counts[SPENT] > limits.budget, len(penalties) - 1
        penalties[number] = _steered(penalties[number], heat, over, easing)
    over = walk.counts[MOVED] > limits.max_moved
    walk.gauges[MOVE_PENALTY] = _steered(walk.gauges[MOVE_PENALTY], heat, over, easing)


@helper
def _offer(network: Network, walk: Walk, tree: ParetoTree, r: int, s: int, there: int) -> None:
    """Put a neighbour that the archive does not cover into it."""
    copy(walk.p, walk.neighbour, len(walk.p))
    walk.neighbour[max(s, 0)] = walk.p[r if s >= 0 else 0]
    walk.neighbour[r] = there
    if not network.exact:  # the running costs have drifted
        price(network, walk.neighbour, walk.point)
    point = pointer(walk.point, 0)
    if not full(tree) and (network.exact or not covered(tree, point)):
        insert(tree, point, walk.neighbour, True)


@kernel
def anneal(
    network: Network,
    limits: Limits,
    walk: Walk,
    run: Run,
    tree: ParetoTree,
    weights: Array,
    schedule: Schedule,
) -> None:
    """Try moves by Metropolis's rule on a weighted sum of the objectives.

    With one objective, the least broken and then cheapest assignment is left in
    ``walk.best``. With several, every neighbour that breaks nothing is offered to ``tree``.
    """
    gauges, counts, objectives = walk.gauges, walk.counts, len(weights)
    block = max(256, 2 * len(walk.penalties))
    for first in range(0, schedule.trials, block):
        done = first / schedule.trials
        rate = schedule.rates[0] * (schedule.rates[1] / schedule.rates[0]) ** done
        heat, uphill, passed = gauges[SCALE] * rate**0.6, 0, 0
        if not schedule.frozen:
            leeway = schedule.leeway[0] * (schedule.leeway[1] / schedule.leeway[0]) ** done
            _steer_penalties(limits, walk, heat, leeway)
        for trial in range(block):
            if trial & 255 == 255 and raised(run.halt):  # with many rules, a block takes seconds
                break
            r = limits.movable[below(run.rng_state, len(limits.movable))]
            there, s = _propose(network, limits, walk, run, r)
            here = walk.p[r]
            if (
                there == here
                or not limits.allowed[r, there]
                or (s >= 0 and not limits.allowed[s, here])
            ):
                continue
            penalty, broken, moved = _limits_change(limits, walk, r, s, there)
            _price_move(network, walk, r, s, there)
            change = 0.0
            for k in range(objectives):
                change += weights[k] * walk.change[k]
                walk.point[k] = walk.cost[k] + walk.change[k]
            if (
                objectives > 1
                and counts[BROKEN] + broken == 0
                and not covered(tree, pointer(walk.point, 0))
            ):
                _offer(network, walk, tree, r, s, there)
            threshold = heat * walk.thresholds[below(run.rng_state, THRESHOLDS)]
            uphill += change > 0
            passed += 0 < change < threshold
            if schedule.frozen or change + penalty > threshold:
                continue
            _shift(network, limits, walk, r, there)
            if s >= 0:
                _shift(network, limits, walk, s, here)
            for k in range(objectives):
                walk.cost[k] += walk.change[k]
            counts[BROKEN], counts[MOVED] = counts[BROKEN] + broken, moved
            run.moves[0] += 1
            if counts[BROKEN] < gauges[BEST_BROKEN] or (
                counts[BROKEN] == gauges[BEST_BROKEN] and walk.cost[0] < gauges[BEST_COST]
            ):
                gauges[BEST_BROKEN], gauges[BEST_COST] = counts[BROKEN], walk.cost[0]
                copy(walk.p, walk.best, len(walk.p))
        if uphill and not schedule.frozen:
            expected = uphill * rate
            gauges[SCALE] *= math.exp(max(0.1 * (expected - passed) / (expected + 2), -0.3))
        if raised(run.halt):
            break
