"""From a path, whatever its format, to a grid of cells or an array."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.arrays import Array
from qaptain.errors import InputError, check_size, listing
from qaptain.io.tables.cell_grid import Grid, word_of
from qaptain.io.tables.decoding import MAX_MATRIX_BYTES, decode, parse_json, read_bytes
from qaptain.io.tables.delimited import read_delimited
from qaptain.io.tables.workbooks import Workbook, is_workbook
from qaptain.system.atomic_files import PathLike

ROLES = {
    "placement_cost": r"placement ?costs?|placements?|rents?|linear ?costs?",
    "flow": r"flows?|from ?to|relationships?|closeness|trips",
    "distance": r"distances?",
    "coordinates": r"coordinates?|coords|locations|rooms|positions",
    "capacities": r"capacity|capacities",
    "fixed": r"fixed|fix|pins?|pinned",
    "forbidden": r"forbidden|forbid|bans?|banned",
    "start": r"start|today|current( layout)?|layout|assignment|front",
}


def role_of(sheet: str) -> tuple[str | None, str]:
    """Return the role that a sheet's name states, and the rest of the name: "Flow staff"."""
    name = " ".join(re.sub(r"[-_:()]", " ", sheet).split())
    for role, words in ROLES.items():
        if re.fullmatch(f"({words})( matrix| table| chart)?", name, re.IGNORECASE):
            return role, ""
    for role in "flow", "distance", "placement_cost":
        words = ROLES[role]
        if named := re.fullmatch(
            f"(?:{words})(?: |(?=\\d))(.+)|(.+) (?:{words})", name, re.IGNORECASE
        ):
            return role, named[1] or named[2]
    return None, ""


def split_reference(reference: PathLike) -> tuple[str, str | None]:
    """Split ``book.xlsx#Sheet`` or ``trips.csv#column``, unless a file has that very name."""
    text = str(reference)
    for mark in [] if Path(text).exists() else re.finditer("#", text):
        if Path(text[: mark.start()]).is_file():
            return text[: mark.start()], text[mark.end() :]
    return text, None


def open_table(reference: PathLike, role: str, decimal: str | None = None) -> Grid | Array:
    """Open a table. In a workbook, that is the sheet picked, the only one, or the role's."""
    path, picked = split_reference(reference)
    if Path(path).suffix.lower() == ".npy":
        return _read_npy(path)
    data = read_bytes(path)
    if is_workbook(data):
        book = Workbook(data, path)
        sheet, picked = _sheet(book, path, role, picked)
        grid = book.grid(sheet)
    else:
        text, encoding = decode(data, path)
        if Path(path).suffix.lower() in (".json", ".jsonl", ".ndjson"):
            grid = json_grid(parse_json(text, path), path)
        else:
            grid = read_delimited(text, path, encoding)
    return replace(grid, decimal=decimal, column=picked)


def _sheet(book: Workbook, path: str, role: str, picked: str | None) -> tuple[str, str | None]:
    if picked:
        sheet, _, column = (picked, "", "") if picked in book.sheets else picked.partition("#")
        return sheet, column or None
    choices = [sheet for sheet in book.sheets if role_of(sheet)[0] == role] or book.sheets
    if len(choices) > 1:
        choices = [sheet for sheet in choices if book.has_table(sheet)] or choices
    if len(choices) != 1:
        raise InputError(
            f"{path} has the sheets {listing(choices)}. Pick one, as in {path}#{choices[0]}"
        )
    return choices[0], None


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


def json_grid(data: Any, source: str) -> Grid:
    """Lay out JSON as a table: rows, records, a mapping of mappings, or a node-link graph."""
    if isinstance(data, dict):
        keys = {word_of(key): key for key in data}
        lists = [value for value in data.values() if isinstance(value, list)]
        if {"columns", "data"} <= set(data):  # pandas, orient="split"
            names = data.get("index") or data["columns"]
            data = [
                ["", *data["columns"]],
                *([name, *row] for name, row in zip(names, data["data"], strict=False)),
            ]
        elif edges := next((keys[word] for word in ("edges", "links") if word in keys), None):
            both_ways = data.get("directed") is False
            data = data[edges]
            if both_ways:
                data += [
                    e | {"source": e.get("target"), "target": e.get("source")}
                    for e in data
                    if e.get("source") != e.get("target")
                ]
        elif len(lists) == 1 and not any(isinstance(value, dict) for value in data.values()):
            data = lists[0]
        elif data and all(isinstance(value, dict) for value in data.values()):
            columns = dict.fromkeys(key for row in data.values() for key in row)
            if columns.keys() & data.keys():  # a square table, which may leave pairs out
                data = {key: data.get(key, {}) for key in data | columns}
                columns = dict.fromkeys(data)
            data = [["", *columns], *([key, *map(row.get, columns)] for key, row in data.items())]
        elif data and len(lists) == len(data):
            data = [[key, *row] for key, row in data.items()]
        else:
            data = [list(pair) for pair in data.items()]
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        columns = dict.fromkeys(key for row in data for key in row)
        data = [list(columns), *(list(map(row.get, columns)) for row in data)]
    if not isinstance(data, list) or not all(isinstance(row, list) for row in data):
        raise InputError(f"{source} is not a table: it should be a list of rows, or of objects.")
    rows = [
        ["" if x is None else x if type(x) in (str, int, float) else str(x) for x in row]
        for row in data
    ]
    return Grid.of(
        [[str(x) if type(x) is int and abs(x) > 1e300 else x for x in row] for row in rows],
        source,
        "JSON",
    )
