"""Machines that are pinned to a place in the order of one row."""

from typing import Any

from qaptain.core.errors import InputError, quoted
from qaptain.core.names import Names


def places_of(count: int) -> Names:
    """Return the names of the places in a row of so many machines."""
    labels = [*map(str, range(1, count + 1)), "last"]
    return Names(labels, f'places, which are 1 to {count} and "last"')


def checked_pins(given: Any, names: Names) -> dict[int, int]:
    """Return the place of each pinned machine, counted from 0."""
    try:
        listed = given.items() if hasattr(given, "items") else () if given is None else given
        pairs = [(name, place) for name, place in listed]
    except (TypeError, ValueError):
        raise InputError('fixed must be a mapping, such as {"Saw": 1, "Pack": "last"}.') from None
    places, pins, holders = places_of(len(names)), dict[int, int](), dict[int, int]()
    for name, stated in pairs:
        i = names.index(name, "fixed")
        who, text = quoted(names.labels[i]), str(stated).removesuffix(".0")
        place = min(places.find(text, f"fixed, {who}"), len(names) - 1)
        if pins.setdefault(i, place) != place:
            raise InputError(f"{who} is fixed to places {pins[i] + 1} and {place + 1}. Keep one.")
        if holders.setdefault(place, i) != i:
            other = quoted(names.labels[holders[place]])
            raise InputError(f"{other} and {who} are both fixed to place {place + 1}. Move one.")
    return pins
