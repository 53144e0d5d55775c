"""Groups, such as order lines or teams: who is in each, and a flow of 1 for each pair in one."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_FLOWS, MAX_LOCATIONS, InputError, counted, listing, quoted
from qaptain.core.matrices import COMPACT_FROM, Matrix, sparse_array
from qaptain.tables.cells.cell_grid import Grid, factorised, is_total, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number, read_numbers
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import series
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import Field, Fit, Form, Role, Taken, Unfit, each
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.profile import Column, Table, titles
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import coded
from qaptain.tables.records import record_table as records

MAX_GROUP_PAIRS = 1_000_000
_PAIRS_AT_A_TIME = 4_000_000
_TICKS = frozenset({"x", "X", "\u00d7", "\u2713", "True", "TRUE"})
_NO_TICKS = BLANKS | {"0", "False", "FALSE"}
_MOST_NAMESAKES = 20


def _holds_ticks(column: Column) -> bool:
    ticks = column.numeric or {*column.texts} <= _TICKS | _NO_TICKS
    return bool(column.heading) and ticks and not words.GROUP.name(column)


def _item_columns(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose a column for each item, whose cells say which groups hold it."""
    free = [column for column in free if not is_total(column.heading)]
    items = list(filter(_holds_ticks, free))
    rest = [column for column in free if column not in items]
    if not rest or not table.headed or rest[0].repeats or words.MEMBER.name(rest[0]):
        return []
    group, *others = rest
    if len(items) < max(2, 4 * len(others)) or any(map(words.QUANTITY.within, items)):
        return []
    texts = [re.sub(r"[.,]0+$", "", name_of(cell)) for x in items for cell in x.cells[:200]]
    # Under Item 1 and Item 2, numbers are the items themselves.
    numbers = any(map(words.MEMBER.within, items)) and not {*texts} <= _TICKS | _NO_TICKS | {"1"}
    sparse = 5 * sum(text in _NO_TICKS for text in texts) >= len(texts)
    return [Fit(tuple(items), evident=words.GROUP.name(group))] if sparse and not numbers else []


