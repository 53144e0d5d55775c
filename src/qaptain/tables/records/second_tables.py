"""Another table under the records, whose rows would pass for more of them."""

import numpy as np

from qaptain.core.errors import InputError, listing
from qaptain.core.names import loose
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.times import is_time
from qaptain.tables.records.record_words import ANY_HEADING
from qaptain.tables.shapes.headings import SIZE, is_one_of

_MOST_GAPS, _ROWS_ABOVE = 100, 200
_HEADINGS = ANY_HEADING | SIZE


def check_one_table(body: Grid, headings: list[str]) -> None:
    """Refuse a second header: after an empty row or a title, or with the same first heading."""
    counts = body.filled.sum(axis=1)
    starts = (np.diff(body.rows) > 1) | (counts[:-1] == 1)
    if headings[0]:
        starts |= body.cells[1:, 0] == headings[0]
    for i in (np.flatnonzero(starts[:-1] & (counts[1:-1] > 1)) + 1)[-_MOST_GAPS:].tolist():
        if _is_header(body, i, headings):
            raise InputError(
                f"{body.at(i, 0)}: another table seems to start here, headed "
                f"{listing(body.names(i, body.filled[i]))}. Move it to a sheet or a file of its "
                "own. If it holds more of the same, delete this row."
            )


def _is_header(body: Grid, i: int, headings: list[str]) -> bool:
    columns = np.flatnonzero(body.filled[i]).tolist()
    words = body.names(i, columns)
    if any(is_number(word) or is_time(word) for word in words):
        return False
    above = body[max(0, i - _ROWS_ABOVE) : i, :]
    if not set(words).isdisjoint(above.cells.flat):
        return False
    repeated = not set(map(loose, words)).isdisjoint(map(loose, headings))
    known = sum(len(word) > 1 and is_one_of(word, _HEADINGS) for word in words) > 1
    turns_numeric = any(
        is_number(body.cells[i + 1, j]) and not any(map(is_number, above.cells[:, j]))
        for j in columns
    )
    return repeated or known or turns_numeric
