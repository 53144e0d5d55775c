"""Finding facilities, locations and objectives by name."""

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import repeat

import numpy as np

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.core.errors import InputError, listing, quoted, suggestion

Where = str | Callable[[int], str]
"""Where some names stand, for a message: all of them, or each by its index."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad"))
# Control characters have symbols of their own in Unicode. Those that are spaces are left alone.
_SYMBOLS = {code: 0x2400 + code for code in range(32) if not chr(code).isspace()}
_SYMBOLS |= dict.fromkeys((*range(0xD800, 0xE000), 0xFFFE, 0xFFFF), 0xFFFD)


class FormattedName(str):
    """A number as a spreadsheet shows it, such as 007. It also matches its plain value, 7."""

    plain: str


class Unreadable(str):
    """A spreadsheet's cell that has no value. To use it, as a name or a number, is an error."""

    complaint: str


def spelt_as(names: Sequence[str], others: Sequence[str]) -> list[str]:
    """Replace a formatted name such as 007 by 7, if ``others`` has 7 and not 007."""
    known = set(others)
    return [
        x.plain if isinstance(x, FormattedName) and x not in known and x.plain in known else x
        for x in names
    ]


def visible(text: str) -> str:
    """Put symbols for the characters that text files cannot hold. The name still matches."""
    return text if text.isprintable() else text.translate(_SYMBOLS)


def tidy(name: object) -> str:
    """Reduce a name to what is left when Unicode form and outer spaces are ignored."""
    text = visible(str(name))
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return " ".join(text.split()) or text


def loose(name: object) -> str:
    """Reduce a name to what is left when case, spaces and Unicode form are ignored."""
    if (text := str(name)).isascii() and text.isprintable() and " " not in text:
        return text.lower()
    text = unicodedata.normalize("NFKC", tidy(text)).casefold()
    return "".join(text.split()) or text


class Names:
    """Distinct names in order. A look-up is exact first, then loose if that is unambiguous."""

    def __init__(self, labels: Iterable[Hashable], what: str, where: str = "") -> None:
        self.labels, self.what = tuple(labels), what
        types = set(map(type, self.labels))
        if any(issubclass(own, np.generic) for own in types):
            self.labels = tuple(x.item() if isinstance(x, np.generic) else x for x in self.labels)
        self._exact = dict(zip(map(str, self.labels), range(len(self.labels)), strict=True))
        if len(self._exact) < len(self.labels) or Unreadable in types:
            self._refuse(f"{where}: " if where else "")

    def _refuse(self, prefix: str) -> None:
        """Name the first label that cannot be read, or that is a repeat."""
        seen: set[str] = set()
        for label in self.labels:
            if isinstance(label, Unreadable):
                raise InputError(label.complaint)
            if str(label) in seen:
                raise InputError(f"{prefix}{quoted(label)} stands twice among the {self.what}.")
            seen.add(str(label))

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def _spellings(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for index, key in enumerate(map(loose, self.labels)):
            groups.setdefault(key, []).append(index)
        return groups

    @cached_property
    def _by_value(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for index, label in enumerate(self.labels):
            if isinstance(label, FormattedName):
                groups.setdefault(label.plain, []).append(index)
        return groups

    @cached_property
    def _numbered(self) -> bool:
        return any(isinstance(label, int) for label in self.labels)

    def candidates(self, name: object) -> list[int]:
        """Return the names that match at the strictest level at which any does."""
        if str(name) in self._exact:
            return [self._exact[str(name)]]
        if alike := self._spellings.get(loose(name)):
            return [k for k in alike if tidy(self.labels[k]) == tidy(name)] or alike
        if isinstance(name, FormattedName):
            return self.candidates(name.plain)
        return self._by_value.get(str(name), [])

    def find(self, name: object, where: str) -> int:
        """Return the index of a name."""
        found = self.candidates(name)
        if len(found) == 1:
            return found[0]
        if isinstance(name, Unreadable):
            raise InputError(name.complaint)
        if found:
            choices = listing(self.labels[k] for k in found)
            raise InputError(
                f"{where}: {quoted(name)} could be any of {choices}. Spell it exactly."
            )
        hint = suggestion(name, self.labels)
        raise InputError(f"{where}: {quoted(name)} is not among the {self.what}.{hint}")

    def index(self, key: object, where: str) -> int:
        """Look up a name, or take an integer as an index unless the names are integers."""
        if isinstance(key, int | np.integer) and not self._numbered:
            if 0 <= key < len(self):
                return int(key)
            if str(key) not in self._exact or key == len(self):
                raise InputError(
                    f"{where}: index {key} is outside the {len(self)} {self.what}, counted from 0."
                )
        return self.find(key, where)

    def find_each(self, names: Sequence[Hashable], where: Where) -> Array:
        """Return the index of each of some names."""
        found = np.fromiter(map(self._exact.get, map(str, names), repeat(-1)), np.intp, len(names))
        for k in np.flatnonzero(found < 0).tolist():
            matches = self.candidates(names[k])  # saying where a name stands may take a search
            found[k] = matches[0] if len(matches) == 1 else self.find(names[k], _place(where, k))
        return found

    def match(self, names: Sequence[Hashable], where: Where) -> Array:
        """Do the same, where no two of the names may be the same one."""
        found = self.find_each(names, where)
        if np.bincount(found).max(initial=0) > 1:
            k = int(rank_among_equals(found).astype(bool).argmax())
            first = names[int((found == found[k]).argmax())]
            again = "stands twice" if first == names[k] else f"repeats {quoted(first)}"
            raise InputError(f"{_place(where, k)}: {quoted(names[k])} {again}.")
        return found


def _place(where: Where, k: int) -> str:
    return where if isinstance(where, str) else where(k)
