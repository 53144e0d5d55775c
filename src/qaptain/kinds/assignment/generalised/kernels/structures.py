"""The arrays of the generalised QAP, and what every kernel works out from them."""

from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.kinds.assignment.model.pair_tests import PairTest

TESTS = PairTest.DIFFERENT, PairTest.AT_LEAST, PairTest.AT_MOST  # those that ``violation`` makes
_DIFFERENT, _AT_LEAST, _ = map(int, TESTS)
BROKEN, MOVED, SPENT, COUNTS = range(4)
SCALE, MOVE_PENALTY, BEST_BROKEN, BEST_COST = range(4)


@by_reference
class Network(NamedTuple):
    """The costs. An item is a facility, or a party that must stay together.

    Objective k costs ``linear[k, i, p[i]]`` for each item i, plus, for each of its terms t
    and each edge e from i to a later j, ``weight[t, e] * distance[t, p[i], p[j]]``.
    Every edge is listed from both its ends. Edge 0 joins nothing, and has no weight.
    """

    linear: Array
    distance: Array  # rows are padded to whole vectors
    objective: Array  # of each term
    mirror: Array  # of each term: the one whose matrices are its transposes
    starts: Array  # where each item's edges begin
    partners: Array
    weight: Array
    edge: Array  # item, item
    nearby: Array  # for each location, those that suit a partner best
    exact: bool  # sums of costs do not round


@by_reference
class Limits(NamedTuple):
    """The rules. An array that a task has no use for is empty."""

    size: Array  # whole numbers, so that loads do not drift
    capacity: Array
    least: Array  # the load of a location that is not empty
    unit: float  # a typical size
    uniform: bool  # all sizes are equal, so nothing is gained by passing through an overload
    allowed: Array  # item, location
    movable: Array  # the items with more than one location allowed
    starts: Array  # where each item's rules begin
    others: Array  # the item at the other end
    numbers: Array  # the rule's number
    test: Array  # by number: a PairTest
    limit: Array
    distance: Array  # in the user's units, as the limits are
    span: float  # a typical distance
    away: Array  # item, location: how many facilities that puts away from home
    max_moved: int
    fees: Array  # item, location: what those moves cost
    budget: int
    usual_fee: float
    quota: Array  # for each group, how many of its members may share a location
    quota_starts: Array  # where each item's groups begin
    quota_of: Array  # the group
    quota_share: Array  # how many of its members the item has


@by_reference
class Walk(NamedTuple):
    """An assignment that is being changed, and all that is kept up to date with it."""

    p: Array
    gauges: Array  # SCALE of the temperature, MOVE_PENALTY, BEST_BROKEN, BEST_COST
    penalties: Array  # for each location's load, each rule, each quota, and the budget
    best: Array
    counts: Array  # BROKEN limits, facilities MOVED, and what that has SPENT
    shares: Array  # quota, location: how many of its members are there
    load: Array
    held: Array  # the number of items on each location
    members: Array  # location, k
    seat: Array  # each item's k
    pull: Array  # term, item, location: its weight to the items there. Empty for sparse flows.
    cost: Array
    change: Array
    point: Array
    neighbour: Array
    thresholds: Array  # draws from the exponential distribution


@inline
def violation(limits: Limits, rule: int, here: int, there: int) -> float:
    """Return 0 if a rule holds between two locations, or else 1 and more the worse it fails."""
    if limits.test[rule] == _DIFFERENT:
        return 1.0 if here == there else 0.0
    out, back = limits.distance[here, there], limits.distance[there, here]
    if limits.test[rule] == _AT_LEAST:
        gap = limits.limit[rule] - min(out, back)
    else:
        gap = max(out, back) - limits.limit[rule]
    return 1.0 + min(gap / limits.span, 4.0) if gap > 0 else 0.0


@inline
def misload(limits: Limits, location: int, load: int) -> int:
    """Return how far a load is from the nearest that a location may have."""
    over = load - limits.capacity[location]
    return max(over, min(load, limits.least[location] - load), 0)


@inline
def share_of(limits: Limits, i: int, group: int) -> int:
    """Return how many members of a group item i has. An i of -1 is no item."""
    share = 0
    for k in range(limits.quota_starts[max(i, 0)], limits.quota_starts[i + 1]):
        share += limits.quota_share[k] if limits.quota_of[k] == group else 0
    return share


@helper
def price(network: Network, p: Array, cost: Array) -> None:
    """Work out every objective from scratch."""
    for k in range(len(cost)):
        cost[k] = 0.0
        for i in range(len(p)):
            cost[k] += network.linear[k, i, p[i]]
    for t in range(len(network.objective)):
        total = 0.0
        for i in range(len(p)):
            row = 0.0
            for e in range(network.starts[i], network.starts[i + 1]):
                if network.partners[e] > i:
                    row += network.weight[t, e] * network.distance[t, p[i], p[network.partners[e]]]
            total += row
        cost[network.objective[t]] += total


@helper
def count_broken(limits: Limits, p: Array, load: Array, shares: Array, counts: Array) -> None:
    """Work out the loads, the shares, the broken limits and the moves from scratch."""
    counts[BROKEN] = counts[MOVED] = counts[SPENT] = 0
    for location in range(len(load)):
        load[location] = 0
        for group in range(len(shares)):
            shares[group, location] = 0
    for i in range(len(p)):
        load[p[i]] += limits.size[i]
        counts[MOVED] += limits.away[i, p[i]] if len(limits.away) else 0
        counts[SPENT] += limits.fees[i, p[i]] if len(limits.fees) else 0
        for k in range(limits.quota_starts[i], limits.quota_starts[i + 1]):
            shares[limits.quota_of[k], p[i]] += limits.quota_share[k]
        for k in range(limits.starts[i], limits.starts[i + 1]):
            j = limits.others[k]
            counts[BROKEN] += j > i and violation(limits, limits.numbers[k], p[i], p[j]) > 0
    for location in range(len(load)):
        counts[BROKEN] += misload(limits, location, load[location]) > 0
        for group in range(len(shares)):
            counts[BROKEN] += shares[group, location] > limits.quota[group]
    counts[BROKEN] += counts[MOVED] > limits.max_moved
    counts[BROKEN] += counts[SPENT] > limits.budget


@kernel
def score_all(
    network: Network,
    limits: Limits,
    rows: Array,
    costs: Array,
    counts: Array,
    load: Array,
    shares: Array,
) -> None:
    """Price each row, and count what it breaks."""
    for k in range(len(rows)):
        price(network, rows[k], costs[k])
        count_broken(limits, rows[k], load, shares, counts[k])
