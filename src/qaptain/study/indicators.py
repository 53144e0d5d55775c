"""How good a front is, measured against a reference front."""

from typing import Any

import moocore
import numpy as np
from scipy.spatial import KDTree

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.front_thinning import well_spread

NADIR = 1.1
"""The hypervolume's reference point, on each objective once it is scaled onto 0 to 1."""

_MOST_PAIRS = 5 * 10**8  # IGD+ and epsilon look at every pair of points


def indicators(front: Any, reference: Any, maximize: Any = None) -> dict[str, float]:
    """Measure a front against a reference. Each is a ``Front``, or rows of costs.

    Returns
    -------
    dict
        ``gd``: the mean Euclidean distance from each point to the nearest of the
        reference, in raw costs. ``share``: the part of the reference that the front
        has or dominates. ``igd_plus``, ``epsilon`` (additive), ``hypervolume`` and
        ``hypervolume_ratio``: on costs scaled so that the reference spans 0 to 1.

    Examples
    --------
    >>> import qaptain
    >>> measured = qaptain.indicators([[1, 9], [8, 5]], reference=[[1, 9], [5, 1]])
    >>> measured["gd"], measured["share"]
    (2.5, 0.5)
    """
    senses = getattr(front, "maximize", False) if maximize is None else maximize
    found, wanted = _costs(front, "front"), _costs(reference, "reference")
    if found.shape[1] != wanted.shape[1]:
        raise InputError(
            f"The front has {found.shape[1]} objectives, but the reference has {wanted.shape[1]}."
        )
    found, wanted = (costs * np.where(senses, -1, 1) for costs in (found, wanted))
    slack = 1e-12 * np.abs(wanted).max(axis=0) if wanted.dtype.kind == "f" else 0.25
    low = wanted.min(axis=0)
    found, wanted = ((costs - low).astype(float) for costs in (found, wanted))
    wanted = moocore.filter_dominated(wanted)
    # A reference of one point has no span, so its own size is the scale.
    span = np.where(wanted.max(axis=0) > 0, wanted.max(axis=0), np.abs(low.astype(float)))
    ours, theirs = (costs / np.where(span > 0, span, 1) for costs in (found, wanted))
    some = theirs[well_spread(theirs, max(_MOST_PAIRS // len(ours), 1000))]
    missed = moocore.is_nondominated(np.r_[found, wanted + slack])[len(found) :]
    volume = hypervolume(ours)
    return {
        "gd": float(KDTree(wanted).query(found)[0].mean()),
        "igd_plus": float(moocore.igd_plus(ours, some)),
        "epsilon": float(moocore.epsilon_additive(ours, some)),
        "hypervolume": volume,
        "hypervolume_ratio": volume / hypervolume(theirs),
        "share": float(1 - missed.mean()),
    }


def hypervolume(scaled: Array) -> float:
    """Return the volume that scaled points dominate: an estimate where exactness takes too long."""
    count, objectives = scaled.shape
    corner = np.full(objectives, NADIR)
    if objectives <= 3 or count ** (objectives - 2) <= 10**9:
        return float(moocore.hypervolume(scaled, ref=corner))
    return float(moocore.hv_approx(scaled, ref=corner, nsamples=max(10**8 // count, 4096)))


def _costs(given: Any, what: str) -> Array:
    try:
        costs = np.asarray(getattr(given, "costs", given))
        usable = costs.ndim == 2 and len(costs) and np.isfinite(costs.astype(float)).all()
    except (TypeError, ValueError):
        usable = False
    if not usable or costs.shape[1] < 2:
        raise InputError(f"The {what} must have a row for each point, of two or more finite costs.")
    return costs
