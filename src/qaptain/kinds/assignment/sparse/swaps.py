"""A round of annealing, on one thread or on several that each have a part of the places."""

from functools import partial

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.colony import BaseColony
from qaptain.engine.kernels.run_state import aligned
from qaptain.engine.pools.background import side_by_side
from qaptain.kinds.assignment.sparse.kernels.annealing import MOVES, Walker, anneal
from qaptain.kinds.assignment.sparse.task import SparseTask

_MENU, _EVEN_SHARE, _MEMORY = 64, 0.15, 0.7
_SAMPLE = 1000


def new_tally() -> Array:
    """Return a record of what each kind of move has done, which is nothing yet."""
    return np.zeros((len(MOVES), 3))


def anneal_round(
    colony: BaseColony[SparseTask], places: Array, tally: Array, trials: int, heat: float
) -> None:
    """Change a layout by so many trials on each thread.

    A thread sees the others' facilities where they were at the start, so a run can be repeated.
    """
    task, threads, site = colony.task, colony.job.threads, colony.task.site
    if "holders" not in colony.scratch:
        colony.scratch["holders"] = np.full(site.count, -1, np.int32)
    holders, free, menu = colony.scratch["holders"], places[: task.free], _menu(tally)
    holders[free] = np.arange(task.free)
    # Each thread's range starts at some facility's place, and holds about as many as any other.
    sample = np.sort(colony.rng.choice(free, _SAMPLE * threads))
    firsts = sample[colony.rng.integers(_SAMPLE) :: _SAMPLE]
    spans = np.diff(firsts, append=firsts[0] + site.count)

    def walk(first: int, span: int, seed: int) -> Walker:
        rng_state, own = aligned(1, np.uint64), aligned(tally.size, float).reshape(tally.shape)
        rng_state[0], at, halt = seed, site.space.points.take(places, axis=0), colony.run.halt
        walker = Walker(places.copy(), at, holders, site.nearby, menu, own, rng_state, halt)
        anneal(task.graph, site.space, walker, first, span, trials * threads, heat)
        return walker

    parts = np.c_[firsts, spans, colony.rng.integers(2**63, size=threads)].tolist()
    walkers = side_by_side([partial(walk, *part) for part in parts])
    places += sum(walker.places - places for walker in walkers)
    holders[free] = -1
    done = np.sum([walker.tally for walker in walkers], axis=0)
    tally[:] = _MEMORY * tally + done
    colony.run.moves[0] += int(done[:, 1].sum())


def _menu(tally: Array) -> Array:
    """List kinds of move, more often those that have lately changed the cost most for a trial."""
    effects = tally[:, 2] / (tally[:, 0] + 1)
    weights = np.square(effects / (effects.max() or 1)) + 1e-9
    shares = (1 - _EVEN_SHARE) * weights / weights.sum() + _EVEN_SHARE / len(weights)
    return np.searchsorted(shares.cumsum(), (np.arange(_MENU) + 0.5) / _MENU).astype(np.int32)
