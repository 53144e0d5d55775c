"""Flows from plain text: how often each letter is typed, and how often each follows another."""

import string
import unicodedata
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, slices
from qaptain.core.errors import InputError, counted, listing
from qaptain.core.matrices import Matrix
from qaptain.tables.cells.read_log import tell

_RARE = 0.0005  # a letter beyond a to z needs this share of the text, or it is a stray
_MOST_LETTERS = 500
_FEW = 1000


def letter_flows(texts: dict[str, tuple[str, str]], keys: int) -> dict[str, Matrix]:
    """Count some texts, each with its source, for so many keys. Letters are on the diagonal.

    Case does not count. A space, a digit or a punctuation mark divides the letters around it.
    """
    codes = {name: _codes(text) for name, (text, _) in texts.items()}
    letters = _alphabet(codes, keys, ", ".join(source for _, source in texts.values()))
    count, flows = len(letters), {}
    number = np.full(0x110000, count, np.int32)
    number[list(map(ord, letters))] = np.arange(count)
    for name, own in codes.items():
        pairs = np.zeros((count + 1) ** 2, np.int64)
        for part in slices(len(own) - 1, 1 << 22):
            typed = number[own[part.start : part.stop + 1]]
            pairs += np.bincount(typed[:-1] * (count + 1) + typed[1:], minlength=len(pairs))
        table, source = pairs.reshape(count + 1, -1), texts[name][1]
        flow = table[:count, :count].copy()
        np.fill_diagonal(flow, table[:count].sum(axis=1))
        total, short = int(flow.trace()), " That is too few to rely on."
        said = f"{counted(total, 'letter')}, in {counted(int(flow.sum()) - total, 'pair')}"
        tell(f"{source}: {said}.{short * (total < _FEW)}", warning=total < _FEW)
        flows[name] = Matrix(flow, source, letters, letters)
    return flows


def _codes(text: str) -> Array:
    """Return the code points, and then a space, so that something follows every letter."""
    plain = unicodedata.normalize("NFKC", text).lower() + " "
    return np.frombuffer(plain.encode("utf-32-le", "replace"), np.uint32)


def _is_letter(character: str) -> bool:
    """A mark that no letter has absorbed, such as a vowel sign, is typed with a key of its own."""
    return unicodedata.category(character)[0] in "LM"


def _alphabet(codes: dict[str, Array], keys: int, source: str) -> list[Any]:
    """Choose the letters that get a key. A text in the Latin script gets all of a to z."""
    counts: dict[str, int] = {}
    for own in codes.values():
        tally = np.bincount(own)
        for letter in filter(_is_letter, map(chr, np.flatnonzero(tally).tolist())):
            counts[letter] = counts.get(letter, 0) + int(tally[ord(letter)])
    if not (total := sum(counts.values())):
        raise InputError(f"{source} has no letters. Give a file of plain text.")
    latin = 2 * sum(counts.get(letter, 0) for letter in string.ascii_lowercase) > total
    basic = set(string.ascii_lowercase * latin)
    common = {letter for letter, count in counts.items() if count >= _RARE * total}
    ranked = sorted(basic | common, key=lambda x: (x not in basic, -counts.get(x, 0), x))
    kept = ranked[: min(keys, _MOST_LETTERS)]
    if lost := sorted({*counts} - {*kept}, key=lambda x: (-counts[x], x)):
        share = sum(counts[letter] for letter in lost) / total
        why = f"there are only {counted(keys, 'key')}" if kept != ranked else "they are rare"
        tell(
            f"{source}: {listing(lost)}, {share:.2%} of the letters, get no key, as {why}.",
            warning=kept != ranked,
        )
    return sorted(kept)
