"""A table of rules between facilities: a rule a row, or a group and one member a row."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names, loose
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number, read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.headers import header_row, mentions
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.rules.rule_columns import KINDS, lists_members, rule_role, wish_of
from qaptain.tables.rules.rule_texts import (
    UNMEASURED,
    checked_rule,
    holds_members,
    parse_rule,
    split_members,
)


@shows_rows
def read_rules(whole: Grid, kind: str, facilities: Names) -> list[list[Any]]:
    """Return each rule's names and then any distance, as ``Problem`` takes them."""
    titles = whole[whole.rows < whole.untitled().rows[0], :]
    for i, j in np.argwhere(titles.filled):
        text = name_of(titles.cells[i, j])
        if mentions(text, facilities) and not text.startswith(("#", "//")):
            raise InputError(f"{titles.at(i, j)}: give each facility of a rule its own cell.")
    found = resolve(whole, rule_role(kind, facilities), {"facilities": facilities})
    if "kind" in found:
        stated = list(map(loose, found.names("kind")))
        if "" in stated:
            raise InputError(f"{found['kind'].at(stated.index(''), 0)}: say {listing(KINDS)} here.")
        found.body = found.body[np.array(stated) == kind, :]
    if not found.body.shape[0]:
        tell(f"{whole.source}: there are no rules for {kind}.")
        return []
    body, members, lengths = found.body, found.indices("facility"), _lengths(found, kind)
    wishers = [column.index for column in found.taken["facility"] if wish_of(column, kind) is None]
    if "group" in found:
        rules = _rules_by_label(
            body, found.column("group").index, members[0], lengths, kind, facilities
        )
    elif len(wishers) == 1 < len(members):
        rules = _rules_by_wish(body, wishers[0], members, lengths, kind, facilities)
    else:
        rules = _rules_by_row(body, members, lengths, kind, facilities, found.table.headed)
        _doubt_lists(found, kind, facilities)
    found.tell(counted(len(rules), "rule"))
    return rules


def _doubt_lists(found: Found, kind: str, facilities: Names) -> None:
    """Lists beside single names may be the wishes of those names, and not groups."""
    columns = found.taken["facility"]
    lists = [column for column in columns if lists_members(column, facilities)]
    if kind in ("apart", "near") and found.table.headed and len(columns) > len(lists) == 1:
        found.doubts.append(
            f"{found.source}: the names that {lists[0].title} lists are bound to each "
            f'other too. To bind each only to the name beside it, head that column "{kind}".'
        )


def has_header(rows: Sequence[Any], facilities: Names) -> bool:
    """Tell rows under headings from bare rules or pairs, even if every name is misspelt."""
    first = [[*map(str, row), "-"] for row in rows[:20] if isinstance(row, list | tuple)]
    grid, role = Grid.of(first, "rows", "rows")[:, : len(rows[0])], rule_role("near", facilities)
    return header_row(grid, role, {"facilities": facilities})[0] == 0


def _lengths(found: Found, kind: str) -> list[Any]:
    if "distance" not in found:
        return [None] * found.body.shape[0]
    column = found.column("distance")
    values, blank = (x[:, 0].tolist() for x in read_numbers(found["distance"], kind in UNMEASURED))
    if kind in UNMEASURED and not all(blank):
        raise InputError(
            f"{found.source}: {kind} means {UNMEASURED[kind]}, but there is a column "
            f"{column.title}. For a distance, use --near."
        )
    opposite = {"apart": (words.MOST, "least", "near"), "near": (words.LEAST, "greatest", "apart")}
    if kind in opposite and opposite[kind][0].within(column) and found.whole.column is None:
        raise InputError(
            f"{found.source}: {kind} takes the {opposite[kind][1]} distance, but the column is "
            f'headed {column.title}. Use --{opposite[kind][2]}, or head it "distance".'
        )
    return [None if empty else value for value, empty in zip(values, blank, strict=True)]


def _rules_by_row(
    body: Grid, members: list[int], lengths: list[Any], kind: str, facilities: Names, headed: bool
) -> list[list[Any]]:
    rules = []
    for i, length in enumerate(lengths):
        row = {j: name for j in members if (name := name_of(body.cells[i, j]))}
        row = {j: x for j, x in row.items() if x not in BLANKS or facilities.candidates(x)}
        if not row:
            continue
        first, last = min(row), max(row)
        where = body.at(i, first)
        if first == last and length is None:
            # A party of one is no rule, and nor is a guest with nobody to avoid.
            if not (facilities.candidates(row[first]) and (headed or kind == "together")):
                rules.append(parse_rule(row[first], kind, facilities, where))
            continue
        if length is None and "=" in row[last] and not facilities.candidates(row[last]):
            rules.append(parse_rule("\n".join(row.values()), kind, facilities, where))
            continue
        trailing = not headed and length is None and kind not in UNMEASURED and is_number(row[last])
        if trailing and (len(row) > 2 or not facilities.candidates(row[last])):
            if kind == "apart" and facilities.candidates(row[last]):
                raise InputError(
                    f"{body.at(i, last)}: {quoted(row[last])} could be a facility or a distance. "
                    'Add a header, such as "facility 1,facility 2,distance".'
                )
            length = read_numbers(body[[i], [last]])[0].item()
            del row[last]
        names = [x for j, text in row.items() for x in _named(text, facilities, body.at(i, j))]
        rules.append(checked_rule(names, length, kind, where))
    return rules


def _rules_by_wish(
    body: Grid, wisher: int, members: list[int], lengths: list[Any], kind: str, facilities: Names
) -> list[list[Any]]:
    """Make a rule of each wish. If A avoids B and C, then B and C may still be together."""
    rules = []
    for i, j in np.argwhere(body.filled).tolist():
        text, where = name_of(body.cells[i, j]), body.at(i, j)
        if j == wisher or j not in members or (text in BLANKS and not facilities.candidates(text)):
            continue
        own = name_of(body.cells[i, wisher])
        if not own:
            raise InputError(f"{body.at(i, wisher)}: say whose wish {quoted(text)} is.")
        pairs = product(
            _named(own, facilities, body.at(i, wisher)), _named(text, facilities, where)
        )
        rules += [checked_rule(list(pair), lengths[i], kind, where) for pair in pairs]
    return rules


def _named(text: str, facilities: Names, where: str) -> list[str]:
    if holds_members(text, facilities):
        return split_members(text, facilities, where)
    return [str(facilities.labels[facilities.find(text, where)])]


def _rules_by_label(
    body: Grid, label: int, member: int, lengths: list[Any], kind: str, facilities: Names
) -> list[list[Any]]:
    groups: dict[str, list[int]] = {}
    for i, name in enumerate(body.names(slice(None), label)):
        if name.strip() not in BLANKS and body.filled[i, member]:
            groups.setdefault(loose(name), []).append(i)
    rules = []
    for rows in groups.values():
        found = [facilities.find(name_of(body.cells[i, member]), body.at(i, member)) for i in rows]
        stated = {lengths[i] for i in rows} - {None}
        where = body.at(rows[0], label)
        if len(stated) > 1:
            raise InputError(f"{where}: this group has several distances. Give it one.")
        if len(set(found)) > 1:
            names = [str(facilities.labels[k]) for k in found]
            rules.append(checked_rule(names, min(stated, default=None), kind, where))
    if groups and not rules:
        i = next(iter(groups.values()))[0]
        raise InputError(
            f"{body.at(i, label)}: {quoted(name_of(body.cells[i, label]))} is not among the "
            "facilities, nor a group of two or more. Correct the name, or write the group on "
            "each member's row."
        )
    return rules
