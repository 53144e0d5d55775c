"""Choosing each department's door, so that the walks cost least.

On one stretch of wall, the point nearest to the centre is never worse than another, since the
stretch itself can be walked. So the choice is only among a department's stretches.
"""

import itertools

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import boxes_of
from qaptain.kinds.floor.model.walks import Walks
from qaptain.kinds.rectangles.layout import centres

_MOST_COMBINATIONS = 4096


def best_doors(rectangles: Array, given: Array, walks: Walks, flow: Array, slack: float) -> Array:
    """Fill in the doors that are NaN. With no wall along an aisle, it is the nearest aisle."""
    middles, options = centres(rectangles), []
    frontages = walks.frontages(boxes_of(rectangles), slack)
    for door, middle, stretches, nearest in zip(
        given, middles, frontages, walks.nearest(middles), strict=True
    ):
        on_walls = middle.clip(stretches[:, :2], stretches[:, 2:]) if len(stretches) else [nearest]
        options.append(on_walls if np.isnan(door).any() else [door])
    doors = np.concatenate(options)
    if len(doors) == len(given):
        return doors
    owners = np.repeat(np.arange(len(given)), list(map(len, options)))
    inside = np.abs(doors - middles[owners]).sum(axis=1)
    weights = np.add(flow, flow.T, dtype=float)[owners][:, owners] * (owners[:, None] != owners)
    return doors[_cheapest(owners, weights * (walks.between(doors) + inside + inside[:, None]))]


def _cheapest(owners: Array, costs: Array) -> Array:
    """Choose one option for each owner, given what each two options cost together.

    The choice is exact unless very many options are left in doubt. Then those of a few owners
    at a time are tried, until that saves nothing.
    """
    options = _undominated(owners, costs)
    chosen, blocks = np.array([own[0] for own in options]), list[list[int]]([[]])
    for i in (i for i, own in enumerate(options) if own[1:]):
        if np.prod([len(options[j]) for j in (*blocks[-1], i)]) > _MOST_COMBINATIONS:
            blocks.append([])
        blocks[-1].append(i)
    settled, noise = 0, 1e-12 * np.abs(costs).max()
    for block in itertools.cycle(blocks):
        if settled == len(blocks) or not block:
            break
        tried = np.array([chosen[block], *itertools.product(*(options[i] for i in block))])
        totals = costs[:, np.delete(chosen, block)].sum(axis=1)[tried].sum(axis=1)
        totals += costs[tried[:, None], tried[..., None]].sum(axis=(1, 2)) / 2
        if totals.min() < totals[0] - noise:
            chosen[block], settled = tried[totals.argmin()], 0
        settled += 1
    return chosen


def _undominated(owners: Array, costs: Array) -> list[list[int]]:
    """Drop each option that is no better than another, whatever the other owners choose."""
    starts, left = np.flatnonzero(np.diff(owners, prepend=-1)), np.ones(len(owners), bool)
    rivals = np.argwhere((owners[:, None] == owners) & ~np.eye(len(owners), dtype=bool))[::-1]
    count = 0
    while count != (count := left.sum()):
        for one, other in rivals.tolist():
            if left[one] and left[other]:
                worse = np.where(left, costs[one] - costs[other], np.inf)
                left[one] = np.minimum.reduceat(worse, starts).sum() < 0
    return [own[left[own]].tolist() for own in np.split(np.arange(len(owners)), starts[1:])]
