"""A table of a warehouse's settings, each with its value beside or below it."""

import re
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists.words import split
from qaptain.tables.rules.settings import MOST_CELLS, named_cells

_COUNTS, _TEXTS = ("aisles", "bays", "levels"), ("racks", "routing", "depot")
_SETTINGS = {
    name.replace("_", ""): name
    for name in (*_COUNTS, *_TEXTS, "aisle_pitch", "bay_length", "hold_out")
}
_UNIT = re.compile(r"\b(?:m|cm|mm|ft)\b")
_FILLERS = {"number", "of", "no", "per", "aisle", "in", "share"}
_SIZE = re.compile(r"\s*\d+(\s*[xX\u00d7]\s*\d+){1,2}\s*")


def _setting(cell: Any) -> str | None:
    """Return the setting that a cell names, as in "Bays per aisle" and "Aisle pitch (m)"."""
    words = split(cell)
    spellings = words, [x for x in words if x not in _FILLERS], words[:2]
    return next(filter(None, (_SETTINGS.get("".join(x)) for x in spellings)), None)


def states_building(grid: Grid) -> bool:
    """Tell whether a small table gives the size of racks, or a depot."""
    cells = grid.cells[grid.filled]
    if len(cells) > MOST_CELLS:
        return False
    named = set(map(_setting, cells))
    sized = any(_SIZE.fullmatch(name_of(cell)) for cell in cells) and len(cells) < 3
    return sized or {"aisles", "bays"} <= named or not named.isdisjoint({"racks", "depot"})


def read_warehouse(whole: Grid) -> dict[str, Any]:
    """Return the settings by the names of their keywords."""
    grid = whole.compact()
    found: dict[str, Any] = {}
    units: set[str] = set()
    cells = list(named_cells(grid, _setting))
    named = {(value.rows[0], value.columns[0]) for _, _, value in cells}
    for i, j in np.argwhere(grid.filled)[:MOST_CELLS]:
        if (
            _SIZE.fullmatch(name_of(grid.cells[i, j]))
            and (grid.rows[i], grid.columns[j]) not in named
        ):
            cells.append(("racks", grid[[i], [j]], grid[[i], [j]]))
    for name, label, value in cells:
        units.update(_UNIT.findall(name_of(label.cells[0, 0]).lower()))
        if len(units) > 1:
            both = " and ".join(sorted(units))
            raise InputError(f"{label.at(0, 0)}: give all lengths in one unit, not in {both}.")
        if name in found:
            raise InputError(f"{label.at(0, 0)}: this gives the {name.replace('_', ' ')} again.")
        found[name] = (
            name_of(value.cells[0, 0]) if name in _TEXTS else read_numbers(value)[0].item()
        )
    used = np.isin(grid.rows, [value.rows[0] for _, _, value in cells])
    said = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in found.items())
    tell(f"{grid.source}: {said or 'no settings'}.", warning=not found)
    for i in np.flatnonzero(~used & (grid.filled.sum(axis=1) > 1))[:MOST_CELLS]:
        row = grid.names(i, grid.filled[i])
        if any(map(is_number, row)) or (i and not any(map(_setting, row))):
            tell(
                f"{grid.at(i, 0)}: ignored {quoted(' '.join(row))}, which is no setting.",
                warning=True,
            )
    if counts := {name: found.pop(name) for name in _COUNTS if name in found}:
        if not {"aisles", "bays"} <= counts.keys() or "racks" in found:
            raise InputError(f"{grid.source} must give the aisles and the bays, once each.")
        found["racks"] = list(counts.values())
    return found
