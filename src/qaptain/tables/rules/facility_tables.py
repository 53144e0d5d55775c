"""A table with a row for each facility: its size, its needs, its move cost and its shape."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import (
    MAX_LOCATIONS,
    MAX_SPARSE,
    InputError,
    check_size,
    counted,
    listing,
    quoted,
    suggestion,
)
from qaptain.core.names import Names, loose
from qaptain.tables.cells.cell_grid import Grid, checked_name
from qaptain.tables.cells.numbers import BLANKS, is_number, read_numbers
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import may_be_fact
from qaptain.tables.lists.fields import HEADED, Field, Form, Role, each
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.profile import Column, titles
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import Words, split

_NO_NEEDS = BLANKS | {"none", "n/a", "nothing", "keine"}
_AROUND_SIDES = Words.of("machine footprint in m cm mm ft")
_SQUARE = re.compile(r"(?i)\b((m|ft)\^?[2\u00b2]|sq(uare)?[. ]*[mf]|qm\b)")
_TICKS = "1", "\u2713", "\u2714", "\u2611", "\u221a"


def _fact(name: str, known: Words) -> Field:
    return Field(name, HEADED, (known.are, known.within), optional=True)


def _side(name: str, *tiers: Words) -> Field:
    """Match "Width" and "machine width m", but not "door width"."""

    def heads(known: Words) -> Callable[[object], bool]:
        return lambda x: known.within(x) and all(w in known | _AROUND_SIDES for w in split(x))

    return Field(name, HEADED, (tiers[0].are, *map(heads, tiers)), optional=True)


def _name(column: Column) -> float | None:
    """Grade a column of names. Only words in the first column may stand under "Area"."""
    if any(fact.tier(column) > 1 for fact in _FACTS) and (column.index or not column.worded):
        return None
    return 1 + 2 * column.worded + words.NAME.within(column)


# A heading that holds the words of two facts goes to the earlier, so "max aspect" is no size.
_FACTS = (
    _fact("move cost", words.MOVE_COST),
    _fact("max aspect", words.MAX_ASPECT),
    _fact("min side", words.MIN_SIDE),
    _fact("needs", words.NEEDS),
    _fact("size", words.SIZE),
    _fact("area", words.AREA),
    _fact("length", words.LENGTH),
    *(Field(x, HEADED, (Words.of(f"{x} pos{x} {x}pos").are,) * 2, optional=True) for x in "xy"),
)
NAME = Field(
    "name", each(_name, evident=True), (Words.of("name").are,), names="facilities", ties="first"
)
_DOUBTED = (replace(x, rival=may_be_fact) if x.name in ("size", "move cost") else x for x in _FACTS)
FACILITIES = Role(
    "facilities",
    (Form((NAME, *_DOUBTED), ("name,size,needs,move cost",)),),
    ("name,size,needs,move cost",),
    'It needs a column of names, headed "name".',
    knows=words.NAME.are,
    lone_names=True,
)
_FLOOR_FACTS = (
    Field("fixed", HEADED, (words.FIXED.are,) * 2, optional=True),
    _side("width", words.WIDTH),
    _side("depth", words.DEPTH, words.HEIGHT),
)
_DEPARTMENT = replace(
    NAME, type=each(lambda x: None if any(f.tier(x) for f in _FLOOR_FACTS) else _name(x), True)
)
DEPARTMENTS = replace(
    FACILITIES,
    forms=(
        replace(
            FACILITIES.forms[0],
            fields=(_DEPARTMENT, *_FLOOR_FACTS, *FACILITIES.forms[0].fields[1:]),
        ),
    ),
)
"""The table of a floor. In that of any other kind, its own columns are mere notes."""


@dataclass(frozen=True)
class FacilityTable:
    """What a table says of its facilities. A column that it lacks is None, and a blank is NaN."""

    source: str
    names: list[str]
    places: list[str] = field(repr=False)  # where each name stands, for a message
    size: Array | None = None
    move_cost: Array | None = None
    needs: list[list[str]] | None = None
    area: Array | None = None
    max_aspect: Array | None = None
    min_side: Array | None = None
    length: Array | None = None
    x: Array | None = None
    y: Array | None = None
    width: Array | None = None
    depth: Array | None = None
    fixed: list[bool] | None = None
    picked: bool = False  # whether the user has picked its columns
    size_is_area: bool = False  # the size's heading has a unit of area
    labels: dict[str, list[str]] = field(default_factory=dict)  # the columns that were asked for

    def indices(self, facilities: Names) -> Array:
        """Return the facility of each row."""
        return facilities.match(self.names, self.places.__getitem__)

    def arranged(self, column: Array, facilities: Names) -> Array:
        """Return a column in the order of all the facilities, with NaN for those left out."""
        values = np.full(len(facilities), np.nan)
        values[self.indices(facilities)] = column
        return values

    def newcomers(self, known: Names) -> list[str]:
        """Return the names that are only here, with a warning if they could be misspelt."""
        found = [known.candidates(name) for name in self.names]
        listed = {k for matches in found for k in matches}
        left_out = [str(label) for k, label in enumerate(known.labels) if k not in listed]
        new = [i for i, matches in enumerate(found) if not matches]
        for i in new[:20]:
            for other in difflib.get_close_matches(
                self.names[i][:100], left_out[:MAX_LOCATIONS], 1, 0.7
            ):
                tell(
                    f"{self.places[i]}: {quoted(self.names[i])} has no flow, and is placed as one "
                    f"more facility. Did you mean {quoted(other)}?",
                    warning=True,
                )
        names = [self.names[i] for i in new]
        if names:
            absent = f" The table has no row for {listing(left_out)}." * bool(left_out)
            tell(
                f"{self.source}: placed too, with no flow: {listing(names)}.{absent}",
                warning=bool(left_out),
            )
        return names


@shows_rows
def read_facilities(
    whole: Grid,
    known: Names | None = None,
    asked: bool = True,
    role: Role = FACILITIES,
    labels: Iterable[str] = (),
) -> FacilityTable:
    """Read a table of facilities. ``known`` are the flows' names, which show the name column.

    A sheet that was not ``asked`` for by name may hold numbers that are mere notes.
    ``labels`` are the headings of further columns, which are read as text.
    """
    found = resolve(
        whole, _sparing(role, {*map(loose, labels)}), {"facilities": known} if known else {}
    )
    check_size(found.body.shape[0], "facilities", whole.source, MAX_SPARSE)
    labelled = {heading: _headed(found, heading) for heading in labels}
    if len(found.taken) == 1 and whole.column is None:
        _check_unread(found, asked, labelled.values())
    body, label = found.body, found.column("name").index
    if body.shape[0] > 1 and not body.filled[0, label] and not any(map(is_number, body.cells[0])):
        if "needs" not in found or not found["needs"].filled[0, 0]:
            found.body = body = body[1:, :]  # a row of units
    names = found.names("name")
    places = [body.at(i, label) for i in range(len(names))]
    if "" in names:
        raise InputError(f"{places[names.index('')]}: this facility has no name. Give it one.")
    Names(dict.fromkeys(names), "facilities").match(names, places.__getitem__)
    numbers = {
        fact.replace(" ", "_"): _numbers(found[fact], fact)
        for fact in found.taken.keys() - {"name", "needs", "fixed"}
    }
    needs = list(map(_words, found.names("needs"))) if "needs" in found else None
    fixed = _answers(found["fixed"]) if "fixed" in found else None
    found.tell(
        counted(len(names), "facility"), named={"groups": (*labelled.values(),)} if labelled else {}
    )
    return FacilityTable(
        whole.source,
        names,
        places,
        needs=needs,
        fixed=fixed,
        picked=whole.column is not None,
        size_is_area="size" in found and bool(_SQUARE.search(found.column("size").heading)),
        labels={name: body.names(slice(None), x.index) for name, x in labelled.items()},
        **numbers,
    )


def states_facts(grid: Grid) -> bool:
    """Tell whether a heading near the top is that of a size, a need or another fact."""
    return any(fact.tier(cell) for fact in _FACTS for cell in grid.untitled().cells[:2].flat)


def _sparing(role: Role, headings: set[str]) -> Role:
    """Return the role, but with no warning that the numbers under some headings are ignored."""

    def may_be_meant(column: Column) -> bool:
        return loose(column.heading) not in headings and may_be_fact(column)

    (form,) = role.forms
    fields = (replace(x, rival=may_be_meant) if x.rival else x for x in form.fields)
    return replace(role, forms=(replace(form, fields=tuple(fields)),))


def _headed(found: Found, heading: str) -> Column:
    columns = [column for column in found.table.columns if column.heading]
    if len(alike := [x for x in columns if loose(x.heading) == loose(heading)]) != 1:
        hint = suggestion(heading, (x.heading for x in columns)) * (not alike)
        raise InputError(f"{found.source} needs one column headed {quoted(heading)}.{hint}")
    return alike[0]


def _check_unread(found: Found, asked: bool, used: Collection[Column]) -> None:
    """Speak up if nothing but names would be taken from a table that holds more."""
    name, source = found.column("name"), found.source
    if not (others := [x for x in found.table.columns if x not in (name, *used) and x.texts]):
        return
    if len(sides := [*filter((words.EXTENT | words.HEIGHT).within, others)]) > 1 and asked:
        raise InputError(
            f"{source}: {titles(sides)} seem to be sides, which are not read. Add a column "
            '"area" with their product for --building, or "length" for --rows, or else "size".'
        )
    cure = 'Head a column "size", "area", "length", "needs" or "move cost"'
    for column in others:
        numbers = column.only_numbers and not (words.NAME | words.CODE).within(column)
        if not found.table.headed or (asked and numbers and column.heading):
            raise InputError(
                f"{source}: it is unclear what {column.title} is. {cure}, or pick the name and the "
                f"size, in the form {pick_of(found.body, 'NAME,SIZE')}, or the name alone"
            )
    kept = "".join(f" and {column.title}" for column in used)
    found.doubts.append(
        f"{source}: only the names{kept} are used, and not {titles(others)}. {cure}."
    )


def _numbers(column: Grid, fact: str) -> Array:
    values, blank = (part[:, 0] for part in read_numbers(column))
    if fact not in ("x", "y"):
        for i in np.flatnonzero(values < 0)[:1]:
            raise InputError(f"{column.at(i, 0)}: the {fact} must be 0 or more, not {values[i]}.")
    return np.where(blank, np.nan, values)


def _answers(column: Grid) -> list[bool]:
    answers = []
    for i, text in enumerate(map(checked_name, column.cells[:, 0])):
        answers.append(words.YES.are(text) or text.strip().removesuffix(".0") in _TICKS)
        if not (
            answers[-1] or words.NO.are(text) or text.strip() in (*BLANKS, "0", "0.0", "\u2610")
        ):
            raise InputError(
                f"{column.at(i, 0)}: under fixed, write yes or no, not {quoted(text)}."
            )
    return answers


def _words(cell: str) -> list[str]:
    needs = (word.strip() for word in re.split(r"[;,|\n]", checked_name(cell)))
    return [word for word in needs if word.casefold() not in _NO_NEEDS]
