"""Finding a matrix in a grid: with or without names, under titles, and beside totals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, quoted
from qaptain.core.matrices import Matrix
from qaptain.core.names import loose, spelt_as
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid, is_total, name_of, word_of
from qaptain.tables.cells.numbers import is_number, is_rating, read_numbers
from qaptain.tables.cells.picks import another_table
from qaptain.tables.cells.reading import tell_reading
from qaptain.tables.lists.amounts import is_value_heading
from qaptain.tables.lists.ends import headed_ends
from qaptain.tables.shapes.matrix_margins import (
    holds_table,
    is_value,
    without_footnotes,
    without_margins,
    without_notes,
)


@dataclass(frozen=True)
class Block:
    """The body of a matrix, and the cells that name its rows and its columns."""

    body: Grid
    left: Grid | None = None
    top: Grid | None = None
    totals: bool = False

    def matrix(self, values: Array) -> Matrix:
        """Give the body's values their names."""
        left, top = self.left, self.top
        return Matrix(
            values,
            self.body.source,
            rows=None if left is None else left.names(slice(None), 0),
            columns=None if top is None else top.names(0, slice(None)),
            row_place=None if left is None else lambda k: left.at(k, 0),
            column_place=None if top is None else lambda k: top.at(0, k),
        )

    def tell(self, whole: Grid, role: str, more: str = "", doubts: Sequence[str] = ()) -> None:
        """Say that a table was read as this matrix."""
        names = "without" if self.left is None and self.top is None else "with"
        shape = "a {} x {} matrix {} names".format(*self.body.shape, names)
        what = shape + ", totals left out" * self.totals + more
        tell_reading(whole, role, what, self.body, self.top, self.left, assumptions=doubts)

    def keeping(self, rows: Array, columns: Array) -> "Block":
        """Leave totals out."""
        left = None if self.left is None else self.left[rows, :]
        top = None if self.top is None else self.top[:, columns]
        return Block(
            self.body[rows, columns], left, top, self.totals or not (rows.all() and columns.all())
        )

    def squared(self) -> "Block":
        """Put the columns in the order of the rows, so that the diagonal is where it seems."""
        check_size(max(self.body.shape), "rows or columns", self.body.source)
        numbers = np.broadcast_to(np.arange(self.body.shape[1]), self.body.shape)
        order = self.matrix(numbers).square().values[0]
        return Block(
            self.body[:, order],
            self.left,
            None if self.top is None else self.top[:, order],
            self.totals,
        )


def is_edge_header(cells: Array) -> bool:
    """Tell whether a row is the header of a list of pairs."""
    return bool(headed_ends(list(cells))) or {"facility", "location"} <= set(map(word_of, cells))


def _mostly_values(cells: Array) -> bool:
    sample = [cell for cell in cells[:12, :12].flat if name_of(cell).strip()]
    return sum(is_value(cell) or is_rating(cell) for cell in sample) >= 0.6 * len(sample)


def _keys(names: Sequence[str]) -> list[str]:
    return [loose(name) for name in names if name and not is_total(name)]


def find_square(whole: Grid) -> Block | None:
    """Return the matrix in a grid, or None if the grid looks like a list of pairs."""
    height, width = whole.compact().shape
    if height > 3 * width + 2 * TITLE_ROWS:
        return None
    whole = without_footnotes(whole)
    if _has_list_header(whole.compact()):
        return None
    whole = without_margins(whole)
    grid = _names_first(whole.compact())
    height, width = grid.shape
    if _has_list_header(grid):
        return None
    for top in range(min(height - 1, TITLE_ROWS)):
        if top and grid.filled[top - 1].all() and is_number(grid.cells[top - 1, -1]):
            break  # that row is no title, so no matrix starts below it
        for left in range(min(width - 1, 3)):
            sides = grid.names(top, slice(left + 1, None)), grid.names(slice(top + 1, None), left)
            across, down = _keys(spelt_as(*sides)), _keys(spelt_as(*sides[::-1]))
            shared = len(set(across) & set(down))
            if left and shared < 3:  # too little to go on for leaving a column out
                continue
            if (
                not shared
                or 2 * shared <= min(len(across), len(down)) - (len(across) == 2 or shared > 1)
                or len(set(down)) < 0.7 * len(down)
                or len(down) > 2 * len(across) + 3
            ):
                continue
            if 2 * len(across) < width - left - 2 or not _mostly_values(
                grid.cells[top + 1 :, left + 1 :]
            ):
                continue
            if _are_names(grid[top:, left:], across, down):
                if top and holds_table(grid[:top, :], grid[top:, :]):
                    raise another_table(grid[:top, :], grid[top:, :])
                return _without_totals(_whole_rows(labelled(grid[top:, left:])))
    block = _bare(whole)
    return block and _without_totals(_whole_rows(block))


