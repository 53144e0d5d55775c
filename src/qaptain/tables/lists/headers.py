"""Finding the header of a list, for every role."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

import numpy as np

from qaptain.core.names import Names, Unreadable, loose
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid, name_of
from qaptain.tables.cells.numbers import is_number, is_rating
from qaptain.tables.cells.times import is_time
from qaptain.tables.lists.fields import Role
from qaptain.tables.lists.profile import SAMPLE_ROWS, Column, are_placeholders
from qaptain.tables.lists.vocabulary import FROM, TO
from qaptain.tables.lists.words import split

_TWIN_MARKS = ("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("0", "1"), ("one", "two")
_ENDS = FROM | TO
_MOST_CELLS = 60


def header_row(grid: Grid, role: Role, known: Mapping[str, Names]) -> tuple[int | None, bool]:
    """Return the row of the header, or None, and whether that is in doubt."""
    grid = grid[:, :_MOST_CELLS]
    counts = grid.filled[:TITLE_ROWS].sum(axis=1)
    best, most = None, 1
    for i, count in enumerate(counts):
        row = grid.names(i, grid.filled[i])
        expected = role.expected(row)
        if (
            len(expected) <= most
            or not (_may_head(row) or {"from", "to"} <= set(map(loose, expected)))
            or (best is not None and count <= counts[best])
        ):
            continue
        # Notes may stand above it. If they are as wide, they must share no name with the list.
        if count <= counts[:i].max(initial=0) and (expected != row or _seen_elsewhere(grid, 0, ())):
            continue
        again = _seen_elsewhere(grid, i, known.values())
        if again <= set(expected) and again != set(row) and not (i and again):
            if again and role.headerless and len(row) == 2 and not all(map(_ENDS.within, row)):
                return None, False  # in a log with no header, a trip may go from Start to End
            best, most = i, len(expected)
    if best is not None:
        return best, False
    # Narrower notes may stand above a header of unknown words too.
    gaps = np.flatnonzero(np.diff(grid.rows[:TITLE_ROWS]) > 1)[:1] + 1
    noted = not role.expected(grid.names(0, grid.filled[0]))
    for i in [*gaps, 1] if noted and len(counts) > 2 else gaps:
        wider = counts[i : i + 1 + (i in gaps)].max() > counts[:i].max()
        if wider and not _seen_elsewhere(grid, 0, known.values()):
            top, in_doubt = _first_row(grid[i:, :], role, list(known.values()))
            if top is not None and (i in gaps or (not in_doubt and grid.filled[i].all())):
                return int(i), in_doubt
    return _first_row(grid, role, list(known.values()))


def _may_head(row: list[str]) -> bool:
    """Tell whether a row's only numbers are years, or count some columns off."""
    numbers = [cell for cell in row if is_number(cell)]
    if any(isinstance(cell, Unreadable) or is_time(cell) for cell in row):
        return False
    counting = numbers[1:] and numbers == [str(k + 1) for k in range(len(numbers))]
    years = all(re.fullmatch(r"(19|20)\d\d", number) for number in numbers)
    return bool(counting) or (years and len(numbers) <= len(row) - 2 * bool(numbers))


def _first_row(grid: Grid, role: Role, known: list[Names]) -> tuple[int | None, bool]:
    """Judge a first row that has at most one heading that the role expects.

    It is a header if it is unlike the rows below. It is data if its names come again, or look
    like theirs.
    """
    first, width = grid.names(0, slice(None)), grid.shape[1]
    row = [cell for cell in first if cell]
    below = [Column(grid[1 : 1 + SAMPLE_ROWS, :], j, "") for j in range(width)]
    if are_placeholders(first) and grid.shape[0] > 1 and width > 1:
        numbered = first[0] == "0" and any(column.numeric for column in below[:2])
        return (None if numbered else 0), False
    if not _may_head(row):
        return None, False
    expected = {cell for cell in role.expected(row) if not re.search(r"\d", cell)}
    again = _seen_elsewhere(grid, 0, known)
    forms = {form_of(text) for column in below for text in column.texts}
    if len(row) > 1 and are_twins(*row[:2]) and not again:
        if row[0].casefold() in ("i", "u") or not forms >= set(map(form_of, row[:2])):
            return 0, False
    if any(map(is_number, row)) and (role.headerless or not expected):
        return None, False
    unlike = any(
        cell and not is_rating(cell) and (column.numeric or column.timed or column.rated)
        for cell, column in zip(first, below, strict=True)
    )
    if unlike and (expected or not again or (width > 3 and not known)):
        return 0, False
    if again or any(re.search("[>\u2192]", cell) for cell in row):
        return None, bool(again and expected - again and not known and not role.headerless)
    if expected or (not first[0] and width > 1):
        return 0, False
    if any(is_misspelt(cell, names) for cell in row for names in known):
        return None, False
    alike = [form_of(cell) in forms for cell in row if re.search(r"\d", cell) or role.headerless]
    if alike and (all if role.headerless else any)(alike):
        return None, False
    if role.lone_names and width == 1 and not any(map(below[0].share, known)):
        return None, False
    if sum(any(column.share(names) == 1 for names in known) for column in below) > 1:
        return 0, False
    headed = not role.headerless or width > 3
    return (0 if headed else None), headed or grid.shape[0] > 2


def _seen_elsewhere(grid: Grid, i: int, known: Iterable[Names]) -> set[str]:
    """Return the words of a row that are names: in another table, or in the rows below it."""
    row, below = grid.cells[i], grid.cells[i + 1 :]
    words = {name for name in map(name_of, row) if name and not is_number(name)}
    sample = below[:SAMPLE_ROWS]
    texts = {loose(name_of(cell)) for cell in set(sample[(sample != row).any(axis=1)].flat)}
    seen = {word for word in words if loose(word) in texts}
    if not seen and len(row) == 2:  # in a long list of pairs, a name may come again only late
        rest = below[SAMPLE_ROWS:]
        seen = words.intersection(rest[(rest != row).any(axis=1)].flat)
    return seen | {word for word in words for names in known if mentions(word, names)}


def mentions(text: str, names: Names) -> bool:
    """Tell whether a text is one of some names, or lists one."""
    return any(names.candidates(piece) for piece in (text, *re.split(r"\s*[,;|\n=]\s*", text)))


def is_misspelt(text: str, names: Names) -> bool:
    """Tell whether a text is close to one of some names."""
    return bool(get_close_matches(text[:100], map(str, names.labels[:10_000]), 1, 0.75))


def form_of(name: str) -> str:
    """Return what names of one series have in common: M1 and M22, 101 and 102, or A and B."""
    if name.isdigit():
        return "0" * len(name)
    return ("A" if name.isupper() else "a") if len(name) == 1 else re.sub(r"\d+", "0", name)


def are_twins(one: object, two: object) -> bool:
    """Tell headings such as "Guest 1" and "Guest 2", or i and j."""
    first, second = split(one), split(two)
    differing = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
    return len(first) == len(second) and len(differing) == 1 and differing[0] in _TWIN_MARKS
