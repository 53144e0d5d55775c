"""Annealing in sweeps over every swap, from a table of what each facility would pay elsewhere.

A trial takes two look-ups, and a swap updates only the rows of the facilities that have a flow
with either of the two. With few flows, that is several times cheaper than a tabu move.
"""

from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run, aligned
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below
from qaptain.jit.simd import (
    LANES,
    bits,
    convert,
    gather,
    load,
    lowest_bit,
    pointer,
    raised,
    splat,
    store,
)
from qaptain.kinds.assignment.kernels.operators import is_banned
from qaptain.kinds.assignment.kernels.structures import Model

_HOLDER, _OFFSET, _KIND = range(3)  # rows of ``Run.spare``, by location


@by_reference
class Sweeper(NamedTuple):
    """The scratch arrays of ``cool``."""

    extra: Array  # by facility then location: what it would pay there, less what it pays now
    stride: int  # longer than a row, so that a column is spread over the cache's sets
    draws: Array  # exponential variates
    bars: Array  # those times the temperature: the most that a swap may add to the cost


def new_sweeper(model: Model) -> Sweeper:
    """Allocate a sweeper. The last row of ``extra`` is scratch."""
    stride, count, lanes = model.width + LANES, model.width + 896, model.weight.dtype
    draws = aligned(count, np.float64)
    draws[:] = -np.log((np.random.default_rng(0).permutation(count) + 0.5) / count)
    return Sweeper(aligned((model.n + 1) * stride, lanes), stride, draws, aligned(count, lanes))


@inline
def _row(sweeper: Sweeper, i: int) -> Any:
    return pointer(sweeper.extra, i * sweeper.stride)


@inline
def _seat(model: Model, run: Run, sweeper: Sweeper, i: int, location: int) -> None:
    """Note that a facility is on a location, and count its row from there."""
    run.spare[_HOLDER, location], run.spare[_KIND, location] = i, model.kind[i]
    run.spare[_OFFSET, location] = i * sweeper.stride
    row = _row(sweeper, i)
    own = splat(row, row[location])
    for x in range(0, model.width, LANES):
        store(row, x, load(row, x) - own)


@helper
def _fill(model: Model, run: Run, sweeper: Sweeper, p: Array) -> None:
    n, width = model.n, model.width
    for location in range(n, width):
        run.spare[_OFFSET, location] = 0
    for i in range(n):
        row = _row(sweeper, i)
        for location in range(n):
            row[location] = model.linear[location * width + i] if len(model.linear) else 0
        for t in range(model.terms):
            weight = pointer(model.weight, (t * n + i) * width)
            transposed = model.terms - 1 - t if model.mirrored else t
            for k in range(model.active):
                if weight[k]:
                    distance = pointer(model.distance, (transposed * n + p[k]) * width)
                    for x in range(0, width, LANES):
                        store(row, x, load(row, x) + load(distance, x) * weight[k])
        _seat(model, run, sweeper, i, p[i])


@helper
def _swap(model: Model, run: Run, sweeper: Sweeper, p: Array, r: int, s: int) -> int:
    """Make a swap, and return its work in rows."""
    n, width, work = model.n, model.width, 8
    here, there, change = p[r], p[s], _row(sweeper, model.n)
    for t in range(model.terms):
        first = pointer(model.weight, (t * n + r) * width)
        second = pointer(model.weight, (t * n + s) * width)
        old = pointer(model.distance, (t * n + here) * width)
        new = pointer(model.distance, (t * n + there) * width)
        for x in range(0, width, LANES):
            store(change, x, load(new, x) - load(old, x))
        for base in range(0, model.active, LANES):
            linked = bits(load(first, base) == load(second, base)) ^ ((1 << LANES) - 1)
            while linked:
                i = base + lowest_bit(linked)
                linked &= linked - 1
                row, weight = _row(sweeper, i), splat(first, first[i] - second[i])
                own = splat(change, change[p[i]])
                for x in range(0, width, LANES):
                    store(row, x, load(row, x) + (load(change, x) - own) * weight)
                work += 1
    p[r], p[s] = there, here
    _seat(model, run, sweeper, r, there)
    _seat(model, run, sweeper, s, here)
    run.moves[0] += 1
    return work


@inline
def _is_accepted(model: Model, sweeper: Sweeper, p: Array, r: int, s: int, bar: Any) -> bool:
    n, width, here, there = model.n, model.width, p[r], p[s]
    change = _row(sweeper, r)[there] + _row(sweeper, s)[here]
    for t in range(model.terms):
        distance = pointer(model.distance, t * n * width)
        apart = distance[here * width + there] + distance[there * width + here]
        change += model.weight[(t * n + r) * width + s] * apart
    return change <= bar and not (is_banned(model, r, there) or is_banned(model, s, here))


@inline
def _sweep(model: Model, run: Run, sweeper: Sweeper, p: Array) -> int:
    """Try each pair of locations once, and return the work in rows.

    The vectors screen swaps without the term between the two facilities themselves. Where that
    term is negative, as in maximising, a good swap may be passed over.
    """
    holder, offsets = pointer(run.spare[_HOLDER], 0), pointer(run.spare[_OFFSET], 0)
    kind, site, work = pointer(run.spare[_KIND], 0), pointer(model.site, 0), 4 * model.n
    for here in range(1, model.n):
        bar = pointer(sweeper.bars, below(run.rng_state, len(sweeper.bars) - model.width))
        column = pointer(sweeper.extra, here)
        for x in range(0, here, LANES):
            untried = (1 << min(here - x, LANES)) - 1
            while untried:
                r = holder[here]
                changes = load(_row(sweeper, r), x) + gather(column, offsets, x)
                idle = (load(kind, x) == kind[here]) | (load(site, x) == site[here])
                hopeful = untried & bits(changes <= load(bar, x)) & ~bits(idle)
                while hopeful:
                    there = x + lowest_bit(hopeful)
                    if _is_accepted(model, sweeper, p, r, holder[there], bar[there]):
                        work += _swap(model, run, sweeper, p, r, holder[there])
                        break
                    hopeful &= hopeful - 1
                # After a swap, the lanes above it are screened again for the new holder.
                untried &= -2 * (hopeful & -hopeful)
    return work


@kernel
def cool(
    model: Model, run: Run, sweeper: Sweeper, p: Array, hot: float, cold: float, work: int
) -> None:
    """Anneal ``p`` for about the work of updating so many rows. It keeps to bans."""
    _fill(model, run, sweeper, p)
    spent, bars, draws = 0, pointer(sweeper.bars, 0), pointer(sweeper.draws, 0)
    while spent < work and not raised(run.halt):
        heat = hot * (cold / hot) ** (spent / work)
        for x in range(0, len(sweeper.bars), LANES):
            store(bars, x, convert(bars, load(draws, x) * heat))
        spent += _sweep(model, run, sweeper, p)
