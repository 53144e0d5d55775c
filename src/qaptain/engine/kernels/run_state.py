"""What ties any kernel to its search: its random state, its best so far, and a flag to stop."""

from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import LANES, pointer, raised


@by_reference
class Run(NamedTuple):
    """What ties a kernel to its search."""

    rng_state: Array
    halt: Array  # set from outside: return at once
    moves: Array
    best: Array
    best_cost: Array  # the best cost so far, then the cost that ends the search
    spare: Array  # rows of scratch integers


def round_up(value: int, step: int) -> int:
    """Round up to a multiple of ``step``."""
    return -(-value // step) * step


def aligned(size: int, dtype: Any) -> Array:
    """Return zeros that start on a cache line, and share none with another array."""
    itemsize = np.dtype(dtype).itemsize
    raw = np.zeros(size * itemsize + 128, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size * itemsize].view(dtype)


def new_run(size: int, cost_type: Any, halt: Array | None = None) -> Run:
    """Allocate a run with no best assignment yet and no cost to stop at."""
    best_cost, width = aligned(2, cost_type), round_up(size, LANES)
    limits = np.finfo(np.float64) if best_cost.dtype.kind == "f" else np.iinfo(np.int64)
    best_cost[:] = limits.max, limits.min
    return Run(
        rng_state=aligned(1, np.uint64),
        halt=np.zeros(1, np.uint8) if halt is None else halt,
        moves=aligned(1, np.int64),
        best=aligned(size, np.int32),
        best_cost=best_cost,
        spare=aligned(8 * width, np.int32).reshape(8, width),
    )


@inline
def record(run: Run, assignment: Array, cost: Any) -> None:
    """Keep an assignment as the run's best if it is."""
    if cost < run.best_cost[0]:
        copy(assignment, run.best, len(run.best))
        run.best_cost[0] = cost


@helper
def copy(source: Array, target: Array, count: int) -> None:
    """Copy the first ``count`` values."""
    origin, destination = pointer(source, 0), pointer(target, 0)
    for i in range(count):
        destination[i] = origin[i]


@inline
def finished(run: Run) -> bool:
    """Tell whether the search was halted, or has the cost that it was after."""
    return bool(raised(run.halt) or run.best_cost[0] <= run.best_cost[1])
