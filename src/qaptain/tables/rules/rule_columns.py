"""Which columns of a table of rules hold the facilities, the distance and the group."""

import re
from collections.abc import Sequence
from functools import partial

from qaptain.core.names import Names, loose
from qaptain.tables.cells.cell_grid import name_of
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.ends import headed_ends
from qaptain.tables.lists.fields import Field, Fit, Form, Role, Taken, Unfit, each
from qaptain.tables.lists.headers import is_misspelt, mentions
from qaptain.tables.lists.profile import Column, Table, titles
from qaptain.tables.lists.words import split
from qaptain.tables.rules.rule_texts import UNMEASURED, holds_members

KINDS = tuple(words.WISHES)
_DENIAL = re.compile(r"(?i)\w+n['\u2019]t (.+)")  # as in "Can't sit with"
_UNIT = re.compile(r"[(\[](m|km|ft|cm|mm)[)\]]")


def wish_of(heading: object, wanted: str) -> str | None:
    """Return the kind of rule that a heading such as "Avoid 1" states."""
    if (denied := _DENIAL.match(name_of(heading))) and words.WISHES["together"].are(denied[1]):
        return "apart"
    if wanted in ("adjacent", "beside") and words.ADJACENT.within(heading):
        return "apart" if words.WISHES["apart"].within(heading) else wanted
    return next((kind for kind, known in words.WISHES.items() if known.within(heading)), None)


def lists_members(column: Column, facilities: Names) -> bool:
    """Tell whether a column has a cell that lists several facilities."""
    return any(holds_members(text, facilities) for text in column.texts[:500])


def _is_twin(table: Table, column: Column) -> bool:
    """Tell a heading such as "Guest 3", beside "Guest 1"."""
    stems = [[word for word in split(x) if word[1:] and word.isalpha()] for x in table.columns]
    return table.headed and stems.count(stems[column.index]) > 1


def _distances(kind: str, table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    facilities = table.known["facilities"]
    stated = [x for x in free if words.LIMIT.within(x) or _UNIT.search(x.heading)]
    stated = [x for x in stated if x.numeric or not x.share(facilities)]
    numeric = [column for column in free[2:] if column.only_numbers]
    if stated or kind in UNMEASURED:
        return [Fit((column,), evident=True) for column in stated]
    if kind == "near" and numeric and (table.headed or not numeric[1:]):
        if all(column.share(facilities) for column in numeric[:-1]):
            return [Fit((numeric[-1],), evident=not table.headed)]
    # With no header, each row's last cell may be its distance.
    for column in (x for x in numeric[::-1] if table.headed and kind != "near"):
        if not _is_twin(table, column):
            raise Unfit(
                f'it is unclear whether {column.title} is the distance. Head that "distance"'
            )
    return []


def _members(kind: str, table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose the columns of facilities. One that holds only misspelt names is among them."""
    facilities, free = (
        table.known["facilities"],
        [x for x in free if x.texts and not (x.counts_rows and words.CODE.are(x))],
    )
    named = [column for column in free if column.share(facilities)]
    if len(named) == 1:  # each of the wishes may be a list
        named += [
            x for x in free if x not in named and wish_of(x, kind) and lists_members(x, facilities)
        ]
    # Groups may be numbered like the facilities, or called after one of them.
    labels = [x for x in named if named[1:] and words.RULE.are(x) and not _is_twin(table, x)]
    named = [column for column in named if column not in labels[:1]]
    named = named or [column for column in free if lists_members(column, facilities)][:1]
    if not named:
        return [Fit(tuple(free))] * bool(free)  # reading them says which name is wrong

    def belongs(column: Column) -> bool:
        after, first = column.index > named[0].index, column.texts[:5]
        if not table.headed and (named[1:] or not free[-1].repeats):
            return after or all(is_misspelt(text, facilities) for text in first)
        twin = _is_twin(table, column) or (table.headed and after and not column.heading)
        return not words.RULE.within(column) and (
            twin or all(is_misspelt(x, facilities) for x in first)
        )

    members = [column for column in free if column in named or belongs(column)]
    own = [column for column in members if wish_of(column, kind) in (None, kind)]
    plain = [column for column in own if wish_of(column, kind) is None]
    if len(own) < min(2, len(members)):
        others = titles([column for column in members if column not in own])
        raise Unfit(f"these rules are for {kind}, but the headings say otherwise: {others}")
    if plain != own and plain[1:]:  # each could be the one who has the wishes
        return [Fit((x, *(wish for wish in own if wish not in plain)), evident=True) for x in plain]
    return [Fit(tuple(own), evident=True)]


def _groups(table: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
    """Propose the column that says which rows make one rule, where a row has one facility."""
    (member, *more), facilities = taken["facility"], table.known["facilities"]
    if (
        more
        or lists_members(member, facilities)
        or not any(mentions(x, facilities) for x in member.texts)
    ):
        return []
    if not (free := [column for column in free if column.texts]):
        raise Unfit(
            "it has one facility on each row. Put all those of a rule on one row, or add a column "
            "that names each one's group"
        )
    return [Fit((x,), evident=not table.headed and x.index < member.index) for x in free]


def rule_role(kind: str, facilities: Names) -> Role:
    """Declare the table of one kind of rule."""

    def is_group(column: Column) -> bool:
        return words.RULE.are(column) or not any(mentions(x, facilities) for x in column.texts)

    states_kinds = each(
        lambda x: 1 if x.texts and {*map(loose, x.texts)} <= {*KINDS, *UNMEASURED} else None, True
    )
    fields = (
        Field("kind", states_kinds, optional=True, ties="first", outlasts_picks=True),
        Field(
            "distance",
            partial(_distances, kind),
            optional=True,
            accepts=lambda column: column.only_numbers and kind not in UNMEASURED,
        ),
        Field("facility...", partial(_members, kind), accepts=lambda x: not is_group(x)),
        Field("group", _groups, (words.RULE.within,), optional=True, accepts=is_group),
    )
    listed = "facility...,distance", "facility...", "facility"
    return Role(
        kind,
        (Form(fields, (*listed, "group,facility,distance", "facility,group,distance")),),
        ("facility,facility" + ",distance" * (kind not in UNMEASURED), "group,facility"),
        knows=(words.NAME | words.RULE | words.LIMIT).within,
        knows_together=headed_ends,
        lone_names=True,
        may_be_empty=True,
    )
