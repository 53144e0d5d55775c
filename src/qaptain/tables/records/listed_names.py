"""Rows that each list several names: in one cell, or in a column each."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.tables.cells.numbers import BLANKS
from qaptain.tables.records.record_table import Records, checked_name
from qaptain.tables.records.record_words import ACTIVITY, PERSON, SKU, STATION, STEP
from qaptain.tables.shapes.headings import is_one_of, words_of

ARROW = r"[-=\u2013\u2014]*>+|[\u2192\u21d2\u2794\u279c\u27f6\u00bb\u25ba\u25b6]"
# The first that a column uses cuts it, so that "Saw, big > Mill" has two steps.
_MARKS = (ARROW, r"\n", r"\|", ";", ",", r"\s[-\u2013\u2014]+\s", r"\s/\s", r"\t")
# These also stand inside names.
_WEAK_MARKS = (r"[-\u2013\u2014]", "/", r"\s+")
LETTERS = r"(?<=[A-Z])(?=[A-Z])"


@dataclass(frozen=True)
class Listed:
    """Every name in reading order, with the row and the column in which it stands."""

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
    """Tell lists of names from prose, and from codes such as P-100-A, whose parts keep a place."""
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


def in_one_cell(records: Records, j: int, mark: str) -> Listed:
    """Cut each cell of a column into names."""
    column = records.body.cells[:, j]
    cut = {cell: _cut(checked_name(cell), mark) for cell in dict.fromkeys(column)}
    known = {name for names in cut.values() if names[1:] for name in names}
    for cell, names in cut.items():
        if len(names) == 1 and names[0] not in known:  # this row may use another mark
            others = (_cut(names[0], other) for other in (*_MARKS, *_WEAK_MARKS))
            fitting = (x for x in others if x[1:] and 2 * len(known.intersection(x)) > len(set(x)))
            cut[cell] = next(fitting, names)
    lengths = np.fromiter((len(cut[cell]) for cell in column), np.intp, len(column))
    cells = [name for cell in column for name in cut[cell]]
    return Listed(cells, np.repeat(np.arange(len(column)), lengths), j)


def in_columns(records: Records, columns: list[int]) -> Listed:
    """Take the names that stand in some columns, passing over blanks and dashes."""
    part = records.body[:, columns]
    rows, places = np.nonzero(part.filled)
    cells = part.cells[rows, places]
    dashes = {cell for cell in set(cells) if checked_name(cell) in BLANKS}
    kept = ~np.fromiter(map(dashes.__contains__, cells), bool, len(cells))
    return Listed(cells[kept], rows[kept], np.array(columns)[places[kept]])


def numbered_columns(records: Records) -> list[list[int]]:
    """Return each run of columns headed like Step 1, Step 2, in the order of its numbers."""
    runs: dict[tuple[str, ...], dict[int, int]] = {}
    for j in records.columns:
        words = words_of(records.headings[j])
        numbers = [word for word in words if word.isdecimal()]
        if len(numbers) == 1:
            stem = tuple(x for x in words if x not in (*numbers, "st", "nd", "rd", "th"))
            runs.setdefault(stem, {})[j] = int(numbers[0])
        elif len(words) > 1 and len(words[-1]) == 1:  # Step A, Step B
            runs.setdefault(tuple(words[:-1]), {})[j] = j
        elif is_one_of(records.headings[j], STEP | ACTIVITY | STATION | SKU | PERSON):
            runs.setdefault(tuple(words), {})[j] = 0  # Step, Step.1, Step.2
    ordered = [sorted(run, key=run.__getitem__) for run in runs.values() if len(run) > 1]
    return [_with_overflow(records, run) for run in ordered]


def sharing_columns(records: Records) -> list[int]:
    """Return the columns of words from the first to the last that share names with another."""
    worded = [j for j in records.columns if not records.is_numeric(j) and not records.is_timed(j)]
    counts = Counter(name for j in worded for name in set(records.texts(j)))
    linked = [j for j in worded if any(counts[name] > 1 for name in records.texts(j))]
    if len(linked) < 2:
        return []
    # A first and a last step, such as Goods in and Dispatch, may stand in no other column.
    first, last = min(linked), max(linked)
    while first - 1 in worded and first > 1 and (not records.headed or records.repeats(first - 1)):
        first -= 1
    while last + 1 in worded and (not records.headed or records.repeats(last + 1)):
        last += 1
    return _with_overflow(records, [j for j in worded if first <= j <= last])


def _with_overflow(records: Records, run: list[int]) -> list[int]:
    """Add the columns with no heading into which the longest rows run on."""
    j = max(run) + 1
    while j in records.columns and not records.headings[j]:
        run, j = [*run, j], j + 1
    return run
