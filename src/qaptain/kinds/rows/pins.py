"""Machines that are pinned to a place in the order of a row."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names

LAST = -1


class Place(NamedTuple):
    """Both count from 0. Only among several rows, whose lengths vary, may the place be ``LAST``."""

    row: int
    place: int

    def name(self, rows: int) -> str:
        """Return what a user calls it."""
        if rows == 1:
            return str(self.place + 1)
        place = "last" if self.place == LAST else f"place {self.place + 1}"
        return f"row {self.row + 1} {place}"

    def in_words(self, rows: int) -> str:
        """Name it in a sentence."""
        return "place " * (rows == 1) + self.name(rows)


def places_of(count: int, rows: int) -> Names:
    """Return the names of the places of so many machines. Each row ends with its "last"."""
    if rows == 1:
        labels = [*map(str, range(1, count + 1)), "last"]
        return Names(labels, f'places, which are 1 to {count} and "last"')
    places = (Place(row, k).name(rows) for row in range(rows) for k in (*range(count), LAST))
    return Names(places, f'places, which are written as "row 1 place 3" or "row {rows} last"')


def least_length(places: Iterable[Place], row: int) -> int:
    """Return the fewest machines with which a row has all its pinned places."""
    own = [place for its_row, place in places if its_row == row]
    return max(own, default=LAST) + 1 + (LAST in own)


def checked_pins(given: Any, names: Names, rows: int) -> dict[int, Place]:
    """Return the place of each pinned machine."""
    try:
        listed = given.items() if hasattr(given, "items") else () if given is None else given
        pairs = [(name, place) for name, place in listed]
    except (TypeError, ValueError):
        raise InputError('fixed must be a mapping, such as {"Saw": 1, "Pack": "last"}.') from None
    if not pairs:
        return {}
    count, pins, holders = len(names), dict[int, Place](), dict[Place, int]()
    places = places_of(count, rows)
    for name, stated in pairs:
        i = names.index(name, "fixed")
        who, text = quoted(names.labels[i]), str(stated).removesuffix(".0")
        row, k = divmod(places.find(text, f"fixed, {who}"), count + 1)
        place = Place(row, k if k < count else LAST if rows > 1 else count - 1)
        if pins.setdefault(i, place) != place:
            both = f"{pins[i].in_words(rows)} and {place.in_words(rows)}"
            raise InputError(f"{who} is fixed to {both}. Keep one.")
        if holders.setdefault(place, i) != i:
            other = quoted(names.labels[holders[place]])
            raise InputError(
                f"{other} and {who} are both fixed to {place.in_words(rows)}. Move one."
            )
    if (needed := sum(least_length(holders, row) for row in {x.row for x in holders})) > count:
        raise InputError(
            f"Rows have no gaps, so the places of {listing(names.labels[i] for i in pins)} take "
            f"{counted(needed, 'machine')}, but there are {count:,}. Pin to earlier places."
        )
    return pins
