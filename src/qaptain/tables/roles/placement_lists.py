"""Tables that pair facilities with locations: pins, bans and layouts; and capacities."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import HEADED, IN_ORDER, Field, Fit, Form, Role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import WORDING, Words
from qaptain.tables.roles.locations import read_capacities

HEADED_PLACEMENT = tuple(Field(x, HEADED, (Words.of(x).are,)) for x in ("facility", "location"))
_FACILITY = Field("facility", IN_ORDER, names="facilities")
_PLACES = Words(words.LOCATION - WORDING) | {"place", "position"}
_LOCATION = Field("location", IN_ORDER, (_PLACES.name,), names="locations")
_PLACEMENTS = (
    Form(HEADED_PLACEMENT),
    Form((_FACILITY, _LOCATION), ("facility,location", "location")),
)
_SEAT = Field("seat", HEADED, (Words.of("seat seatno seatnumber chair").are,), optional=True)
_CAPACITY = Field(
    "capacity",
    lambda table, free, _: [
        Fit((x,), x.index + 1 if len(free) == 2 and x.numeric else 0, not table.headed)
        for x in free
    ],
    (Words.of("capacity").are, words.CAPACITY.are),
)
_CAPACITIES = Role(
    "capacities",
    (Form((_CAPACITY, _LOCATION), ("location,capacity", "capacity")),),
    ("location,capacity",),
    'Head one of them "capacity".',
)


@shows_rows
def read_placements(
    whole: Grid,
    facilities: Names,
    locations: Names,
    name: str,
    seated: bool = False,
    outdated: bool = False,
) -> list[tuple[Any, ...]]:
    """Read pairs of a facility and a location. A location may be listed with nobody on it.

    If they are ``seated`` and a column is headed so, each pair is followed by its seat. If the list
    may be ``outdated``, a row with a name that is no longer known is left out, with a warning.
    """
    forms = [
        replace(form, fields=(_SEAT, *form.fields)) if seated else form for form in _PLACEMENTS
    ]
    role = Role(
        name, tuple(forms), ("facility,location",), knows=words.NAME.name, may_be_empty=True
    )
    found = resolve(whole, role, {"facilities": facilities, "locations": locations})
    if not found.taken:
        return []
    listed = np.fromiter(map(bool, found.names("facility")), bool)
    if outdated:
        names, places = found.names("facility"), found.names("location")
        listed &= still_known(names, places, facilities, locations, whole.source)
    who, where = (found[part][listed, :] for part in ("facility", "location"))
    names, places = who.names(slice(None), 0), where.names(slice(None), 0)
    if "" in places:
        i = places.index("")
        raise InputError(f"{where.at(i, 0)}: {quoted(names[i])} has no location.")
    down = facilities.find_each(names, lambda i: who.at(i, 0))
    across = locations.find_each(places, lambda i: where.at(i, 0))
    columns = [down.tolist(), across.tolist()]
    if "seat" in found:
        cells = found["seat"][listed, :]
        seats, blank = (part[:, 0] for part in read_numbers(cells))
        taken = rank_among_equals(np.unique(np.c_[across, seats], axis=0, return_inverse=True)[1])
        for i in np.flatnonzero(blank | (taken > 0))[:1]:
            raise InputError(f"{cells.at(i, 0)}: give {quoted(names[i])} a seat that is free.")
        columns.append(seats.tolist())
    pairs = list(zip(*columns, strict=True))
    found.tell(counted(len(pairs), "placement"))
    return pairs


def still_known(
    names: Sequence[str], places: Sequence[str], facilities: Names, locations: Names, source: str
) -> Array:
    """Mask the placements whose names a problem still has, unless that is under half of them."""
    sides = (names, facilities), (places, locations)
    gone = [
        [x for x in dict.fromkeys(own) if x and not known.candidates(x)] for own, known in sides
    ]
    kept = ~np.isin(names, gone[0]) & ~np.isin(places, gone[1]) & np.not_equal(places, "")
    if 2 * kept.sum() < np.count_nonzero(names):
        return np.ones(len(names), bool)  # it is another problem's, so reading it is an error
    for own in filter(None, gone):
        tell(f"{source}: left out {listing(own)}, which the problem does not have.", warning=True)
    return kept


def parse_placement(
    text: str, facilities: Names, locations: Names, flag: str
) -> list[tuple[int, int]]:
    """Read "Lab=R1", or "Lab=R1,R2". Either name may hold an equals sign or a comma."""
    splits = [(text[:k], text[k + 1 :]) for k, letter in enumerate(text) if letter == "="]
    facility, rest = next((pair for pair in splits if facilities.candidates(pair[0])), splits[-1])
    places = [rest] if locations.candidates(rest) else rest.split(",")
    where = f"{flag} {quoted(text)}"
    return [(facilities.find(facility, where), locations.find(place, where)) for place in places]


@shows_rows
def read_capacity_table(whole: Grid, locations: Names, fractions: bool = False) -> list[Any]:
    """Read a list of locations and capacities. A location that is left out holds one."""
    found = resolve(whole, _CAPACITIES, {"locations": locations})
    capacities, where = np.ones(len(locations)), found["location"]
    places = locations.match(found.names("location"), lambda i: where.at(i, 0))
    capacities[places] = read_capacities(found["capacity"], whole=not fractions)
    found.tell(counted(len(places), "location"))
    return capacities.tolist()
