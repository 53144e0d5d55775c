"""Which two columns of a list are the ends of its pairs, if it is a list of pairs at all.

A roster, order lines and routes also have two columns of names. What tells a list of pairs from
them is its headings, or that its two columns draw on one set of names.
"""

import re
from collections import Counter
from itertools import combinations, groupby

from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import loose
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.read_log import tell
from qaptain.tables.shapes.end_headings import FROM, TO, Ends, are_twins
from qaptain.tables.shapes.headings import (
    GROUP,
    QUANTITY,
    SIZE,
    is_one_of,
    pick_flag,
    says,
    vocabulary,
)

ARROW = r"\s*(?:[-=]*>+|\u2192)\s*|\s+[-\u2013]\s+"
_RELATION = vocabulary(
    "partner spouse parent friend likes neighbour neighbor nachbar voisin vecino"
)
_TRAFFIC = vocabulary("flow trips moves loads traffic fahrten transporte trajets viajes viaggi")
_GOODS = vocabulary("""
    sku item article product material artikel produkt produit producto artículo produto prodotto
""")
_NO_NAMES = (
    QUANTITY | SIZE - set("wldh") | vocabulary("x y z step sequence seq operation time date height")
)
_ROW_NUMBER = vocabulary("id index no nr row unnamed0")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*|\d\d?:\d\d(:\d\d)?")
_MOST_COLUMNS = 40


class UnclearListError(InputError):
    """A list could be pairs or something else. Another table's names may yet settle it."""


def dated_columns(body: Grid) -> list[int]:
    """Return the columns of dates or times, which may be headed from and to as well."""
    return [
        j
        for j in range(min(body.shape[1], _MOST_COLUMNS))
        if body.shape[0] and all(map(_MOMENT.fullmatch, body.names(slice(20), j)))
    ]


def form_of(name: str) -> str:
    """Return what names of one series have in common: M1 and M22, 101 and 102, or A and B."""
    if name.isdigit():
        return "0" * len(name)
    return "A" if len(name) == 1 else re.sub(r"\d+", "0", name)


