"""The swap table: build it, keep it current through a swap, and find its best entry.

Write G[i, l] for the cost of facility i on location l, given the others. For each
term, a swap of r and s has ``a = W[r] - W[s]`` and ``b = D[ps, p] - D[pr, p]``, and
takes ``(a[i] - a[j]) * (b[i] - b[j])`` off every entry. Entries that hold r or s
also need ``y = G[:, ps] - G[:, pr]``, which is the product of W and b. So G is never
stored, and each entry only ever has something added to it.
"""

from typing import Any

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.simd import (
    LANES,
    bits,
    convert,
    gather,
    holds_floats,
    lane,
    lane_numbers,
    load,
    lower,
    lowest_bit,
    pair_products,
    pointer,
    raised,
    select,
    smallest,
    splat,
    store,
)
from qaptain.kinds.assignment.kernels.structures import ROWS, Model, Table

# Rows of ``Table.work``. From _TERMS on, each term has a row for a and one for b.
_C, _Y, _U, _V, _GATE_U, _GATE_V, _TERMS = range(7)


@inline
def _work(model: Model, table: Table, row: int) -> Any:
    return pointer(table.work, row * model.width)


@inline
def _row(model: Model, m: int, t: int, i: int) -> int:
    return ((m * model.terms + t) * model.n + i) * model.width


@inline
def _transposed(model: Model, t: int) -> int:
    return model.terms - 1 - t if model.mirrored else t


@inline
def entry(table: Table, i: int, j: int) -> int:
    """Return where row i, column j is kept, or 0 if it is outside the triangle."""
    c, last = j >> 4, len(table.strip) - 1
    inside = (i >= c * LANES) & (c <= last)
    return (pointer(table.strip, 0)[min(c, last)] + i * LANES + (j & 15)) * inside


@inline
def gated(table: Table, at: int) -> Any:
    """Return an entry of the first objective, with what closing has added to it."""
    value = pointer(table.delta, 0)[at]
    return value + pointer(table.gate, 0)[at] if holds_floats(table.delta) else value


@inline
def gated_row(table: Table, at: int) -> Any:
    """Return a vector of ``gated`` entries."""
    row = load(pointer(table.delta, 0), at)
    return row + load(pointer(table.gate, 0), at) if holds_floats(table.delta) else row


@inline
def _multiply(model: Model, table: Table, m: int, t: int, b: Any) -> None:
    """Add the product of one term's weight and ``b`` to y."""
    y, span = _work(model, table, _Y), model.width
    zero = splat(y, 0)
    if len(model.packed) and not holds_floats(table.delta):
        narrow = pointer(table.narrow, 0)
        for x in range(0, span, LANES):
            store(narrow, x, convert(narrow, load(b, x)))
        count, span = (model.active + 3) & -4, (model.active + LANES - 1) & -LANES
        packed = pointer(model.packed, (m * model.terms + t) * count * span)
        for x in range(0, span, LANES):
            first, second = load(y, x), zero
            for k in range(0, count, 4):
                at = x * count + k * LANES
                first = first + pair_products(y, packed, at, narrow, k)
                second = second + pair_products(y, packed, at + 2 * LANES, narrow, k + 2)
            store(y, x, first + second)
        return
    columns = pointer(model.weight, _row(model, m, _transposed(model, t), 0))
    whole = model.active & -4
    for k in range(0, whole, 4):
        b0, b1, b2, b3 = b[k], b[k + 1], b[k + 2], b[k + 3]
        for x in range(0, model.active, LANES):
            at = k * span + x
            low = load(columns, at) * b0 + load(columns, at + span) * b1
            high = load(columns, at + 2 * span) * b2 + load(columns, at + 3 * span) * b3
            store(y, x, load(y, x) + (low + high))
    for k in range(whole, model.active):
        for x in range(0, model.active, LANES):
            store(y, x, load(y, x) + load(columns, k * span + x) * b[k])


@inline
def _add_row(table: Table, target: Any, r: int, values: Any) -> None:
    for c in range(len(table.strip)):
        at = (pointer(table.strip, 0)[c] + r * LANES) * (r >= c * LANES)
        store(target, at, load(target, at) + load(values, c * LANES))


@helper
def _add_cross(table: Table, target: Any, r: int, values: Any) -> None:
    """Add ``values[j]`` to the swap of r and j, for every j."""
    _add_row(table, target, r, values)
    if r >> 4 < len(table.strip):
        column = table.strip[r >> 4] + (r & 15)
        for i in range(r & -LANES, table.rows):
            target[column + i * LANES] += values[i]


