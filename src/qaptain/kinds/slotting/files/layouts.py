"""Reading a slotting: a table of items and their slots, a saved result, or a list of indices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names, Where
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.locations.assignments import checked_assignments
from qaptain.kinds.slotting.files.slot_tables import SLOT
from qaptain.kinds.slotting.model.racks import SlotCodes
from qaptain.kinds.slotting.model.rules import SlotRules
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import json_grid, parse_json
from qaptain.tables.cells.numbers import BLANKS
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import IN_ORDER, Field, Fit, Form, Heading, Role, Taken
from qaptain.tables.lists.profile import Column, Table
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import Words, coded
from qaptain.tables.roles.placement_lists import HEADED_PLACEMENT
from qaptain.tables.roles.table_files import open_table


def _headed_first(name: str, headings: tuple[Heading, ...], names: str) -> Field:
    """Take a column with a fitting heading if there is one, as quantities may look like slots."""

    def propose(table: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
        headed = [column for column in free if any(heads(column) for heads in headings)]
        return IN_ORDER(table, headed or free, taken)

    return Field(name, propose, headings, names=names)


_ITEM = replace(_headed_first("item", coded(words.SKU, words.PRODUCT), "facilities"), ties="first")
_SLOT = _headed_first("slot", (SLOT.name, Words.of("place position").name), "locations")
_LAYOUT = Role(
    "layout",
    (Form(HEADED_PLACEMENT), Form((_ITEM, _SLOT), ("item,slot",))),
    ("item,slot",),
    knows=words.NAME.name,
)


@dataclass(frozen=True)
class Listing:
    """The names that a file pairs up, and where each stands."""

    source: str
    items: list[str]
    slots: list[str]
    item_at: Where
    slot_at: Where
    saved: dict[str, Any] | None = None  # the result, if the file is one


def read_listing(
    reference: PathLike, items: Names, slots: Names, encoding: str | None
) -> Listing | Array | list[Any]:
    """Open a layout's file. One that has no names gives its bare indices."""
    path = split_reference(reference)[0]
    table: Any = (
        parse_json(read_text(path, 2 * 10**9, encoding=encoding), path)
        if Path(path).suffix.lower() == ".json" and path == str(reference)
        else open_table(reference, "start", encoding=encoding)
    )
    if isinstance(table, dict) and {"facilities", "locations"} <= table.keys():
        return _of_result(table, path)
    if isinstance(table, np.ndarray) or (
        isinstance(table, list) and not any(isinstance(x, list | dict) for x in table)
    ):
        return table
    return _of_table(table if isinstance(table, Grid) else json_grid(table, path), items, slots)


def _of_result(saved: dict[str, Any], path: str) -> Listing:
    try:
        names = dict(enumerate(map(str, saved["locations"])))
        pairs = list(zip(saved["facilities"], saved["assignment"], strict=True))
        return Listing(
            path, [str(x) for x, _ in pairs], [names[k] for _, k in pairs], path, path, saved
        )
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"{path} is not a qaptain result: its assignment is missing or damaged."
        ) from None


@shows_rows
def _of_table(grid: Grid, items: Names, slots: Names) -> Listing:
    found = resolve(grid, _LAYOUT, {"facilities": items, "locations": slots})
    item, slot = found.taken
    rows = np.array([name not in BLANKS for name in found.names(item)])  # a slot may be empty
    who, where = found[item][rows, :], found[slot][rows, :]
    names, places = who.names(slice(None), 0), where.names(slice(None), 0)
    if "" in places:
        i = places.index("")
        raise InputError(f"{where.at(i, 0)}: {quoted(names[i])} has no slot.")
    found.tell(counted(len(names), "placement"))
    if isinstance(slots, SlotCodes) and places and places[0].isdecimal():
        like_codes = len(places) > 9 and len({*map(len, places)}) == 1 and len(places[0]) > 2
        tell(
            f"{grid.source}: its slots are read as indices, from 0 for {slots.labels[0]}. "
            "If they are codes of your own, list them for --racks.",
            warning=like_codes,
        )
    return Listing(grid.source, names, places, lambda i: who.at(i, 0), lambda i: where.at(i, 0))


def layouts_of(listed: Listing | Array | list[Any], rules: SlotRules, source: str) -> Array:
    """Return a stack of the layouts that a file holds. A table may put two items on one slot."""
    if not isinstance(listed, Listing):
        return checked_assignments(rules, listed, source)
    names = rules.facilities.labels
    items = rules.facilities.find_each(listed.items, listed.item_at)
    slots = rules.locations.find_each(listed.slots, listed.slot_at)
    layout = np.full(len(names), -1)
    layout[items] = slots
    for i in np.flatnonzero(layout[items] != slots)[:1]:
        both = listing(rules.locations.labels[k] for k in (slots[i], layout[items[i]]))
        raise InputError(
            f"{listed.source} gives {quoted(listed.items[i])} two slots: {both}. "
            "Keep the one that it is picked from."
        )
    if len(lacking := np.flatnonzero(layout < 0)):
        raise InputError(
            f"{listed.source} has no slot for {len(lacking):,} of the {len(names):,} items: "
            f"{listing(names[i] for i in lacking)}. Give each a slot, or take it out of the orders."
        )
    return layout[None]
