"""Rows that each list several names: in one cell, or in a column each."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.tables.cells.cell_grid import Grid, checked_name
from qaptain.tables.cells.numbers import BLANKS
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.profile import Column, Table
from qaptain.tables.lists.words import split

ARROW = r"[-=\u2013\u2014]*>+|[\u2192\u21d2\u2794\u279c\u27f6\u00bb\u25ba\u25b6]"
# The first that a column uses cuts it, so that "Saw, big > Mill" has two steps.
_MARKS = (ARROW, r"\n", r"\|", ";", ",", r"\s[-\u2013\u2014]+\s", r"\s/\s", r"\t")
# These also stand inside names.
_WEAK_MARKS = (r"[-\u2013\u2014]", "/", r"\s+")
LETTERS = r"(?<=[A-Z])(?=[A-Z])"


class Listed(NamedTuple):
    """Every name in reading order, with its row and its column of the grid."""

    cells: list[Any] | Array
    rows: Array
    columns: Array | int


def separator(texts: list[str], weak: bool = True) -> str | None:
    """Return the pattern that stands between the names in a column's cells, if any does."""
    shares = {mark: _share(mark, texts) for mark in (*_MARKS, *(_WEAK_MARKS if weak else ()))}
    for mark in _MARKS:
        if shares[mark] > 0 and 3 * shares[mark] >= max(shares[other] for other in _MARKS):
            if 3 * shares[mark] >= max(shares.values()) or reuse(texts, mark) > 1.3:
                return mark
    choices = [mark for mark in _WEAK_MARKS if shares.get(mark, 0) >= 0.5]
    # Cut in the right places, the same few names come up again and again.
    return max(choices, key=lambda mark: reuse(texts, mark), default=None)


def reuse(texts: list[str], mark: str) -> float:
    """Return how often the average name comes up, if cells are cut at a mark."""
    pieces = _pieces(texts, mark)
    return len(pieces) / max(len(set(pieces)), 1)


def is_plain_mark(mark: str) -> bool:
    """Tell a mark that seldom stands inside a name."""
    return mark in _MARKS


def lists_names(texts: list[str], mark: str) -> bool:
    """Tell lists of names from prose and codes: in lists, a name comes at different places."""
    lists = [_cut(text, mark) for text in dict.fromkeys(texts)]
    placed = {(name, k) for names in lists for k, name in enumerate(names)}
    places = Counter(name for name, _ in placed)
    shifting = sum(count > 1 for count in places.values()) / max(len(places), 1)
    if is_plain_mark(mark):
        return shifting >= 0.2
    return shifting >= (0.6 if mark == _WEAK_MARKS[-1] else 0.25)


def _share(mark: str, texts: list[str]) -> float:
    return sum(bool(re.search(mark, text)) for text in texts) / max(len(texts), 1)


def _pieces(texts: list[str], mark: str) -> list[str]:
    return [piece for text in texts for piece in _cut(text, mark)]


def _cut(text: str, mark: str) -> list[str]:
    if text[:1] + text[-1:] in ("[]", "()", "{}") and not re.search(r"[])}]", text[:-1]):
        pieces = [x.strip().strip("'\"") for x in re.split(mark, text[1:-1])]  # a printed list
    else:
        pieces = [x.strip() for x in re.split(mark, text)]
    return [piece for piece in pieces if piece not in BLANKS]


def in_one_cell(grid: Grid, mark: str) -> Listed:
    """Cut each cell of a column into names."""
    column = grid.cells[:, 0]
    cut = {cell: _cut(checked_name(cell), mark) for cell in dict.fromkeys(column)}
    known = {name for names in cut.values() if names[1:] for name in names}
    for cell, names in cut.items():
        if len(names) == 1 and names[0] not in known:  # this row may use another mark
            others = (_cut(names[0], other) for other in (*_MARKS, *_WEAK_MARKS))
            fitting = (x for x in others if x[1:] and 2 * len(known.intersection(x)) > len(set(x)))
            cut[cell] = next(fitting, names)
    lengths = np.fromiter((len(cut[cell]) for cell in column), np.intp, len(column))
    cells = [name for cell in column for name in cut[cell]]
    return Listed(cells, np.repeat(np.arange(len(column)), lengths), 0)


def in_columns(grid: Grid) -> Listed:
    """Take the names that stand in some columns, passing over blanks and dashes."""
    rows, places = np.nonzero(grid.filled)
    cells = grid.cells[rows, places]
    dashes = {cell for cell in set(cells) if checked_name(cell) in BLANKS}
    kept = ~np.fromiter(map(dashes.__contains__, cells), bool, len(cells))
    return Listed(cells[kept], rows[kept], places[kept])


def numbered_columns(table: Table) -> list[list[Column]]:
    """Return each run of columns headed like Step 1, Step 2, in the order of its numbers."""
    runs: dict[tuple[str, ...], dict[Column, int]] = {}
    for column in table.columns if table.headed else ():
        own = split(column)
        numbers = [word for word in own if word.isdecimal()]
        if len(numbers) == 1:
            stem = tuple(x for x in own if x not in (*numbers, "st", "nd", "rd", "th"))
            runs.setdefault(stem, {})[column] = int(numbers[0])
        elif len(own) > 1 and len(own[-1]) == 1:  # Step A, Step B
            runs.setdefault(own[:-1], {})[column] = column.index
        elif (words.STEP | words.ACTIVITY | words.STATION | words.MEMBER).are(column):
            runs.setdefault(own, {})[column] = 0  # Step, Step.1, Step.2
    ordered = [sorted(run, key=run.__getitem__) for run in runs.values() if len(run) > 1]
    return [with_overflow(table, run) for run in ordered]


def sharing_columns(table: Table) -> list[Column]:
    """Return the columns of words from the first to the last that share names with another."""
    worded = {x.index: x for x in table.columns if not (x.numeric or x.timed)}
    counts = Counter(name for column in worded.values() for name in set(column.texts))
    linked = [j for j, column in worded.items() if any(counts[name] > 1 for name in column.texts)]
    if len(linked) < 2:
        return []
    # A first and a last step, such as Goods in and Dispatch, may stand in no other column.
    first, last = min(linked), max(linked)
    while first - 1 in worded and first > 1 and (not table.headed or worded[first - 1].repeats):
        first -= 1
    while last + 1 in worded and (not table.headed or worded[last + 1].repeats):
        last += 1
    return with_overflow(table, [column for j, column in worded.items() if first <= j <= last])


def with_overflow(table: Table, run: Sequence[Column]) -> list[Column]:
    """Add the columns with no heading into which the longest rows run on."""
    later = table.columns[max(column.index for column in run) + 1 :]
    return [*run, *takewhile(lambda column: not column.heading, later)]
