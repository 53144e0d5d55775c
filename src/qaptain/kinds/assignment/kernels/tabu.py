"""Robust tabu search (Taillard, 1991) on the swap table.

A facility may not return to a location for a random tenure, and a swap is tabu
when both of its placements are. Few swaps are, so they are closed in the table
and kept in a short list, and the sweep never looks at the memory.
"""

from typing import Any

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run, copy
from qaptain.jit.compiler import inline, kernel
from qaptain.jit.random_numbers import below
from qaptain.jit.simd import (
    LANES,
    bits,
    highest_bit,
    holds_floats,
    load,
    lowest_bit,
    pointer,
    raised,
)
from qaptain.kinds.assignment.kernels.structures import CLOSED, NOW, Memory, Model, Table
from qaptain.kinds.assignment.kernels.swap_table import (
    begin,
    best_swap,
    cost_of,
    entry,
    finish,
    gated,
    locate,
    move_slack,
    moved_change,
    rebuild,
    update,
)

_FIRST, _SECOND, _EXPIRY, _ENTRY = range(4)
LONGEST_TENURE = 1 << 20


@inline
def _list(memory: Memory, row: int) -> Any:
    return pointer(memory.closed, row * (memory.capacity + LANES))


@inline
def _shift(table: Table, i: int, j: int, amount: Any) -> None:
    gate = pointer(table.gate, 0)
    gate[entry(table, i, j)] += amount
    gate[entry(table, j, i)] += amount


@inline
def _close(model: Model, table: Table, memory: Memory, i: int, j: int, expiry: int) -> None:
    count = memory.counters[CLOSED]
    if count < memory.capacity:
        _shift(table, i, j, model.shut)
        _list(memory, _FIRST)[count], _list(memory, _SECOND)[count] = i, j
        _list(memory, _EXPIRY)[count] = expiry
        _list(memory, _ENTRY)[count] = entry(table, max(i, j), min(i, j))
        memory.counters[CLOSED] = count + 1


@inline
def _close_returns(
    model: Model, table: Table, memory: Memory, r: int, location: int, skip: int, end: int
) -> None:
    """Close the tabu swaps of r, on ``location``, with facilities below ``end`` but ``skip``."""
    until, p, now = pointer(memory.until, 0), pointer(table.p, 0), memory.counters[NOW]
    kind, row = pointer(model.kind, 0), location * model.width
    for base in range(0, end, 4 * LANES):
        barred = 0
        for x in range(base, min(base + 4 * LANES, end), LANES):
            barred |= bits(load(until, row + x) > now) << (x - base)
        barred &= ~(int(skip & -64 == base) << (skip & 63)) & ~(int(r & -64 == base) << (r & 63))
        while barred:
            j = base + lowest_bit(barred)
            barred &= barred - 1
            back = until[p[j] * model.width + r]
            if back > now and j < end and kind[j] != kind[r]:
                _close(model, table, memory, r, j, min(back, until[row + j]))


@inline
def _reopen(model: Model, table: Table, memory: Memory, r: int, s: int) -> None:
    """Open the listed swaps that have expired, or that hold r or s."""
    first, second = _list(memory, _FIRST), _list(memory, _SECOND)
    expiry, entries = _list(memory, _EXPIRY), _list(memory, _ENTRY)
    count, now = memory.counters[CLOSED], memory.counters[NOW]
    for x in range((count - 1) & -LANES, -1, -LANES):
        i, j = load(first, x), load(second, x)
        stale = bits((load(expiry, x) <= now) | (i == r) | (i == s) | (j == r) | (j == s))
        stale &= (1 << min(count - x, LANES)) - 1
        while stale:
            k = x + highest_bit(stale)
            stale ^= 1 << (k - x)
            _shift(table, first[k], second[k], -model.shut)
            count -= 1
            first[k], second[k] = first[count], second[count]
            expiry[k], entries[k] = expiry[count], entries[count]
    memory.counters[CLOSED] = count


@inline
def remember(
    model: Model, table: Table, memory: Memory, r: int, s: int, one: int, two: int
) -> None:
    """Note that r and s are about to swap, and bar their return for these two tenures."""
    until, p = pointer(memory.until, 0), pointer(table.p, 0)
    memory.counters[NOW] += 1
    now = memory.counters[NOW]
    _reopen(model, table, memory, r, s)
    _close_returns(model, table, memory, r, p[s], s, model.n)
    _close_returns(model, table, memory, s, p[r], r, model.n)
    until[p[r] * model.width + r], until[p[s] * model.width + s] = now + one, now + two
    _close(model, table, memory, r, s, now + min(one, two))


