"""Several tables in one file or sheet, each under a title that states its role."""

from dataclasses import dataclass, replace

import numpy as np

from qaptain.core.errors import InputError, listing
from qaptain.core.names import loose
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid, name_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.picks import pick_of, picked
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import tell_ignored
from qaptain.tables.lists.vocabulary import DISTANCE, FLOW
from qaptain.tables.roles.sheet_names import role_of

_MOST_TITLES = 200
_WORDS = {"flow": FLOW, "distance": DISTANCE}


@dataclass(frozen=True)
class TitledTable:
    """One table, with the objective that the title names, if any."""

    title: str
    role: str
    objective: str
    grid: Grid


def _role(title: str) -> tuple[str | None, str]:
    roles = [role for role, words in _WORDS.items() if words.within(title)]
    role, objective = role_of(title.lstrip("#/ "))
    return role or (roles[0] if len(roles) == 1 else None), objective


def titled_tables(whole: Grid) -> list[TitledTable]:
    """Split a grid at its titles. The list is empty unless there are two tables or more."""
    if whole.form == "JSON":
        return []
    grid = whole[whole.filled.any(axis=1), :]
    counts = grid.filled.sum(axis=1)
    set_apart = np.r_[True, np.diff(grid.rows) > 1]
    starts: list[int] = []
    for i in np.flatnonzero((counts == 1) | (set_apart & (counts > 3)))[:_MOST_TITLES]:
        title, *rest = grid.names(i, grid.filled[i])
        if _role(title)[0] == "facilities" and (rest or starts[-1:] == [i - 1]):
            continue  # it labels the rows or columns of a matrix
        # A title stands alone, or in the corner of a matrix.
        if _role(title)[0] and not any(map(is_number, rest)) and not _is_name(grid, title, i):
            starts.append(int(i))
    tables, titles = [], []
    for start, end in zip(starts, [*starts[1:], len(counts)], strict=False):
        title = name_of(grid.cells[start, grid.filled[start].argmax()]).lstrip("#/ ").rstrip(":")
        role, objective = _role(title)
        if role and (counts[start + 1 : end] > 1).any():
            titles.append(grid.rows[start : start + 1])
            part = grid[start + (counts[start] == 1) : end, :]
            part = replace(part, source=f"{whole.source}, table {title}")
            tables.append(TitledTable(title, role, objective, part))
    if len(tables) < 2:
        return []
    inside = np.isin(whole.rows, np.concatenate([*titles, *(table.grid.rows for table in tables)]))
    tell_ignored(whole, inside, np.ones(whole.shape[1], bool))
    return tables


def chosen_table(whole: Grid, role: str) -> Grid:
    """Return the table that the user has picked, or the role's, or the grid if it is one table."""
    tables = titled_tables(whole)
    if not tables:
        return whole
    title, _, columns = (whole.column or "").partition("#")
    if choices := [table for table in tables if loose(table.title) == loose(title)]:
        picks = columns or None
    else:
        choices, picks = [table for table in tables if table.role == role], whole.column
    if len(choices) != 1:
        raise InputError(
            f"{whole.source} has the tables {listing(table.title for table in tables)}. "
            f"Pick one, as in {pick_of(whole, (choices or tables)[0].title)}"
        )
    others = listing(table.title for table in tables if table is not choices[0])
    tell(f"{whole.source}: for the {role.replace('_', ' ')}, ignored the other tables: {others}.")
    return picked(choices[0].grid, picks)


def _is_name(grid: Grid, title: str, row: int) -> bool:
    """Tell a facility called "Flow lab" from a title: it heads a column too, or is in a pair."""
    rows = [i for i in range(min(grid.shape[0], TITLE_ROWS)) if i != row]
    return loose(title) in {loose(name_of(cell)) for cell in set(grid.cells[rows, 1:].flat)}
