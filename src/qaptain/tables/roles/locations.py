"""A table with a row for each location: its name, and its coordinates, seats or other facts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_LOCATIONS, MAX_SPARSE, InputError, check_size, counted, quoted
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid, checked_name
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import may_be_fact
from qaptain.tables.lists.column_picks import spelling
from qaptain.tables.lists.fields import HEADED, Field, Fit, Form, Heading, Role, Taken, Unfit, each
from qaptain.tables.lists.profile import Column, Table
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import Words, split
from qaptain.tables.roles.coordinates import Places

_NUMBER = r"([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)"
_POINT = re.compile(rf"(?:POINT\s*)?[(\[]?\s*{_NUMBER}(?:\s*[,;\n]\s*|\s+){_NUMBER}\s*[)\]]?")
_PLACES = words.STATION | words.PLACE | {"slot", "raum"}
_LABELS = words.LOCATION | words.CODE | _PLACES


def _says_axis(axis: str, heading: object) -> bool:
    """Tell "pos_x", "X position" and "xcoord" from "size x"."""
    joined = "".join(split(heading))
    rests = {joined.removeprefix(axis), joined.removesuffix(axis)} - {joined}
    says = axis in split(heading) or any(rest.startswith(words.POSITION) for rest in rests)
    return says and not (words.EXTENT | words.HEIGHT).within(heading)


def _says_place(heading: object) -> bool:
    placed = words.PLACE.within(heading) or any(
        x.startswith(words.POSITION) for x in split(heading)
    )
    return placed and not words.EXTENT.within(heading)


def _says_floor(heading: object) -> bool:
    """Tell "Floor no." and "Building level" from "Floor area" and "Noise level"."""
    rest = {*split(heading)} - words.FLOOR - words.CODE - words.LOCATION - {"num", "building"}
    return words.FLOOR.within(heading) and not rest


def _two_axes(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose two columns such as row and column, or the two of a table with no headings."""
    numeric = [column for column in free if column.numeric]
    if not table.headed:
        named = len(free) == 3 and (free[0].worded or table.header is not None)
        return [Fit(tuple(free[-2:]))] * (named or len(numeric) == len(free) == 2)
    placed = [x for x in numeric if x.heading and (_says_place(x) or x.heading.isdigit())]
    placed = placed[len(placed) == 3 and placed[0] is next(x for x in free if x.heading) :]
    return [Fit(tuple(placed), evident=True)] * (len(placed) == 2)


