"""From a path, whatever its format, to a grid of cells or an array."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, listing
from qaptain.core.names import Names, loose
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.cell_grid import Grid, word_of
from qaptain.tables.cells.decoding import MAX_MATRIX_BYTES, decode, read_bytes
from qaptain.tables.cells.delimited import read_delimited
from qaptain.tables.cells.json_tables import json_grid, parse_json
from qaptain.tables.cells.parquet import is_parquet, read_parquet
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.workbooks import Workbook, holds_workbook, is_workbook
from qaptain.tables.roles.premises.plan_cells import text_plan
from qaptain.tables.roles.sheet_names import role_of
from qaptain.tables.roles.titled_tables import chosen_table


def split_reference(reference: PathLike) -> tuple[str, str | None]:
    """Split ``book.xlsx#Sheet`` or ``trips.csv#column``, unless a file has that very name."""
    text = str(reference)
    for mark in [] if os.path.exists(text) else re.finditer("#", text):
        if os.path.isfile(text[: mark.start()]):
            return text[: mark.start()], text[mark.end() :]
    return text, None


def open_table(
    reference: PathLike, role: str, decimal: str | None = None, encoding: str | None = None
) -> Grid | Array:
    """Open a table. In a workbook, that is the sheet picked, the only one, or the role's."""
    path, picked = split_reference(reference)
    if Path(path).suffix.lower() == ".npy":
        return _read_npy(path)
    data = read_bytes(path)
    if is_workbook(data):
        book = Workbook(data, path)
        sheet, picked = _sheet(book, path, role, picked)
        grid = book.grid(sheet, drawn=role == "plan")
        if others := [name for name in book.sheets if loose(name) != loose(sheet)]:
            what = role.replace("_", " ")
            tell(f"{path}: for the {what}, ignored the other sheets: {listing(others, 40)}.")
    elif is_parquet(data, path):
        grid = read_parquet(data, path)
    else:
        text, encoding = decode(data, path, encoding)
        if Path(path).suffix.lower() in (".json", ".jsonl", ".ndjson"):
            grid = json_grid(parse_json(text, path), path)
        elif role == "plan":
            grid = text_plan(text, path, encoding)
        else:
            grid = read_delimited(text, path, encoding)
    if role == "plan":
        return replace(grid, decimal=decimal)
    return chosen_table(replace(grid, decimal=decimal, column=picked or None), role)


def _sheet(book: Workbook, path: str, role: str, picked: str | None) -> tuple[str, str | None]:
    if picked:
        sheet, _, column = (picked, "", "") if picked in book.all_sheets else picked.partition("#")
        # With no such sheet, several names are columns of the sheet that is read unasked.
        if "," not in sheet or Names(book.all_sheets, "sheets").candidates(sheet):
            return sheet, column or None
    book.name_skipped()
    choices = [sheet for sheet in book.sheets if role_of(sheet)[0] == role] or book.sheets
    if len(choices) > 1:
        choices = [sheet for sheet in choices if book.has_table(sheet)] or choices
    if len(choices) != 1:
        raise InputError(
            f"{path} has the sheets {listing(choices)}. Pick one, as in {path}#{choices[0]}"
        )
    return choices[0], picked


def _read_npy(path: str) -> Array:
    read_bytes(path, MAX_MATRIX_BYTES, head=1)
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
        check_size(max(array.shape, default=0), "rows or columns", path)
    except InputError:
        raise
    except (ValueError, EOFError, OSError, AttributeError, SyntaxError):
        raise InputError(f"{path} is cut off, or is not a .npy file of plain numbers.") from None
    return array


def own_start(path: str | None) -> str | None:
    """Name the sheet of a problem's workbook that holds its start."""
    if path is None or not holds_workbook(Path(path)):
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
