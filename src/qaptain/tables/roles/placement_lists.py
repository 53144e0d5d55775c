"""Tables that pair facilities with locations: pins, bans and layouts; and capacities."""

from typing import Any

import numpy as np

from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names, Unreadable
from qaptain.tables.cells.cell_grid import Grid, name_of, word_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.read_log import tell_table
from qaptain.tables.roles.coordinates import read_capacities
from qaptain.tables.shapes.headings import (
    CAPACITY,
    check_picks,
    is_one_of,
    pick_flag,
    picked_columns,
)

_MOST_COLUMNS = 20


def _matches(grid: Grid, names: Names, j: int) -> int:
    return sum(bool(names.candidates(name)) for name in grid.names(slice(200), j))


def _label(grid: Grid, top: int | None, j: int) -> str:
    return f"column {grid.columns[j] + 1}" if top is None else quoted(name_of(grid.cells[top, j]))


def _matching_columns(grid: Grid, facilities: Names, locations: Names) -> tuple[int, int]:
    """Return the columns whose names are the facilities' and the locations', if only two are."""
    columns = range(min(grid.shape[1], _MOST_COLUMNS))
    as_who, as_where = (
        [_matches(grid, side, j) for j in columns] for side in (facilities, locations)
    )
    scores = {(i, j): as_who[i] + as_where[j] for i in columns for j in columns if i != j}
    who, where = max(scores, key=scores.__getitem__)
    for (i, j), score in scores.items():
        rival = score == scores[who, where] and as_who[i] and as_where[j] and {i, j} != {who, where}
        if rival and (grid.cells[1:, [i, j]] != grid.cells[1:, [who, where]]).any():
            headings = grid.names(0, slice(None))
            raise InputError(
                f"{grid.source}: more than two of the columns {listing(headings, 40)} hold "
                'facilities or locations. Head two of them "facility" and "location", or pick '
                f"them, as in {pick_flag(grid, [headings[who], headings[where]])}"
            )
    return who, where


def read_placements(
    whole: Grid, facilities: Names, locations: Names, role: str
) -> list[tuple[int, int]]:
    """Read pairs of a facility and a location, finding the two columns by their names."""
    grid = whole.untitled()
    for i in range(min(grid.shape[0], 3)):  # where unknown names would pass for headings
        faults = [name for name in grid.names(i, slice(None)) if isinstance(name, Unreadable)]
        if len(faults) > 1 and len(faults) == grid.filled[i].sum():
            raise InputError(faults[0].complaint)
    headings = [word_of(cell) for cell in grid.cells[0]]
    if grid.shape[0] == 1 and not any(
        facilities.candidates(name) for name in grid.names(0, slice(None))
    ):
        if grid.shape[1] > 1 and not locations.candidates(name_of(grid.cells[0, 1])):
            return []  # a header alone, as in the template
    if grid.shape[1] < 2:
        raise InputError(f"{grid.source} needs two columns: a facility and a location.")
    top: int | None = None
    if picked := picked_columns(grid):
        check_picks(grid, picked, (1, 2), "facility,location")
        top, where = picked.top, picked.columns[-1]
        others = picked.columns[:-1] or [j for j in range(grid.shape[1]) if j != where]
        who = max(others[:_MOST_COLUMNS], key=lambda j: _matches(grid, facilities, j))
    elif {"facility", "location"} <= set(headings):
        top, who, where = 0, headings.index("facility"), headings.index("location")
    else:
        who, where = _matching_columns(grid, facilities, locations)
    pairs: list[tuple[int, int]] = []
    rows = []
    first = 0 if top is None else top + 1
    for i in range(first, grid.shape[0]):
        facility, location = grid.names(i, [who, where])
        unknown = not facilities.candidates(facility) and not locations.candidates(location)
        if unknown and not first and i < min(3, grid.shape[0] - 1) and not pairs:
            top = i
            continue
        if not facility:
            continue  # an empty location
        if not location:
            raise InputError(f"{grid.at(i, where)}: {quoted(facility)} has no location.")
        rows.append(i)
        pairs.append(
            (
                facilities.find(facility, grid.at(i, who)),
                locations.find(location, grid.at(i, where)),
            )
        )
    what = (
        f"{role}, read as {counted(len(pairs), 'placement')}: facilities in "
        f"{_label(grid, top, who)}, locations in {_label(grid, top, where)}"
    )
    tell_table(whole, what, grid[rows if top is None else [top, *rows], [who, where]])
    return pairs


def parse_placement(
    text: str, facilities: Names, locations: Names, flag: str
) -> list[tuple[int, int]]:
    """Read "Lab=R1", or "Lab=R1,R2". Either name may hold an equals sign or a comma."""
    splits = [(text[:k], text[k + 1 :]) for k, letter in enumerate(text) if letter == "="]
    facility, rest = next((pair for pair in splits if facilities.candidates(pair[0])), splits[-1])
    places = [rest] if locations.candidates(rest) else rest.split(",")
    where = f"{flag} {quoted(text)}"
    return [(facilities.find(facility, where), locations.find(place, where)) for place in places]


def read_capacity_table(whole: Grid, locations: Names, fractions: bool = False) -> list[Any]:
    """Read a list of locations and capacities. A location that is left out holds one."""
    grid = whole.untitled()
    if grid.shape[1] < 2:
        raise InputError(f"{grid.source} needs two columns: a location and its capacity.")
    picked = picked_columns(grid)
    if picked:
        check_picks(grid, picked, (1, 2), "location,capacity")
        grid, column = grid[picked.top :, :], picked.columns[-1]
    else:
        column = _capacity_column(grid, locations)
    others = (picked and picked.columns[:-1]) or [j for j in range(grid.shape[1]) if j != column]
    label = max(others[:_MOST_COLUMNS], key=lambda j: _matches(grid, locations, j))
    headed = bool(picked) or not (
        is_number(grid.cells[0, column]) or locations.candidates(name_of(grid.cells[0, label]))
    )
    body = grid[int(headed) :, :].without_total()
    capacities = np.ones(len(locations))
    places = locations.match(body.names(slice(None), label), lambda i: body.at(i, label))
    capacities[places] = read_capacities(body[:, [column]], whole=not fractions)
    top = 0 if headed else None
    what = (
        f"capacities of {counted(len(places), 'location')}: locations in "
        f"{_label(grid, top, label)}, capacities in {_label(grid, top, column)}"
    )
    tell_table(whole, what, grid[: int(headed) + body.shape[0], [label, column]])
    return capacities.tolist()


def _capacity_column(grid: Grid, locations: Names) -> int:
    headings = grid.names(0, slice(None))
    named = [j for j, heading in enumerate(headings) if word_of(heading) == "capacity"]
    named = named or [j for j, heading in enumerate(headings) if is_one_of(heading, CAPACITY)]
    if len(named) == 1:
        return named[0]
    if grid.shape[1] == 2:
        return int(_matches(grid, locations, 0) >= _matches(grid, locations, 1))
    raise InputError(
        f'{grid.source} has the columns {listing(headings, 40)}. Head one of them "capacity", '
        "or pick the location and the capacity, as in "
        f"{pick_flag(grid, [headings[0], headings[-1]])}"
    )
