"""A set of words, and the three ways in which a heading can match it."""

import re
from collections.abc import Callable, Set
from functools import lru_cache
from itertools import takewhile

from qaptain.tables.cells.cell_grid import name_of, words_of

_PER = "per", "pro", "par", "por"
_ENDING = re.compile(r"s?(id|no|nr|number|nummer|code|name)$")


@lru_cache(maxsize=4096)
def _split(heading: str) -> tuple[str, ...]:
    return tuple(words_of(heading))


def split(heading: object) -> tuple[str, ...]:
    """Return the words of a heading, a cell or a column."""
    return _split(name_of(heading))


def subject(heading: object) -> str:
    """Return what a rate is of: "kg" for "kg per year" and for "kg/year"."""
    return " ".join(takewhile(lambda x: x not in _PER, split(name_of(heading).partition("/")[0])))


class Words(frozenset[str]):
    """Words without case and accents, as ``split`` gives them."""

    @classmethod
    def of(cls, text: str) -> "Words":
        """Take words that spaces divide."""
        return cls("".join(words_of(word)) for word in text.split())

    def __or__(self, other: Set[str]) -> "Words":  # type: ignore[override]
        return Words([*self, *other])

    def are(self, heading: object) -> bool:
        """Tell whether the whole heading is one of the words."""
        return "".join(split(heading)) in self

    def name(self, heading: object) -> bool:
        """Tell whether a heading names such a thing, as "Order no" does and "Order date" not."""
        own = split(heading)
        if self.are(heading) or _ENDING.sub("", "".join(own)) in self:
            return True
        return not self.isdisjoint(set(own) - ID) and all(x in self or x in ID for x in own)

    def within(self, heading: object) -> bool:
        """Tell whether a heading holds one of the words."""
        return self.are(heading) or not self.isdisjoint(split(heading))


ID = Words.of("""
    id ids no nr num number nummer n code key ref reference name concept numero número numéro nom
    nombre nome codigo código codice kod numer номер de del di da do of sales customer work stock
    description
""")
"""What may stand beside the name of a thing in the heading of its column."""
WORDING = Words.of("name names description nom nombre nome naam nazwa bezeichnung название имя")


def coded(*tiers: Words) -> tuple[Callable[[object], bool], ...]:
    """Match the headings that name such things. Codes come first, as names may not be unique."""

    def code(words: Words) -> Callable[[object], bool]:
        return lambda heading: words.name(heading) and not WORDING.within(heading)

    return tuple(test for words in tiers for test in (code(words), words.name))