@inline
def _barriers(model: Model, table: Table, location: int, x: int) -> Any:
    """Return the penalties that close the swaps of facilities from x with the one on ``location``.

    A facility gets one ``shut`` if it is on the same site, and one if the location is banned to it.
    """
    site = pointer(model.site, 0)
    count = select(gather(site, pointer(table.p, 0), x) == site[location], splat(site, 1), 0)
    if len(model.banned):
        count = count + convert(site, load(pointer(model.banned, location * model.width), x))
    return convert(table.gate, count) * model.shut


@helper
def _reset(model: Model, table: Table) -> None:
    """Zero the tables, and close the padding and the swaps of interchangeable facilities."""
    delta, gate, kind = pointer(table.delta, 0), pointer(table.gate, 0), pointer(model.kind, 0)
    for at in range(0, len(table.delta), LANES):
        store(delta, at, splat(delta, 0))
    for c in range(len(table.strip)):
        kinds = load(kind, c * LANES)
        for i in range(c * LANES, table.rows):
            idle = (kinds == kind[i]) | (kinds < 0) | (splat(kind, kind[i]) < 0)
            store(gate, table.strip[c] + i * LANES, select(idle, splat(gate, model.shut), 0))


@kernel
def cost_of(model: Model, m: int, assignment: Array, zero: Any) -> Any:
    """Return one objective's cost from scratch, in the type of ``zero``."""
    p, cost = pointer(assignment, 0), zero
    for i in range(model.active):
        for t in range(model.terms):
            weight = pointer(model.weight, _row(model, m, t, i))
            distance = pointer(model.distance, _row(model, m, t, p[i]))
            for j in range(i):
                cost += (zero + weight[j]) * distance[p[j]]
        if len(model.linear):
            cost += model.linear[(m * model.n + p[i]) * model.width + i]
    return cost


@kernel
def rebuild(model: Model, table: Table, assignment: Array, halt: Array) -> None:
    """Move the table to ``assignment``, with no swap tabu. Halting leaves only the costs valid."""
    p, width = pointer(table.p, 0), model.width
    y, u, b = _work(model, table, _Y), _work(model, table, _U), _work(model, table, _TERMS)
    for i in range(model.n):
        p[i] = assignment[i]
    _reset(model, table)
    for m in range(model.objectives):
        table.cost[m] = 0
        table.cost[m] = cost_of(model, m, table.p, table.cost[m])
        for r in range(model.n):
            if raised(halt):
                break
            linear = pointer(model.linear, (m * model.n + p[r]) * width)
            for x in range(0, width, LANES):
                store(y, x, load(linear, x) if len(model.linear) else splat(y, 0))
                store(u, x, splat(u, 0))
            for t in range(model.terms):
                weight = pointer(model.weight, _row(model, m, t, r))
                distance = pointer(model.distance, _row(model, m, t, p[r]))
                mirror = pointer(model.weight, _row(model, m, _transposed(model, t), r))
                for x in range(0, width, LANES):
                    near = gather(distance, p, x)
                    store(b, x, near)
                    # The term between r and j themselves. Half is added here, and half in j's turn.
                    own = load(weight if t <= _transposed(model, t) else mirror, x)
                    store(u, x, load(u, x) + own * near)
                _multiply(model, table, m, t, b)
            for x in range(0, width, LANES):
                store(u, x, load(u, x) + load(y, x) - y[r])
            _add_cross(table, pointer(table.delta, m * table.size), r, u)
    if model.shared_sites or len(model.banned):
        for r in range(model.n):
            for x in range(0, width, LANES):
                store(u, x, _barriers(model, table, p[r], x))
            for j in range(r, model.n):  # a shared site counts once for the pair
                if model.site[p[j]] == model.site[p[r]]:
                    u[j] -= model.shut
            _add_cross(table, pointer(table.gate, 0), r, u)


@helper
def _move_barriers(model: Model, table: Table, r: int, s: int) -> None:
    """Open and close the swaps of r and s for their new locations."""
    u, v = _work(model, table, _GATE_U), _work(model, table, _GATE_V)
    for x in range(0, model.width, LANES):
        change = _barriers(model, table, table.p[s], x) - _barriers(model, table, table.p[r], x)
        store(u, x, change)
        store(v, x, 0 - change)
    u[r] = u[s] = v[r] = v[s] = 0
    _add_cross(table, pointer(table.gate, 0), r, u)
    _add_cross(table, pointer(table.gate, 0), s, v)


