"""A table of rules between facilities: a rule a row, or a group and one member a row."""

import difflib
import re
from itertools import product
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names, loose
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number, read_numbers
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.rules.facility_tables import NAME
from qaptain.tables.rules.rule_texts import checked_rule, holds_members, parse_rule, split_members
from qaptain.tables.rules.wish_columns import sort_wishes
from qaptain.tables.shapes.headings import (
    GROUP,
    MEMBER,
    is_one_of,
    pick_flag,
    picked_columns,
    says,
    vocabulary,
    words_of,
)

KINDS = ("together", "apart", "near")
_DISTANCE = vocabulary("""
    distance dist min max minimum maximum least most limit within gap separation clearance metres
    meters m feet ft abstand mindestabstand höchstabstand maximalabstand entfernung distanz écart
    distancia distanza afstand odległość mesafe расстояние
""")
_LABEL = GROUP | vocabulary("rule regel règle regla familie famille familia famiglia couple")
_OPPOSITE = {
    "apart": vocabulary("max maximum most höchstabstand maximalabstand"),
    "near": vocabulary("min minimum least mindestabstand"),
}
_UNIT = re.compile(r"[(\[](m|km|ft|cm|mm)[)\]]")
_SAMPLE_ROWS = 500


def read_rules(whole: Grid, kind: str, facilities: Names) -> list[list[Any]]:
    """Return each rule's names and then any distance, as ``Problem`` takes them."""
    grid = whole.untitled()
    if grid.rows[0] > whole.rows[0]:
        _check_titles(whole[whole.rows < grid.rows[0], :], facilities)
    picked = picked_columns(grid)
    top = picked.top if picked else 0 if is_header(list(grid.cells[0]), facilities) else None
    headings = [""] * grid.shape[1] if top is None else grid.names(top, slice(None))
    body = _of_kind(grid[0 if top is None else top + 1 :, :], kind)
    if not body.shape[0]:
        tell(f"{grid.source}: there are no rules for {kind}.")
        return []
    columns = picked.columns if picked else np.flatnonzero(body.filled.any(axis=0)).tolist()
    columns = [j for j in columns if not _states_kinds(body, j)]
    distance = _distance_column(body, headings, columns, kind, facilities, bool(picked))
    columns = [j for j in columns if j != distance]
    members = _member_columns(body, headings, columns, facilities)
    members, wisher = sort_wishes(body, headings, members, kind, bool(picked))
    label = None
    if len(members) == 1 and not _lists_members(body, members[0], facilities):
        label = _label_column(body, headings, [j for j in columns if j not in members])
    if label is not None and top is None and label > members[0]:
        tell(
            f"{grid.source}: column {body.columns[label] + 1} names no facility, so it is taken "
            "for the groups.",
            warning=True,
        )
    lengths = _lengths(body, distance)
    if wisher is not None:
        rules = _rules_by_wish(body, wisher, members, lengths, kind, facilities)
    elif label is None:
        rules = _rules_by_row(body, members, lengths, kind, facilities, headed=top is not None)
    else:
        rules = _rules_by_label(body, label, members[0], lengths, kind, facilities)
    parts: dict[str, list[Any]] = {
        "groups": [label],
        "facilities": members,
        "distances": [distance],
    }
    said = ", ".join(
        f"{part} in {', '.join(_title(body, headings, j) for j in own if j is not None)}"
        for part, own in parts.items()
        if own != [None]
    )
    used = [j for j in (label, *members, distance) if j is not None]
    header = None if top is None else grid[top : top + 1, used]
    what = f"{kind}, read as {counted(len(rules), 'rule')}: {said}"
    tell_table(whole, what, body[:, used], header)
    return rules


def is_header(row: list[Any], facilities: Names) -> bool:
    """Tell a row of headings from a rule, even from one in which every name is misspelt."""
    cells = [name for name in map(name_of, row) if name]
    if any(map(is_number, cells)) or any(holds_members(cell, facilities) for cell in cells):
        return False
    known = [cell for cell in cells if facilities.candidates(cell)]
    if known:  # the headings A and B may also be facilities
        lettered = len(known) == len(cells) - 1 > 1 and all(len(cell) == 1 for cell in known)
        return lettered and says(cells[-1], _DISTANCE) and cells[-1] not in known
    if any(says(cell, NAME | MEMBER | _LABEL | _DISTANCE) for cell in cells):
        return True
    return not any(_is_misspelt(cell, facilities) for cell in cells)


def _is_misspelt(text: str, facilities: Names) -> bool:
    return bool(difflib.get_close_matches(text[:100], map(str, facilities.labels), 1, 0.75))


def _check_titles(titles: Grid, facilities: Names) -> None:
    for i, j in np.argwhere(titles.filled):
        text = name_of(titles.cells[i, j])
        if not text.startswith(("#", "//")):
            if facilities.candidates(text) or holds_members(text, facilities):
                raise InputError(f"{titles.at(i, j)}: give each facility of a rule its own cell.")


def _title(body: Grid, headings: list[str], j: int) -> str:
    return quoted(headings[j]) if headings[j] else f"column {body.columns[j] + 1}"


def _texts(body: Grid, j: int) -> list[str]:
    names = body.names(np.flatnonzero(body.filled[:, j])[:_SAMPLE_ROWS], j)
    return [name for name in dict.fromkeys(names) if name not in BLANKS]


