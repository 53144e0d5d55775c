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


@kernel
def best_order(halves: Array, lengths: Array, table: Array, order: Array, halt: Array) -> None:
    """Find the optimal order, from the least cost of each set as the left end of the row.

    A machine costs its length times the mean of the flows across its two ends. ``halves[h, s, j]``
    is j's flow to the set s of the first or the second half of the machines. Flows are only
    ever added, so a huge one does not spoil the sums that it is no part of.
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
        members = placed
        while members:
            j = lowest_bit(members)
            cut, members = cut + first[j] + second[j], members & (members - 1)
        members = placed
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
            if before != placed and cost < cheapest:
                order[k], cheapest = j, cost
        placed ^= 1 << order[k]
