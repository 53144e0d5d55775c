"""Capacities, pins and bans: what they allow, and whether they can all hold."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.arrays import Array, frozen
from qaptain.errors import InputError, check_size, counted, listing, quoted
from qaptain.model.names import Names


@dataclass(frozen=True, eq=False)
class Constraints:
    """Where each facility may go."""

    facilities: Names
    locations: Names
    capacities: Array
    fixed: dict[int, int]
    banned: Array | None  # facilities x locations

    @classmethod
    def checked(
        cls, facilities: Names, locations: Names, capacities: Any, fixed: Any, forbidden: Any
    ) -> "Constraints":
        """Read a problem's arguments, and make sure that some assignment meets them."""
        pins: dict[int, int] = {}
        for i, place in _pairs(fixed, facilities, locations, "fixed"):
            if pins.setdefault(i, place) != place:
                both = listing(locations.labels[k] for k in (pins[i], place))
                raise InputError(
                    f"{quoted(facilities.labels[i])} is fixed to two locations: {both}."
                )
        banned = None
        for i, place in _pairs(forbidden, facilities, locations, "forbidden"):
            if banned is None:
                banned = np.zeros((len(facilities), len(locations)), bool)
            banned[i, place] = True
        rules = cls(facilities, locations, _capacities(capacities, locations), pins, banned)
        rules._check()
        return rules

    @cached_property
    def free(self) -> Array:
        """The facilities that are not fixed."""
        return np.delete(np.arange(len(self.facilities)), list(self.fixed))

    @cached_property
    def slots(self) -> Array:
        """The location of each place that a free facility can take."""
        room = self.capacities - np.bincount(
            list(self.fixed.values()), minlength=len(self.locations)
        )
        room = np.minimum(room, len(self.free))
        check_size(int(room.sum()), "places, counting capacities,")
        return np.repeat(np.arange(len(room)), room)

    @cached_property
    def feasible(self) -> Array:
        """The slot of each free facility in some assignment that breaks no rule."""
        taken = np.full(len(self.free), -1)
        if self.banned is not None:
            from scipy.sparse import csr_array
            from scipy.sparse.csgraph import maximum_bipartite_matching

            limited = np.flatnonzero(self.banned[self.free].any(axis=1))
            allowed = ~self.banned[np.ix_(self.free[limited], self.slots)]
            taken[limited] = maximum_bipartite_matching(csr_array(allowed), perm_type="column")
            if (taken[limited] < 0).any():
                raise self._shortage(self.free[limited], allowed, taken[limited])
        rest = taken < 0
        taken[rest] = np.delete(np.arange(len(self.slots)), taken[~rest])[: rest.sum()]
        return taken

    def complete(self, slots: Array) -> Array:
        """Turn the slots of the free facilities, or rows of them, into whole assignments."""
        if not self.fixed:
            return self.slots.take(slots)
        assignment = np.empty((*slots.shape[:-1], len(self.facilities)), np.int64)
        assignment[..., self.free] = self.slots[slots]
        assignment[..., list(self.fixed)] = list(self.fixed.values())
        return assignment

    def breaches(self, assignment: Array) -> list[str]:
        """Say which pins and bans an assignment breaks."""
        who, where = self.facilities.labels, self.locations.labels
        broken = [
            f"{quoted(who[i])} is fixed to {quoted(where[place])}"
            for i, place in self.fixed.items()
            if assignment[i] != place
        ]
        if self.banned is not None:
            for i in np.flatnonzero(self.banned[np.arange(len(who)), assignment]):
                broken.append(f"{quoted(who[i])} is forbidden on {quoted(where[assignment[i]])}")
        return broken

    def check_load(self, placed: Mapping[int, int], verb: str) -> None:
        """Refuse placements that put more on a location than it holds."""
        load = np.bincount(list(placed.values()), minlength=len(self.locations))
        for place in np.flatnonzero(load > self.capacities):
            who = listing(self.facilities.labels[i] for i, at in placed.items() if at == place)
            raise InputError(
                f"{verb} {who} on location {quoted(self.locations.labels[place])}, "
                f"which holds only {self.capacities[place]}."
            )

    def _check(self) -> None:
        n, room = len(self.facilities), int(self.capacities.sum())
        if room < n:
            have = counted(room, "location") if (self.capacities == 1).all() else f"room for {room}"
            raise InputError(
                f"There are {counted(n, 'facility')} but only {have}. "
                "Add locations, or give the locations capacities."
            )
        self.check_load(self.fixed, "The fixed placements put")
        for i, place in self.fixed.items():
            if self.banned is not None and self.banned[i, place]:
                raise InputError(
                    f"{quoted(self.facilities.labels[i])} is both fixed to and forbidden on "
                    f"{quoted(self.locations.labels[place])}."
                )
        frozen(self.feasible)

    def _shortage(self, facilities: Array, allowed: Array, taken: Array) -> InputError:
        """Name a group of facilities with too few places between them (Hall's condition)."""
        group = np.arange(len(taken)) == np.argmin(taken)
        while True:
            reachable = allowed[group].any(axis=0)
            grown = group | np.isin(taken, np.flatnonzero(reachable))
            if grown.sum() == group.sum():
                break
            group = grown
        who = listing(self.facilities.labels[i] for i in facilities[group])
        places = listing(self.locations.labels[k] for k in np.unique(self.slots[reachable]))
        left = f"only {counted(reachable.sum(), 'place')} ({places})" if places else "no place"
        pins = " and fixed" if self.fixed else ""
        return InputError(
            f"The forbidden{pins} placements leave {left} for {who}. Lift one of them."
        )


def _pairs(given: Any, facilities: Names, locations: Names, what: str) -> Iterable[tuple[int, int]]:
    if given is None:
        return
    if isinstance(given, np.ndarray) and given.dtype == bool:
        if given.shape != (len(facilities), len(locations)):
            raise InputError(f"{what}: a mask needs a row a facility and a column a location.")
        yield from ((i, place) for i, place in np.argwhere(given).tolist())
        return
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    elif hasattr(given, "items"):
        given = given.items()
    for pair in given if isinstance(given, Iterable) else [given]:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"{what}: {quoted(pair)} is not a pair of a facility and a location.")
        facility, places = pair
        for place in places if isinstance(places, list | set | range) else [places]:
            yield facilities.index(facility, what), locations.index(place, what)


def _capacities(given: Any, locations: Names) -> Array:
    values: list[Any] = [1] * len(locations)
    if hasattr(given, "items"):
        for place, value in given.items():
            values[locations.index(place, "capacities")] = value
    elif isinstance(given, Iterable):
        values = list(given)
        if len(values) != len(locations):
            raise InputError(f"There are {len(values)} capacities for {len(locations)} locations.")
    elif given is not None:
        values = [given] * len(locations)
    for label, value in zip(locations.labels, values, strict=True):
        if not isinstance(value, int | float | np.number) or not (
            float(value) >= 0 and float(value) % 1 == 0
        ):
            raise InputError(
                f"The capacity of {quoted(label)} is {quoted(value)}, "
                "and must be a whole number, 0 or more."
            )
    return frozen(np.array([min(int(value), 2**31) for value in values], np.int64))
