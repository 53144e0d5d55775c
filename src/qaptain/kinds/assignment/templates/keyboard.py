"""A keyboard for one finger: how often each letter follows another, and the keys that stay."""

import re
from collections import Counter
from itertools import pairwise

from qaptain.report.spreadsheets import Rows

NOTES = """\
Flow: how often each pair of letters is typed. These come from one short text, so count your own.
Coordinates: where each key is, in half keys. A key is named for its letter on QWERTY.
Fixed: letters that keep their keys, here those for undo, cut, copy and paste.
Start: QWERTY, to show the saving. Add --max-moved 6 to change only a few keys.
"""
_TEXT = """
Thank you for the quick answer. We have looked over the drawings with the people who work on the
floor, and they think that the next change should wait until the end of June. The question is
whether the existing benches are the right size, and how much it would cost to move them. Please
send the figures before the meeting on Friday, together with anything else that you think we
should know. If there is time, we would also like to hear about the other building, where the
roof is being repaired and nothing can be stored over the winter. With best wishes from us all.
"""
_ROWS = "qwertyuiop", "asdfghjkl", "zxcvbnm"


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    words = re.findall("[a-z]+", _TEXT.lower())
    pairs = Counter(pair for word in words for pair in pairwise(word) if pair[0] != pair[1])
    keys = {letter: f"key {letter.upper()}" for row in _ROWS for letter in row}
    points = [
        (keys[x], 2 * k + y, -2 * y) for y, row in enumerate(_ROWS) for k, x in enumerate(row)
    ]
    header = "facility", "location"
    return {
        "Flow": [("from", "to", "count"), *((*pair, n) for pair, n in pairs.most_common())],
        "Coordinates": [("name", "x", "y"), *points],
        "Fixed": [header, *((letter, keys[letter]) for letter in "zxcv")],
        "Start": [header, *keys.items()],
    }