def _no_axes(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    if sum(map(words.EXTENT.within, free)) > 0:
        raise Unfit("sizes are not coordinates")
    raise Unfit("no heading says x or y" if table.headed else "it has no header")


def _points(_: Table, free: Sequence[Column], __: Taken) -> list[Fit]:
    pointed = [x for x in free if x.worded and all(map(_POINT.fullmatch, x.texts[:20]))]
    return [Fit((column,), evident=_says_place(column)) for column in pointed]


def _heights(_: Table, free: Sequence[Column], __: Taken) -> list[Fit]:
    """Beside a width or another size, a height is no coordinate."""
    sized = any(map(words.EXTENT.within, free))
    return [Fit((x,), 0) for x in free if not (sized and words.HEIGHT.are(x))]


def _names(_: Table, free: Sequence[Column], __: Taken) -> list[Fit]:
    """Propose the columns that tell the rows apart. A width or a rent is no name."""
    named = [x for x in free if x.heading or not x.numeric or not free[1:]]
    named = [x for x in named if not x.numeric or _LABELS.within(x) or x.index == 0]
    named = [x for x in named if not (x.numeric and words.EXTENT.within(x)) and x.texts]
    named = [x for x in named if not x.timed] or named
    distinct = [column for column in named if not column.repeats and column.filled.all()]
    return [Fit((x,), 1 + (not x.numeric or _LABELS.within(x)), True) for x in distinct or named]


def _second_of_two(_: Table, free: Sequence[Column], __: Taken) -> list[Fit]:
    second = [x for x in free if x.numeric and x.index == 1 and not words.SEQUENCE.within(x)]
    return [Fit((x,), x in second and len(free) == 2) for x in free]


def _is_planar(heading: object) -> bool:
    return not (words.LATITUDE | words.LONGITUDE).within(heading)


def _axis(name: str, known: Words) -> Field:
    return Field(name, HEADED, (known.are, partial(_says_axis, name)), accepts=_is_planar)


def _degrees(name: str, known: Words, *more: str) -> Field:
    whole = known | set(more)
    return Field(name, HEADED, (whole.are, known.within), accepts=whole.within)


def _fact(name: str, heading: Heading) -> Field:
    return Field(name, HEADED, (heading,), optional=True, ties="first", outlasts_picks=True)


_NAME = Field("name", _names, (words.LOCATION.are, _PLACES.are), optional=True, ties="first")
_CAPACITY = replace(
    _fact("capacity", words.CAPACITY.are),
    rival=lambda x: may_be_fact(x) and not words.COST.within(x),
)
_OFFERS, _FLOOR = _fact("offers", words.OFFERS.are), _fact("floor", _says_floor)
SEQUENCE = _fact("sequence", words.SEQUENCE.within)  # it comes last, so it may also be the name
_AREA = replace(_fact("area", words.AREA.within), type=each(lambda x: 0 if x.numeric else None))
_AT_LEAST = _fact("at least", Words.of("atleast").are)
_FACTS = _CAPACITY, _OFFERS, _FLOOR, _NAME, SEQUENCE, _AREA
_X, _Y = _axis("x", words.X), _axis("y", words.Y)
_Z = Field("z", _heights, (words.Z.are, partial(_says_axis, "z"), Words.of("height").are), True)
_GLOBE = _degrees("latitude", words.LATITUDE), _degrees("longitude", words.LONGITUDE, "long")
_LOCATED = (
    Form((_X, _Y, _Z, *_FACTS), ("name,x,y,z,capacity",), closed=True),
    Form((*_GLOBE, *_FACTS), ("name,latitude,longitude", "name,longitude,latitude"), closed=True),
    Form((_X, replace(_Y, optional=True, rival=may_be_fact), *_FACTS), closed=True),
    Form((*_FACTS[:3], Field("x,y", _two_axes), *_FACTS[3:]), ("name,x,y",), closed=True),
    Form((Field("position", _points, accepts=lambda x: x.worded), *_FACTS), ("name,position",)),
)
_SEATS = Field("seats", _second_of_two, (words.CAPACITY.are, words.SEATS.within))
_COUNT = Field("count", each(lambda x: 0 if x.numeric else None), (words.HOW_MANY.are,), True)
_ONLY_CAPACITY = Field("capacity", _second_of_two, (words.CAPACITY.are,))

COORDINATES = Role(
    "coordinates",
    (*_LOCATED, Form((Field("x,y", _no_axes),))),
    ("name,x,y",),
    'Head the coordinates "x" and "y".',
)
LOCATIONS = Role(
    "locations",
    (
        *_LOCATED,
        Form((_ONLY_CAPACITY, *_FACTS[1:]), ("name,capacity",)),
        Form((*_FACTS[:3], replace(_NAME, optional=False), *_FACTS[4:]), ("name",)),
    ),
    ("name,x,y", "name,capacity"),
    lone_names=True,
)
"""Beside a plan or corridors, locations need no coordinates."""
TABLES = Role(
    "tables",
    (Form((_AT_LEAST, _SEATS, _COUNT, _OFFERS, _FLOOR, _NAME), ("name,seats",)),),
    ("name,seats",),
    'Head one of them "seats".',
)


@shows_rows
def read_places(whole: Grid, role: Role = COORDINATES) -> Places:
    """Read locations in one of the three roles above."""
    found = resolve(whole, role)
    count, source = found.body.shape[0], whole.source
    check_size(count, "locations", source, MAX_LOCATIONS if role is TABLES else MAX_SPARSE)
    axes = [part for part in ("x", "y", "z", "latitude", "longitude") if part in found]
    points, blank = read_numbers(found.body[:, found.indices(*axes)])
    for i, j in np.argwhere(blank)[:1]:
        raise InputError(f"{found[axes[j]].at(i, 0)}: a coordinate is missing.")
    if axes == ["x"]:
        found.doubts.append(f"{source} has one coordinate, so the locations lie on a line.")
    if "position" in found:
        points = _cut_points(found["position"])
    for part, what in (
        ("name", "this location has no name"),
        ("seats", "the number of seats is missing"),
    ):
        for i in np.flatnonzero(found[part].cells == "")[:1] if part in found else ():
            raise InputError(f"{found[part].at(i, 0)}: {what}. Fill it in, or delete the row.")
    facts = {part: found.names(part) for part in ("name", "offers", "floor") if part in found}
    if "name" in facts:
        names, cells = facts["name"], found["name"]
        Names(dict.fromkeys(names), "locations").match(names, lambda i: cells.at(i, 0))
    held = "seats" if "seats" in found else "capacity"
    capacities = read_capacities(found[held], held == "seats") if held in found else None
    if role is TABLES and "name" in found and "count" not in found and whole.column is None:
        name = found.column("name")
        if name.numeric and not (name.counts_rows or words.TABLE.name(name)):
            pick = spelling(found.table, role, {"seats": found.taken["seats"], "count": (name,)})
            found.doubts.append(
                f"{source}: the numbers in {name.title} are read as names. If they say how many "
                f"such tables there are, pick {pick}"
            )
    found.tell(counted(count, "row"))
    offers = [offered(cell) for cell in facts["offers"]] if "offers" in facts else None
    places = Places(
        points,
        source,
        facts.get("name"),
        capacities,
        "latitude" in found,
        offers,
        facts.get("floor"),
        found.get("sequence"),
        found.get("area"),
        read_numbers(found["at least"])[0][:, 0].tolist() if "at least" in found else None,
    )
    if "count" in found:
        return _repeated(places, read_capacities(found["count"]))
    return _repeated(places, [1] * count) if role is TABLES and places.names is None else places


def _cut_points(column: Grid) -> Array:
    """Read x and y from one cell each, such as "[8, 1]"."""
    points = [_POINT.fullmatch(name) for name in column.names(slice(None), 0)]
    for i in (i for i, point in enumerate(points) if point is None):
        raise InputError(f"{column.at(i, 0)}: {quoted(column.cells[i, 0])} is not an x and a y.")
    cells = np.array([point.groups() for point in points if point], object)
    return read_numbers(replace(column[:, [0, 0]], cells=cells, decimal="."))[0]


def _repeated(tables: Places, counts: Sequence[float]) -> Places:
    """Make so many tables of each row, and number them."""
    check_size(int(sum(counts)), "tables", tables.source)
    rows = np.repeat(np.arange(len(counts)), np.array(counts, int)).tolist()
    names = [f"{tables.names[i] if tables.names else 'Table'} {k + 1}" for k, i in enumerate(rows)]
    facts: list[Any] = [tables.capacities, tables.offers, tables.stated_storeys, tables.at_least]
    seats, offers, storeys, least = ([own[i] for i in rows] if own else None for own in facts)
    return Places(
        np.empty((len(rows), 0)),
        tables.source,
        names,
        seats,
        False,
        offers,
        storeys,
        at_least=least,
    )


def offered(cell: str) -> list[str]:
    """Return the words in a cell of offers."""
    return [word.strip() for word in re.split(r"[;\n]", checked_name(cell)) if word.strip()]


def read_capacities(column: Grid, whole: bool = True) -> list[float]:
    """Read a column of capacities, in which a blank is 1."""
    values, blank = (part[:, 0] for part in read_numbers(column))
    for i in np.flatnonzero((values < 0) | (whole & (values % 1 > 0)))[:1]:
        kind = "a whole number" if whole else "a number"
        raise InputError(
            f"{column.at(i, 0)}: a capacity must be {kind}, 0 or more, not {values[i]}."
        )
    return [x if x % 1 else int(x) for x in np.where(blank, 1, values).tolist()]
