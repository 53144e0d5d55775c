"""How a text is typed on a layout, and on QWERTY, Dvorak and Colemak."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.premises import Keyboard

USUAL_LAYOUTS = {
    "QWERTY": "qwertyuiopasdfghjkl;zxcvbnm,./",
    "Dvorak": "',.pyfgcrlaoeuidhtns;qjkxbmwvz",
    "Colemak": "qwfpgjluy;arstdhneiozxcvbkm,./",
}
_USUAL_BLOCK = Keyboard(
    np.zeros((30, 2)), np.tile([0, 1, 2, 3, 3, 4, 4, 5, 6, 7], 3), np.arange(30) // 10 == 1
)
_LEAST_KNOWN = 0.8  # of a text's letters, for the usual layouts to be compared on it


class Typing(NamedTuple):
    """How a text is typed on a layout."""

    same_finger: float  # the share of the pairs of different letters that one finger types
    home_row: float  # the share of the letters

    @classmethod
    def of(cls, flow: Array, keyboard: Keyboard, keys: Array) -> "Typing":
        """The flow has the letters on its diagonal."""
        fingers, letters = keyboard.fingers[keys], flow.diagonal()
        pairs = flow - np.diag(letters)
        return cls(
            float(pairs[fingers == fingers[:, None]].sum() / (pairs.sum() or 1)),
            float(letters[keyboard.home_row[keys]].sum() / (letters.sum() or 1)),
        )

    def in_words(self) -> str:
        """Give both shares."""
        return f"{self.same_finger:.1%} same-finger pairs, {self.home_row:.0%} on the home row"


def usual_typing(flow: Array, letters: Sequence[Hashable]) -> dict[str, Typing]:
    """Return the shares of the usual layouts, if they have keys for most of a text."""
    shares, plain = {}, [str(letter).lower() for letter in letters]
    for name, order in USUAL_LAYOUTS.items():
        keys = np.array([order.find(x) if len(x) == 1 else -1 for x in plain])
        if flow.diagonal()[known := keys >= 0].sum() >= _LEAST_KNOWN * flow.trace():
            shares[name] = Typing.of(flow[known][:, known], _USUAL_BLOCK, keys[known])
    return shares
