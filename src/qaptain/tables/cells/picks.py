"""What follows a # in a file's name, as far as it chooses cells: keys, a sheet, a range."""

import os
import re
from dataclasses import replace

from qaptain.core.errors import InputError
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid

_CORNER = r"\$?([A-Z]{1,3})?\$?(\d{1,9})?"
_RANGE = re.compile(f"{_CORNER}:{_CORNER}", re.IGNORECASE)


def split_reference(reference: PathLike) -> tuple[str, str | None]:
    """Split ``book.xlsx#Sheet`` or ``trips.csv#column``, unless a file has that very name."""
    text = str(reference)
    for mark in [] if os.path.exists(text) else re.finditer("#", text):
        if os.path.isfile(text[: mark.start()]):
            return text[: mark.start()], text[mark.end() :]
    return text, None


def is_range(pick: str) -> bool:
    """Tell B4:H10, B4:H, B:H and 4:10."""
    corners = _RANGE.fullmatch(pick.strip())
    return bool(corners and any(corners.groups()[:2]) and any(corners.groups()[2:]))


def picked(grid: Grid, picks: str | None) -> Grid:
    """Take any range that the picks open with. The rest picks columns."""
    first, _, rest = (picks or "").partition("#")
    corners = _RANGE.fullmatch(first.strip())
    if not corners or not is_range(first) or (grid.cells[:TITLE_ROWS] == first).any():
        return replace(grid, column=picks or None)
    left, top, right, bottom = corners.groups()
    across = sorted((_number(left or "A"), _number(right or "ZZZZ")))
    down = sorted((int(top or 1) - 1, int(bottom or 2**31) - 1))
    rows, columns = (
        (low <= places) & (places <= high)
        for places, (low, high) in ((grid.rows, down), (grid.columns, across))
    )
    if not grid[rows, columns].filled.any():
        raise InputError(
            f"{grid.source}: the range {first} is empty. The cells are in {grid.compact().range()}."
        )
    return picked(replace(grid[rows, columns], cropped=first.strip()), rest)


def _number(letters: str) -> int:
    return sum((ord(x) - 64) * 26**k for k, x in enumerate(reversed(letters.upper()))) - 1


def pick_of(grid: Grid, *picks: str) -> str:
    """Write a file's name with picks after it, quoted if a shell needs that."""
    cropped = [grid.cropped] if grid.cropped and not (picks and is_range(picks[0])) else []
    text = "#".join([grid.file or grid.source, *grid.within, *cropped, *picks])
    return text if re.fullmatch(r"[\w./#,:@=-]+", text) else f'"{text}"'


def another_table(first: Grid, second: Grid, top: int | None = None, how: str = "") -> InputError:
    """Return the error for a second table beside or below the first, whose ``top`` may be above."""
    first, second = first.compact(), second.compact()
    ranges = (pick_of(first, area) for area in (first.range(top), second.range()))
    return InputError(
        f"{second.at(0, int(second.filled[0].argmax()))}: another table starts here"
        f"{f', {how}' * bool(how)}. Pick one by its range: {' or '.join(ranges)}"
    )
