"""The field that holds a list's values, such as trips, lengths or volumes."""

import re
from collections.abc import Sequence
from dataclasses import replace

from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import Field, Fit, Heading, Taken
from qaptain.tables.lists.profile import Column, Table
from qaptain.tables.lists.words import Words, split, subject

_OTHER_MEASURES = (
    words.DISTANCE | words.UNITS | words.LENGTH | words.COST | words.DURATION | {"size"}
)
_WHEN = words.TIME | {"week", "month", "season"}
_GEOMETRY = (
    words.EXTENT | words.HEIGHT | words.FLOOR | words.X | words.Y | words.LATITUDE | words.LONGITUDE
)


def is_label(heading: object) -> bool:
    """Tell numbers that label rows, such as "order" and "part no", from "orders per year"."""
    own = subject(heading)
    if words.LABEL.are(own):
        return True
    last = "".join(split(own)[-1:])
    numbered = last in ("no", "number") and words.RECORD.within(own)
    numbered |= words.RECORD.name(own) and not words.RECORD.within(own)  # Fallnummer
    labelled = last in ("id", "nr", "date", "year", "timestamp", "code")
    return (numbered or labelled) and not words.QUANTITY.within(own)


def is_other_measure(heading: object) -> bool:
    """Tell numbers that are no count, such as a distance or a price."""
    return _OTHER_MEASURES.within(subject(heading))


def _is_constant(column: Column) -> bool:
    return len(column.texts) > 2 and len(set(column.texts)) == 1


def counts(known: Words) -> Heading:
    """Match "trips" and "pallets per year", but not "trip id" or "cost of trips"."""

    def matches(heading: object) -> bool:
        own = subject(heading)
        doubtful = is_other_measure(own) or words.LABEL.are("".join(split(own)[-1:]))
        return known.are(own) or (known.within(own) and not doubtful)

    return matches


def is_value_heading(heading: object) -> bool:
    """Tell a heading such as "trips" or "distance"."""
    return words.QUANTITY.are(heading) or _OTHER_MEASURES.are(heading)


def amounts(name: str, *headings: Heading, unlike: Heading, guess_unlike: bool = True) -> Field:
    """Declare a column of values. One whose heading is ``unlike`` them is only a last resort."""

    def grade(column: Column, first: int, width: int) -> float | None:
        if not (column.numeric or column.rated):
            # Values that are miswritten, such as "12 trips", must not pass as notes.
            headed = any(test(column) for test in headings)
            if (headed or width == 3) and any(
                re.match(r"\d[^-/:]*$", x) for x in column.texts[:200]
            ):
                return 0.5
            return -1 if is_value_heading(column) else None
        if column.index < first and column.counts_rows and column.texts[1:]:
            return 0 if column.heading[1:] else None
        if not column.heading or is_label(column) or not (column.index or guess_unlike):
            return 0
        return int(guess_unlike) if unlike(column) else 2 + column.numeric

    def fits(table: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
        first = min(column.index for own in taken.values() for column in own)
        if not table.headed:
            last = [x for x in free if x.index > 0 and (x.numeric or x.index > first)]
            return [
                Fit((x,), 1 + x.numeric, len(last) == 1 and guess_unlike)
                for x in last
                if x.numeric or guess_unlike
            ]
        grades = ((column, grade(column, first, len(table.columns))) for column in free)
        return [Fit((column,), own) for column, own in grades if own is not None]

    return Field(
        name,
        fits,
        headings,
        optional=True,
        counts=True,
        rival=lambda x: (
            not (is_label(x) or unlike(x) or _WHEN.within(subject(x)) or _is_constant(x))
        ),
        outranks=True,
    )


def measure(name: str, *tiers: Words) -> Field:
    """Declare a column of distances or costs, for which trips are only a last resort."""
    headings = [test for known in tiers for test in (known.are, known.within)]
    others = words.QUANTITY | words.FLOOR | words.WIDTH | _OTHER_MEASURES

    def unlike(heading: object) -> bool:
        return others.within(heading) and not any(test(heading) for test in headings)

    general = Words.of("weight value amount").are
    return replace(amounts(name, *headings, general, unlike=unlike), counts=False)


def may_be_fact(column: Column) -> bool:
    """Tell ignored numbers that may be a capacity or a size from a key, a side or a position."""
    key = words.CODE.within(column) and (words.RECORD.within(column) or not column.repeats)
    return not (key or (_GEOMETRY.within(column) and not words.SIZE.are(column)))