class _Columns:
    """The distinct names in each of a list's columns."""

    def __init__(self, body: Grid, headings: list[str] | None) -> None:
        self.body, self.headed = body, headings is not None
        self.headings = headings or [""] * body.shape[1]
        self.names = [
            {loose(name_of(cell)) for cell in set(body.cells[:, j])} - {""}
            for j in range(min(body.shape[1], _MOST_COLUMNS))
        ]
        self.numeric = [
            all(is_number(cell) for cell in body.cells[body.filled[:, j], j][:200])
            for j in range(len(self.names))
        ]
        self.worded = [j for j, numeric in enumerate(self.numeric) if not numeric]

    def shared(self, i: int, j: int) -> float:
        """Return the share of the smaller column's names that the other has too."""
        one, two = self.names[i], self.names[j]
        return len(one & two) / max(min(len(one), len(two)), 1)

    def leading(self) -> Ends:
        """Return the first two columns, past one that only numbers the rows."""
        first = self.headings[0]
        numbers_rows = len(self.names[0]) == self.body.shape[0] and is_one_of(first, _ROW_NUMBER)
        blank = self.headed and not first and self.numeric[0] and all(self.headings[1:3])
        return (1, 2) if len(self.names) > 3 and (blank or numbers_rows) else (0, 1)

    def kinds_differ(self, i: int, j: int) -> bool:
        """Tell whether the headings speak of two kinds of thing, such as an order and an item."""
        one, two = self.headings[i], self.headings[j]
        if says(one, GROUP) != says(two, GROUP) or (says(two, _GOODS) and not says(one, _GOODS)):
            return True
        return self.numeric[j] and is_one_of(two, _NO_NAMES)

    def lone_end(self, i: int, j: int) -> int | None:
        """Return a column headed from or to, if nothing shows the other end to be there."""
        for k, heading in enumerate(self.headings):
            if is_one_of(heading, FROM | TO):
                if not (self.numeric[i] or self.numeric[j]):
                    return None if self.shared(i, j) or self.counts_traffic(i, j, k) else k
                index = not self.headings[i] or is_one_of(self.headings[i], _ROW_NUMBER)
                return k if len(self.names) == 2 or (index and self.numbers_rows(i)) else None
        return None

    def counts_traffic(self, i: int, j: int, lone: int | None = None) -> bool:
        """Tell whether two columns of names are followed by one such as "trips"."""
        if any(says(self.headings[k], _GOODS) for k in (i, j)) or i in dated_columns(self.body):
            return False
        if lone is not None and lone != (i if is_one_of(self.headings[lone], FROM) else j):
            return False
        return any(says(heading, _TRAFFIC) for heading in self.headings[j + 1 :])

    def numbers_rows(self, j: int) -> bool:
        """Tell a column that counts up, as the key of a table of facts does."""
        names = self.body.names(slice(200), j)
        counting = ([str(first + k) for k in range(len(names))] for first in (0, 1))
        return len(names) > 3 and names in counting

    def overlap_by_chance(self, i: int, j: int) -> bool:
        """Tell whether two columns of numbers have the shape of facts, routes or order lines."""
        tails, heads = (self.body.names(slice(None), k) for k in (i, j))
        if self.numbers_rows(i):
            return tails[1:] != heads[:-1] and tails[:-1] != heads[1:] and self.shared(j, i) < 1
        runs = [len(list(run)) for _, run in groupby(tails)]
        steps = [str(step + 1) for run in runs for step in range(run)]
        if heads == steps and set(runs) != {len(runs)}:  # and not a whole matrix, row by row
            return True
        if not len(runs) == len(self.names[i]) < len(tails) or len(self.names[j]) == len(heads):
            return False
        # Order 3 may well hold item 3. A list of pairs has no such row, or one for each name.
        loops = sum(tail == head for tail, head in zip(tails, heads, strict=True))
        common = len(self.names[i] & self.names[j])
        return 0 < loops < common or 3 * common < max(len(self.names[i]), len(self.names[j]))

    def route_column(self) -> int | None:
        """Return a column whose cells list several steps."""
        for j in self.worded:
            cells = self.body.names(slice(200), j)
            steps = [re.split(rf"{ARROW}|\s*[-,;|/]\s*", cell) for cell in cells]
            seen = Counter(step for route in steps for step in set(route))
            again = sum(count > 1 for count in seen.values())
            arrows = any(len(re.split(ARROW, cell)) > 2 for cell in cells)
            uneven = len({len(route) for route in steps}) > 1
            if 2 * sum(len(route) > 2 for route in steps) >= len(steps):
                if arrows or (uneven and 2 * again >= len(seen)):
                    return j
        return None


def evident_ends(body: Grid, headings: list[str] | None, known: frozenset[str]) -> Ends:
    """Find the ends of a list with no from and to, or refuse it. ``known`` are sure names."""
    columns = _Columns(body, headings)
    alike = [pair for pair in combinations(columns.worded, 2) if columns.shared(*pair) >= 0.3]
    i, j = columns.leading()
    if len(linked := sorted({k for pair in alike for k in pair})) > 2:
        if (i, j) not in alike or any(len({i, j} & set(pair)) == 1 for pair in alike):
            found = f"{len(linked)} columns hold the same names, as the steps of routes do"
            raise _unclear(columns, found, (linked[0], linked[1]))
    if columns.names[i] | columns.names[j] <= known:
        return i, j
    lone = columns.lone_end(i, j)
    if lone is None and _are_ends(columns, i, j):
        return i, j
    if len(alike) == 1 and columns.headed:
        return alike[0]
    if lone is not None:
        found = f"it has {quoted(columns.headings[lone])}, but no column for the other end"
    elif (route := columns.route_column()) is not None:
        found = f"cells such as {quoted(name_of(body.cells[0, route]))} look like routes"
    elif _fits_nothing_else(columns, i, j):
        return i, j
    elif columns.numeric[j] and not columns.numeric[i]:
        found = "its second column holds numbers where names should be"
    elif columns.shared(i, j) and not columns.kinds_differ(i, j):
        found = "its first two columns may number different things, such as orders and items"
    elif columns.shared(i, j):
        found = f"{listing(columns.headings[k] for k in (i, j))} head different kinds of thing"
    else:
        found = "its first two columns share no name, as in a roster or in order lines"
    raise _unclear(columns, found, (i, j))


