"""Opening a drawn plan. Unlike a table, it has no header or comments, and its blanks count."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qaptain.core.errors import InputError
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.read_log import tell

MAX_PLAN_CELLS = 1_000_000
_NO_PLAN = "plan should be a file, a DataFrame or rows of cells."
_PICTURED = re.compile(r"#.|.#|^\..|\D\.")
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}


def check_plan_size(height: int, width: int, source: str) -> None:
    """Refuse a plan past the limit."""
    if height * width > MAX_PLAN_CELLS:
        raise InputError(
            f"{source} spans {height:,} rows and {width:,} columns, past the limit of "
            f"{MAX_PLAN_CELLS:,} cells for a plan. Draw it with fewer cells and a larger "
            "--cell-size, or clear any stray cells."
        )


def text_plan(text: str, source: str, encoding: str) -> Grid:
    """Cut a text into cells: at a separator, or else at each character."""
    if declared := re.match(r'"?sep=(.)"?\s*?\n', text, re.IGNORECASE):
        text, separator = "\n" + text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    lines = text.rstrip("\n").split("\n")
    widest = max(line.count(separator) + 1 if separator else len(line) // 2 for line in lines)
    check_plan_size(len(lines), widest, source)
    if separator:
        rows = _without_spacing(_separated(text, separator, source), source)
        form = _SEPARATORS.get(separator, "separated")
    elif _is_spaced(lines):
        rows, form = [line.split() for line in lines], "spaces"
    else:
        rows, form = [_characters(line) for line in lines], "a character a cell"
    return Grid.of(rows, source, f"{encoding}, {form}", separator or " ")


def _separator(text: str) -> str:
    """Choose the mark that most lines have, if there is one."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in text.split("\n", 500)[:500] if line.strip()]
    spread = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    if re.search(r"\+--|--\+", text) and not re.search(r"\| *:?---", text):
        spread["|"] = 0  # walls, drawn with + - and |
    mark = max(spread, key=lambda mark: (spread[mark], text.count(mark)))
    crowded = any(re.search(r"#[^\s#]*#", line) for line in lines if mark not in line)
    return mark if spread[mark] and (2 * spread[mark] > len(lines) or not crowded) else ""


def _separated(text: str, separator: str, source: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [[] if len(row) == 1 and not row[0].strip() else row for row in reader]
    except csv.Error as error:
        raise InputError(
            f"{source}, line {reader.line_num}: {error}. Is a quote left open?"
        ) from None
    for number, row in enumerate(rows, 1):
        if any(separator in cell.partition("\n")[2] for cell in row):
            raise InputError(
                f'{source}, row {number}: a quote is left open. Write a " in a name as """".'
            )
    if separator == "|":  # a Markdown table has a rule under its first row, and bars around it
        rows = [row for row in rows if not re.fullmatch(r"( *:?-{3,}:? *)+", "".join(row))]
        if all(row[0] == row[-1].strip() == "" for row in rows if row):
            rows = [row[1:-1] for row in rows]
    return rows


def _without_spacing(rows: list[list[str]], source: str) -> list[list[str]]:
    """Drop the empty lines of a double-spaced text. Any others within a plan are open floor."""
    wide = [k for k, row in enumerate(rows) if len(row) > 1]
    empty = [k for k in range(wide[0], wide[-1]) if not rows[k]] if wide else []
    if empty[1:] and empty == list(range(wide[0] + 1, wide[-1], 2)):
        tell(f"{source}: every second line is empty, and is left out.", warning=True)
        return [row for row in rows if row]
    if empty:
        tell(
            f"{source}, row {empty[0] + 1}: this empty line counts as a row of open floor. "
            "If it is none, delete it.",
            warning=True,
        )
    return rows


def _is_spaced(lines: list[str]) -> bool:
    """Tell words in rows and columns, with a dot for open floor, from a picture in characters."""
    rows = [line.split() for line in lines if line.strip()]
    words = {word for row in rows for word in row}
    if len({len(row) for row in rows}) > 1 or any(map(_PICTURED.search, words)):
        return False
    return "." in words or not any("  " in line.strip() for line in lines)


def _characters(line: str) -> list[str]:
    """Give each character a cell. A word fills all of its cells, but capitals stand alone."""
    cells = []
    for word in re.findall(r"[^\W_]+|.", line):
        cells += list(word) if word.isalpha() and word.isupper() else [word] * len(word)
    return ["" if cell == "." else cell for cell in cells]


def given_plan(plan: Any) -> Grid:
    """Take a plan from Python: a DataFrame, an array, rows of cells, or lines of text."""
    source = "plan"
    if hasattr(plan, "columns") and hasattr(plan, "isna"):
        _check_labels([x for x in plan.columns if isinstance(x, str)])
        plan = plan.astype(object).where(~plan.isna(), "").to_numpy()
    if isinstance(plan, Mapping):
        raise InputError(_NO_PLAN)
    try:
        rows = list(plan.tolist() if hasattr(plan, "tolist") else plan)
        if rows and all(isinstance(row, str) for row in rows):
            return text_plan("\n".join(rows), source, "text")
        check_plan_size(len(rows), max(map(len, rows), default=0), source)
    except TypeError:
        raise InputError(_NO_PLAN) from None
    return replace(Grid.of([list(map(_cell, row)) for row in rows], source, "rows"), separator=",")


def _cell(value: Any) -> Any:
    if value is None or (isinstance(value, float) and value != value):
        return ""
    return value if isinstance(value, str | float) else str(value)


def _check_labels(labels: list[str]) -> None:
    """Notice a plan whose first row pandas has taken for a header."""
    if any(re.match(r"Unnamed: \d|#", label) for label in labels):
        raise InputError(
            "plan: the DataFrame's column labels look like the plan's first row. "
            "Read it with header=None."
        )
    if labels:
        tell(
            "plan: the DataFrame's column labels are not part of the plan. If they are its first "
            "row, read it with header=None.",
            warning=True,
        )
