"""Fitting a name and its size into a box."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from qaptain.core.arrays import Array

_NARROW, _WIDE = frozenset("fijlrtI .,:;'!|()[]-/"), frozenset("mwMW@%&")
# A number stays with its word, as in "Mill 2", lest it pass for a size. Chinese breaks anywhere.
_WORD = re.compile(r"[\u2e80-\u9fff] ?|[/_-]+ ?|[^\s/_\u2e80-\u9fff-]+(?:[ _-]\d+\b)?[/_-]* ?")
_SMALLEST = 9
_MOST_LINES = 4
_PADDING = 3
_STEPS = np.mgrid[-1:1:9j, -1:1:9j].reshape(2, -1).T
LEADING = 1.18
SOLID = 1000
"""The weight of a pixel that a label would sooner lose its small print than hide."""


@dataclass(frozen=True)
class Label:
    """Lines of a name in a font of ``size`` pixels, and lines of small print under them."""

    lines: list[str]
    details: list[str]
    size: int
    upright: bool = False

    @property
    def detail_size(self) -> int:
        """The font of the small print."""
        return max(self.size - 2, _SMALLEST)

    @property
    def width(self) -> float:
        """How much the longest line takes."""
        small = (0.92 * text_width(text, self.detail_size) for text in self.details)
        return max(*small, *(text_width(text, self.size) for text in self.lines), 0)

    @property
    def height(self) -> float:
        """How much all the lines take, across the direction of reading."""
        return LEADING * (self.size * len(self.lines) + self.detail_size * len(self.details))


def text_width(text: str, size: float) -> float:
    """Estimate a text's width in bold Helvetica, on the safe side."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in _NARROW:
        return 0.35
    if letter in _WIDE or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.75 if letter.isupper() else 0.59 if letter.isascii() else 0.66


def fitted(
    name: str, details: list[str], width: float, height: float, largest: int
) -> Label | None:
    """Return the most readable label that a box holds, or None if the name does not fit."""
    words = _WORD.findall(name)
    best, best_score = None, 0.0
    for upright in False, True:
        along, across = (height, width) if upright else (width, height)
        for size in range(largest, _SMALLEST - 1, -1):
            lines = _wrapped(words, size, along - 2 * _PADDING)
            for count in range(len(details) + 1) if lines else ():
                label = Label(lines, details[:count], size, upright)
                if label.height > across - 2 or label.width > along - 2 * _PADDING:
                    break
                score = size + 3.5 * (count > 0) + 0.6 * count - 3 * upright - 0.4 * len(lines)
                if score > best_score:
                    best, best_score = label, score
    return best


def placed(label: Label, centre: Array, sides: Sequence[float], busy: Array) -> tuple[Label, Array]:
    """Return a label with as much small print as hides nothing solid, and where to put it."""
    for count in range(len(label.details), -1, -1):
        shorter = replace(label, details=label.details[:count])
        at, hidden = _clearest(shorter, centre, sides, busy)
        if hidden < SOLID:
            return shorter, at
    return label, _clearest(label, centre, sides, busy)[0]


def _clearest(
    label: Label, centre: Array, sides: Sequence[float], busy: Array
) -> tuple[Array, float]:
    """Find where in its box a label hides least, as near the centre as may be, and how much.

    Each row of ``busy`` is a pixel, and how much it matters.
    """
    # A browser that lacks Helvetica may set the text in a wider font.
    half = np.array([1.15 * label.width, label.height])[:: -1 if label.upright else 1] / 2
    near = busy[(abs(busy[:, :2] - centre) < np.divide(sides, 2)).all(axis=1)]
    offsets = _STEPS * (np.divide(sides, 2) - half - _PADDING).clip(0)
    covered = (abs(near[:, :2] - centre - offsets[:, None]) < half + 5).all(axis=2) @ near[:, 2]
    best = (covered + np.hypot(*offsets.T) / 50).argmin()
    return centre + offsets[best], covered[best]


def _wrapped(words: list[str], size: int, width: float) -> list[str]:
    lines: list[str] = []
    for word in words:
        if text_width(word.strip(), size) > width:
            return []
        if lines and text_width((lines[-1] + word).strip(), size) <= width:
            lines[-1] += word
        else:
            lines.append(word)
    return [line.strip() for line in lines] if len(lines) <= _MOST_LINES else []
