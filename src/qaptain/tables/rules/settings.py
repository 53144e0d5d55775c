"""A table of settings, each with its value beside or below its name."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, did_you_mean, quoted
from qaptain.core.inputs import DECLARED, Input
from qaptain.tables.cells.cell_grid import Grid, checked_name, name_of
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.words import Words, split

MOST_CELLS = 400
_HEADINGS = Words.of("setting settings name what option parameter key")

Namer = Callable[[Any], str | None]
"""Returns the setting that a cell names, if any."""


def named_cells(grid: Grid, setting_of: Namer) -> Iterator[tuple[str, Grid, Grid]]:
    """Yield each setting that has a value: its name, the cell that names it, and that of its value.

    A row of names has its values below it. Otherwise a value stands beside its name.
    """
    used = np.zeros(grid.shape, bool)
    for i, j in np.argwhere(grid.filled)[:MOST_CELLS]:
        if used[i, j] or (name := setting_of(grid.cells[i, j])) is None:
            continue
        below = grid.shape[1] == 1 or len({*map(setting_of, grid.cells[i, :20])} - {None}) > 1
        row, column = (i + 1, j) if below else (i, j + 1)
        if row < grid.shape[0] and column < grid.shape[1] and grid.filled[row, column]:
            used[row, column] = True
            yield name, grid[[i], [j]], grid[[row], [column]]


def read_settings(whole: Grid, asked: bool) -> dict[str, Any]:
    """Return the inputs that a table sets. A sheet that was not ``asked`` for may be mere notes."""
    known = {name: each.setting for name, each in DECLARED.items() if each.setting}

    def setting_of(cell: Any) -> str | None:
        own = split(name_of(cell).partition("(")[0])
        for name, others in known.items():
            if "".join(own) == name.replace("_", "") or (
                isinstance(others, str) and re.fullmatch(others, " ".join(own))
            ):
                return name
        return None

    grid = whole.compact()
    cells = list(named_cells(grid, setting_of))
    rows = {int(value.rows[0]) for _, _, value in cells}
    strays = [
        (i, row)
        for i in np.flatnonzero(grid.filled.sum(axis=1) > 1)[:MOST_CELLS]
        if grid.rows[i] not in rows
        and not setting_of((row := grid.names(i, grid.filled[i]))[0])
        and (is_number(row[1]) or not _HEADINGS.are(row[0]))
    ]
    spellings = [name.replace("_", " ") for name in known]
    hints = [did_you_mean(row[0], spellings) for _, row in strays]
    if not asked and len(strays) > len(cells):
        stray = f"{grid.source}: not used, as most of its rows are no settings of qaptain."
        tell(stray + max(hints), warning=bool(cells or max(hints)))
        return {}
    for (i, row), hint in zip(strays, hints, strict=True):
        tell(f"{grid.at(i, 0)}: ignored {quoted(row[0])}, which is no setting.{hint}", warning=True)
    found: dict[str, Any] = {}
    for name, label, value in cells:
        if DECLARED[name].takes == list[str]:
            found.setdefault(name, []).append(checked_name(value.cells[0, 0]))
        elif name in found:
            raise InputError(f"{label.at(0, 0)}: this gives the {name.replace('_', ' ')} again.")
        else:
            found[name] = _value(DECLARED[name], value)
    said = (f"{name.replace('_', ' ')} {name_of(value.cells[0, 0])}" for name, _, value in cells)
    tell(f"{grid.source}: {', '.join(said) or 'no settings'}.", warning=asked and not cells)
    return found


def _value(each: Input, cell: Grid) -> Any:
    text = checked_name(cell.cells[0, 0])
    if each.takes is bool:
        if not (words.YES | words.NO | {"0", "1"}).are(text):
            raise InputError(f"{cell.at(0, 0)}: write yes or no, not {quoted(text)}.")
        return words.YES.are(text) or text == "1"
    return text if each.takes is str and each.parse is None else read_numbers(cell)[0].item()
