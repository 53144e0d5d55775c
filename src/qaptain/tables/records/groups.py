"""Flows from groups, such as order lines or teams: 1 for each pair that a group holds."""

import math

import numpy as np

from qaptain.core.arrays import Array, slices
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.records import record_words as words
from qaptain.tables.records.listed_names import (
    Listed,
    in_columns,
    in_one_cell,
    numbered_columns,
    reuse,
    separator,
    sharing_columns,
)
from qaptain.tables.records.record_table import Records, factorised
from qaptain.tables.records.record_words import first_named
from qaptain.tables.shapes.headings import GROUP, says

MAX_GROUP_PAIRS = 1_000_000
_ORDER = "group,member"


def read_groups(grid: Grid, exact_names: bool) -> Matrix:
    """Read a group and a member on each row, or all of a group's members on one."""
    records = Records(grid, exact_names)
    if members := _member_columns(records):
        group = next((j for j in records.columns if j < min(members)), None)
        listed = in_columns(records, members)
    elif len(records.columns) == 1:
        group, members = None, records.columns
        listed = _members(records, members[0], one_row_each=True)
    else:
        group, member = _columns(records)
        whole = bool(records.body.filled[:, group].all()) and not records.repeats(group)
        members, listed = [member], _members(records, member, whole)
    by_row = group is None or len(members) > 1
    if group is None or by_row:
        of_row = np.arange(records.body.shape[0])
    else:
        of_row = records.labels(group, "group")[0]
        records.warn_of(of_row < 0, group, "no group, which make no pairs")
    groups = of_row[listed.rows]
    _check_sizes(records, listed, groups, group)
    codes, names = records.facilities(listed.cells)
    values = _pairs(groups[groups >= 0], codes[groups >= 0], names)
    where = "one a row" if group is None or by_row else f"groups in {records.title(group)}"
    records.tell(
        f"flows, read as {counted(len(np.unique(groups[groups >= 0])), 'group')} among "
        f"{counted(len(names), 'name')}: {where}, members in {records.title(*members)}, "
        "each pair counting 1",
        [group, *members],
    )
    return records.flows(values, names, codes, listed.rows, listed.columns)


def _member_columns(records: Records) -> list[int]:
    """Return the columns of a table that has a whole group on each row."""
    if records.picked:
        if len(records.columns) > 2 and any(map(records.is_numeric, records.columns[2:])):
            if not records.is_numeric(records.columns[1]):
                raise records.unclear(f"#{records.whole.column} does not fit here", _ORDER)
        return records.columns[1:] if len(records.columns) > 2 else []
    for run in numbered_columns(records):
        if says(records.headings[run[0]], words.SKU | words.PRODUCT | words.PERSON):
            return run
    if len(records.columns) < 3 or (records.headed and all(records.headings)):
        return []
    last = max((j for j in records.columns if records.headings[j]), default=None)
    if last == 1 and not records.repeats(0):  # commas have spread the members over columns
        return records.columns[1:]
    if records.headed:
        return []
    worded = not any(records.is_numeric(j) or records.is_timed(j) for j in records.columns)
    if worded and records.repeats(0) and not records.body.filled[:, -1].all():
        return records.columns
    return sharing_columns(records)


def _columns(records: Records) -> tuple[int, int]:
    """Return the column of groups and the column of members."""
    columns, headings = records.columns, records.headings
    if records.picked:
        return columns[0], columns[1]
    groups = first_named(headings, columns, words.ORDER, GROUP, words.CASE)
    rest = [j for j in columns if j not in groups]
    kept = [j for j in rest if not _numbers_lines(records, j)] or rest
    members = first_named(headings, kept, words.SKU, words.PRODUCT, words.PERSON)
    spare = [
        j
        for j in rest
        if j not in members and not records.is_timed(j) and not _is_count(records, j)
    ]
    if len(spare) > (not groups) + (not members):
        spare = [j for j in spare if j == 0 or not records.is_numeric(j)]
    if len(spare) != (not groups) + (not members) and not (groups and members):
        raise records.unclear("it is unclear which are the groups and the members", _ORDER)
    guessed = not (groups or members) or (not (groups and members) and len(columns) > 2)
    groups, members = groups or spare[:1], members or spare[-1:]
    if records.is_numeric(groups[0]) and not records.repeats(members[0]):
        if _is_count(records, groups[0]):
            doubt = (
                f"{records.title(groups[0])} seems to be a count for each "
                f"{records.title(members[0])}, which does not say what goes together"
            )
            raise records.unclear(doubt, _ORDER)
        guessed |= groups[0] in spare
    if guessed and records.headed:
        records.warn_of_guess({"groups": groups[0], "members": members[0]}, _ORDER)
    for noun, rivals in ("group", groups), ("member", members):
        if not records.are_alike(rivals):
            raise records.unclear(f"{records.title(*rivals[:2])} could each be the {noun}", _ORDER)
    return groups[0], members[0]


def _is_count(records: Records, j: int) -> bool:
    return says(records.headings[j], words.VOLUME | words.AMOUNT) and records.is_numeric(j)


def _numbers_lines(records: Records, j: int) -> bool:
    """Tell an "item" that only counts the lines of its order, beside the product's own code."""
    if not records.is_numeric(j) or not words.names_one(records.headings[j], words.SKU):
        return False
    numbers = [text.lstrip("0") for text in records.texts(j)]
    others = [k for k in records.columns if k != j]
    rival = first_named(records.headings, others, words.SKU, words.PRODUCT)
    return bool(rival) and not {"1", "10"}.isdisjoint(numbers) and max(map(len, numbers)) <= 3


def _members(records: Records, j: int, one_row_each: bool) -> Listed:
    mark = separator(records.texts(j)[:300], weak=False)
    if mark == "," and all(text.count(",") == 1 for text in records.texts(j)):
        mark = mark if reuse(records.texts(j), mark) > 1.3 else None  # names such as "Lee, Ann"
    if mark is not None and (one_row_each or mark == r"\n"):
        return in_one_cell(records, j, mark)
    if one_row_each:
        raise records.unclear("no group has two members", _ORDER)
    rows = np.flatnonzero(records.filled(j, "member"))
    return Listed(records.body.cells[rows, j], rows, j)


def _check_sizes(records: Records, listed: Listed, groups: Array, j: int | None) -> None:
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
        name = "" if j is None else f" {quoted(name_of(records.body.cells[i, j]))}"
        raise InputError(
            f"{records.body.at(i, j or 0)}: the group{name} has {size:,} members, whose "
            f"{math.comb(size, 2):,} pairs are past the limit of {MAX_GROUP_PAIRS:,}. "
            "Delete it, or split it."
        )


def _pairs(groups: Array, members: Array, names: list[str]) -> Array:
    """Count the groups that each pair shares, from the name that sorts first to the other."""
    from scipy.sparse import csr_array

    count = len(names)
    shape = int(groups.max(initial=0)) + 1, count
    holds = csr_array((np.ones(len(groups), np.int64), (groups, members)), shape=shape)
    holds.data[:] = 1  # a member that is listed twice counts once
    held_by = holds.T.tocsr()
    rank = np.argsort(sorted(range(count), key=names.__getitem__))
    values = np.zeros((count, count), np.int64)
    for part in slices(count, 256):
        values[part] = (held_by[part] @ holds).toarray() * (rank[part, None] < rank)
    return values
