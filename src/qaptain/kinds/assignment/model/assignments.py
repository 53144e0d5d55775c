"""Checking the assignments that users give, in any form, against a problem's names."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing
from qaptain.core.name_inference import is_numbering
from qaptain.core.names import Names
from qaptain.kinds.assignment.model.constraints import Constraints


def renamed(
    rules: Constraints, rows: Array, who: Sequence[Any], where: Sequence[Any], what: str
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


def checked_assignments(rules: Constraints, given: Any, what: str) -> Array:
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


def checked_assignment(rules: Constraints, given: Any, what: str) -> Array:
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
    if not rules.generalised:  # otherwise, too full a location is one more rule that it breaks
        rules.check_load(np.arange(len(who)), places, f"{what} puts")
    return places


def whole_layout(rules: Constraints, placed: dict[int, int], what: str) -> Array:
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
