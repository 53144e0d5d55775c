"""Which two columns of a list are the ends of its pairs, if it is a list of pairs at all.

A roster, order lines and routes also have two columns of names. What tells a list of pairs from
them is its headings, or that its two columns draw on one set of names.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from qaptain.errors import InputError, listing, quoted
from qaptain.io.shapes.headings import (
    GROUP,
    MEMBER,
    QUANTITY,
    is_one_of,
    pick_flag,
    says,
    vocabulary,
    words_of,
)
from qaptain.io.tables.cell_grid import Grid, is_total, name_of
from qaptain.io.tables.numbers import is_number
from qaptain.io.tables.read_log import tell
from qaptain.model.names import loose

Ends = tuple[int, int]
ARROW = r"\s*(?:[-=]*>+|\u2192)\s*|\s+[-\u2013]\s+"
_FROM = vocabulary("""
    from source src origin orig sender von quelle absender origine depuis départ origen desde
    origem partenza herkomst från skąd źródło odkud nereden kaynak откуда источник 起点 出发地
""")
_TO = vocabulary("""
    to target dst dest destination sink receiver recipient nach ziel senke empfänger vers arrivée
    destino hasta destinazione arrivo naar bestemming till til dokąd cel kam nereye hedef куда
    назначение 终点 目的地
""")
# These are also ordinary words or names, so they count only as a whole heading.
_WEAK_FROM = vocabulary("first start tail de da van fra od fromnodeid")
_WEAK_TO = vocabulary("second end head à para do tonodeid")
_TWIN_MARKS = [("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("0", "1"), ("one", "two")]
_NO_NAMES = QUANTITY | vocabulary("x y z step sequence seq operation time date size area")
_ROW_NUMBER = vocabulary("id index no nr row unnamed0")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*|\d\d?:\d\d(:\d\d)?")
_MOST_COLUMNS = 40


class UnclearListError(InputError):
    """A list could be pairs or something else. Another table's names may yet settle it."""


def headed_ends(cells: Sequence[object], skip: Sequence[int] = ()) -> Ends | None:
    """Return the columns that a header calls from and to, leaving some columns out."""
    words = [[] if j in skip else words_of(cell) for j, cell in enumerate(cells)]
    joined = ["".join(own) for own in words]

    def whole(known: frozenset[str]) -> list[int]:
        return [j for j, word in enumerate(joined) if word in known]

    def within(known: frozenset[str], prefixes: tuple[str, ...]) -> list[int]:
        found = [j for j, own in enumerate(words) if own and {own[0], own[-1]} & known]
        run_on = [j for j, word in enumerate(joined) if word.startswith(prefixes)]
        return found or [j for j in run_on if not is_total(joined[j])]

    tails = whole(_FROM) or within(_FROM, ("from", "source", "origin"))
    heads = whole(_TO) or within(_TO, ("to", "target", "dest") if tails else ())
    for tail in tails or whole(_WEAK_FROM):
        # Of "to name" and "to id", the one that goes with "from id".
        rest = set(words[tail]) - _FROM
        choices = [j for j in heads or whole(_WEAK_TO) if j != tail]
        if choices:
            return tail, min(choices, key=lambda j: set(words[j]) - _TO != rest)
    return None


def dated_columns(body: Grid) -> list[int]:
    """Return the columns of dates or times, which may be headed from and to as well."""
    return [
        j
        for j in range(min(body.shape[1], _MOST_COLUMNS))
        if body.shape[0] and all(map(_MOMENT.fullmatch, body.names(slice(20), j)))
    ]


def are_twins(one: object, two: object) -> bool:
    """Tell headings such as "Guest 1" and "Guest 2", or i and j."""
    first, second = words_of(one), words_of(two)
    return len(first) == len(second) and any(
        [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]] == [marks]
        for marks in _TWIN_MARKS
    )


def names_a_kind(cell: object) -> bool:
    """Tell a heading such as "team" or "guest", which says what its column's names are."""
    return is_one_of(cell, GROUP | MEMBER | {"facility", "location"})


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
        if says(one, GROUP) != says(two, GROUP):
            return True
        return self.numeric[j] and is_one_of(two, _NO_NAMES)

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
    if _are_ends(columns, i, j) or columns.names[i] | columns.names[j] <= known:
        return i, j
    if len(alike) == 1 and columns.headed:
        return alike[0]
    if (route := columns.route_column()) is not None:
        found = f"cells such as {quoted(name_of(body.cells[0, route]))} look like routes"
    elif _fits_nothing_else(columns, i, j):
        return i, j
    elif columns.numeric[j] and not columns.numeric[i]:
        found = "its second column holds numbers where names should be"
    elif columns.shared(i, j):
        found = f"{listing(columns.headings[k] for k in (i, j))} head different kinds of thing"
    else:
        found = "its first two columns share no name, as in a roster or in order lines"
    raise _unclear(columns, found, (i, j))


def _are_ends(columns: _Columns, i: int, j: int) -> bool:
    if columns.headed and are_twins(columns.headings[i], columns.headings[j]):
        return True
    if not columns.kinds_differ(i, j):
        return columns.shared(i, j) > 0
    # Orders and items that are both numbered from 1 share their names by chance.
    return not (columns.numeric[i] or columns.numeric[j]) and columns.shared(i, j) >= 0.5


def _fits_nothing_else(columns: _Columns, i: int, j: int) -> bool:
    """Tell whether two columns with no name in common can still only be pairs."""
    body, counts = columns.body, (len(columns.names[i]), len(columns.names[j]))
    height = body.shape[0]
    if columns.kinds_differ(i, j) or (columns.numeric[i] != columns.numeric[j] and height > 2):
        return False
    if height <= 2 or (min(counts) == 1 and body.shape[1] <= 3):  # a star is no set of groups
        return True
    if columns.headed:
        return False
    if body.shape[1] == 2:
        # A log repeats its pairs, and couples repeat no name. A roster is in between.
        return min(counts) == height or 3 * len(set(map(tuple, body.cells))) <= 2 * height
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
