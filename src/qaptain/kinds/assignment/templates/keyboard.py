"""A keyboard for ten fingers: a text to type, the keys, and those that stay."""

from qaptain.kinds.assignment.model.typing_shares import USUAL_LAYOUTS
from qaptain.report.spreadsheets import Rows
from qaptain.tables.roles.premises.keyboards import usual_keys

NOTES = """\
Text: what you type, in any cells. This is one short letter, so paste in much more of your own.
Keyboard: each key's place, with y counting down, its finger, and the effort of reaching it.
Fixed: letters that keep their keys, here those for undo, cut, copy and paste.
Start: QWERTY, to show the saving. Add --max-moved 6 to change only a few keys.
"""
_TEXT = """\
Thank you for the quick answer. We have looked over the drawings with the people who work on the
floor, and they think that the next change should wait until the end of June. The question is
whether the existing benches are the right size, and how much it would cost to move them. Please
send the figures before the meeting on Friday, together with anything else that you think we
should know. If there is time, we would also like to hear about the other building, where the
roof is being repaired and nothing can be stored over the winter.
You asked why the old plan was never carried out. It looked very good on paper, but nobody had
told the night shift, and by the morning half of the shelves were back in their usual places.
Since then we make a point of asking everyone first. Most of the ideas that really helped came
from those talks: a wider door by the loading dock, better light above the packing tables, and a
second trolley, so that no one has to cross the yard twice in the rain. None of it was expensive.
Our busy season begins in October, when the first large orders arrive from the north, and it
lasts until just after the new year. During those months we cannot spare a single person or close
any part of the hall. August is usually quiet, although many of the staff take their holidays then.
Perhaps the simplest course is to try a small corner first, measure what happens for a few weeks,
and only then decide about the rest. My colleague Kate will join us by train, and she is happy to
show you around afterwards. Bring a warm jacket, because the heating is still not working.
With best wishes from us all.
"""


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    table, header = usual_keys(), ("facility", "location")
    pairs = zip(USUAL_LAYOUTS["QWERTY"], table[1:], strict=True)
    keys = {letter: key[0] for letter, key in pairs if letter.isalpha()}
    return {
        "Text": [[line] for line in _TEXT.splitlines()],
        "Keyboard": table,
        "Fixed": [header, *((letter, keys[letter]) for letter in "zxcv")],
        "Start": [header, *keys.items()],
    }
