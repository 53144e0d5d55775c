"""Pairs that are written in one cell: the letters "th", or "Saw -> Mill"."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.shapes.end_columns import ARROW
from qaptain.tables.shapes.headings import says, vocabulary

PAIR = vocabulary("""
    bigram bigrams digram digrams digraph digraphs ngram gram pair pairs bigramm bigramme bigrama
    paar paire
""")


def _halves(cell: object) -> list[str]:
    # A space beside one letter is the space bar, so two characters are never trimmed.
    text = unicodedata.normalize("NFC", cell if isinstance(cell, str) else name_of(cell))
    text = text if len(text) == 2 else text.strip()
    if len(text) == 2 or (len(text) == 3 and text[1] in " -,>"):
        return [text[0], text[-1]]
    return re.split(ARROW, text)


def holds_pairs(column: Grid, heading: str) -> bool:
    """Tell a column of pairs from one of short names: its halves draw on one set of names."""
    cells = column.names(slice(2000), 0)
    pairs = [halves for cell in column.cells[:2000, 0] if len(halves := _halves(cell)) == 2]
    if not pairs or len(pairs) < 0.7 * len(cells):
        return False
    if says(heading, PAIR):
        return True
    if 2 * sum(any(map(str.isdigit, cell)) and len(cell) <= 3 for cell in cells) > len(cells):
        return False
    firsts, seconds = ({pair[k] for pair in pairs} for k in (0, 1))
    return 3 * len(firsts & seconds) >= min(len(firsts), len(seconds))


def split_pairs(column: Grid) -> Grid:
    """Make two columns of one."""
    cells = np.empty((column.shape[0], 2), object)
    for i, cell in enumerate(column.cells[:, 0]):
        if len(halves := _halves(cell)) != 2:
            raise InputError(
                f"{column.at(i, 0)}: {quoted(cell)} is not a pair, as the others in its column "
                "are. Correct the row, or remove it."
            )
        cells[i] = halves
    return replace(column[:, [0, 0]], cells=cells)
