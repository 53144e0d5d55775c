"""Choosing a well-spread part of a front."""

from collections.abc import Sequence

import numpy as np

from qaptain.core.arrays import Array


def unit_scaled(costs: Array) -> Array:
    """Scale each objective onto 0 to 1, so that none counts for more by its units."""
    above = (costs - costs.min(axis=0)).astype(float)
    span = above.max(axis=0)
    return above / np.where(span > 0, span, 1)


def well_spread(costs: Array, count: int, keep: Sequence[int] = ()) -> Array:
    """Return the sorted indices of ``count`` points: ``keep``, each best, and others far apart."""
    if len(costs) <= count:
        return np.arange(len(costs))
    points = unit_scaled(costs)
    chosen = list(dict.fromkeys([*keep, *points.argmin(axis=0).tolist()]))[:count]
    if count > 1000:
        candidates = _one_a_cell(points, count)
        candidates = candidates[~np.isin(candidates, chosen)]
        evenly = np.linspace(0, len(candidates), count - len(chosen), endpoint=False).astype(int)
        return np.sort(np.r_[chosen, candidates[evenly]])
    candidates = np.union1d(_one_a_cell(points, 4000), chosen)
    columns = points[candidates].T.copy()
    gaps = np.full(len(candidates), np.inf)
    for k in range(count):
        if k == len(chosen):
            chosen.append(candidates[gaps.argmax()])
        np.minimum(gaps, np.square(columns - points[chosen[k], :, None]).sum(axis=0), out=gaps)
        gaps[candidates == chosen[k]] = -1
    return np.sort(chosen)


def _one_a_cell(points: Array, count: int) -> Array:
    """Lay a grid over the points, and return one point from each occupied cell.

    The grid is refined until at least ``count`` cells are occupied.
    """
    dimensions = points.shape[1]
    mixers = np.random.default_rng(0).integers(1, 2**62, dimensions) | 1
    cells = max(count ** (1 / max(dimensions - 1, 1)) / 2, 1.5)
    while len(points) > count and cells < 1e9:
        keys = (points * cells).astype(np.int64) @ mixers
        ordered = np.sort(keys)
        occupied = 1 + np.count_nonzero(ordered[1:] != ordered[:-1])
        if occupied >= count:
            return np.unique(keys, return_index=True)[1]
        cells *= max((count / occupied) ** (1 / max(dimensions - 1, 1)), 1.15)
    return np.arange(len(points))


def non_dominated(costs: Array) -> Array:
    """Mask the points that no other dominates or repeats. Integers of any size compare exactly."""
    import moocore

    ranks = [np.unique(column, return_inverse=True)[1] for column in costs.T]
    return moocore.is_nondominated(np.array(ranks, float).T)