def _whole_rows(block: Block) -> Block:
    """Refuse a line that ends early where zeros are written out, as its numbers may be shifted."""
    body = block.body
    if body.widths is None or not body.cells.size:
        return block
    short = body.widths[body.rows] <= body.columns[-1]
    if 0 < 2 * short.sum() < len(short) and body.filled[~short].all():
        i = int(short.argmax())
        raise InputError(
            f"{body.source}, line {body.rows[i] + 1}: {body.filled[i].sum()} values, but other "
            f"rows have {body.shape[1]}. Fill in what is missing."
        )
    return block


def _names_first(grid: Grid) -> Grid:
    """Move row names that stand in the last column to the first."""
    if min(grid.shape) < 4:
        return grid
    last, top = grid.cells[:, -1][grid.filled[:, -1]], int(grid.filled[:, -1].argmax())
    if any(is_number(cell) or is_rating(cell) for cell in last[:TITLE_ROWS]):
        return grid
    names_last = top == 1 and grid.filled[1:, -1].all() and _mostly_values(grid.cells[1:, :1])
    return (
        grid[:, np.roll(np.arange(grid.shape[1]), 1)]
        if names_last and not any(map(is_value, last[:TITLE_ROWS]))
        else grid
    )


def _has_list_header(grid: Grid) -> bool:
    """Tell "from, to, trips" from a matrix of facilities with names such as Source and Target."""
    for top in np.flatnonzero(grid.filled[:TITLE_ROWS].all(axis=1))[:1]:
        body = grid[top + 1 :, :]
        if body.shape[0] == body.shape[1] > 3 and _is_hollow(body):
            if all(map(is_value, body.cells[:12, :12].flat)):
                return False
        across, down = _keys(grid.names(top, slice(1, None))), _keys(grid.names(slice(None), 0))
        return is_edge_header(grid.cells[top]) and sum(name in down for name in across) < 2
    return False


def _are_names(grid: Grid, across: list[str], down: list[str]) -> bool:
    """Tell numbers that name rooms from the first row and column of a symmetric matrix."""
    if not all(map(is_value, across + down)):
        return (
            not all(map(is_rating, across))
            or not any(map(is_rating, grid.cells[1:12, 1:12].flat))
            or len(set(across)) == len(across)
        )
    corner = name_of(grid.cells[0, 0]).strip()
    if (
        len(set(across)) < len(across)
        or (corner and is_value(corner))
        or len(set(across) ^ set(down)) > 2
    ):
        return False
    if corner or grid.filled.diagonal().any():
        return True
    rising = all(name.isdigit() for name in across) and across == sorted(across, key=int)
    if rising and (len(across) < 2 or name_of(grid.cells[1, 2]) != across[0]):
        return True
    raise InputError(
        f"{grid.at(0, 0)}: the first row and column could be names or values. Write a word, "
        "such as name, in this corner if they are names, or 0 on the diagonal if they are not."
    )


def labelled(grid: Grid) -> Block:
    """Split a grid whose first row and column are names. Notes below it are left out."""
    heads = set(_keys(grid.names(0, slice(1, None))))
    end = grid.shape[0]
    while (
        end > 2
        and not grid.filled[end - 1, 1:].any()
        and loose(name_of(grid.cells[end - 1, 0])) not in heads
    ):
        end -= 1
    used = grid.filled[:end].any(axis=0) | (np.arange(grid.shape[1]) == 0)
    grid = grid[np.flatnonzero(grid.filled[:end].any(axis=1)), used]
    return Block(grid[1:, 1:], grid[1:, :1], grid[:1, 1:])