def _member_columns(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose the columns of a table that has a whole group on each row."""
    for run in series.numbered_columns(table):
        if words.MEMBER.within(run[0]):
            return [Fit(tuple(run), evident=True)]
    headed = [column for column in free if column.heading]
    if len(free) < 3 or (table.headed and len(headed) == len(free)):
        return []
    if table.headed:  # commas may have spread the members over columns
        spread = headed[-1].index == 1 and not free[0].repeats
        return [Fit(tuple(free[1:]), evident=True)] * spread
    if baskets := _numbered_baskets(table, free):
        return baskets
    if all(x.worded for x in free) and free[0].repeats and not free[-1].filled.all():
        return [Fit(tuple(free), evident=True)]
    return [Fit(tuple(run), evident=True) for run in [series.sharing_columns(table)] if run]


def _numbered_baskets(table: Table, free: Sequence[Column]) -> list[Fit]:
    """Propose rows of numbers that have many lengths, as no list of fields does.

    The first number is the group's own if it comes only once. If it comes in runs, the rows are
    order lines after all.
    """
    filled, first = table.body.filled, free[0]
    ragged = len({*filled.sum(axis=1).tolist()}) > 2 and (filled[:, :-1] >= filled[:, 1:]).all()
    if not ragged or not all(x.numeric for x in free):
        return []
    is_member = first.overlap(free[1]) >= 0.25 and not first.counts_rows
    if not first.repeats:
        return [Fit(tuple(free[not is_member :]), evident=first.counts_rows)]
    in_runs = np.count_nonzero(first.cells[1:] != first.cells[:-1]) < len(first.names)
    return [Fit(tuple(free), evident=not in_runs)] * (
        is_member and not (in_runs and len(first.names) > 5)
    )


def _is_count(column: Column) -> bool:
    return column.numeric and words.QUANTITY.within(column)


def _label(column: Column) -> float:
    """Grade a column of groups or of members: words come before numbers, unless those are first."""
    return 0 if column.timed or _is_count(column) else 1 + (column.worded or column.index == 0)


def _members(_: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
    # An "item" may only count the lines of its order, beside the product's own code.
    lines = [x for x in free if x.numeric and words.SKU.name(x) and _numbers_lines(x)]
    if any((words.SKU | words.PRODUCT).name(x) for x in free if x not in lines):
        free = [column for column in free if column not in lines]
    group = taken["group"][0]
    if len(free) > 5 and all(x.numeric for x in free) and not any(map(words.MEMBER.name, free)):
        raise Unfit(
            "it is a matrix of numbers. If a row is an order and a column is an item, name the "
            "orders in the first column and the items in the first row"
        )
    for column in free if _is_count(group) and not any(x.repeats for x in free) else ():
        raise Unfit(
            f"{group.title} seems to be a count for each {column.title}, which does not say what "
            "goes together"
        )
    return [Fit((column,), _label(column)) for column in free]


def _numbers_lines(column: Column) -> bool:
    numbers = [text.lstrip("0") for text in column.texts]
    return not {"1", "10"}.isdisjoint(numbers) and max(map(len, numbers)) <= 3


_FIRST = Field("group", each(lambda x: 1 if x.index == 0 else None, evident=True), optional=True)
_GROUP = Field("group", each(_label), coded(words.ORDER, words.GROUP, words.CASE), ties="alike")
_MEMBER = Field("member", _members, coded(words.SKU, words.PRODUCT, words.PERSON), ties="alike")
_ALONE = Field(
    "member", lambda _, free, __: [Fit((x,), evident=True) for x in free if not free[1:]]
)
GROUPS = Role(
    "groups",
    (
        Form((Field("item...", _item_columns), _FIRST)),
        Form((Field("member...", _member_columns), _FIRST), ("group,member...",)),
        Form((_ALONE,), ("member",)),
        Form((_GROUP, _MEMBER), ("group,member",)),
    ),
    ("group,member",),
    knows=words.RECORD.within,
    most_columns=MAX_LOCATIONS + 1,
)


@shows_rows
def read_groups(grid: Grid, exact_names: bool) -> Matrix:
    """Read groups as flows."""
    found = resolve(grid, GROUPS)
    listed, groups = listed_members(found, exact_names)
    _check_sizes(found, listed, groups)
    codes, names = records.facilities(listed.cells, grid.source, exact_names)
    values = _pairs(groups[groups >= 0], codes[groups >= 0], names, grid.source)
    _doubt_namesakes(found, groups[groups >= 0], codes[groups >= 0], names)
    found.tell(
        f"{count_of(groups, 'group')} among {counted(len(names), 'name')}", ", each pair counting 1"
    )
    return records.flows(
        values, names, codes, listed, found["item" if "item" in found else "member"]
    )


def _doubt_namesakes(found: Found, groups: Array, members: Array, names: list[str]) -> None:
    """Where nearly everyone has one group, a name in two may be two people."""
    twice = np.flatnonzero(np.bincount(members) > 1)
    if 0 < len(twice) <= min(len(names) / 20, _MOST_NAMESAKES):
        if spread := [names[k] for k in twice if np.ptp(groups[members == k])]:
            found.doubts.append(
                f"{found.source}: only {listing(spread)} {'are' if spread[1:] else 'is'} in "
                "several groups. A name is one member, so give any namesakes different names."
            )


def count_of(groups: Array, noun: str) -> str:
    """Say how many groups there are."""
    return counted(int(np.count_nonzero(np.bincount(groups[groups >= 0]))), noun)


def _with_first_rows(found: Found) -> Grid:
    """Take back the groups of one member at the top of a table, which look like its titles."""
    whole, body = found.whole, found.body
    above = whole[whole.rows < body.rows[0], whole.columns == body.columns[0]]
    if not above.filled.any() or found.table.header is not None or "group" in found:
        return body
    known = set(body.cells[body.filled])
    lone = [
        x in known or (is_number(x) and found.column("member").numeric) for x in above.cells[:, 0]
    ]
    return whole[
        np.isin(whole.rows, np.r_[above.rows[lone], body.rows]),
        np.isin(whole.columns, body.columns),
    ]


def listed_members(found: Found, exact_names: bool) -> tuple[series.Listed, Array]:
    """Return the members that a table lists, and each one's group, which is -1 for none.

    A row has a group and a member, or all of a group's members.
    """
    grid = found.whole
    # A group of one gives no flow, but is an order. And a number is never a title.
    if "member" in found and (found.role is not GROUPS or found.column("member").numeric):
        found.body = _with_first_rows(found)
    members, of_row = found["item" if "item" in found else "member"], np.arange(found.body.shape[0])
    if "item" in found:
        listed = _ticked(members, [column.heading for column in found.taken["item"]])
    elif members.shape[1] > 1:
        if len({column.numeric for column in found.taken["member"] if column.texts}) > 1:
            if grid.column is not None:
                raise InputError(f"{grid.source}: #{grid.column} does not fit. Pick group,member.")
        listed = series.in_columns(members)
    else:
        listed = _in_one_column(found)
        if "group" in found:
            of_row = records.labels(found["group"], "group", exact_names)[0]
            records.warn_of(of_row < 0, found["group"], "no group, and so no pair")
    groups = of_row[listed.rows]
    spare = [
        x
        for x in found.table.columns[1:]
        if x.numeric and x.index not in found.indices(*found.taken) and not words.GROUP.name(x)
    ]
    if spare and grid.column is None and of_row.max() + 1 == len(of_row):
        found.doubts.append(
            f"{grid.source}: each row counts 1, and the numbers in {titles(spare)} are ignored."
        )
    return listed, groups


def _ticked(items: Grid, names: list[str]) -> series.Listed:
    texts = np.vectorize(name_of, otypes=[object])(items.cells)
    ticks, crosses = (np.isin(texts, list(marks)) for marks in (_TICKS, _NO_TICKS))
    rows, columns = np.nonzero(ticks | (read_numbers(items, lenient=ticks | crosses)[0] != 0))
    return series.Listed(np.array(names, object)[columns], rows, columns)


def _in_one_column(found: Found) -> series.Listed:
    texts = found.column("member").texts
    mark = series.separator(texts[:300], weak=False)
    if mark == "," and all(text.count(",") == 1 for text in texts):
        mark = mark if series.reuse(texts, mark) > 1.3 else None  # names such as "Lee, Ann"
    by_row = "group" not in found or (
        found["group"].filled.all() and not found.column("group").repeats
    )
    if mark is not None and (by_row or mark == r"\n"):
        return series.in_one_cell(found["member"], mark)
    if by_row:
        raise InputError(
            f"{found.source}: no group has two members. Pick the columns in the order "
            f"{pick_of(found.body, 'GROUP,MEMBER')}"
        )
    return records.filled_cells(found["member"], "member")


def _check_sizes(found: Found, listed: series.Listed, groups: Array) -> None:
    """Refuse a group whose pairs pass the limit, before any work is spent on them."""
    most = (1 + math.isqrt(1 + 8 * MAX_GROUP_PAIRS)) // 2
    crowded = np.flatnonzero(np.bincount(groups[groups >= 0]) > most)
    if not len(crowded):
        return
    codes, distinct = factorised(listed.cells)
    inside = np.isin(groups, crowded)
    sizes = np.bincount(np.unique(groups[inside] * len(distinct) + codes[inside]) // len(distinct))
    if (size := int(sizes.max())) > most:
        i = listed.rows[(groups == sizes.argmax()).argmax()]
        column = found.get("group") or found.body
        name = f" {quoted(name_of(column.cells[i, 0]))}" * ("group" in found)
        raise InputError(
            f"{column.at(i, 0)}: the group{name} has {size:,} members, whose "
            f"{math.comb(size, 2):,} pairs are past the limit of {MAX_GROUP_PAIRS:,}. "
            "Delete it, or split it."
        )


def _pairs(groups: Array, members: Array, names: list[str], source: str) -> Any:
    """Count the groups that each pair shares, from the name that sorts first to the other."""
    from scipy.sparse import csr_array, vstack

    count = len(names)
    shape = int(groups.max(initial=0)) + 1, count
    holds = csr_array((np.ones(len(groups), np.int64), (groups, members)), shape=shape)
    holds.data[:] = 1  # a member that is listed twice counts once
    held_by = holds.T.tocsr()
    rank = np.argsort(sorted(range(count), key=names.__getitem__))
    # A few million pairs are made at a time, so that too many are refused before memory fills.
    most_pairs = np.cumsum(np.minimum(held_by @ np.diff(holds.indptr), count))
    cuts = np.flatnonzero(np.diff(most_pairs // _PAIRS_AT_A_TIME)) + 1
    parts, total = [], 0
    for start, end in pairwise([0, *cuts.tolist(), count]):
        part = held_by[start:end] @ holds
        part.data *= np.repeat(rank[start:end], np.diff(part.indptr)) < rank[part.indices]
        parts.append(sparse_array(part).copy())  # the copy frees the room of the zeros
        if (total := total + parts[-1].nnz) > MAX_FLOWS:
            raise InputError(
                f"{source}: its groups make more pairs than the limit of {MAX_FLOWS:,}. "
                "Delete the largest groups, or split them."
            )
    values = vstack(parts, "csr")
    return values if count >= COMPACT_FROM else values.toarray()
