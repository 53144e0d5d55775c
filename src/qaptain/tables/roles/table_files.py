"""From a path, whatever its format, to a grid of cells or an array."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_LOCATIONS, MAX_SPARSE, InputError, check_size, listing
from qaptain.core.matrices import Matrix
from qaptain.core.names import Names, loose
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.cell_grid import Grid, word_of
from qaptain.tables.cells.decoding import MAX_MATRIX_BYTES, decode, read_bytes
from qaptain.tables.cells.delimited import read_delimited
from qaptain.tables.cells.json_tables import JSON_SUFFIXES, by_keys, json_grid, parse_json
from qaptain.tables.cells.parquet import is_parquet, read_parquet
from qaptain.tables.cells.picks import is_range, picked, split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.sparse_files import read_sparse
from qaptain.tables.cells.workbooks import Workbook, holds_workbook, is_workbook
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.roles.premises.plan_cells import text_plan
from qaptain.tables.roles.sheet_names import role_of
from qaptain.tables.roles.titled_tables import chosen_table

_HEADINGS = words.RECORD | words.FROM | words.TO | words.X | words.Y


def open_table(
    reference: PathLike, role: str, decimal: str | None = None, encoding: str | None = None
) -> Grid | Array:
    """Open a table. In a workbook, that is the sheet picked, the only one, or the role's."""
    path, picks = split_reference(reference)
    if Path(path).suffix.lower() == ".npy":
        return _read_npy(path)
    return _grid(read_bytes(path), path, picks, role, decimal, encoding)


def open_matrix(
    reference: PathLike, role: str, decimal: str | None, encoding: str | None
) -> Grid | Array | Matrix:
    """Do the same for a role that a sparse matrix can fill too."""
    path, picks = split_reference(reference)
    if Path(path).suffix.lower() == ".npy":
        return _read_npy(path)
    data = read_bytes(path)
    if (matrix := read_sparse(data, path, role, encoding)) is None:
        return _grid(data, path, picks, role, decimal, encoding)
    if picks:
        raise InputError(f"{path} is a matrix, so #{picks} picks nothing in it.")
    return matrix


def _grid(
    data: bytes, path: str, picks: str | None, role: str, decimal: str | None, encoding: str | None
) -> Grid:
    within: tuple[str, ...] = ()
    if is_workbook(data):
        book = Workbook(data, path)
        sheet, picks = sheet_of(book, path, role, picks)
        grid, within = book.grid(sheet, drawn=role == "plan"), (sheet,)
        if others := [name for name in book.sheets if loose(name) != loose(sheet)]:
            what = role.replace("_", " ")
            tell(f"{path}: for the {what}, ignored the other sheets: {listing(others, 40)}.")
    elif is_parquet(data, path):
        grid = read_parquet(data, path)
    else:
        text, encoding = decode(data, path, encoding)
        if Path(path).suffix.lower() in JSON_SUFFIXES:
            parsed, within, picks = by_keys(parse_json(text, path), picks)
            grid = json_grid(keyed_rows(parsed, role), "#".join([path, *within]))
        elif role == "plan":
            grid = text_plan(text, path, encoding)
        else:
            if role in ("groups", "orders") and not re.search(r"[^\d \r\n]", text):
                text = re.sub(r"(?<=\d) +(?=\d)", r"\t", text)  # baskets of numbers, of any length
            grid = read_delimited(text, path, encoding)
    grid = picked(replace(grid, decimal=decimal, file=path, within=within), picks)
    return grid if role == "plan" else chosen_table(grid, role)


def keyed_rows(given: Any, role: str) -> Any:
    """Lay out a mapping of lists as rows, if it holds columns by heading, or routes or groups."""
    lists = list(given.values()) if isinstance(given, Mapping) else []
    if not lists or not all(isinstance(x, list | tuple | set) for x in lists):
        return given
    if any(isinstance(cell, list | Mapping) for x in lists for cell in islice(x, 1)):
        return given
    headed = all(_HEADINGS.within(key) and not re.search(r"\d", str(key)) for key in given)
    if role in ("facilities", "items") or (headed and lists[1:] and len(set(map(len, lists))) == 1):
        return [list(given), *map(list, zip_longest(*lists))]
    if role == "routes":
        steps = ([key, x, k] for key in given for k, x in enumerate(given[key]))
        return [["case", "station", "step"], *steps]
    if role in ("groups", "orders", "beside", *words.WISHES):
        return [["group", "member"], *([key, x] for key in given for x in given[key])]
    return given


def sheet_of(book: Workbook, path: str, role: str, picks: str | None) -> tuple[str, str | None]:
    """Return the sheet that is picked, or else the role's, and the picks that are left."""
    if picks:
        sheet, _, rest = (picks, "", "") if picks in book.all_sheets else picks.partition("#")
        cells = "," in sheet or sheet.startswith("@") or is_range(sheet)
        if not cells or Names(book.all_sheets, "sheets").candidates(sheet):
            return sheet, rest or None
    book.name_skipped()
    choices = [sheet for sheet in book.sheets if role_of(sheet)[0] == role] or book.sheets
    if len(choices) > 1:
        choices = [sheet for sheet in choices if book.has_table(sheet)] or choices
    if len(choices) != 1:
        raise InputError(
            f"{path} has the sheets {listing(choices, 40)}. Pick one, in the form {path}#SHEET"
        )
    return choices[0], picks


def _read_npy(path: str) -> Array:
    read_bytes(path, MAX_MATRIX_BYTES, head=1)
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
        # A layout, or a table of coordinates, may be far longer than a matrix.
        most = MAX_SPARSE if array.size <= 3 * max(array.shape, default=0) else MAX_LOCATIONS
        check_size(max(array.shape, default=0), "rows or columns", path, most)
    except InputError:
        raise
    except (ValueError, EOFError, OSError, AttributeError, SyntaxError):
        raise InputError(f"{path} is cut off, or is not a .npy file of plain numbers.") from None
    return array


def own_start(path: str | None) -> str | None:
    """Name the sheet of a problem's workbook that holds its start."""
    if path is None or not holds_workbook(Path(path)):  # with a pick, it is no file's name
        return None
    book = Workbook(read_bytes(path), path)
    for sheet in book.sheets:
        # A sheet that is only called Layout may be a drawing, and is read only on request.
        if role_of(sheet)[0] == "start" and word_of(sheet).startswith(
            ("start", "today", "current")
        ):
            if book.has_table(sheet) and book.grid(sheet).untitled().shape[0] > 1:
                return f"{path}#{sheet}"
    return None