@inline
def _prepare(model: Model, table: Table, m: int, r: int, s: int, step: Any) -> None:
    """Work out a and b for each term, and u and v: what the swaps of r and of s gain besides."""
    p, width = pointer(table.p, 0), model.width
    c, y = _work(model, table, _C), _work(model, table, _Y)
    u, v = _work(model, table, _U), _work(model, table, _V)
    zero = splat(y, 0)
    for x in range(0, width, LANES):
        moved = zero
        if len(model.linear):
            linear = pointer(model.linear, m * model.n * width + x)
            moved = load(linear, p[s] * width) - load(linear, p[r] * width)
        store(y, x, moved)
        store(u, x, zero)
        store(v, x, zero)
    back = zero - step - step
    for t in range(model.terms):
        a, b = _work(model, table, _TERMS + 2 * t), _work(model, table, _TERMS + 2 * t + 1)
        weight = pointer(model.weight, _row(model, m, t, 0))
        mirror = pointer(model.weight, _row(model, m, _transposed(model, t), 0))
        distance = pointer(model.distance, _row(model, m, t, 0))
        for x in range(0, width, LANES):
            store(c, x, load(distance, p[s] * width + x) - load(distance, p[r] * width + x))
        a_r, a_s = zero - weight[s * width + r], zero + weight[r * width + s]
        apart = zero + distance[p[s] * width + p[r]] + distance[p[r] * width + p[s]]
        back = back + (a_r - a_s) * apart
        for x in range(0, width, LANES):
            w_r, w_s = load(weight, r * width + x), load(weight, s * width + x)
            a_x, b_x = w_r - w_s, gather(c, p, x)
            store(a, x, a_x)
            store(b, x, b_x)
            store(
                u, x, load(u, x) + (w_r + load(mirror, r * width + x)) * b_x + (a_r - a_x) * apart
            )
            store(
                v, x, load(v, x) - (w_s + load(mirror, s * width + x)) * b_x - (a_s - a_x) * apart
            )
        _multiply(model, table, m, t, b)
    y_r, y_s = y[r], y[s]
    for x in range(0, width, LANES):
        is_r, is_s = lane_numbers() == r - x, lane_numbers() == s - x
        store(u, x, select(is_r, 0, select(is_s, back, load(u, x) + load(y, x) - y_r)))
        store(v, x, select(is_r | is_s, 0, load(v, x) - load(y, x) + y_s))


@inline
def locate(table: Table, best: Any, groups: Any) -> tuple[int, int, Any]:
    """Turn a sweep's lowest entry of each lane, and the rows it was in, into a swap."""
    step = smallest(best)
    column = lowest_bit(bits(best == step)) & 15
    group = lane(groups, column)
    c, top = group >> 16, group & 65535
    at = pointer(table.strip, 0)[c] + top * LANES + column
    row = 0
    for k in range(1, ROWS):
        row = k if gated(table, at + k * LANES) == step else row
    return top + row, c * LANES + column, step


@inline
def _sweep_row(
    table: Table, delta: Any, at: int, i: int, rows: Any, column: Any, crossed: bool
) -> Any:
    """Update row i of a strip, and return its gated entries."""
    (a, b, u, v), (a_x, b_x, is_r, is_s) = rows, column
    d = load(delta, at) - (a_x - a[i]) * (b_x - b[i])
    if crossed:
        d = select(is_r, d + u[i], d)
        d = select(is_s, d + v[i], d)
    store(delta, at, d)
    return d + load(pointer(table.gate, 0), at) if holds_floats(table.delta) else d


@inline
def _sweep(model: Model, table: Table, m: int, r: int, s: int) -> tuple[Any, Any]:
    """Apply what ``_prepare`` worked out, and find the lowest entries in the same pass."""
    delta = pointer(table.delta, m * table.size)
    u, v = _work(model, table, _U), _work(model, table, _V)
    _add_row(table, delta, r, u)
    _add_row(table, delta, s, v)
    strips = len(table.strip)
    for t in range(1, model.terms):
        a, b = _work(model, table, _TERMS + 2 * t), _work(model, table, _TERMS + 2 * t + 1)
        for c in range(strips):
            a_x, b_x = load(a, c * LANES), load(b, c * LANES)
            for i in range(c * LANES, table.rows):
                at = table.strip[c] + i * LANES
                store(delta, at, load(delta, at) - (a_x - a[i]) * (b_x - b[i]))
    a, b = _work(model, table, _TERMS), _work(model, table, _TERMS + 1)
    best, groups, rows = splat(delta, model.shut), splat(table.p, 0), (a, b, u, v)
    for c in range(strips):
        x, base = c * LANES, pointer(table.strip, 0)[c]
        a_x, b_x = load(a, x), load(b, x)
        is_r, is_s = lane_numbers() == r - x, lane_numbers() == s - x
        # With at most two strips, mispredicted branches cost more than skipping a strip saves.
        crossed = (strips <= 2) | (c == r >> 4) | (c == s >> 4)
        group = splat(table.p, (c << 16) + x)
        for top in range(x, table.rows, ROWS):
            at, column = base + top * LANES, (a_x, b_x, is_r, is_s)
            # ROWS rows, written out because the compiler is told to unroll no loop.
            low = _sweep_row(table, delta, at, top, rows, column, crossed)
            low = lower(low, _sweep_row(table, delta, at + LANES, top + 1, rows, column, crossed))
            low = lower(
                low, _sweep_row(table, delta, at + 2 * LANES, top + 2, rows, column, crossed)
            )
            low = lower(
                low, _sweep_row(table, delta, at + 3 * LANES, top + 3, rows, column, crossed)
            )
            groups = select(low < best, group, groups)
            best = lower(best, low)
            group = group + ROWS
    return best, groups


