"""A project's tables: the examples, and the cells of any file."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from qaptain.api.projects.document import Setup
from qaptain.api.projects.project_file import EXTENSION, ProjectFile
from qaptain.api.templates import template_workbook, templates
from qaptain.core.errors import InputError
from qaptain.core.inputs import DECLARED
from qaptain.core.system.processes import shell_word
from qaptain.tables.cells.cell_grid import Grid, column_letters
from qaptain.tables.cells.decoding import checked_encoding, decode
from qaptain.tables.cells.delimited import read_delimited
from qaptain.tables.cells.json_tables import JSON_SUFFIXES
from qaptain.tables.cells.parquet import is_parquet, read_parquet
from qaptain.tables.cells.workbooks import Workbook, is_workbook
from qaptain.tables.roles.sheet_names import role_of
from qaptain.web.jobs.suggested_roles import suggested_role

_ROWS, _COLUMNS = 200, 100


def examples(_: ProjectFile) -> dict[str, str]:
    """Say what each template is of."""
    modules = {name: kind.load(kind.templates[name]) for name, kind in templates().items()}
    return {name: module.__doc__ for name, module in modules.items()}


def example(project: ProjectFile, name: str) -> str:
    """Store a template, and return its digest."""
    if name not in templates():
        raise InputError("There is no such example.")
    return project.store(template_workbook(name))


def cells(project: ProjectFile, setup: Setup, file: str, sheet: str | None, row: int) -> Any:
    """Return a sheet's cells from a row on, and the role that the file's names suggest."""
    encoding = checked_encoding(setup["inputs"].get("encoding", [None])[0])
    opened = _opened(project.path, file, setup["files"][file], encoding)
    sheets, suffix = opened.all_sheets if isinstance(opened, Workbook) else [], Path(file).suffix
    roles = [role_of(name)[0] for name in sheets]
    whole = any(role in DECLARED and DECLARED[role].states_problem for role in roles)
    role = "problem" if whole or suffix.lower() == ".dat" else role_of(Path(file).stem)[0]
    if isinstance(opened, Workbook):
        tables = [name for name, own in zip(sheets, roles, strict=True) if own]
        sheet = sheet or [*tables, *opened.sheets, *sheets][0]
        grid: Grid | None = opened.grid(sheet)
    else:
        grid = opened
    facts = {"sheets": sheets, "sheet": sheet, "role": role}
    facts["suggested"] = role_of(sheet or "")[0] or (None if grid is None else suggested_role(grid))
    if grid is None:
        return facts | {"rows": [], "columns": [], "cells": [], "before": 0, "after": 0}
    first = int(grid.rows.searchsorted(row - 1))
    shown = grid[first : first + _ROWS, :_COLUMNS]
    return facts | {
        "rows": (shown.rows + 1).tolist(),
        "columns": [column_letters(k) for k in shown.columns.tolist()],
        "cells": [shown.names(i, slice(None)) for i in range(shown.shape[0])],
        "before": first,
        "after": grid.shape[0] - first - shown.shape[0],
    }


@lru_cache(2)
def _opened(project: Path, file: str, digest: str, encoding: str | None) -> Workbook | Grid | None:
    """Open a file of cells. Other formats are read, but not shown."""
    data = ProjectFile(project).content(digest)
    if file.lower().endswith(EXTENSION):
        raise InputError(f"{file} is a project. To open it, run: qaptain app {shell_word(file)}")
    if is_workbook(data):
        return Workbook(data, file)
    if is_parquet(data, file):
        return read_parquet(data, file)
    if Path(file).suffix.lower() in (*JSON_SUFFIXES, ".dxf", ".npy", ".npz", ".mtx", ".dat"):
        return None
    text, encoding = decode(data, file, encoding)
    return read_delimited(text, file, encoding)
