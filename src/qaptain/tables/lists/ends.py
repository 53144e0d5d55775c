"""The two ends of a pair: in two columns, or in one cell.

A roster, order lines and routes also have two columns of names. What tells a list of pairs from
them is its headings, or that its two columns draw on one set of names.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, groupby, pairwise

from qaptain.core.errors import listing, quoted
from qaptain.tables.cells.cell_grid import name_of
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import Field, Fit, Taken, Unfit
from qaptain.tables.lists.headers import are_twins, form_of
from qaptain.tables.lists.profile import Column, Table
from qaptain.tables.lists.series import ARROW, lists_names, separator
from qaptain.tables.lists.words import Words, split

_MOST_COLUMNS = 40
_GOODS = words.SKU | words.PRODUCT
_MEASURES = words.QUANTITY | words.TIME | words.HEIGHT | words.X | words.Y | words.Z
_THIRD = {("1", "2"): "3", ("0", "1"): "2", ("a", "b"): "c", ("one", "two"): "three"}


def headed_ends(headings: Sequence[object]) -> tuple[int, int] | None:
    """Return the places of the headings that say from and to."""
    own = list(map(split, headings))
    joined = ["".join(x) for x in own]

    def whole(known: Words) -> list[int]:
        return [j for j, word in enumerate(joined) if word in known]

    def within(known: Words, prefixes: tuple[str, ...]) -> list[int]:
        found = [j for j, x in enumerate(own) if x and {x[0], x[-1]} & known]
        return found or [j for j, word in enumerate(joined) if word.startswith(prefixes)]

    tails = whole(words.FROM) or within(words.FROM, ("from", "source", "origin"))
    # "tonode" goes with "fromnode", but "tonnes" and "tool" go with nothing.
    partners = [re.sub("^(from|source|origin)", "", joined[j]) for j in tails]
    run_on = ("target", "dest", *(f"to{rest}" for rest in partners if rest))
    heads = whole(words.TO) or within(words.TO, run_on if tails else ())
    # "From dept" goes with "to dept", and "source system" with nothing.
    rests = [set(own[j]) - words.TO for j in heads]
    tails.sort(key=lambda j: set(own[j]) - words.FROM not in rests)
    for tail in tails or whole(words.FIRST):
        # Of "to name" and "to id", the one that goes with "from id".
        rest = set(own[tail]) - words.FROM
        if choices := [j for j in heads or whole(words.LAST) if j != tail]:
            return tail, min(choices, key=lambda j: set(own[j]) - words.TO != rest)
    return None


def _by_headings(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose from and to, and as a rival any other such two that tell more places apart."""
    fits: list[Fit] = []
    columns = [column for column in free if not column.timed]
    while len(fits) < 2 and (ends := headed_ends(columns)):
        pair = columns[ends[0]], columns[ends[1]]
        if fits and len(_names(pair)) <= len(_names(fits[0].columns)):
            break
        fits.append(Fit(pair, evident=True))
        coordinates = _MEASURES | words.LATITUDE | words.LONGITUDE
        columns = [x for x in columns if x not in pair and not coordinates.within(x)]
    if fits:
        _check_no_third(table, *fits[0].columns)
    return fits


def _names(columns: Sequence[Column]) -> set[str]:
    return set().union(*(column.names for column in columns))


def _check_no_third(table: Table, one: Column, two: Column) -> None:
    """Refuse step 1, step 2 and step 3, and from, via and to."""
    first, second = split(one), split(two)
    third = tuple(a if a == b else _THIRD.get((a, b)) for a, b in zip(first, second, strict=False))
    for column in table.columns if table.headed else ():
        follows = len(first) == len(second) and split(column) == third and len(column.heading) > 1
        follows = follows and (column.worded or (column.numeric and words.RECORD.within(column)))
        via = words.VIA.are(column) and column.names & _names((one, two))
        if column not in (one, two) and (follows or via):
            raise Unfit(f"{column.title} holds a third name")


def _leading(table: Table) -> tuple[Column, Column]:
    """Return the first two columns, past one that only numbers the rows."""
    first, *rest = table.columns
    blank = table.header is not None and not first.heading and first.numeric
    numbers = (blank and all(x.heading for x in rest[:2])) or (
        words.CODE.are(first) and not first.repeats
    )
    return (rest[0], rest[1]) if numbers and len(rest) > 2 - blank else (first, rest[0])


