"""A table of records: its header, what each column seems to hold, and its names as numbers."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.matrices import Matrix
from qaptain.core.names import loose
from qaptain.tables.cells.cell_grid import Grid, checked_name, factorised, is_total, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.cells.times import is_time
from qaptain.tables.records.record_words import ANY_HEADING
from qaptain.tables.records.second_tables import check_one_table
from qaptain.tables.shapes.edge_lists import numbered_names
from qaptain.tables.shapes.headings import pick_flag, picked_columns, says

_SAMPLE_ROWS, _HEADER_ROWS, _MOST_COLUMNS = 2000, 12, 1000


class Records:
    """The rows under a header. ``columns`` are those in play: all, or the ones picked."""

    def __init__(self, whole: Grid, exact_names: bool) -> None:
        self.source, self.exact_names = whole.source, exact_names
        whole = self.whole = _rejoined(whole)
        grid = whole.untitled()
        if grid.shape[1] > _MOST_COLUMNS:
            raise InputError(
                f"{grid.source} has {grid.shape[1]:,} columns, past the limit of "
                f"{_MOST_COLUMNS:,} for records. Put each step or member on a row of its own."
            )
        picked = picked_columns(grid)
        top = picked.top if picked else _header_row(grid)
        self.picked, self.headed = bool(picked), top is not None
        self.columns = picked.columns if picked else list(range(grid.shape[1]))
        self.headings = [""] * grid.shape[1] if top is None else grid.names(top, slice(None))
        self._header = None if top is None else grid[top : top + 1, :]
        self.body = _body(grid, top)
        if not self.body.shape[0]:
            raise InputError(f"{grid.source} has a header, but no rows under it.")
        check_one_table(self.body, self.headings)
        self._sample = self.body[:_SAMPLE_ROWS, :]
        self._texts: dict[int, list[str]] = {}

    def texts(self, j: int) -> list[str]:
        """Return what a column holds in the first rows, without blanks."""
        if j not in self._texts:
            names = self._sample.names(self._sample.filled[:, j], j)
            self._texts[j] = [name for name in names if name not in BLANKS]
        return self._texts[j]

    def is_numeric(self, j: int) -> bool:
        """Tell whether a column holds numbers, give or take a slip."""
        return _mostly(map(is_number, self.texts(j)[:100]))

    def is_timed(self, j: int) -> bool:
        """Tell whether a column holds dates or times, give or take a slip."""
        return _mostly(map(is_time, self.texts(j)[:100]))

    def repeats(self, j: int) -> bool:
        """Tell whether a column has some entry twice."""
        column = self.body.cells[self.body.filled[:, j], j]
        return len(set(self.texts(j))) < len(self.texts(j)) or len(set(column)) < len(column)

    def are_alike(self, columns: list[int]) -> bool:
        """Tell whether columns only spell the same things in other ways, as a code and a name."""
        if len(columns) < 2:
            return True
        rows = set(map(tuple, self.body.cells[:, columns]))
        return all(len(set(column)) == len(rows) for column in zip(*rows, strict=True))

    def title(self, *columns: int) -> str:
        """Name some columns, for a message."""
        titles = [
            quoted(self.headings[j]) if self.headings[j] else f"column {self.body.columns[j] + 1}"
            for j in columns
        ]
        return f"{titles[0]} to {titles[-1]}" if titles[2:] else " and ".join(titles)

    def unclear(self, doubt: str, *orders: str) -> InputError:
        """Refuse the table, and show how to pick its columns."""
        if not self.headed:
            return InputError(f"{self.source}: {doubt}. Add a header, such as {orders[0]}.")
        forms = " or ".join(pick_flag(self.whole, [order]) for order in orders)
        return InputError(
            f"{self.source}: {doubt}. Its columns are {listing(filter(None, self.headings), 40)}. "
            f"Pick them by heading, in the order {forms}"
        )

    def labels(self, j: int, noun: str) -> tuple[Array, list[str]]:
        """Number each row's order or case, with -1 for none, and return their names."""
        codes, distinct = factorised(self.body.cells[:, j])
        names = [checked_name(cell).strip() for cell in distinct]
        keys = names if self.exact_names else [x.casefold() if len(x) > 2 else x for x in names]
        merged, kept = factorised(keys)
        first = np.unique(merged, return_index=True)[1]
        if len(kept) < len(set(names)):
            k = next(k for k, name in enumerate(names) if name != names[first[merged[k]]])
            tell(
                f"{self.source}: read {quoted(names[k])} as {quoted(names[first[merged[k]]])}. "
                "To keep them apart, use --exact-names.",
                warning=True,
            )
        merged[[name in BLANKS for name in names]] = -1
        codes = merged[codes]
        stated = codes >= 0
        if stated[0] and not stated.all() and stated.sum() == len(np.unique(codes[stated])):
            # Each is written once, above its rows, as merged cells and pivot tables have it.
            tell(f"{self.source}: a row with no {noun} goes with the one above it.", warning=True)
            codes = codes[np.maximum.accumulate(np.arange(len(codes)) * stated)]
        return codes, [names[k] for k in first]

    def facilities(self, cells: Sequence[Any] | Array) -> tuple[Array, list[str]]:
        """Number the facility in each cell, and return their names in order of appearance."""
        column = np.fromiter(cells, object, len(cells))[:, None]
        names, codes = numbered_names(column, self.source, self.exact_names)
        return codes, list(map(checked_name, names))

    def flows(
        self, values: Array, names: list[str], codes: Array, rows: Array, j: Array | int
    ) -> Matrix:
        """Return flows that know where each name first stood, given each code's row and column."""
        first = np.unique(codes, return_index=True)[1]
        columns = np.broadcast_to(j, rows.shape)
        places = [self.body.at(rows[k], columns[k]) for k in first]
        if not values.any():
            tell(f"{self.source}: its rows give no flow at all.", warning=True)
        return Matrix(values, self.source, names, names, True, places.__getitem__)

    def filled(self, j: int, noun: str) -> Array:
        """Mask the rows that have something in a column, with a warning if some have not."""
        filled = self.body.filled[:, j]
        if not filled.any():
            raise InputError(f"{self.body.at(0, j)}: no row has a {noun}. Fill this column in.")
        self.warn_of(~filled, j, f"no {noun}, left out")
        return filled

    def warn_of(self, rows: Array, j: int, what: str) -> None:
        """Warn of the rows in a mask, if there are any."""
        if rows.any():
            where = self.body.at(int(rows.argmax()), j)
            tell(f"{where}: {counted(int(rows.sum()), 'row')} with {what}.", warning=True)

    def warn_of_guess(self, columns: dict[str, int], order: str) -> None:
        """Warn that columns were taken by their places, since their headings are not known."""
        taken = " and ".join(f"{self.title(j)} for the {noun}" for noun, j in columns.items())
        cure = pick_flag(self.whole, [order])
        tell(f"{self.source}: took {taken}. To pick others, write {cure}", warning=True)

    def tell(self, what: str, used: Iterable[int | None]) -> None:
        """Say what the table was read as, and what was ignored."""
        columns = [j for j in used if j is not None]
        header = None if self._header is None else self._header[:, columns]
        tell_table(self.whole, what, self.body[:, columns], header)


