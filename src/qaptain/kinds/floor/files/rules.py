"""A floor's pins and rules as they are given: texts, files, tables, or what the problem takes."""

from typing import Any

from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.floor.model.rules import RULES
from qaptain.kinds.rectangles.given_rectangles import COLUMNS
from qaptain.kinds.rectangles.outlines import amount
from qaptain.kinds.rule_arguments import given_rules
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_frame
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import HEADED, IN_ORDER, Field, Form, Role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader

_ORDER = "name,x,y,width,height"
_NAME = Field("name", IN_ORDER, (words.NAME.within,), names="facilities", ties="first")
_SIDES = (Field(side, HEADED, (known.are,), optional=True) for side, known in COLUMNS.items())
_PINS = Role(
    "fixed",
    (Form((_NAME, *_SIDES), (_ORDER,)),),
    ("name", _ORDER),
    lone_names=True,
    may_be_empty=True,
)
_HOW = (
    "On a floor, give a name alone to keep its place in the start, or with x, y, width and height"
)


def floor_rules(sources: Sources[Any], who: Names) -> dict[str, Any]:
    """Read the rules between facilities: the file's, and then the keywords'."""
    rules: dict[str, list[Any]] = {}
    for kind in (rule.keyword for rule in RULES):
        stated = sources.filed.get(kind), sources.keyword(kind)
        rules[kind] = [x for given in stated for x in given_rules(sources.tables, given, kind, who)]
    for rule in rules["apart"]:
        if isinstance(rule, list | tuple) and rule and isinstance(rule[-1], str):
            raise InputError(
                f"On a floor, keeping {listing(rule)} apart needs a distance. Add one, as in "
                '--apart A,B=30, or in a column "distance".'
            )
    return rules


def floor_pins(sources: Sources[Any], who: Names) -> dict[str, Any]:
    """Return each fixed department's rectangle, or None if it keeps its place in the start."""
    stated = sources.filed.get("fixed"), sources.keyword("fixed")
    pairs = (x for given in stated for x in _pins(given, who, sources.tables))
    return {str(who.labels[who.index(name, "fixed")]): at for name, at in pairs}


def _pins(given: Any, who: Names, tables: TableReader) -> list[tuple[Any, Any]]:
    if given is None or (hasattr(given, "items") and not is_frame(given)):
        return [] if given is None else list(given.items())
    if isinstance(given, list | tuple) and not any(
        isinstance(x, list | tuple | dict) for x in given
    ):
        return [pin for item in given for pin in _pins(item, who, tables)]
    if type(given) is int or (isinstance(given, str) and who.candidates(given)):
        return [(given, None)]
    if isinstance(given, str) and "=" in given and "#" not in given:
        name, _, place = given.rpartition("=")
        where, sides = f"--fix {quoted(given)}", place.split(";" if ";" in place else ",")
        if len(sides) != 4:
            raise InputError(f"{where}: {_HOW}, as in Paint=70,18,20,14.")
        return [(name, [amount(side, where, tables.decimal) for side in sides])]
    if isinstance(given, str) and "." not in given:
        return [(given, None)]  # looking it up says that it is no facility
    return _listed_pins(tables.grid(given, "fixed"), who)


@shows_rows
def _listed_pins(whole: Grid, who: Names) -> list[tuple[Any, Any]]:
    found = resolve(whole, _PINS, {"facilities": who})
    if not found.taken:
        return []
    names, sides = found.names("name"), [side for side in COLUMNS if side in found]
    if len(sides) < 4 and (sides or (len(found.table.columns) > 1 and whole.column is None)):
        raise InputError(f"{whole.source}: its columns are unclear. {_HOW}, under those headings.")
    values, blank = read_numbers(found.body[:, found.indices(*sides)])
    who.match(names, lambda i: found["name"].at(i, 0))
    for i in (i for i, row in enumerate(blank) if row.any() and not row.all()):
        raise InputError(f"{found['name'].at(i, 0)}: {quoted(names[i])} has a blank. {_HOW}.")
    found.tell(counted(len(names), "department"))
    return [(x, None if blank[i].all() else values[i].tolist()) for i, x in enumerate(names)]