@inline
def update(model: Model, table: Table, m: int, r: int, s: int, step: Any) -> tuple[Any, Any]:
    """Bring one objective's table past a swap. ``finish`` the swap when all are done."""
    _prepare(model, table, m, r, s, step)
    table.cost[m] += step
    return _sweep(model, table, m, r, s)


@inline
def begin(model: Model, table: Table, r: int, s: int) -> None:
    """Start the swap of r and s, which must be allowed."""
    if model.shared_sites or len(model.banned):
        _move_barriers(model, table, r, s)


@inline
def finish(table: Table, r: int, s: int) -> None:
    """End the swap of r and s."""
    p = pointer(table.p, 0)
    p[r], p[s] = p[s], p[r]


@kernel
def swap(model: Model, table: Table, r: int, s: int, first_step: Any) -> None:
    """Make a swap, and update the table of every objective.

    ``first_step`` is the change in the first objective, whose own entry may include ``shut``.
    """
    at = entry(table, max(r, s), min(r, s))
    begin(model, table, r, s)
    for m in range(model.objectives):
        update(model, table, m, r, s, table.delta[m * table.size + at] if m else first_step)
    finish(table, r, s)


@inline
def is_away(model: Model, i: int, location: int) -> int:
    """Return 1 if a facility has a home and a location is elsewhere, or else 0."""
    return int(model.home[i] >= 0 and model.site[location] != model.home[i])


@helper
def moved_count(model: Model, p: Array) -> int:
    """Count the facilities that are away from home."""
    count = 0
    for i in range(model.active):
        count += is_away(model, i, p[i])
    return count


@inline
def moved_change(model: Model, p: Array, i: int, j: int) -> int:
    """Return how a swap changes the number of facilities that are away from home."""
    here, there = model.site[p[i]], model.site[p[j]]
    leave = int(here == model.home[i]) + int(there == model.home[j])
    return leave - int(there == model.home[i]) - int(here == model.home[j])


@inline
def within_moves(model: Model, table: Table, i: int, sites: Any, homes: Any, slack: int) -> Any:
    """Mask the swaps of i, with facilities on ``sites``, that move at most ``slack`` more."""
    here, home, one = model.site[table.p[i]], model.home[i], splat(table.p, 1)
    change = select(sites == homes, one, 0) - select(sites == home, one, 0)
    return change - select(homes == here, one, 0) <= slack - (here == home)


@inline
def move_slack(model: Model, p: Array) -> int:
    """Return how many more facilities may move; 2 stands for any swap."""
    return min(model.max_moved - moved_count(model, p), 2) if len(model.home) else 2


@inline
def lowest_swap(best: Any, rows: Any) -> tuple[int, int, Any]:
    """Turn each lane's lowest score, and the strip and row that it was in, into a swap."""
    step = smallest(best)
    column = lowest_bit(bits(best == step)) & 15
    row = lane(rows, column)
    return row & 65535, (row >> 16) * LANES + column, step


@helper
def best_swap(model: Model, table: Table, slack: int) -> tuple[int, int, Any]:
    """Scan for the lowest entry among swaps that move at most ``slack`` more facilities."""
    best, rows = splat(table.delta, model.shut), splat(table.p, 0)
    for c in range(len(table.strip)):
        sites = gather(pointer(model.site, 0), pointer(table.p, 0), c * LANES)
        homes = load(pointer(model.home, 0), c * LANES) if slack < 2 else sites
        for i in range(c * LANES, model.n):
            d = gated_row(table, table.strip[c] + i * LANES)
            better = d < best
            if slack < 2:
                better = better & within_moves(model, table, i, sites, homes, slack)
            best, rows = select(better, d, best), select(better, (c << 16) + i, rows)
    return lowest_swap(best, rows)


@kernel
def evaluate(model: Model, assignments: Array, costs: Array) -> None:
    """Work out every objective of each assignment."""
    for k in range(len(assignments)):
        for m in range(model.objectives):
            costs[k, m] = 0
            costs[k, m] = cost_of(model, m, assignments[k], costs[k, m])
