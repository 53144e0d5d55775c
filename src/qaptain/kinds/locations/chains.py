"""Cutting a change of layout into chains of moves, and making each chain's moves in turn."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Array

PARKED = -1
Step = tuple[int, int, int]
"""A facility, the location that it leaves, and the one that it goes to."""

_LOOK_AHEAD = 32


def chains_between(before: Array, after: Array) -> list[list[int]]:
    """List the facilities that move, as paths and circles. Each goes where the next one was.

    A path ends on a location that gains facilities, and so has room. If all facilities have one
    size, any chain can therefore be made without the others.
    """
    movers, to = np.flatnonzero(before != after), after.tolist()
    leaving: dict[int, list[int]] = defaultdict(list)
    surplus: dict[int, int] = defaultdict(int)
    for i, place in zip(movers.tolist(), before[movers].tolist(), strict=True):
        leaving[place].append(i)
        surplus[place] += 1
        surplus[to[i]] -= 1
    chains = []
    for first in [*(k for k in surplus for _ in range(surplus[k])), *leaving]:
        place, path, reached = first, list[int](), {first: 0}
        while (choices := leaving[place]) and not (path and surplus[place] < 0):
            last = range(max(len(choices) - _LOOK_AHEAD, 0), len(choices))
            path.append(choices.pop(next((k for k in last if to[choices[k]] in reached), -1)))
            if (place := to[path[-1]]) not in reached:
                reached[place] = len(path)
                continue
            chains.append(path[reached[place] :])
            del path[reached[place] :]
            for i in chains[-1][:-1]:
                del reached[to[i]]
        if path:
            chains.append(path)
            surplus[first] -= 1
            surplus[place] += 1
    return chains


class Occupancy:
    """The room on each location, while a layout changes into another."""

    def __init__(self, before: Array, after: Array, sizes: Array, capacities: Array) -> None:
        loads = [np.bincount(p, sizes, len(capacities)) for p in (before, after)]
        # A layout that is only evaluated may overfill a location.
        self._room = (np.maximum(capacities, loads[1]) * (1 + 1e-9) - loads[0]).tolist()
        self._at, self._to, self._sizes = before.tolist(), after.tolist(), sizes.tolist()

    def growth(self, movers: list[int]) -> dict[int, float]:
        """Return how some moves would change the load of each location that they touch."""
        growth: dict[int, float] = defaultdict(float)
        for i in movers:
            growth[self._at[i]] -= self._sizes[i]
            growth[self._to[i]] += self._sizes[i]
        return growth

    def lacking_room(self, movers: list[int]) -> int | None:
        """Return a location that some moves would leave too full, if there is one."""
        growth, ends = self.growth(movers), (self._to[i] for i in movers)
        return next((place for place in ends if growth[place] > self._room[place]), None)

    def make(self, movers: list[int]) -> Iterator[Step]:
        """Make moves that leave nothing too full. If all are blocked, one facility is parked."""
        at, to, left = self._at, self._to, dict.fromkeys(movers)
        leaving: dict[int, list[int]] = defaultdict(list)
        waiting: dict[int, list[int]] = defaultdict(list)
        for i in movers:
            leaving[at[i]].append(i)
        ready = list(movers)
        while left:
            if not ready:
                i, place = self._on_a_circle(next(iter(left)), leaving), PARKED
            elif self._sizes[i := ready.pop()] > self._room[place := to[i]]:
                waiting[place].append(i)
                continue
            else:
                self._room[place] -= self._sizes[i]
                del left[i]
            yield i, at[i], place
            if at[i] != PARKED:
                self._room[at[i]] += self._sizes[i]
                leaving[at[i]].remove(i)
                ready += waiting.pop(at[i], ())
            at[i] = place

    def _on_a_circle(self, i: int, leaving: dict[int, list[int]]) -> int:
        """Go from each blocked facility to one that is in its way, until one comes again."""
        seen = set()
        while i not in seen:
            seen.add(i)
            i = leaving[self._to[i]][0]
        return i
