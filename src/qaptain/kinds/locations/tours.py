"""Short tours in any building, for many orders of one size at once.

``ways[b, i, j]`` is the way from stop i to stop j of order b, and stop 0 is the depot. A tour lists
the stops from the depot on.
"""

from functools import cache

import numpy as np

from qaptain.core.arrays import Array

EXACT_STOPS = 12
_MOST_CHANGES, _LONGEST_IMPROVED = 60, 300
# 0 reverses the stops up to stop j. Any other moves so many to follow j, reversed if negative.
_STRETCHES = 0, 1, 2, -2, 3, -3


def best_tours(ways: Array) -> Array:
    """Return the shortest tours up to ``EXACT_STOPS`` stops, and good ones for more."""
    if ways.shape[1] <= EXACT_STOPS + 1:
        return _exact(ways)
    every = np.arange(len(ways))
    rivals = np.array([_improved(ways, first(ways)) for first in (_inserted, _nearest_next)])
    lengths = ways[every[:, None], rivals, np.roll(rivals, -1, axis=2)].sum(axis=2)
    return rivals[lengths.argmin(axis=0), every]


def orders_at_once(stops: int) -> int:
    """Return how many orders of one size to pass together, so that the tables stay small."""
    return max(2**20 // (stops << stops if stops <= EXACT_STOPS else 8 * stops**2), 1)


@cache
def _layers(stops: int) -> list[tuple[int, Array]]:
    """For each size from 2 up and each stop, list the sets of stops, as bits, that hold it."""
    sets = np.arange(1 << stops)
    holds = sets[:, None] >> np.arange(stops) & 1
    layers = (holds.sum(axis=1) == size for size in range(2, stops + 1))
    return [(last, sets[layer & (holds[:, last] > 0)]) for layer in layers for last in range(stops)]


def _exact(ways: Array) -> Array:
    """Held and Karp's (1962) recursion: the shortest path through each set to each last stop."""
    count, stops = len(ways), ways.shape[1] - 1
    legs, every = np.ascontiguousarray(ways[:, 1:, 1:].T), np.arange(count)  # to, from, order
    paths = np.full((1 << stops, stops, count), np.inf)
    paths[1 << np.arange(stops), np.arange(stops)] = ways[:, 0, 1:].T
    for last, sets in _layers(stops):
        longer = paths[sets ^ 1 << last]
        longer += legs[last]
        paths[sets, last] = longer.min(axis=1)
    tours, left = np.zeros((count, stops + 2), np.intp), np.full(count, (1 << stops) - 1)
    for place in range(stops, 0, -1):
        onward = ways[every, 1:, tours[:, place + 1]]
        tours[:, place] = 1 + (paths[left, :, every] + onward).argmin(axis=1)
        left ^= 1 << tours[:, place] - 1
    return tours[:, :-1]


def _nearest_next(ways: Array) -> Array:
    """Go on to the nearest stop that is left."""
    every, tours, passed = (
        np.arange(len(ways)),
        np.zeros(ways.shape[:2], np.intp),
        np.zeros(ways.shape[:2]),
    )
    for place in range(1, ways.shape[1]):
        passed[every, tours[:, place - 1]] = np.inf
        tours[:, place] = (ways[every, tours[:, place - 1]] + passed).argmin(axis=1)
    return tours


def _inserted(ways: Array) -> Array:
    """Add the stop that is farthest from a tour, where it adds least, until all are in."""
    count, every = len(ways), np.arange(len(ways))[:, None]
    tours, remote = np.zeros((count, 1), np.intp), ways[:, 0].copy()
    remote[:, 0] = -1
    for size in range(1, ways.shape[1]):
        new, onward = remote.argmax(axis=1)[:, None], np.roll(tours, -1, axis=1)
        added = ways[every, tours, new] + ways[every, new, onward] - ways[every, tours, onward]
        after, places = added.argmin(axis=1)[:, None], np.arange(size + 1)
        tours = np.where(places == after + 1, new, tours[every, places - (places > after)])
        remote = np.minimum(remote, ways[every, new][:, 0])
        remote[every, new] = -1
    return tours


def _improved(ways: Array, tours: Array) -> Array:
    """Make the best reversal of a stretch, or move of a few stops, for as long as that gains."""
    size, going = tours.shape[1], np.arange(len(tours))
    places = np.arange(size)
    for _ in range(_MOST_CHANGES if size <= _LONGEST_IMPROVED else 0):
        closed = np.c_[tours[going], np.zeros(len(going), np.intp)]
        way = ways[going[:, None, None], closed[:, :, None], closed[:, None, :]]
        changes = _changes(way).reshape(len(going), -1)
        best = changes.argmin(axis=1)[:, None]
        gains = np.take_along_axis(changes, best, 1)[:, 0] < -1e-9 * way[:, 0].max(axis=1)
        if not gains.any():
            break
        going = going[gains]
        kind, i, j = np.unravel_index(best[gains], (len(_STRETCHES), size, size))
        length = np.array(_STRETCHES)[kind]
        inside = (places > i) & (places <= np.where(length, i + abs(length), j))
        keys = j + 0.5 + np.where(length > 0, places, -places) / (2 * size)
        order = np.where(inside, keys, places).argsort(axis=1)
        tours[going] = tours[going[:, None], order]
    return tours


def _changes(way: Array) -> Array:
    """Price each of the ``_STRETCHES`` from stop i + 1 on, where stops count along the tour."""
    size = way.shape[1] - 1
    places = np.arange(size)
    i, j = places[:, None], places
    leg = way[:, places, places + 1]
    # What the legs up to each stop would add if they were walked the other way.
    turned = np.c_[np.zeros(len(way)), (way[:, places + 1, places] - leg).cumsum(axis=1)]
    changes = np.zeros((len(way), len(_STRETCHES), size, size))
    reversal = way[:, :-1, :-1] + way[:, 1:, 1:] + (turned[:, :-1] - leg)[:, None]
    changes[:, 0] = (reversal - (leg + turned[:, 1:])[:, :, None]) * (j > i + 1)
    entering = way[:, :-1].swapaxes(1, 2) - leg[:, None]  # from stop j to a stop, less j's own leg
    for kind, length in enumerate(_STRETCHES[1:], 1):
        first, last = slice(1, size - abs(length) + 1), slice(abs(length), size)
        before = places[: size - abs(length)]
        closing = way[:, before, before + abs(length) + 1] - leg[:, before] - leg[:, last]
        if length < 0:
            closing, first, last = closing + turned[:, last] - turned[:, first], last, first
        elsewhere = ((j < i) | (j > i + abs(length)))[before]
        moved = closing[:, :, None] + entering[:, first] + way[:, last, 1:]
        changes[:, kind, : len(before)] = moved * elsewhere
    return changes
