"""One row of machines: annealing by insertion, and the optimum by dynamic programming."""

import math

from qaptain.core.arrays import Array
from qaptain.engine.kernels.cooling import Stretch, temperature
from qaptain.engine.kernels.run_state import Run, copy
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.random_numbers import below
from qaptain.jit.simd import lowest_bit, pointer, raised

NOISES = 1 << 14


@helper
def _balance(flow: Array, lengths: Array, order: Array, balance: Array) -> float:
    """Work out each machine's flow to its left less that to its right, and return the cost."""
    cost = end = 0.0
    for a in range(len(order)):
        row, net = pointer(flow[order[a]], 0), 0.0
        for b in range(len(order)):
            net += row[order[b]] if b < a else -row[order[b]]
        balance[order[a]] = net
        cost += net * (end + lengths[order[a]] / 2)
        end += lengths[order[a]]
    return cost


@kernel
def anneal_row(
    flow: Array,
    lengths: Array,
    run: Run,
    stretch: Stretch,
    order: Array,
    found: Array,
    balance: Array,
    noise: Array,
) -> int:
    """Take each machine out in turn, and put it back at a place drawn by Boltzmann's law.

    Passing a neighbour changes the cost by an amount that the two balances give, so all
    the places are priced in one sweep. The lowest after Gumbel ``noise`` is such a draw.
    The best order met is left in ``found[0]``, and others after it. Return how many.
    """
    n, at, net = len(order), pointer(order, 0), pointer(balance, 0)
    cost, length = _balance(flow, lengths, order, balance), pointer(lengths, 0)
    best, kept, heat = math.inf, 0, 0.0
    for trial in range(stretch.trials):
        if trial & 15 == 0:
            heat = temperature(stretch, trial)
            if raised(run.halt):
                break
        here = below(run.rng_state, n)
        i, luck = at[here], pointer(noise, below(run.rng_state, NOISES))
        row, own = pointer(flow[i], 0), length[i]
        there, step, lowest = here, 0.0, -heat * luck[here]
        for way in -1, 1:
            change, mine = 0.0, way * net[i]
            for k in range(here + way, n if way > 0 else -1, way):
                j = at[k]
                change += length[j] * (mine + row[j]) - own * (way * net[j] - row[j])
                mine += 2 * row[j]
                if change - heat * luck[k] < lowest:
                    there, step, lowest = k, change, change - heat * luck[k]
        way = 1 if there > here else -1
        for k in range(here, there, way):
            j = at[k] = at[k + way]
            net[i], net[j] = net[i] + 2 * way * row[j], net[j] - 2 * way * row[j]
        at[there], cost = i, cost + step
        run.moves[0] += there != here
        if cost < best:
            best, kept = cost, max(kept, 1)
            copy(order, found[0], n)
        elif kept * stretch.trials < trial * len(found):
            copy(order, found[kept], n)
            kept += 1
    return kept


@helper
def _exchange(flow: Array, lengths: Array, order: Array, balance: Array, a: int, b: int) -> float:
    """Swap the machines in two places, one neighbour at a time. Return the change in cost."""
    low, gap, change = min(a, b), abs(a - b), 0.0
    for step in range(2 * gap - 1):
        k = low + min(step, 2 * gap - 2 - step)
        i, j = order[k], order[k + 1]
        between = flow[i, j]
        change += lengths[j] * (balance[i] + between) - lengths[i] * (balance[j] - between)
        balance[i], balance[j] = balance[i] + 2 * between, balance[j] - 2 * between
        order[k], order[k + 1] = j, i
    return change


@kernel
def anneal_pinned_row(
    flow: Array,
    lengths: Array,
    run: Run,
    stretch: Stretch,
    order: Array,
    found: Array,
    balance: Array,
    noise: Array,
    free: Array,
) -> int:
    """Do as ``anneal_row`` does, but among the ``free`` places alone.

    A machine that passes a pin pushes another back across it. So each trial also tries a swap.
    """
    n, count, cost = len(order), len(free), _balance(flow, lengths, order, balance)
    best, kept, heat = cost, 1, 0.0
    copy(order, found[0], n)
    for trial in range(stretch.trials if count > 1 else 0):
        if trial & 15 == 0:
            heat = temperature(stretch, trial)
            if raised(run.halt):
                break
        here, luck = below(run.rng_state, count), pointer(noise, below(run.rng_state, NOISES))
        way = 2 * below(run.rng_state, 2) - 1
        end = count - 1 if way > 0 else 0
        there, lowest = here, cost - heat * luck[here]
        for k in range(here, end, way):
            cost += _exchange(flow, lengths, order, balance, free[k], free[k + way])
            if cost - heat * luck[k + way] < lowest:
                there, lowest = k + way, cost - heat * luck[k + way]
        for k in range(end, there, -way):
            cost += _exchange(flow, lengths, order, balance, free[k], free[k - way])
        run.moves[0] += there != here
        a, b = free[below(run.rng_state, count)], free[below(run.rng_state, count)]
        change = _exchange(flow, lengths, order, balance, a, b)
        luck = pointer(noise, below(run.rng_state, NOISES))
        if change > heat * (luck[0] - luck[1]):
            change += _exchange(flow, lengths, order, balance, a, b)
        cost += change
        if cost < best:
            best = cost
            copy(order, found[0], n)
        elif kept * stretch.trials < trial * len(found):
            copy(order, found[kept], n)
            kept += 1
    return kept


@kernel
def best_order(
    halves: Array, lengths: Array, allowed: Array, table: Array, order: Array, halt: Array
) -> None:
    """Find the optimal order, from the least cost of each set as the left end of the row.

    A machine costs its length times the mean of the flows across its two ends. ``halves[h, s, j]``
    is j's flow to the set s of the first or the second half of the machines. Flows are only
    ever added, so a huge one does not spoil the sums that it is no part of. ``allowed[k]``
    is the set of the machines that may stand in place k.
    """
    n, cuts, least = len(order), pointer(table[0], 0), pointer(table[1], 0)
    everyone, low = (1 << n) - 1, n // 2
    cuts[0] = least[0] = 0.0
    for placed in range(1, everyone + 1):
        if placed & 4095 == 0 and raised(halt):
            return
        rest, cut, cheapest = everyone ^ placed, 0.0, math.inf
        first, second = (
            pointer(halves[0, rest & ((1 << low) - 1)], 0),
            pointer(halves[1, rest >> low], 0),
        )
        members, last = placed, -1
        while members:
            j = lowest_bit(members)
            cut, members, last = cut + first[j] + second[j], members & (members - 1), last + 1
        members = placed & allowed[last]
        while members:
            j = lowest_bit(members)
            before, members = placed ^ (1 << j), members & (members - 1)
            cheapest = min(cheapest, least[before] + lengths[j] * (cuts[before] + cut) / 2)
        cuts[placed], least[placed] = cut, cheapest
    placed = everyone
    for k in range(n - 1, -1, -1):
        cheapest = math.inf
        for j in range(n):
            before = placed & ~(1 << j)
            cost = least[before] + lengths[j] * (cuts[before] + cuts[placed]) / 2
            if (placed & allowed[k]) >> j & 1 and cost < cheapest:
                order[k], cheapest = j, cost
        placed ^= 1 << order[k]