def keyed_rows(given: Mapping[Any, Any], role: str) -> list[list[Any]]:
    """Lay out a mapping of lists: columns by heading, or else routes or groups by name."""
    lists = list(given.values())
    if len(set(map(len, lists))) == 1 and len(lists) > 1:
        if all(says(str(key), ANY_HEADING) and not _has_digits(str(key)) for key in given):
            return [list(given), *map(list, zip(*lists, strict=True))]
    if role != "routes":
        return [["group", "member"], *([key, x] for key in given for x in given[key])]
    steps = ([key, x, k] for key in given for k, x in enumerate(given[key]))
    return [["case", "station", "step"], *steps]


def _rejoined(grid: Grid) -> Grid:
    """Mend a file of one column, whose routes were cut at the spaces around their arrows."""
    arrows = [not {">", "->", "\u2192"}.isdisjoint(row) for row in grid.cells[:2]]
    if grid.separator != " " or not arrows[-1] or not (arrows[0] or grid.filled[0].sum() == 1):
        return grid
    lines = np.array([[" ".join(row).strip()] for row in grid.cells], object)
    return replace(grid[:, :1], cells=lines)


def _mostly(answers: Iterable[bool]) -> bool:
    counts = Counter(answers)
    return counts[True] > counts[False]


def _header_row(grid: Grid) -> int | None:
    """Find the row whose cells are unlike those below. It may stand under a few lines of notes."""
    sample = grid[:_SAMPLE_ROWS, :]
    counts = sample.filled.sum(axis=1)
    for i in range(min(len(counts), _HEADER_ROWS)):
        if i and counts[i] <= counts[:i].max():
            continue
        wider = counts[i + 1 : _HEADER_ROWS] > counts[i]
        known = sum(says(cell, ANY_HEADING) and not _has_digits(cell) for cell in sample.cells[i])
        if (
            known > (i > 0)
            and not _recurs(sample, i)
            and (not wider.any() or not _is_note(grid, i))
        ):
            return i
    return None if _recurs(sample, 0) or _is_like_the_next(sample) else 0


