"""The arrays that kernels work on, and how they are laid out in memory."""

from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import aligned, round_up
from qaptain.jit.by_reference import by_reference
from qaptain.jit.simd import LANES

ROWS = 4
"""Rows of the swap table that one step of a sweep covers."""


@by_reference
class Model(NamedTuple):
    """A task as the kernels read it. Arrays are flat, with rows of ``width``.

    Objective m costs half the sum, over its terms t and all i and j, of
    ``weight[m, t, i, j] * distance[m, t, p[i], p[j]]``, plus ``linear[m, p[i], i]``.
    An array that a task has no use for is empty.
    """

    n: int
    width: int
    active: int  # facilities from here on are blanks that hold spare locations
    objectives: int
    terms: int
    mirrored: bool  # term t is the transpose of term ``terms - 1 - t``, not of itself
    weight: Array
    distance: Array
    packed: Array  # weight as int16, two rows interleaved, for multiply-add
    linear: Array
    banned: Array  # int8, by location then facility
    kind: Array  # facilities of one kind are interchangeable
    site: Array  # and so are locations of one site
    shared_sites: bool
    home: Array  # the site that each facility counts as unmoved on, or -1
    max_moved: int
    reach: Any  # no swap changes a cost by more than this
    shut: Any  # what closing a swap adds to its entry: more than twice ``reach``


@by_reference
class Table(NamedTuple):
    """The cost change of every swap from the assignment ``p``, one table an objective.

    Only the lower triangle is kept, as strips of LANES columns. Strip c starts at
    row ``c * LANES``, and row i of it is at ``strip[c] + i * LANES``. The square on
    the diagonal is kept whole, so a swap in it has two entries. Offset 0 is a
    spare row that takes the writes which fall outside the triangle.

    A swap is closed by adding ``shut`` to its entry in ``gate``. For integers that
    is the first objective's table itself, so closing costs the sweep nothing.
    Floats would lose their low digits that way, and have a gate apart.
    """

    p: Array
    cost: Array
    delta: Array
    gate: Array
    strip: Array
    rows: int
    size: int
    work: Array
    narrow: Array


@by_reference
class Memory(NamedTuple):
    """What a tabu walk remembers."""

    until: Array  # by location then facility: the move up to which a return is tabu
    closed: Array  # the swaps now tabu, as rows: facility, facility, expiry, entry
    capacity: int
    counters: Array  # NOW, CLOSED


NOW, CLOSED = range(2)


def cost_type(model: Model) -> Any:
    """Return the type of whole costs, which may be wider than the lanes."""
    return np.float64 if model.weight.dtype.kind == "f" else np.int64


def new_table(model: Model) -> Table:
    """Allocate a swap table."""
    rows = round_up(model.n, ROWS)
    tops = np.arange(0, max(model.active, 1), LANES)
    ends = LANES + np.cumsum((rows - tops) * LANES)
    size, lanes = int(ends[-1]), model.weight.dtype
    delta = aligned(size * model.objectives, lanes)
    p = aligned(model.width, np.int32)
    p[:] = np.arange(model.width)
    return Table(
        p=p,
        cost=aligned(model.objectives, cost_type(model)),
        delta=delta,
        gate=aligned(size, lanes) if lanes.kind == "f" else delta,
        strip=ends - rows * LANES,
        rows=rows,
        size=size,
        work=aligned((6 + 2 * model.terms) * model.width, lanes),
        narrow=aligned(model.width, np.int16),
    )


def new_memory(model: Model) -> Memory:
    """Allocate an empty tabu memory."""
    capacity = 4 * model.width
    return Memory(
        until=aligned(model.n * model.width, np.int32),
        closed=aligned(4 * (capacity + LANES), np.int32),
        capacity=capacity,
        counters=aligned(2, np.int64),
    )
