"""Checking the assignments, pins and bans that users give, against a problem's names."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.name_inference import is_numbering
from qaptain.core.names import Names


class Placing(Protocol):
    """What a problem's rules must offer, for its assignments to be checked."""

    @property
    def facilities(self) -> Names: ...

    @property
    def locations(self) -> Names: ...

    @property
    def capacities(self) -> Array: ...

    def check_layout(self, places: Array, what: str) -> None:
        """Refuse an assignment that puts more on a location than it holds."""


def renamed(
    rules: Placing, rows: Array, who: Sequence[Any], where: Sequence[Any], what: str
) -> Array:
    """Carry assignments over, by name, from a problem that may list things in another order."""
    if len(who) != len(rules.facilities):
        raise InputError(
            f"{what} has {len(who)} facilities, but the problem has {len(rules.facilities)}."
        )
    places = np.zeros(len(where), np.int64)
    if all(map(is_numbering, (who, where, rules.facilities.labels, rules.locations.labels))):
        return rows
    used = np.flatnonzero(np.bincount(rows.ravel()))
    places[used] = rules.locations.find_each([where[k] for k in used.tolist()], what)
    return places[rows][:, np.argsort(rules.facilities.match(who, what))]


def checked_assignments(rules: Placing, given: Any, what: str) -> Array:
    """Check one assignment, several, or a front, and return them as rows."""
    if hasattr(given, "assignments"):
        given = renamed(rules, given.assignments, given.facilities, given.locations, what)
    if (
        isinstance(given, np.ndarray)
        and given.dtype.kind == "i"
        and given.shape[1:] == (len(rules.facilities),)
        and given.size
    ):
        # A front may have very many rows: check only those in which something is off.
        ordered = np.sort(given)
        odd = (
            (ordered[:, 0] < 0)
            | (ordered[:, -1] >= len(rules.locations))
            | (np.diff(ordered) == 0).any(axis=1)
        )
        for k in np.flatnonzero(odd | (rules.capacities == 0).any()):
            checked_assignment(
                rules, given[k], what if len(given) == 1 else f"{what}, point {k + 1},"
            )
        return given.astype(np.int64)
    listed = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 2
    first = given[0] if listed and len(given) and not hasattr(given, "columns") else None
    several = isinstance(first, list | np.ndarray | Mapping) or hasattr(first, "location_of")
    several = several or (isinstance(first, tuple) and first not in rules.locations.labels)
    rows = [checked_assignment(rules, row, what) for row in (given if several else [given])]
    return np.array(rows, np.int64).reshape(len(rows), len(rules.facilities))


def checked_assignment(rules: Placing, given: Any, what: str) -> Array:
    """Check that something places every facility within the capacities."""
    who, where = rules.facilities, rules.locations
    if hasattr(given, "location_of"):
        given = renamed(rules, given.assignment[None], given.facilities, given.locations, what)[0]
    elif hasattr(given, "columns") and {"facility", "location"} <= set(given.columns):
        given = dict(zip(given["facility"], given["location"], strict=True))
    if hasattr(given, "items"):
        placed = {who.index(i, what): where.index(place, what) for i, place in given.items()}
        places = whole_layout(rules, placed, what)
        if len(placed) < len(given):
            raise InputError(f"{what} places a facility twice, under two spellings.")
    else:
        places = _listed_places(given, where, len(who), what)
    rules.check_layout(places, what)
    return places


def whole_layout(rules: Placing, placed: dict[int, int], what: str) -> Array:
    """Return the assignment that a mapping of indices states, unless it leaves a facility out."""
    names = rules.facilities.labels
    if len(placed) < len(names):
        absent = listing(name for i, name in enumerate(names) if i not in placed)
        raise InputError(f"{what} has no location for {absent}.")
    return np.array([placed[i] for i in range(len(names))], np.int64)


def _listed_places(given: Any, where: Names, count: int, what: str) -> Array:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what} must list a location for each facility.")
    places = given.tolist() if isinstance(given, np.ndarray) else list(given)
    if len(places) != count:
        raise InputError(f"{what} has {len(places)} locations for {count} facilities.")
    indices = {*map(type, places)} == {int} and min(places) >= 0 and max(places) < len(where)
    if not indices:
        places = [_location(place, where, f"{what}, item {i}") for i, place in enumerate(places)]
    return np.array(places, np.int64)


def _location(place: Any, where: Names, what: str) -> int:
    if not isinstance(place, int | float | np.number):
        return where.find(place, what)
    if not (0 <= place < len(where) and float(place) % 1 == 0):
        raise InputError(f"{what}: {place} is not a location index from 0 to {len(where) - 1}.")
    return int(place)


def placements(
    given: Any, facilities: Names, locations: Names, what: str
) -> Iterator[tuple[int, Array]]:
    """Yield a facility and its locations, for each of some pins or bans.

    The locations are indices, or a mask if they were given as one.
    """
    if given is None:
        return
    if isinstance(given, np.ndarray) and given.dtype == bool:
        if given.shape != (len(facilities), len(locations)):
            raise InputError(f"{what}: a mask needs a row a facility and a column a location.")
        yield from ((i, given[i]) for i in np.flatnonzero(given.any(axis=1)).tolist())
        return
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    elif hasattr(given, "items"):
        given = given.items()
    for pair in given if isinstance(given, Iterable) else [given]:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"{what}: {quoted(pair)} is not a pair of a facility and a location.")
        facility, places = pair
        if isinstance(places, np.ndarray) and (places.dtype, places.size) == (bool, len(locations)):
            yield facilities.index(facility, what), places
        elif listed := list(places) if isinstance(places, list | set | range) else [places]:
            index = facilities.index(facility, what)
            yield index, np.array([locations.index(place, what) for place in listed])


def checked_pins(given: Any, facilities: Names, locations: Names) -> dict[int, int]:
    """Return the location of each fixed facility."""
    pins: dict[int, int] = {}
    for i, places in placements(given, facilities, locations, "fixed"):
        for place in (np.flatnonzero(places) if places.dtype == bool else places).tolist():
            if pins.setdefault(i, place) != place:
                both = listing(locations.labels[k] for k in (pins[i], place))
                raise InputError(
                    f"{quoted(facilities.labels[i])} is fixed to two locations: {both}."
                )
    return pins
