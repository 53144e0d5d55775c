"""From-to charts with no column for where flows start, and no row for where they end."""

from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from qaptain.core.errors import check_size
from qaptain.core.names import Names, loose
from qaptain.tables.lists.vocabulary import CAPACITY, EXTENT, QUANTITY
from qaptain.tables.shapes.matrix_finding import Block

_MOST_EXTRA = 200
_MEASURES = EXTENT | QUANTITY | CAPACITY


def _may_be_one_name(one: str, two: str) -> bool:
    letters = ["".join(c for c in loose(name) if not c.isdigit()) for name in (one, two)]
    if letters[0] == letters[1]:  # Dock 1 and Dock 2
        return False
    return SequenceMatcher(None, loose(one)[:100], loose(two)[:100]).ratio() >= 0.8


def completed(block: Block) -> tuple[Block, list[str], list[str]]:
    """Add the missing rows and columns, and return the names that had no column, and no row.

    A chart that may instead be misspelt or cut off is left as it is, to be refused.
    """
    body, left, top = block.body, block.left, block.top
    if left is None or top is None:
        return block, [], []
    down, across = left.names(slice(None), 0), top.names(0, slice(None))
    rows, columns = (Names(dict.fromkeys(side), "names") for side in (down, across))
    sources = [i for i, name in enumerate(down) if not columns.candidates(name)]
    sinks = [j for j, name in enumerate(across) if not rows.candidates(name)]
    if not sources or len(sources) + len(sinks) > _MOST_EXTRA:
        return block, [], []
    # A last row that no column matches may be a margin, such as the demand.
    margin = sources[-1] == len(down) - 1 and sinks[-1:] in ([], [len(across) - 1])
    extra = [*(down[i] for i in sources), *(across[j] for j in sinks)]
    margin |= any(len(name) > 1 and _MEASURES.are(name) for name in extra)
    # One name in two spellings has the same place on both sides, or looks alike.
    if (
        set(sources) & set(sinks)
        or margin
        or any(_may_be_one_name(down[i], across[j]) for i in sources for j in sinks)
    ):
        return block, [], []
    check_size(len(down) + len(sinks), "rows or columns", body.source)
    more_rows = [*range(len(down)), *[0] * len(sinks)]
    more_columns = [*range(len(across)), *[0] * len(sources)]
    body = body[more_rows, more_columns]
    for part, blank in (body.cells, ""), (body.filled, False):
        part[len(down) :], part[:, len(across) :] = blank, blank
    starts, ends = [down[i] for i in sources], [across[j] for j in sinks]
    left = replace(left[more_rows, :], cells=np.array([down + ends], object).T)
    top = replace(top[:, more_columns], cells=np.array([across + starts], object))
    return Block(body, left, top, block.totals), starts, ends
