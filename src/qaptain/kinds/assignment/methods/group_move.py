"""Carrying a group of facilities to spare places elsewhere, which no run of swaps would do."""

import numpy as np

from qaptain.core.arrays import Array

_NEIGHBOURS = 24


def carried(
    p: Array, distance: Array, nearest: Array, room: Array, rng: np.random.Generator
) -> Array:
    """Move all the facilities, or those around one, to a compact set of vacant places.

    ``nearest`` lists each location's neighbours, and ``room`` is how many it holds. Nothing else
    is heeded, and the group keeps only which members are in its middle: a local search must follow.
    """
    size = len(p) if rng.random() < 0.5 else rng.integers(len(p)) + 1
    group = np.argsort(distance[rng.choice(p), p], kind="stable")[:size]
    vacant = room - np.bincount(np.delete(p, group), minlength=len(room))
    places = np.repeat(np.arange(len(room)), vacant.clip(0, size))
    if len(places) < size:
        return p.copy()
    pivots = rng.permutation(np.flatnonzero(vacant > 0))
    spread = distance[pivots[:, None], nearest[pivots, : min(size, _NEIGHBOURS)]].sum(1, float)
    # Any pivot may be drawn, but those with the closest neighbours most often.
    pivot = pivots[np.argsort(spread, kind="stable")[int(len(pivots) ** rng.random()) - 1]]
    moved = p.copy()
    moved[group] = places[np.argsort(distance[pivot, places], kind="stable")[:size]]
    return moved