def _is_note(grid: Grid, i: int) -> bool:
    row = grid.names(i, grid.filled[i])
    return any(x.endswith(":") or is_number(x) or is_time(x) for x in row) or (
        grid.rows[i + 1] > grid.rows[i] + 1
    )


def _has_digits(cell: Any) -> bool:
    return any(map(str.isdigit, name_of(cell)))


def _recurs(sample: Grid, i: int) -> bool:
    """Tell whether a row holds a word that other rows hold too, copies of that row apart."""
    row, below = sample.cells[i], sample.cells[i + 1 :]
    others = {loose(name_of(cell)) for cell in set(below[(below != row).any(axis=1)].flat)}
    words = [name for name in map(name_of, row) if name and not is_number(name)]
    recurring = [word for word in words if loose(word) in others]
    return any(not says(word, ANY_HEADING) for word in recurring) or (
        len(recurring) == len(words) > 0
    )


def _is_like_the_next(sample: Grid) -> bool:
    """Tell a first row that holds data: a number, a time, a route, or a code like the next."""
    first = sample.names(0, slice(None))
    if any(is_number(x) or is_time(x) or ">" in x or "\u2192" in x for x in first if x):
        return True
    below = sample.names(min(1, sample.shape[0] - 1), slice(None))
    stems = [
        ("".join(filter(str.isalpha, x)) for x in pair) for pair in zip(first, below, strict=True)
    ]
    return any(_has_digits(x) and len(set(stem)) == 1 for x, stem in zip(first, stems, strict=True))


def _body(grid: Grid, top: int | None) -> Grid:
    """Return the rows under the header, without its repeats, a last total and footnotes."""
    body = grid[0 if top is None else top + 1 :, :]
    if top is not None:
        j = int(grid.filled[top].argmax())
        again = np.flatnonzero(body.cells[:, j] == grid.cells[top, j])
        kept = np.ones(body.shape[0], bool)
        kept[again] = (body.cells[again] != grid.cells[top]).any(axis=1)
        body = body[kept, :]
    for _ in range(_HEADER_ROWS):
        if body.shape[0] < 2:
            break
        last = body.names(-1, body.filled[-1])
        set_apart = body.rows[-1] > body.rows[-2] + 1 and len(last) == 1 < body.shape[1]
        if not (set_apart or (is_total(last[0]) and all(map(is_number, last[1:])))):
            break
        body = body[:-1, :]
    return body
