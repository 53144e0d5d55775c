"""A regular network of aisles to start from. Annealing alone is slow to grow a large one."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import groups, overlapping, shared
from qaptain.kinds.floor.zones.kernels.structures import Hall


def first_aisles(hall: Hall, rng: np.random.Generator) -> Array:
    """Draw parallel aisles with a row of departments on each side, and a few across them."""
    axis, depth = int(rng.integers(2)), hall.unit * rng.uniform(0.9, 1.4)
    ribs = _runs(hall, axis, 2 * depth + hall.aisle_width, rng)
    spines = _runs(hall, 1 - axis, hall.unit * rng.uniform(5, 10), rng)
    every = np.r_[hall.given, spines, ribs]
    if not len(every):
        return every
    pieces = groups(shared(every, every).min(axis=2) >= 0)
    main = pieces[0] if len(hall.given) else np.bincount(pieces).argmax()
    return every[pieces == main][len(hall.given) :]


def _runs(hall: Hall, axis: int, spacing: float, rng: np.random.Generator) -> Array:
    """Return evenly spaced aisles along an axis, in the stretches that obstacles leave free."""
    other, width, runs = 1 - axis, hall.aisle_width, []
    obstacles = np.r_[hall.blocked, hall.pillars, hall.home[hall.pinned & (hall.area > 0)]]
    parallel = hall.given[(hall.given[:, 2:] - hall.given[:, :2]).argmax(axis=1) == axis]
    count = max(round(hall.outline[2 + other] / spacing), 1)
    for middle in (np.arange(count) + 0.5) * hall.outline[2 + other] / count:
        lows = (
            (middle - width / 2 + rng.normal(0, width, 6) * np.arange(6) / 5) // hall.step
        ) * hall.step
        bands = np.tile(hall.outline, (len(lows), 1))
        bands[:, other], bands[:, 2 + other] = lows, lows + width
        hits = overlapping(bands, obstacles, 0)
        band, met = bands[k := hits.sum(axis=1).argmin()], obstacles[hits[k]]
        met = met[met[:, axis].argsort()]
        starts = np.maximum.accumulate(np.r_[0, met[:, 2 + axis]])
        for start, end in zip(starts, np.r_[met[:, axis], band[2 + axis]], strict=True):
            run = band.copy()
            run[axis], run[2 + axis] = np.ceil(start / hall.step), np.floor(end / hall.step)
            run[axis::2] *= hall.step
            doubled = shared(run[None], parallel)[0] > np.where(
                np.arange(2) == axis, 0, -spacing / 2
            )
            runs += [run] * bool(end - start > 2 * width and not doubled.all(axis=1).any())
    return np.reshape(runs, (-1, 4))