@kernel
def forget(memory: Memory) -> None:
    """Let every tabu lapse, to go with a table that has just been rebuilt."""
    memory.counters[CLOSED] = 0
    memory.counters[NOW] += LONGEST_TENURE
    if memory.counters[NOW] > 1 << 30:
        memory.counters[NOW] = 0
        for k in range(len(memory.until)):
            memory.until[k] = 0


@kernel
def resume(model: Model, table: Table, memory: Memory, run: Run, assignment: Array) -> None:
    """Take up a walk at ``assignment``, with the tabus that ``memory.until`` holds."""
    rebuild(model, table, assignment, run.halt)
    memory.counters[CLOSED] = 0
    for r in range(model.n):
        _close_returns(model, table, memory, r, table.p[r], r, r)


@inline
def _untabued(model: Model, table: Table, k: int, memory: Memory) -> Any:
    """Return the entry of a listed swap without its tabu. A ban on it still shows."""
    at = _list(memory, _ENTRY)[k]
    if holds_floats(table.delta):
        return pointer(table.delta, 0)[at] + (pointer(table.gate, 0)[at] - model.shut)
    return pointer(table.delta, 0)[at] - model.shut


@kernel
def walk(
    model: Model,
    table: Table,
    memory: Memory,
    run: Run,
    moves: int,
    shortest: int,
    longest: int,
    overdue: int,
    turn: int,
    best: Array,
    best_cost: Any,
) -> Any:
    """Make up to ``moves`` moves from the table's assignment; return the lowest cost met.

    An assignment that beats ``best_cost`` is left in ``best``. Tenures are drawn
    from ``shortest`` to ``longest``. A tabu swap is made all the same if it gives a
    new best. Each move also looks at one placement, in turn from number ``turn``, and
    forces it if it has been unused for ``overdue`` moves; 0 turns that off. With a
    ``longest`` of 0 the walk is a steepest descent, and ends at a local optimum.
    """
    p, n = pointer(table.p, 0), model.n
    # A float's gain must be more than its rounding, or a cycle could seem to improve.
    margin = model.reach * 2.0**-48 if holds_floats(table.delta) else 0.0
    due_location, due = divmod(turn, n)
    if raised(run.halt):
        moves = 0
    r, s, step = best_swap(model, table, 2)
    made = 0
    while made < moves:
        cost, slack = table.cost[0], move_slack(model, table.p)
        if slack < 2:
            r, s, step = best_swap(model, table, slack)
        stuck = step > model.reach
        wanted = model.reach + 1 if stuck else min(step, best_cost - cost)
        change = step
        for k in range(memory.counters[CLOSED]):
            value = _untabued(model, table, k, memory)
            if value < wanted and value <= model.reach:
                i, j = _list(memory, _FIRST)[k], _list(memory, _SECOND)[k]
                gains = stuck or cost + value + margin < best_cost or not holds_floats(table.delta)
                if gains and (slack == 2 or moved_change(model, table.p, i, j) <= slack):
                    r, s, change, wanted = i, j, value, value
        if change > model.reach or (longest == 0 and change >= -margin):
            break
        if overdue:
            due += 1
            if due == n:
                due, due_location = 0, (due_location + 1) % n
            age = memory.counters[NOW] - pointer(memory.until, 0)[due_location * model.width + due]
            if age > overdue and cost + change >= best_cost and due < model.active:
                j = 0
                while p[j] != due_location:
                    j += 1
                value = gated(table, entry(table, max(due, j), min(due, j)))
                if value <= model.reach and (
                    slack == 2 or moved_change(model, table.p, due, j) <= slack
                ):
                    r, s, change = due, j, value
        span = longest - shortest + 1
        one, two = shortest + below(run.rng_state, span), shortest + below(run.rng_state, span)
        remember(model, table, memory, r, s, one, two)
        begin(model, table, r, s)
        lowest, groups = update(model, table, 0, r, s, change)
        finish(table, r, s)
        r, s, step = locate(table, lowest, groups)
        made += 1
        cost = table.cost[0]
        if cost < best_cost and (not holds_floats(table.delta) or cost + margin < best_cost):
            best_cost = cost
            copy(table.p, best, n)
            if cost <= run.best_cost[1]:
                break
        if raised(run.halt):
            break
    run.moves[0] += made
    if holds_floats(table.delta):  # the running cost has drifted
        return cost_of(model, 0, best, best_cost * 0)
    return best_cost