def _sharing(table: Table) -> list[tuple[Column, Column]]:
    worded = [column for column in table.columns[:_MOST_COLUMNS] if column.worded]
    return [(one, two) for one, two in combinations(worded, 2) if one.overlap(two) >= 0.3]


def _by_names(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose the ends of a list with no from and to, or say why it may be something else."""
    if len(free) < 2:
        return []
    pair, alike = _leading(table), _sharing(table)
    one, two = pair
    if len(linked := {column for own in alike for column in own}) > 2:
        if pair not in alike or any(len({*pair} & {*own}) == 1 for own in alike):
            raise Unfit(f"{len(linked)} columns hold the same names, as the steps of routes do")
    if table.header is None and len(free) > 3:
        raise Unfit(f"it has {len(free)} columns, and no header that says from and to")
    if table.in_doubt and table.header is None and len(one.cells) > 3:
        uses = Counter(table.body.cells[1:, :2].flat)
        if all(uses[a] + uses[b] > 2 for a, b in table.body.cells[1:, :2]):
            first = listing(table.body.cells[0])
            raise Unfit(f"{first} could be a header or a pair, as neither name comes again")
    known = table.known.get("facilities")
    if (known and one.share(known) == two.share(known) == 1) or are_twins(one, two):
        evident, cause = True, None
    else:
        evident, cause = _evidence(table, one, two)
    if not evident and len(alike) == 1 and table.headed:
        pair, evident, cause = alike[0], True, None
    if cause:
        wide = ". Nor is it a matrix whose row and column names agree" * (len(free) > 3)
        raise Unfit(f"it may not be a list of pairs, since {cause}{wide}")
    _check_no_third(table, *pair)
    return [Fit(pair, evident=evident)]


def _evidence(table: Table, one: Column, two: Column) -> tuple[bool, str | None]:
    """Tell whether two columns are evidently the ends, or else any cause to refuse them."""
    shared, numbers = one.overlap(two), one.only_numbers + two.only_numbers
    later = table.columns[two.index + 1 :]
    traffic = any(map(words.TRAFFIC.within, later)) and not one.timed
    traffic = traffic and not (_GOODS.within(one) or _GOODS.within(two)) and numbers != 1
    for lone in (x for x in table.columns if (words.FROM | words.TO).are(x)):
        placed = lone is (one if words.FROM.are(lone) else two)
        numbered = len(table.columns) == 2 or (one.counts_rows and len(one.cells) > 3)
        if numbered if numbers else not (shared or (traffic and placed)):
            return False, f"it has {lone.title}, but no column for the other end"
    if _kinds_differ(one, two):
        # Orders and items that are both numbered from 1 share their names by chance.
        differing = f"{one.title} and {two.title} head different kinds of thing"
        if not numbers and shared >= 0.5:
            return True, None
        return False, _other_shape(table, one, two) or differing
    if traffic or (numbers != 1 and words.RELATION.are(two)):
        return True, None
    if shared and not (table.headed and numbers == 2):
        return True, None
    if shared:
        chance = "its first two columns may number different things, such as orders and items"
        return False, chance if _overlap_by_chance(one, two) else None
    roster = "its first two columns share no name, as in a roster or in order lines"
    return False, _other_shape(table, one, two) or (
        None if _only_pairs(table, one, two) else roster
    )


def _kinds_differ(one: Column, two: Column) -> bool:
    goods = _GOODS.within(two) and not _GOODS.within(one)
    measure = (_MEASURES | words.STEP | words.ACTIVITY | words.EXTENT).are(two)
    measure = measure and two.only_numbers and two.heading.casefold() not in "wldh"
    return words.GROUP.within(one) != words.GROUP.within(two) or goods or measure


def _other_shape(table: Table, one: Column, two: Column) -> str | None:
    for column in (x for x in table.columns[:_MOST_COLUMNS] if x.worded):
        texts = column.texts[:200]
        if (mark := separator(texts)) and mark != r"\s+":
            long = 2 * sum(len(re.split(mark, text)) > 2 for text in texts) >= len(texts)
            if long and (mark == ARROW or lists_names(texts, mark)):
                return f"cells such as {quoted(texts[0])} look like routes"
    if two.only_numbers and not one.only_numbers and len(one.cells) >= min(len(table.columns), 3):
        return "its second column holds numbers where names should be"
    return None


def _overlap_by_chance(one: Column, two: Column) -> bool:
    """Tell whether two columns of numbers have the shape of facts, routes or order lines."""
    tails, heads = (list(map(name_of, column.cells)) for column in (one, two))
    if one.counts_rows and len(tails) > 3:
        return tails[1:] != heads[:-1] and tails[:-1] != heads[1:] and one.overlap(two) < 1
    runs = [len(list(run)) for _, run in groupby(tails)]
    steps = [str(step + 1) for run in runs for step in range(run)]
    if heads == steps and set(runs) != {len(runs)}:  # and not a whole matrix, row by row
        return True
    if not len(runs) == len(one.names) < len(tails) or not two.repeats:
        return False
    # In order lines, a few rows have equal numbers by chance. In pairs none do, or one a name.
    loops = sum(tail == head for tail, head in zip(tails, heads, strict=True))
    common = len(one.names & two.names)
    return 0 < loops < common or 3 * common < max(len(one.names), len(two.names))


def _only_pairs(table: Table, one: Column, two: Column) -> bool:
    """Tell whether two columns with no name in common can be nothing but pairs."""
    height, fewest = len(one.cells), min(len(one.names), len(two.names))
    if one.timed or two.timed or (one.only_numbers != two.only_numbers and height > 2):
        return False
    if height <= 2 or (fewest == 1 and len(table.columns) <= 3):  # pairs with one hub
        return True
    if table.headed:
        return False
    if len(table.columns) == 2:
        # Couples repeat no name, and a log of trips repeats whole rows. A roster does neither.
        return fewest == height or 3 * len(set(map(tuple, table.body.cells))) <= 2 * height
    forms = [set(map(form_of, column.names)) for column in (one, two)]
    serial = len(forms[0]) == 1 and all(re.search(r"\d{4}|\D\D\d", name) for name in one.names)
    return not (serial and one.repeats and forms[0].isdisjoint(forms[1]))  # orders SO-101, SO-102


def _of_any_graph(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose two columns that need share no name, as the two sides of a graph do not."""
    if len(free) < 2:
        return []
    one, two = _leading(table)
    neighbours = list(pairwise(free[one.index :])) if table.headed else []
    headed = [pair for pair in pairwise(free) if table.headed and are_twins(*pair)]
    if table.headed and not headed and not one.overlap(two):
        headed = _sharing(table)
    for pair in headed or (pair for pair in neighbours if all(map(words.NODE.within, pair))):
        return [Fit(pair, evident=True)]
    if len(free) - one.index <= 3:
        shared = table.headed and one.overlap(two) and (one.worded or len(free) - one.index == 2)
        return [Fit((one, two), evident=not table.headed or bool(shared))]
    return [Fit(pair, evident=True) for pair in _sharing(table) if table.headed]


def halves(cell: object) -> list[str]:
    """Cut a pair that is written in one cell: the letters "th", or "Saw -> Mill"."""
    # A space beside one letter is the space bar, so two characters are never trimmed.
    text = unicodedata.normalize("NFC", cell if isinstance(cell, str) else name_of(cell))
    text = text if len(text) == 2 else text.strip()
    if len(text) == 2 or (len(text) == 3 and text[1] in " -,>"):
        return [text[0], text[-1]]
    return re.split(rf"\s*(?:{ARROW})\s*|\s+[-\u2013]\s+", text)


def _holds_pairs(column: Column) -> bool:
    """Tell a column of pairs from one of short names: its halves draw on one set of names."""
    cells = column.cells[:2000]
    pairs = [own for cell in cells if len(own := halves(cell)) == 2]
    if len(pairs) < 0.7 * len(cells):
        return False
    if words.PAIR.within(column):
        return not column.numeric
    if 2 * sum(bool(re.search(r"\d", x)) and len(x) <= 3 for x in column.texts) > len(cells):
        return False
    firsts, seconds = ({pair[k] for pair in pairs} for k in (0, 1))
    return 3 * len(firsts & seconds) >= min(len(firsts), len(seconds))


def _in_one_cell(_: Table, free: Sequence[Column], __: Taken) -> list[Fit]:
    beside_values = len(free) == 2 and free[1].only_numbers
    chosen = free[:1] if beside_values else [x for x in free if words.PAIR.within(x)]
    return [Fit((column,), evident=True) for column in chosen if _holds_pairs(column)][:1]


HEADED_ENDS = Field("from,to", _by_headings)
SHARED_ENDS = Field("from,to", _by_names)
ANY_ENDS = Field("from,to", _of_any_graph)
JOINED_ENDS = Field("pair", _in_one_cell, accepts=_holds_pairs)
