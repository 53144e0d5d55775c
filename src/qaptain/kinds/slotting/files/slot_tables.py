"""Racks as a table with a row for each slot: its own name, and where it is."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names, loose
from qaptain.kinds.slotting.model.racks import Racks, SlotCodes
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import HEADED, Field, Form, Role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import WORDING, Words
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.locations import SEQUENCE, offered, read_capacities

SLOT = Words.of("slot bin location loc lagerplatz emplacement ubicación")
_PARTS = {
    "aisle": Words.of("aisle gang gasse allée pasillo"),
    "bay": Words.of("bay column feld travée"),
    "side": Words.of("side seite côté lado"),
    "level": Words.of("level shelf tier ebene niveau nivel"),
}
_FIELDS = (
    *(
        Field(part, HEADED, (own.name,), optional=part in ("side", "level"))
        for part, own in _PARTS.items()
    ),
    SEQUENCE,
    Field("capacity", HEADED, (words.CAPACITY.are,), optional=True),
    Field("offers", HEADED, (words.OFFERS.are,), optional=True),
    Field("name", HEADED, (SLOT.name, (WORDING | {"code", "id"}).are), ties="first"),
)
_SLOTS = Role(
    "racks",
    (Form(_FIELDS, ("name,aisle,bay,side,level",)),),
    ("name,aisle,bay,side,level",),
    'Head the columns "slot", "aisle", "bay", "side" and perhaps "level".',
)


class SlotTable(NamedTuple):
    """Racks that hold every listed slot."""

    sizes: tuple[int, int, int]
    names: list[str]  # of all the racks' slots. Those that are not listed keep their codes.
    absent: Array  # a mask of those
    places: Places  # the listed ones, with their offers and their sequence


def lists_slots(grid: Grid) -> bool:
    """Tell whether a row near the top heads an aisle, a bay and a side."""
    rows = grid.untitled().cells[:3, :60]
    return any(all(any(map(_PARTS[x].name, row)) for x in ("aisle", "bay", "side")) for row in rows)


@shows_rows
def read_slot_table(whole: Grid) -> SlotTable:
    """Read a slot's name, aisle, bay, side and perhaps level on each row."""
    found = resolve(whole, _SLOTS)
    if "side" not in found:
        raise InputError(
            f'{whole.source} needs a column "side", for the left or the right of the aisle.'
        )
    for part in (part for part in ("name", *_PARTS) if part in found):
        for i in np.flatnonzero(~found[part].filled[:, 0])[:1]:
            raise InputError(f"{found[part].at(i, 0)}: this slot has no {part}. Fill it in.")
    listed, cells = found.names("name"), found["name"]
    Names(dict.fromkeys(listed), "slots").match(listed, lambda i: cells.at(i, 0))
    aisle, bay, side, level = (
        _positions(found[part], part) if part in found else np.zeros(len(listed), int)
        for part in _PARTS
    )
    if side.max() > 1:
        sides = listing(dict.fromkeys(found.names("side")))
        raise InputError(f"{whole.source}: an aisle has two sides, not {sides}.")
    if side.any() and len({*((bay + side) % 2).tolist()}) == 1:  # as houses are numbered
        bay //= 2
        tell(f"{whole.source}: odd bays are taken to face even ones, across the aisle.")
    sizes = int(aisle.max()) + 1, int(bay.max()) + 1, int(level.max()) + 1
    racks = Racks.checked(sizes, 1, 1)
    slots = np.ravel_multi_index((aisle, bay, side, level), racks.shape)
    for i in np.flatnonzero(rank_among_equals(slots))[:1]:
        raise InputError(
            f"{cells.at(i, 0)}: {quoted(listed[i])} is in the same place as "
            f"{quoted(listed[(slots == slots[i]).argmax()])}. Give them different levels."
        )
    names = [f"no slot ({code})" for code in SlotCodes(racks).labels]
    for slot, name in zip(slots.tolist(), listed, strict=True):
        names[slot] = name
    found.tell(f"{counted(len(listed), 'slot')} in racks of {racks.description()}")
    labels = found.names("aisle")
    aisles = listing(labels[i] for i in np.unique(aisle, return_index=True)[1])
    front = found.names("bay")[bay.argmin()]
    tell(
        f"{whole.source}: from the depot, the aisles are {aisles}, and bay {front} is at the front."
    )
    if (count := len(np.unique(slots // racks.levels))) < 1.2 * racks.aisles * racks.bays:
        tell(
            f"{whole.source}: its numbers make racks of {racks.description()}, but only {count:,} "
            "sides of bays have a slot. Count aisles from the depot, and in each the bays from 1.",
            warning=True,
        )
    places = Places(
        np.empty((len(listed), 0)), whole.source, listed, sequence=found.get("sequence")
    )
    if "capacity" in found:
        places = replace(places, capacities=read_capacities(found["capacity"], whole=False))
    if "offers" in found:
        places = replace(places, offers=list(map(offered, found.names("offers"))))
    return SlotTable(sizes, names, np.bincount(slots, minlength=len(racks)) == 0, places)


def _positions(column: Grid, part: str) -> Array:
    """Count labels from 0: numbers and letters in their natural order, and words as they come.

    An aisle or a bay whose number is skipped keeps its room.
    """
    labels = [loose(name_of(cell)) for cell in column.cells[:, 0]]
    whole = [bool(re.fullmatch(r"\d{1,6}", label)) for label in labels]
    if part in ("aisle", "bay") and 2 * sum(whole) > len(whole):
        if not all(whole):
            i = whole.index(False)
            raise InputError(
                f"{column.at(i, 0)}: the {part} is {quoted(column.cells[i, 0])}, where the others "
                "are whole numbers."
            )
        steps = (numbers := np.array(list(map(int, labels)))) - numbers.min()
        return steps // max(np.gcd.reduce(steps), 1)
    keys = {x: re.sub(r"\d+", lambda n: n[0].lstrip("0").zfill(12), x) for x in labels}
    order = list(dict.fromkeys(keys.values()))
    if part == "side" or not any(key.isalpha() and len(key) > 2 for key in order):
        order.sort(key=lambda key: (len(key), key))  # AA comes after Z
    ranks = {key: k for k, key in enumerate(order)}
    return np.array([ranks[keys[label]] for label in labels])