def _states_kinds(body: Grid, j: int) -> bool:
    texts = _texts(body, j)
    return bool(texts) and all(loose(text) in KINDS for text in texts)


def _of_kind(body: Grid, kind: str) -> Grid:
    """Keep the rows of one kind, where a column says which kind each rule is."""
    for j in range(body.shape[1]):
        if _states_kinds(body, j):
            stated = [loose(name) for name in body.names(slice(None), j)]
            if "" in stated:
                raise InputError(f"{body.at(stated.index(''), j)}: say {listing(KINDS)} here.")
            return body[np.array(stated) == kind, :]
    return body


def _distance_column(
    body: Grid, headings: list[str], columns: list[int], kind: str, facilities: Names, picked: bool
) -> int | None:
    stated = [
        j
        for j in columns
        if (says(headings[j], _DISTANCE) or _UNIT.search(headings[j]))
        and not any(facilities.candidates(x) for x in _texts(body, j) if not is_number(x))
    ]
    numeric = [j for j in columns[2:] if _texts(body, j) and all(map(is_number, _texts(body, j)))]
    if kind == "together":
        if stated and any(map(is_number, _texts(body, stated[0]))):
            raise InputError(
                f"{body.source}: together means on one location, but there is a column "
                f"{quoted(headings[stated[0]])}. For a distance, use --near."
            )
        return None
    if len(stated) == 1 and not picked and says(headings[stated[0]], _OPPOSITE[kind]):
        side, other = ("least", "near") if kind == "apart" else ("greatest", "apart")
        raise InputError(
            f"{body.source}: {kind} takes the {side} distance, but the column is headed "
            f'{quoted(headings[stated[0]])}. Use --{other}, or head it "distance".'
        )
    if len(stated) == 1 or (not stated and len(numeric) == 1 and (picked or kind == "near")):
        return (stated or numeric)[0]
    if not any(headings):
        return None  # each row's last cell may be one
    if kind == "near" and not stated and numeric:
        return numeric[-1] if all(_has_members(body, j, facilities) for j in numeric[:-1]) else None
    doubtful = stated or [j for j in numeric if not _is_twin(headings, j)]
    if doubtful:
        raise InputError(
            f"{body.source}: it is unclear whether {quoted(headings[doubtful[-1]])} is the "
            'distance. Head one column "distance", or pick those that count, as in '
            f"{pick_flag(body, [headings[j] for j in columns[:2]])}"
        )
    return None


def _is_twin(headings: list[str], j: int) -> bool:
    """Tell a heading such as "Guest 3", beside "Guest 1"."""
    stems = [[word for word in words_of(x) if len(word) > 1 and word.isalpha()] for x in headings]
    return stems.count(stems[j]) > 1


def _has_members(body: Grid, j: int, facilities: Names) -> bool:
    return any(facilities.candidates(text) for text in _texts(body, j))


def _lists_members(body: Grid, j: int, facilities: Names) -> bool:
    return any(holds_members(text, facilities) for text in _texts(body, j))


def _member_columns(
    body: Grid, headings: list[str], columns: list[int], facilities: Names
) -> list[int]:
    """Find the columns of facilities. One that holds only a misspelt name is among them."""
    named = [j for j in columns if _has_members(body, j, facilities)]
    if len(named) > 1:  # groups may be numbered like the facilities, or called after one of them
        labels = [j for j in named if is_one_of(headings[j], _LABEL) and not _is_twin(headings, j)]
        named = [j for j in named if j not in labels[:1]]
    named = named or [j for j in columns if _lists_members(body, j, facilities)][:1]
    if not named:
        i, j = np.argwhere(body.filled[:, columns or slice(None)])[0]
        j = columns[j] if columns else j
        facilities.find(name_of(body.cells[i, j]), body.at(i, j))
        raise InputError(f"{body.source} names no facilities.")
    if not any(headings) and (named[1:] or not _repeats(body, columns[-1])):
        return [j for j in columns if j >= named[0] or _are_misspelt(body, j, facilities)]
    return [
        j
        for j in columns
        if j in named
        or (
            not says(headings[j], _LABEL)
            and (
                (any(headings) and (_is_twin(headings, j) or (j > named[0] and not headings[j])))
                or _are_misspelt(body, j, facilities)
            )
        )
    ]


def _are_misspelt(body: Grid, j: int, facilities: Names) -> bool:
    return all(_is_misspelt(text, facilities) for text in _texts(body, j)[:5])


def _repeats(body: Grid, j: int) -> bool:
    return len(_texts(body, j)) < body.filled[:, j].sum()


def _label_column(body: Grid, headings: list[str], others: list[int]) -> int:
    if not others:
        raise InputError(
            f"{body.source} has one facility on each row. Put all those of a rule on one row, "
            "or add a column that names each one's group."
        )
    choices = [j for j in others if says(headings[j], _LABEL)] or others
    if choices[1:]:
        raise InputError(
            f"{body.source}: {listing(headings[j] or j + 1 for j in choices)} could each be the "
            f'group. Head one "group", or pick two, as in {pick_flag(body, ["group", "member"])}'
        )
    return choices[0]


def _lengths(body: Grid, column: int | None) -> list[Any]:
    if column is None:
        return [None] * body.shape[0]
    values, blank = (part[:, 0].tolist() for part in read_numbers(body[:, [column]]))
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
        trailing = not headed and length is None and kind != "together" and is_number(row[last])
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
    """Make a rule of each wish, since two whom a guest avoids need not avoid each other."""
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