def _bare(whole: Grid) -> Block | None:
    """Find a matrix that has names on one side at most."""
    grid = whole.compact()
    top = 0
    while top < grid.shape[0] and not any(map(is_number, grid.cells[top, :50])):
        top += 1
    if top == grid.shape[0]:
        return None
    body = grid[top:, :].compact()
    height, width = body.shape
    if not _mostly_values(body.cells[:, 1:]):
        return None
    headed = top > 0 and grid.filled[top - 1].sum() >= max(width - 1, 2)
    if not _mostly_values(body.cells[:, :1]):
        if not _mostly_values(body.cells[:, 1:2]):
            return None
        # Under headings that are not the rows' names, only an empty diagonal shows a matrix.
        if headed and not _is_hollow(body[:, 1:]):
            return None
        return Block(body[:, 1:], left=body[:, :1]) if height == width - 1 or width > 5 else None
    if headed and grid.filled[top - 1].sum() == width:
        header = grid[top - 1 : top, grid.filled[top - 1]]
        listed = is_edge_header(header.cells[0]) or is_value_heading(header.cells[0, -1])
        if abs(height - width) > (width > 3) or (listed and not _is_hollow(body)):
            return None
        return Block(body, top=header)
    if (
        height == width + 1
        and body.names(0, slice(None))
        in ([str(k + first) for k in range(width)] for first in (0, 1))
        and width > 3
    ):
        return Block(body[1:, :], top=body[:1, :])
    if width in (2, 3) and height > width and body.filled[:, :2].all():
        return None
    if body.filled.all():
        return Block(body)
    # With blanks and no names, an empty row or column may be part of the matrix.
    framed = whole[whole.rows > (grid.rows[top - 1] if top else -1), :]
    if framed.shape[0] == framed.shape[1]:
        named = headed and grid.filled[top - 1].sum() == framed.shape[1]
        return Block(framed, top=grid[top - 1 : top, :] if named else None)
    if height == width and np.ptp(body.columns) < width and _is_hollow(body):
        return Block(body)
    raise InputError(
        f"{whole.source}: with blanks and no names, it is unclear where the matrix starts and ends "
        f"({height} rows and {width} columns have values). Add names, or fill the blanks in."
    )


def _is_hollow(body: Grid) -> bool:
    """Tell whether a diagonal holds no number but 0."""
    diagonal = [name_of(cell) for cell in body.cells.diagonal()]
    return not any(is_number(name) and name.strip("0.,") for name in diagonal)


def _without_totals(block: Block) -> Block:
    """Drop rows and columns of totals: those named so, and margins that add up."""
    height, width = block.body.shape
    down = [""] * height if block.left is None else block.left.names(slice(None), 0)
    across = [""] * width if block.top is None else block.top.names(0, slice(None))
    block = block.keeping(
        *(np.array([not is_total(name) for name in names], bool) for names in (down, across))
    )
    height, width = block.body.shape
    if block.totals or min(height, width) < 3 or abs(height - width) > 1:
        return _named_throughout(block)
    if height == width and (
        not is_number(block.body.cells[-1, -1]) or name_of(block.body.cells[-1, -1]) == "0"
    ):
        return _named_throughout(block)
    values = read_numbers(block.body, lenient=True)[0].astype(float)
    last_row = height >= width and np.allclose(values[-1], values[:-1].sum(axis=0), rtol=1e-9)
    last_column = width >= height and np.allclose(
        values[:, -1], values[:, :-1].sum(axis=1), rtol=1e-9
    )
    if height - last_row == width - last_column:
        block = block.keeping(
            np.arange(height) < height - last_row, np.arange(width) < width - last_column
        )
    return _named_throughout(block)


def _named_throughout(block: Block) -> Block:
    for names, side in (block.left, "row"), (block.top, "column"):
        for (i, j), cell in () if names is None else np.ndenumerate(names.cells):
            if cell == "" and names is not None:
                raise InputError(f"{names.at(i, j)}: this {side} has values but no name.")
    if 0 in block.body.shape:
        raise InputError(f"{block.body.source} has names but no values.")
    return block


def find_rectangle(whole: Grid) -> Block:
    """Return a table of facilities by locations."""
    grid = without_notes(_names_first(whole.untitled())).compact()
    if grid.filled[0, 0] and is_value(grid.cells[0, 0]):
        return Block(grid)
    if min(grid.shape) < 2:
        raise InputError(f"{grid.at(0, 0)}: {quoted(grid.cells[0, 0])} is not a table of costs.")
    block = labelled(grid)
    sides = (
        grid.names(slice(1, block.body.shape[0] + 1), 0),
        block.top.names(0, slice(None)) if block.top else [],
    )
    return _named_throughout(
        block.keeping(*(np.array([not is_total(x) for x in names], bool) for names in sides))
    )
