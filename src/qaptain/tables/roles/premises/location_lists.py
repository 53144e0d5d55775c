"""Locations that have no coordinates: tables with their seats, or the rooms of a plan."""

import re
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, check_size, counted, listing, quoted
from qaptain.core.matrices import Matrix
from qaptain.core.names import Names
from qaptain.core.premises import Tables
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.roles.coordinates import Places, offered_words, read_capacities
from qaptain.tables.roles.premises.measured import Measured
from qaptain.tables.shapes.axis_columns import may_be_axis
from qaptain.tables.shapes.headings import (
    CAPACITY,
    FLOOR,
    OFFERS,
    check_picks,
    is_one_of,
    pick_flag,
    picked_columns,
    says,
    vocabulary,
)

_SEATS = CAPACITY | vocabulary("""
    chairs covers size guests people persons pax sitzplätze stühle personen sillas plazas asientos
    couverts posti lugares stoelen
""")
_NAMES = vocabulary("name table location room tisch mesa tavolo tafel nom nombre")
_BATCH = r"\s*0*([1-9]\d{0,8})\s*[x\u00d7*]\s*0*([1-9]\d{0,8})\s*"


def counted_tables(given: Any) -> Places | None:
    """Return the tables that "15x8", "10x8+2x12" or (15, 8) stands for, or None for all else."""
    if isinstance(given, tuple | list) and all(isinstance(x, int | np.integer) for x in given):
        given = "x".join(map(str, given))
    if not isinstance(given, str) or not re.fullmatch(r"[-\d\sxX\u00d7*+,.]*", given):
        return None
    batches = [re.fullmatch(_BATCH, part, re.IGNORECASE) for part in re.split("[+,]", given)]
    sizes = [(int(batch[1]), int(batch[2])) for batch in batches if batch]
    if len(sizes) < len(batches):
        raise InputError(
            f"--tables: {quoted(given)} should be tables by seats, such as 15x8 or 10x8+2x12, "
            "or a file."
        )
    check_size(sum(count for count, _ in sizes), "tables", f"--tables {given}")
    seats: list[float] = [seats for count, seats in sizes for _ in range(count)]
    names = [f"Table {k + 1}" for k in range(len(seats))]
    return Places(np.empty((len(names), 0)), f"tables {given}", names, seats)


def seating(tables: Places) -> Measured:
    """Return distances that are 0 at one table, and 1 between two."""
    names, seats = tables.names or [], sum(tables.capacities or ())
    tell(
        f"{tables.source}: {counted(len(names), 'table')} with {seats:,g} seats in all. "
        "The cost is the liking between guests at different tables."
    )
    return Measured(
        Tables(), Matrix(1 - np.eye(len(names), dtype=np.int64), tables.source, names, names)
    )


def lacks_coordinates(whole: Grid) -> bool:
    """Tell a table of locations that has only their names and facts."""
    grid = whole.untitled()
    if grid.column:
        return grid.column.count(",") < 2
    headings = grid.names(0, slice(1, None))
    return not any(may_be_axis(x) for x in headings if x and not is_one_of(x, CAPACITY | _NAMES))


def read_location_list(whole: Grid, seated: bool) -> Places:
    """Read names, with any capacities, offers and storeys. Tables must have their seats."""
    grid = whole.untitled()
    top, columns = _columns(grid, seated)
    body = grid[0 if top is None else top + 1 :, :].without_total()
    body = body[body.filled[:, list(columns.values())].any(axis=1), :]
    if not body.shape[0]:
        raise InputError(f"{grid.source} has a header but no rows.")
    check_size(body.shape[0], "locations", grid.source)
    texts = {part: body.names(slice(None), j) for part, j in columns.items()}
    for part in ("names", "capacities")[: 1 + seated]:
        if "" in texts.get(part, ()):
            missing = "name" if part == "names" else "number of seats"
            where = body.at(texts[part].index(""), columns[part])
            raise InputError(f"{where}: the {missing} is missing. Fill it in, or delete the row.")
    names = texts.get("names") or [f"Table {k + 1}" for k in range(body.shape[0])]
    label = columns.get("names", 0)
    Names(dict.fromkeys(names), "locations").match(names, lambda i: body.at(i, label))
    capacities = None
    if "capacities" in columns:
        capacities = read_capacities(body[:, [columns["capacities"]]], whole=seated)
    offers = list(map(offered_words, texts["offers"])) if "offers" in texts else None
    said = ", ".join(
        f"{part} in {f'column {j + 1}' if top is None else quoted(grid.cells[top, j])}"
        for part, j in columns.items()
    )
    used = list(columns.values())
    header = None if top is None else grid[top : top + 1, used]
    tell_table(whole, f"{'tables' if seated else 'locations'}: {said}", body[:, used], header)
    points = np.empty((len(names), 0))
    return Places(points, grid.source, names, capacities, False, offers, texts.get("storeys"))


def _columns(grid: Grid, seated: bool) -> tuple[int | None, dict[str, int]]:
    """Return the header's row, if there is one, and the column of each part."""
    picked = picked_columns(grid)
    top = picked.top if picked else 0
    headings = grid.names(top, slice(None))
    if not picked and len(headings) == 1 and not seated and not is_one_of(headings[0], _NAMES):
        return None, {"names": 0}
    if not picked and len(headings) == 2 and is_number(headings[1]):
        return None, {"names": 0, "capacities": 1}
    columns: dict[str, int] = {}
    for part, words in ("capacities", CAPACITY), ("offers", OFFERS), ("storeys", FLOOR):
        if found := [j for j, heading in enumerate(headings) if is_one_of(heading, words)]:
            columns[part] = found[0]
    if picked:
        check_picks(grid, picked, (2,), "name,seats" if seated else "name,capacity")
        return top, columns | dict(zip(("names", "capacities"), picked.columns, strict=True))
    if seated and "capacities" not in columns:
        seats = [j for j, heading in enumerate(headings) if says(heading, _SEATS)]
        if not seats and len(headings) == 2 and all(map(is_number, grid.cells[1:, 1])):
            seats = [1]
        if len(seats) != 1:
            raise _unclear(grid, headings, 'Head one of them "seats"')
        columns["capacities"] = seats[0]
    others = [j for j in range(len(headings)) if j not in columns.values()]
    named = [j for j in others if is_one_of(headings[j], _NAMES)] or [
        j for j in others if headings[j]
    ]
    if not others and not seated:
        raise _unclear(grid, headings, 'Add a column "name"')
    if others and seated and says(headings[(named or others)[0]], vocabulary("tables count qty")):
        raise _unclear(grid, headings, 'Give each table a row of its own, under "name"')
    return top, ({"names": (named or others)[0]} if others else {}) | columns


def _unclear(grid: Grid, headings: list[str], cure: str) -> InputError:
    return InputError(
        f"{grid.source} has the columns {listing(headings, 40)}. {cure}, or pick them, as in "
        f"{pick_flag(grid, ['NAME', 'SEATS'])}"
    )
