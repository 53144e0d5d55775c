"""A project's tables: their cells, and how they are read."""

import json
import re
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from qaptain.api.projects.document import Setup
from qaptain.api.projects.project_file import ProjectFile
from qaptain.api.projects.setups import command_of, read_setup
from qaptain.api.request import checked_request
from qaptain.api.templates import template_workbook, templates
from qaptain.core.errors import InputError
from qaptain.core.inputs import DECLARED
from qaptain.core.problem import BaseProblem
from qaptain.kinds import kind_of
from qaptain.tables.cells.cell_grid import Grid, column_letters
from qaptain.tables.cells.decoding import checked_encoding, decode
from qaptain.tables.cells.delimited import read_delimited
from qaptain.tables.cells.parquet import is_parquet, read_parquet
from qaptain.tables.cells.read_log import recording
from qaptain.tables.cells.workbooks import Workbook, is_workbook
from qaptain.tables.roles.sheet_names import role_of
from qaptain.web.forms import without_flags

_ROWS, _COLUMNS, _MOST_NAMES = 200, 100, 20_000
_PLACE = r"(?:, sheet (.+?))?(?:, row \d+)?, cell ([A-Z]+\d+)"


def examples(_: ProjectFile) -> dict[str, str]:
    """Say what each template is of."""
    modules = {name: kind.load(kind.templates[name]) for name, kind in templates().items()}
    return {name: module.__doc__ for name, module in modules.items()}


def example(project: ProjectFile, name: str) -> str:
    """Store a template, and return its digest."""
    if name not in templates():
        raise InputError("There is no such example.")
    return project.store(template_workbook(name))


def reading(project: ProjectFile, setup: Setup) -> dict[str, Any]:
    """Say how a setup is read, as far as it can be, and what stops the rest."""
    facts: dict[str, Any] = {"error": None, "problem": None, "command": command_of(setup)}
    with recording() as record:
        try:
            problem = read_setup(project, setup)
            facts["problem"] = _described(problem)
            checked_request(problem, None, None)
        except InputError as error:
            facts["error"] = _located(str(error), setup)
    # A reading's role is in words, such as "flows", and the forms know the input's name.
    readings = [asdict(x) | {"role": role_of(x.role)[0]} for x in record.readings]
    return facts | {"readings": readings, "warnings": record.warnings, "notes": record.lines}


def _described(problem: BaseProblem) -> dict[str, Any]:
    kind, sides = kind_of(problem), ("facilities", "locations", "objectives")
    names = {x: [str(name) for name in getattr(problem, x)[:_MOST_NAMES]] for x in sides}
    limits = {"max_moved": problem.max_moved, "budget": problem.budget}
    return names | {
        "kind": kind.name,
        "summary": repr(problem).partition(": ")[2].rstrip(">"),
        "settings": problem.units._asdict() | limits,
    }


def _located(message: str, setup: Setup) -> dict[str, Any]:
    """Find the cell that a message opens with."""
    facts = {"message": without_flags(message.partition("\nIts first rows:")[0]), "place": None}
    for file in setup["files"]:
        if found := re.match(re.escape(file) + _PLACE, message):
            return facts | {"place": {"file": file, "sheet": found[1], "cell": found[2]}}
    return facts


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
    if is_workbook(data):
        return Workbook(data, file)
    if is_parquet(data, file):
        return read_parquet(data, file)
    if Path(file).suffix.lower() in (".json", ".jsonl", ".dxf", ".npy", ".npz", ".mtx", ".dat"):
        return None
    text, encoding = decode(data, file, encoding)
    return read_delimited(text, file, encoding)


def problem_of(project: ProjectFile, setup: Setup) -> BaseProblem:
    """Return a setup's problem, which is read only once while it is in use."""
    return _read(project.path, json.dumps(setup))


@lru_cache(2)
def _read(project: Path, setup: str) -> BaseProblem:
    return read_setup(ProjectFile(project), json.loads(setup))
