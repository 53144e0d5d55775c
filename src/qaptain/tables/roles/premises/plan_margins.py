"""What stands around a drawn plan and is no part of it: titles, notes and rulers."""

import re
from dataclasses import replace

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import quoted
from qaptain.tables.cells.cell_grid import Grid, column_letters
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists.vocabulary import FLOOR, PLAN

_CELL_SIZE = re.compile(r"cell[ _-]?size[^\d#-]{0,12}(-?[\d.,]*\d)\D{0,12}", re.IGNORECASE)


def stated_cell_size(texts: Array, grid: Grid) -> float | None:
    """Take a row such as "Cell size: 2.5 m" from above or below a plan."""
    filled = np.flatnonzero((texts != "").any(axis=1))
    for row in {*filled[:3], *filled[-3:]}:
        line = " ".join(dict.fromkeys(texts[row][texts[row] != ""]))
        if stated := _CELL_SIZE.fullmatch(line):
            cell = Grid.of([[]] * row + [[stated[1]]], grid.source, grid.form, grid.separator)
            return read_numbers(replace(cell, decimal=grid.decimal))[0].item()
    return None


def dotted_rows(grid: Grid) -> set[int]:
    """Return the rows in which a dot marks open floor. They are drawn, and so hold no title."""
    return set(grid.rows[(grid.cells == ".").sum(axis=1) > 1].tolist())


def without_margins(texts: Array, grid: Grid) -> tuple[slice, slice]:
    """Return the rows and the columns of the plan itself."""
    filled = np.flatnonzero((texts != "").any(axis=1)).tolist()
    source, written, dotted = grid.source, set(grid.rows.tolist()), dotted_rows(grid)
    top, bottom, left = 0, len(texts), 0
    for end in 0, -1:
        while filled[1:]:
            outer, inner = filled[end], filled[1 + 3 * end]
            # Text that an empty line sets apart is no part of the plan.
            apart = not set(range(min(outer, inner) + 1, max(outer, inner))) <= written
            if outer in dotted or not (caption := _caption(texts[outer], texts[inner], apart)):
                break
            row = filled.pop(end)
            if not _CELL_SIZE.fullmatch(caption):
                what = f"row {row + 1}, {quoted(caption)}"
                tell(f"{source}: ignored {what}, as a title or a note.", warning=True)
            # The blank rows that set it apart go with it.
            top, bottom = (filled[0], bottom) if end == 0 else (top, filled[-1] + 1)
    if filled and _has_rulers(texts[filled[0] : filled[-1] + 1]):
        top, left = filled[0] + 1, 1
        tell(f"{source}: ignored row {top} and column A, which only number the others.")
    return slice(top, bottom), slice(left, None)


def _caption(row: Array, inner: Array, apart: bool) -> str:
    """Return the one text in an outermost row if it reads as a title, and not as a name."""
    texts = list(dict.fromkeys(row[row != ""]))
    if _CELL_SIZE.fullmatch(line := " ".join(texts)):
        return line
    if len(texts) != 1 or texts[0] in inner:
        return ""
    text = texts[0]
    words = text.split()
    titled = apart or (PLAN | FLOOR).within(text) or re.search(r"[=:]|^#+ ", text)
    return text if len(words) > 3 or (len(words) > 1 and titled) else ""


def is_storey(text: str) -> bool:
    """Tell a heading such as "Floor 2"."""
    words = text.split()
    return len(words) == 2 and (FLOOR | {"building"}).are(words[0]) and words[1].isdigit()


def _has_rulers(texts: Array) -> bool:
    """Tell a blank corner, with every column and every row counted off from it."""
    if min(texts.shape) < 3 or texts[0, 0]:
        return False
    return _counts(texts[0, 1:].tolist()) and _counts(texts[1:, 0].tolist())


def _counts(texts: list[str]) -> bool:
    numbers = range(len(texts))
    return texts in (
        [str(k) for k in numbers],
        [str(k + 1) for k in numbers],
        [column_letters(k) for k in numbers],
    )
