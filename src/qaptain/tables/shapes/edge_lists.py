"""Lists of pairs: from, to, and perhaps a value."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, listing, quoted
from qaptain.core.names import loose, tidy
from qaptain.tables.cells.cell_grid import Grid, formatted_twins, is_total, name_of, word_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.read_log import tell
from qaptain.tables.shapes.end_columns import dated_columns, evident_ends
from qaptain.tables.shapes.end_headings import are_twins, headed_ends, names_a_kind
from qaptain.tables.shapes.headings import TITLE_ROWS, Picked, check_picks, picked_columns, says
from qaptain.tables.shapes.joined_pairs import PAIR, holds_pairs, split_pairs
from qaptain.tables.shapes.list_checks import (
    check_bare_numbers,
    check_first_pair,
    check_no_finer_ends,
    check_no_name_dropped,
    check_no_third_stop,
)
from qaptain.tables.shapes.value_columns import is_value_heading, mostly_values, value_column


def _placement_ends(cells: Array) -> tuple[int, int] | None:
    words = [word_of(cell) for cell in cells]
    if "facility" in words and "location" in words:
        return words.index("facility"), words.index("location")
    return None


def is_edge_header(cells: Array) -> bool:
    """Tell whether a row is the header of a list of pairs."""
    return bool(headed_ends(list(cells)) or _placement_ends(cells))


@dataclass(frozen=True)
class Pairs:
    """The columns of a list. With no values, each row counts once."""

    ends: Grid
    values: Grid | None
    header: Grid | None  # the headings of those columns

    def columns(self, roles: tuple[str, str] = ("from", "to")) -> str:
        """Say which column was read as what."""
        joined = self.ends.columns[0] == self.ends.columns[1]
        parts = ["pairs in"] if joined else list(roles)
        parts += [] if self.values is None else ["values in"]
        names = [f"column {k + 1}" for k in range(len(parts))]
        if self.header is not None:
            names = list(map(quoted, self.header.names(0, slice(None))))
        said = ", ".join(f"{part} {name}" for part, name in zip(parts, names, strict=True))
        return said + ", each counting 1" * (self.values is None)

    def numbered(self, exact_names: bool) -> tuple[list[str], Array]:
        """Return the names in order of appearance, and each row's two ends as indices."""
        names, ends = numbered_names(self.ends.cells, self.ends.source, exact_names)
        return names, ends.reshape(-1, 2)


def numbered_names(cells: Array, source: str, exact_names: bool) -> tuple[list[str], Array]:
    """Return some columns' names in order of appearance, and each cell's index, row by row."""
    spellings = dict.fromkeys(cells.flat)
    index: dict[str, int] = {}
    names: list[str] = []
    merged = []
    twins = formatted_twins(cells, spellings)
    for cell in spellings:
        name = twins.get(cell) or name_of(cell)
        # In a short name, such as a key, the letter case is the name.
        key = tidy(name) if exact_names or len(name) < 3 else loose(name)
        spellings[cell] = index.setdefault(key, len(names))
        if index[key] == len(names):
            names.append(name)
        elif tidy(name) != tidy(names[index[key]]):
            merged.append(f"{quoted(name)} as {quoted(names[index[key]])}")
    check_size(len(names), "names", source)
    if merged:
        tell(
            f"{source}: read {', '.join(merged[:3])}. To keep them apart, use --exact-names.",
            warning=True,
        )
    if not exact_names:
        _warn_of_lookalikes(names, source)
    return names, np.fromiter(map(spellings.get, cells.flat), np.intp, cells.size)


def _warn_of_lookalikes(names: list[str], source: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, loose(name)))
        if len(letters) > 2 and not letters.isdigit() and seen.setdefault(letters, name) != name:
            both = listing([seen[letters], name])
            tell(f"{source}: {both} count as two names. Is one a slip?", warning=True)
            return


def _comes_again(grid: Grid, i: int) -> bool:
    """Tell whether a row's first two cells are names in other rows, repeats of it apart."""
    row, pairs = grid.cells[i, :2], grid.cells[:, :2]
    others = set(pairs[(pairs != row).any(axis=1)].flat)
    used = {loose(name_of(cell)) for cell in others} - {""}
    return any(loose(name_of(cell)) in used for cell in row)


def _header_row(grid: Grid) -> int | None:
    for i in range(min(grid.shape[0], TITLE_ROWS)):
        row = grid.cells[i]
        # A column may be headed by a year, but then the other headings must be beyond doubt.
        if {"from", "to"} <= set(map(word_of, row)):
            return i
        if is_edge_header(row) and not any(map(is_number, row)):
            if grid.shape[1] > 2:
                return i
            # In a log with no header, a trip may go from Start to End.
            names = set(grid.cells[(grid.cells != row).any(axis=1)].flat)
            if not (names >= set(row) if i == 0 else names & set(row)):
                return i
    first, below = grid.cells[0], grid.cells[1:]
    if len(below) and grid.names(0, slice(None)) == list(map(str, range(len(first)))):
        if not any(map(is_number, below[:200, :2].flat)):
            return 0  # a data frame whose columns have no names
    if not len(below) or is_number(first[-1]):
        return None
    if any(is_number(cell) for cell in first) and _comes_again(grid, 0):
        return None
    for j in np.flatnonzero(grid.filled[0]):
        if not mostly_values(first[j : j + 1]) and mostly_values(below[:, j]):
            headed = grid.shape[1] > 3 or is_value_heading(first[j])
            return 0 if headed or not _comes_again(grid, 0) else None
    if _comes_again(grid, 0):
        return None
    twins = are_twins(first[0], first[1]) and len(name_of(first[0])) > 3
    numbered_on = twins and are_twins(below[0, 0], below[0, 1])
    kinds = any(map(names_a_kind, first))
    return 0 if kinds or (twins and not numbered_on) or grid.shape[1] > 3 else None


