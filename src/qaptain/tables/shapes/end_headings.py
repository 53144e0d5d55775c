"""The headings that name the two ends of a pair."""

import re
from collections.abc import Sequence

from qaptain.tables.shapes.headings import GROUP, MEMBER, is_one_of, vocabulary, words_of

Ends = tuple[int, int]
FROM = vocabulary("""
    from source src origin orig sender von quelle absender origine depuis départ origen desde
    origem partenza herkomst från skąd źródło odkud nereden kaynak откуда источник 起点 出发地
""")
TO = vocabulary("""
    to target dst dest destination sink receiver recipient nach ziel senke empfänger vers arrivée
    destino hasta destinazione arrivo naar bestemming till til dokąd cel kam nereye hedef куда
    назначение 终点 目的地
""")
# These are also ordinary words or names, so they count only as a whole heading.
_WEAK_FROM = vocabulary("""
    first start tail de da van fra od fromnodeid pickup caller supplier predecessor mistä
""")
_WEAK_TO = vocabulary("""
    second end head à para do tonodeid dropoff callee consumer successor mihin
""")
_TWIN_MARKS = [("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("0", "1"), ("one", "two")]


def headed_ends(cells: Sequence[object], skip: Sequence[int] = ()) -> Ends | None:
    """Return the columns that a header calls from and to, leaving some columns out."""
    words = [[] if j in skip else words_of(cell) for j, cell in enumerate(cells)]
    joined = ["".join(own) for own in words]

    def whole(known: frozenset[str]) -> list[int]:
        return [j for j, word in enumerate(joined) if word in known]

    def within(known: frozenset[str], prefixes: tuple[str, ...]) -> list[int]:
        found = [j for j, own in enumerate(words) if own and {own[0], own[-1]} & known]
        return found or [j for j, word in enumerate(joined) if word.startswith(prefixes)]

    tails = whole(FROM) or within(FROM, ("from", "source", "origin"))
    # "tonode" goes with "fromnode", but "tonnes" and "tool" go with nothing.
    partners = [re.sub("^(from|source|origin)", "", joined[j]) for j in tails]
    run_on = ("target", "dest", *(f"to{rest}" for rest in partners if rest))
    heads = whole(TO) or within(TO, run_on if tails else ())
    for tail in tails or whole(_WEAK_FROM):
        # Of "to name" and "to id", the one that goes with "from id".
        rest = set(words[tail]) - FROM
        choices = [j for j in heads or whole(_WEAK_TO) if j != tail]
        if choices:
            return tail, min(choices, key=lambda j: set(words[j]) - TO != rest)
    return None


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