def _are_ends(columns: _Columns, i: int, j: int) -> bool:
    if columns.headed and are_twins(columns.headings[i], columns.headings[j]):
        return True
    if columns.kinds_differ(i, j):
        # Orders and items that are both numbered from 1 share their names by chance.
        return not (columns.numeric[i] or columns.numeric[j]) and columns.shared(i, j) >= 0.5
    if columns.numeric[i] == columns.numeric[j]:
        if is_one_of(columns.headings[j], _RELATION) or columns.counts_traffic(i, j):
            return True
    if not (columns.headed and columns.numeric[i] and columns.numeric[j] and columns.shared(i, j)):
        return columns.shared(i, j) > 0
    if columns.overlap_by_chance(i, j):
        return False
    tell(
        f"{columns.body.source}: the numbers under {listing(columns.headings[k] for k in (i, j))} "
        'are read as from and to. If they are, head them "from" and "to". If the rows are order '
        "lines, use --groups.",
        warning=True,
    )
    return True


def _fits_nothing_else(columns: _Columns, i: int, j: int) -> bool:
    """Tell whether two columns with no name in common can still only be pairs."""
    body, counts = columns.body, (len(columns.names[i]), len(columns.names[j]))
    height = body.shape[0]
    mixed = columns.numeric[i] != columns.numeric[j]
    if columns.kinds_differ(i, j) or (mixed and height > (1 if body.shape[1] == 2 else 2)):
        return False
    if {i, j} & set(dated_columns(body)):
        return False
    if height <= 2 or (min(counts) == 1 and body.shape[1] <= 3):  # a star is no set of groups
        return True
    if columns.headed:
        return False
    if body.shape[1] == 2:
        # A log repeats its pairs, and couples repeat no name. A roster is in between.
        return min(counts) == height or 3 * len(set(map(tuple, body.cells))) <= 2 * height
    forms = [{form_of(name) for name in columns.names[k]} for k in (i, j)]
    serial = len(forms[0]) == 1 and all(re.search(r"\d{4}|\D\D\d", x) for x in columns.names[i])
    if serial and counts[0] < height and forms[0].isdisjoint(forms[1]):
        return False  # SO-101 and SO-102 are the numbers of orders
    tell(
        f"{body.source} has no header, and its first two columns share no name. It is read as "
        "from, to and value. If the rows are order lines, use --groups.",
        warning=True,
    )
    return True


def _unclear(columns: _Columns, found: str, ends: Ends) -> UnclearListError:
    body, headings = columns.body, columns.headings
    if columns.headed and all(headings[k] for k in ends):
        values = [k for k in range(max(ends) + 1, len(columns.names)) if columns.numeric[k]]
        example = pick_flag(body, [headings[k] for k in (*ends, *values[:1])])
        how = f"pick from, to and the value, as in {example}"
    else:
        how = 'head its two columns of names "from" and "to"'
    if columns.headed:
        listed = f"Its columns are {listing(filter(None, headings), 40)}."
    else:
        listed = f"Its first row is {listing(body.names(0, slice(None)))}."
    if body.shape[1] > 3:
        found += ". Nor is it a matrix whose row and column names agree"
    return UnclearListError(
        f"{body.source} may not be a list of pairs: {found}. {listed} If a row is a group and one "
        "member, use --groups. If it is a route or one step of it, use --routes. If it is a pair "
        f"after all, {how}"
    )