def find_pairs(whole: Grid, role: str, known: frozenset[str] = frozenset()) -> Pairs:
    """Find the columns of a list of pairs. ``known`` are the loose names of other tables."""
    grid = whole.untitled()
    if grid.shape[1] < 2:
        raise InputError(
            f"{grid.at(0, 0)}: {quoted(grid.cells[0, 0])} starts neither a matrix "
            "nor a list of pairs."
        )
    picked = picked_columns(grid)
    top = picked.top if picked else _header_row(grid)
    if top is None:
        body, headings = _without_counts(grid), None
    else:
        body, headings = _below_header(grid, top), grid.names(top, slice(None))
    body = _without_footer(body)
    ends = _end_columns(body, headings, picked, role, known)
    if top is None:
        check_bare_numbers(body)
        if ends[1:] and not _comes_again(body, 0):
            check_first_pair(body)
        if grid.shape[1] > 3:
            raise InputError(
                f"{grid.source} has {grid.shape[0]} rows and {grid.shape[1]} columns, and is "
                "neither a square matrix whose row and column names agree, "
                'nor a list with the header "from" and "to".'
            )
    if headings and ends[1:] and not (picked and picked.columns[1:]) and role != "placement_cost":
        check_no_third_stop(body, headings, ends)
        check_no_finer_ends(body, headings, ends)
    while body.shape[0] > 1 and _is_footer(body, ends):
        body = body[:-1, :]
    pairs = body[:, ends] if ends[1:] else split_pairs(body[:, ends])
    for i, j in np.argwhere(pairs.cells == "")[:1]:
        raise InputError(f"{pairs.at(i, j)}: a name is missing. Each row of a list needs two.")
    if picked:
        column = next((j for j in picked.columns if j not in ends), None)
    else:
        unnamed = [""] * len(ends) + ["value"]
        column = value_column(body, headings or unnamed[: grid.shape[1]], ends, role)
    if column is not None and ends[1:]:
        check_no_name_dropped(body, ends, column)
    used = ends if column is None else [*ends, column]
    return Pairs(
        pairs,
        None if column is None else body[:, [column]],
        None if top is None else grid[top : top + 1, used],
    )


def _end_columns(
    body: Grid, headings: list[str] | None, picked: Picked | None, role: str, known: frozenset[str]
) -> list[int]:
    """Return the two columns of names, or the one that holds both."""

    def joined(j: int) -> bool:
        return role != "placement_cost" and holds_pairs(body[:, [j]], (headings or [""])[j])

    if picked:
        order = "facility,location,cost" if role == "placement_cost" else "from,to,value"
        check_picks(body, picked, (1, 2, 3), order)
        first, *rest = picked.columns
        if len(rest) == 1 and mostly_values(body.cells[:, rest[0]]) and joined(first):
            return [first]
        if rest:
            return [first, rest[0]]
    if ends := headings and headed_ends(headings, dated_columns(body)):
        return list(ends)
    if role == "placement_cost":
        return list(_placement_ends(np.array(headings or [], object)) or (0, 1))
    if body.shape[1] == 2 and all(map(is_number, body.cells[:200, 1][body.filled[:200, 1]])):
        if joined(0):
            return [0]
    for j, heading in enumerate(headings or ()):
        if says(heading, PAIR) and not mostly_values(body.cells[:, j]) and joined(j):
            return [j]
    if headings is None and body.shape[1] > 3 and mostly_values(body.cells[:, 1]):
        return [0, 1]  # refused by the caller, as a matrix that went wrong
    return list(evident_ends(body, headings, known))


def _without_counts(grid: Grid) -> Grid:
    """Leave out a first row that gives the number of names and the number of pairs."""
    first = grid.names(0, grid.filled[0])
    counts = grid.shape[1] == 3 and first[1:] == [str(grid.shape[0] - 1)] and first[0].isdigit()
    return grid[1:, :] if counts and grid.filled[1:].all() else grid


def _below_header(grid: Grid, top: int) -> Grid:
    """Return the rows under a header, without repeats of it and notes set apart beside them."""
    body = grid[top + 1 :, :]
    headed = np.flatnonzero(grid.filled[top])
    body = body[(body.cells[:, headed] != grid.cells[top, headed]).any(axis=1), :]
    after = headed[-1] + 1
    if after < grid.shape[1] and grid.columns[after] == grid.columns[after - 1] + 1:
        for i in np.flatnonzero(body.filled[:, after])[:1]:
            raise InputError(
                f"{body.at(i, after)}: this row is longer than the header. "
                "Does a name or number hold the separator?"
            )
    body = body[body.filled[:, :after].any(axis=1), :]
    if not body.shape[0]:
        raise InputError(f"{grid.source} has a header but no pairs.")
    return body


def _without_footer(body: Grid) -> Grid:
    """Leave out totals and notes at the end, which would blur what the columns hold."""
    while body.shape[0] > 1 and _is_footer(body, [0, 1]):
        body = body[:-1, :]
    return body


def _is_footer(body: Grid, ends: list[int]) -> bool:
    """Tell a last row that is a total or a note from one that is cut off."""
    tail, head = (name_of(body.cells[-1, j]) for j in (ends[0], ends[-1]))
    if len(ends) == 1:
        return is_total(tail) and len(tail) > 2
    if head:
        return not tail and is_total(head)
    note = body.filled[-1].sum() == 1 and " " in tail and tail not in set(body.cells[:-1].flat)
    return is_total(tail) or bool(note)
