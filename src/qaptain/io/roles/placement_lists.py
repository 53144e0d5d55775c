"""Tables that pair facilities with locations: pins, bans and layouts; and capacities."""

import numpy as np

from qaptain.errors import InputError, counted, quoted
from qaptain.io.roles.coordinates import read_capacities
from qaptain.io.tables.cell_grid import Grid, name_of, word_of
from qaptain.io.tables.decoding import log
from qaptain.io.tables.numbers import is_number
from qaptain.model.names import Names


def read_placements(whole: Grid, facilities: Names, locations: Names) -> list[tuple[int, int]]:
    """Read pairs of a facility and a location, finding the two columns by their names."""
    grid = whole.untitled()
    headings = [word_of(cell) for cell in grid.cells[0]]
    if grid.shape[0] == 1 and not any(
        facilities.candidates(name) for name in grid.names(0, slice(None))
    ):
        if grid.shape[1] > 1 and not locations.candidates(name_of(grid.cells[0, 1])):
            return []  # a header alone, as in the template
    if grid.shape[1] < 2:
        raise InputError(f"{grid.source} needs two columns: a facility and a location.")

    def matches(names: Names, j: int) -> int:
        return sum(bool(names.candidates(name)) for name in grid.names(slice(200), j))

    if headed := {"facility", "location"} <= set(headings):
        who, where = headings.index("facility"), headings.index("location")
    else:
        columns = range(min(grid.shape[1], 20))
        scores = {j: (matches(facilities, j), matches(locations, j)) for j in columns}
        who, where = max(
            ((i, j) for i in columns for j in columns if i != j),
            key=lambda ij: scores[ij[0]][0] + scores[ij[1]][1],
        )
    pairs: list[tuple[int, int]] = []
    for i, (facility, location) in enumerate(
        zip(*(grid.names(slice(None), j) for j in (who, where)), strict=True)
    ):
        unknown = not facilities.candidates(facility) and not locations.candidates(location)
        if (
            (i == 0 and headed)
            or (unknown and i < min(3, grid.shape[0] - 1) and not pairs)
            or not facility
        ):
            continue  # a header, or an empty location
        if not location:
            raise InputError(f"{grid.at(i, where)}: {quoted(facility)} has no location.")
        pairs.append(
            (
                facilities.find(facility, grid.at(i, who)),
                locations.find(location, grid.at(i, where)),
            )
        )
    log.info("%s: %s (%s).", grid.source, counted(len(pairs), "placement"), grid.form)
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


def read_capacity_table(whole: Grid, locations: Names) -> list[int]:
    """Read a list of locations and capacities. A location that is left out holds one."""
    grid = whole.untitled()
    if grid.shape[1] < 2:
        raise InputError(f"{grid.source} needs two columns: a location and its capacity.")
    headings = [word_of(cell) for cell in grid.cells[0]]
    if "capacity" not in headings and grid.shape[1] > 2:
        raise InputError(f'{grid.source} has {grid.shape[1]} columns. Head one of them "capacity".')
    column = headings.index("capacity") if "capacity" in headings else 1
    label = int(column == 0)
    headed = not is_number(grid.cells[0, column]) and not locations.candidates(
        name_of(grid.cells[0, label])
    )
    body = grid[int(headed) :, :].without_total()
    capacities = np.ones(len(locations), np.int64)
    places = locations.match(body.names(slice(None), label), lambda i: body.at(i, label))
    capacities[places] = np.minimum(read_capacities(body[:, [column]]), 2**31)
    log.info("%s: capacities of %s (%s).", grid.source, counted(len(places), "location"), grid.form)
    return capacities.tolist()
