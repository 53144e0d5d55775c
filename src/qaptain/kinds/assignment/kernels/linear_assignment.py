"""Linear assignment: exactly by shortest paths, and nearly by auction."""

import math

from qaptain.core.arrays import Array
from qaptain.jit.compiler import kernel
from qaptain.jit.simd import (
    LANES,
    bits,
    higher,
    lane,
    lane_numbers,
    load,
    lower,
    lowest_bit,
    pointer,
    raised,
    select,
    smallest,
    splat,
)

ROW_PRICE, COLUMN_PRICE, _LENGTH = range(3)
OWNER, _BEFORE, _OPEN = range(3)


@kernel
def assign(cost: Array, rows: int, columns: int, prices: Array, links: Array, halt: Array) -> float:
    """Return the least cost of giving each of ``rows`` its own column; infinity bars a pair.

    ``prices`` is left with the dual solution: a pair's cost less its row's and its
    column's price is the least that choosing it would add. Halting leaves a lower bound.
    """
    u, v = pointer(prices[ROW_PRICE], 0), pointer(prices[COLUMN_PRICE], 0)
    length, owner = pointer(prices[_LENGTH], 0), pointer(links[OWNER], 0)
    before, unseen = pointer(links[_BEFORE], 0), pointer(links[_OPEN], 0)
    for j in range(columns):
        v[j], owner[j] = 0.0, -1
    for i in range(rows):
        u[i] = math.inf
        for j in range(columns):
            u[i] = min(u[i], cost[i, j])
        if u[i] == math.inf:
            return math.inf
    for first in range(rows):
        if raised(halt):
            break
        for j in range(columns):
            length[j], unseen[j] = math.inf, j
        left, i, via, reached = columns, first, -1, 0.0
        while i >= 0:
            row, base = pointer(cost, i * cost.shape[1]), reached - u[i]
            nearest, reached = 0, math.inf
            for k in range(left):
                j = unseen[k]
                if base + row[j] - v[j] < length[j]:
                    length[j], before[j] = base + row[j] - v[j], via
                if length[j] < reached or (length[j] == reached and owner[j] < 0):
                    nearest, reached = k, length[j]
            if reached == math.inf:
                return math.inf
            left -= 1
            via = unseen[nearest]
            unseen[nearest], unseen[left] = unseen[left], via
            i = owner[via]
        u[first] += reached
        for k in range(left + 1, columns):
            j = unseen[k]
            u[owner[j]] += reached - length[j]
            v[j] -= reached - length[j]
        while via >= 0:
            owner[via] = first if before[via] < 0 else owner[before[via]]
            via = before[via]
    total = 0.0
    for j in range(columns):
        total += v[j] + (u[j] if j < rows else 0.0)
    return total


@kernel
def auction(
    cost: Array, prices: Array, increment: float, p: Array, spare: Array, halt: Array
) -> None:
    """Assign each row to within ``increment`` of its cheapest column at the final prices.

    Rows are padded to whole vectors, and the padding has an infinite price.
    """
    n, width = cost.shape
    owner, waiting, price = spare[0], spare[1], pointer(prices, 0)
    for i in range(n):
        owner[i], waiting[i] = -1, i
    left = n
    while left and not raised(halt):
        i = waiting[left - 1]
        row = pointer(cost, i * width)
        best = second = splat(price, math.inf)
        where = lane_numbers()
        for x in range(0, width, LANES):
            offer = load(row, x) + load(price, x)
            where = select(offer < best, lane_numbers() + x, where)
            second, best = lower(second, higher(best, offer)), lower(best, offer)
        cheapest = smallest(best)
        k = lowest_bit(bits(best == cheapest)) & 15
        j = lane(where, k)
        runner_up = smallest(select(lane_numbers() == k, second, best))
        # The floor keeps a bid from being lost in the rounding of a float32 price.
        price[j] += min(runner_up - cheapest, 4.0) + max(increment, abs(price[j]) * 2e-7)
        waiting[left - 1] = owner[j]
        left -= owner[j] < 0
        owner[j], p[i] = i, j
