"""What stands around a matrix: its size above it, and notes beside or below it."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.names import loose
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number, is_rating
from qaptain.tables.cells.picks import another_table
from qaptain.tables.lists.vocabulary import REMARK

_JUNK = frozenset({"x", "\u00d7", "inf", "\u221e", "nan", "na", "n/a", "*", "/", "\\"})


def is_value(cell: object) -> bool:
    """Tell whether a cell could stand in a matrix's body."""
    return is_number(cell) or name_of(cell).strip().lower() in BLANKS | _JUNK


def _is_word(cell: object) -> bool:
    # A spreadsheet's error, such as #REF!, stands for a value.
    return not (is_value(cell) or is_rating(cell) or name_of(cell).startswith("#"))


def _keys(cells: Array) -> set[str]:
    return {loose(name_of(cell)) for cell in cells.flat} - {""}


def without_margins(whole: Grid) -> Grid:
    """Leave out the notes to the right of a matrix and below it, and its size above it."""
    grid = whole.compact()
    if min(grid.shape) < 2:
        return whole
    whole = without_notes(whole)
    grid = whole.compact()
    height = _height(grid)
    if height < grid.shape[0]:
        if holds_table(grid[height:, :], grid[:height, :]):
            raise another_table(grid[:height, :], grid[height:, :])
        whole = whole[whole.rows <= grid.rows[height - 1], :]
        grid = whole.compact()
    size = _size_row(grid)
    return whole if size is None else whole[whole.rows > grid.rows[size], :]


def without_footnotes(whole: Grid) -> Grid:
    """Leave out the lines of text that are set apart below a table."""
    grid = whole.compact()
    if grid.shape[0] < 3:
        return whole
    names, end = _keys(grid.cells[_top(grid)]), grid.shape[0]
    for i in range(grid.shape[0] - 1, 1, -1):
        text, *more = grid.names(i, grid.filled[i])
        if more or not _is_word(text) or loose(text) in names:
            break
        if grid.rows[i] > grid.rows[i - 1] + 1 and " " in text:
            end = i
    return whole if end == grid.shape[0] else whole[whole.rows <= grid.rows[end - 1], :]


def without_notes(whole: Grid) -> Grid:
    """Leave out the notes to the right of a matrix."""
    grid = whole.compact()
    width = _width(grid)
    if width == grid.shape[1]:
        return whole
    if holds_table(grid[:, width:], grid[:, :width]):
        raise another_table(grid[:, :width], grid[:, width:])
    return whole[:, whole.columns <= grid.columns[width - 1]]


def _top(grid: Grid) -> int:
    """Return the first row that is wide enough to be part of the matrix."""
    counts = grid.filled[:TITLE_ROWS].sum(axis=1)
    return int(np.argmax(2 * counts > counts.max()))


def _width(grid: Grid) -> int:
    """Count the columns up to an empty one, or up to those that hold only words."""
    top, width = _top(grid), grid.shape[1]
    down = _keys(grid.cells[top + 1 :, 0])
    named = [name in down for name in map(loose, grid.names(top, slice(None)))]
    labelled = 2 * sum(named[1:]) > min(len(down), width - 1) and (
        not grid.filled[top, 0] or _is_word(grid.cells[top, 0])
    )
    for j in np.flatnonzero(np.diff(grid.columns) > 1) + 1:
        words = any(map(_is_word, grid.cells[:TITLE_ROWS, j]))
        if j >= 3 and (labelled or words) and not (labelled and any(named[j:])):
            width = int(j)
            break
    while width > 3 + (not labelled) and not (labelled and named[width - 1]):
        below = grid.cells[top + 1 :, width - 1][grid.filled[top + 1 :, width - 1]][:200]
        heading = grid.cells[top, width - 1]
        notes = all(map(_is_word, below)) and (len(below) or not labelled)
        names = _keys(below) & _keys(grid.cells[top, :width])
        remarks = REMARK.are(heading) and 2 * sum(map(is_number, below)) <= len(below)
        if names or not (remarks or (notes and not is_number(heading))):
            break
        width -= 1
    return width


def _height(grid: Grid) -> int:
    """Count the rows up to an empty one, if no column's name heads a row after that."""
    top = _top(grid)
    across = _keys(grid.cells[top, 1:])
    named = np.array([name in across for name in map(loose, grid.names(slice(None), 0))])
    if 2 * named.sum() > len(across) > 1:
        last = np.flatnonzero(named)[-1]
        for i in np.flatnonzero(np.diff(grid.rows) > 1) + 1:
            words = [cell for cell in grid.cells[i, 1:] if _is_word(cell)]
            if i > top and 2 * len(_keys(np.array(words, object)) & across) > len(across) > 2:
                if any(map(is_number, grid.cells[top + 1 : i, 1:].flat)):
                    raise another_table(grid[:i, :], grid[i:, :])
            if i > last and _is_word(grid.cells[i, 0]):
                full = 2 * sum(map(is_number, grid.cells[i, 1:])) >= len(across)
                # A row of numbers just below may be a facility that has no column.
                return grid.shape[0] if full else int(i)
    return grid.shape[0]


def holds_table(margin: Grid, matrix: Grid) -> bool:
    """Tell whether a margin holds so many numbers that it could be the table meant."""
    numbers = np.vectorize(is_number, otypes=[bool])(margin.cells[:50, :50])
    enough = max(3, min(*matrix.shape, 50) // 2)
    return bool((numbers.sum(axis=1) >= enough).sum() >= enough)


def _size_row(grid: Grid) -> int | None:
    """Find a row that states only the size of a matrix without names below it."""
    for i in range(min(grid.shape[0] - 2, TITLE_ROWS)):
        stated = grid.names(i, grid.filled[i])
        if any(map(is_number, stated)):
            size = grid.shape[0] - i - 1
            alone = len(stated) <= min(2, size - 1) or "=" in stated
            fits = grid.filled[i + 1 :].any(axis=0).sum() == size
            numbers = {name for name in stated if is_number(name)}
            unnamed = grid.filled[i, 0] and not any(map(_is_word, grid.cells[i + 1 :, 0]))
            return i if alone and fits and unnamed and numbers == {str(size)} else None
    return None
