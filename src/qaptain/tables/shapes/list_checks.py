"""Lists that pass for pairs at first sight, but whose reading as pairs would lose something."""

from collections import Counter

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.tables.cells.cell_grid import Grid, is_total, name_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.read_log import tell
from qaptain.tables.shapes.end_columns import dated_columns, form_of
from qaptain.tables.shapes.end_headings import headed_ends
from qaptain.tables.shapes.headings import (
    QUANTITY,
    is_one_of,
    pick_flag,
    says,
    vocabulary,
    words_of,
)

_THIRD = {("1", "2"): "3", ("0", "1"): "2", ("a", "b"): "c", ("one", "two"): "three"}
_STOP = vocabulary("via through third über")
_STEP = vocabulary("step op operation stage stop station machine member schritt étape paso")
_NO_END = QUANTITY | vocabulary("time timestamp ts date x y z lat lon lng latitude longitude")


def check_no_third_stop(body: Grid, headings: list[str], ends: list[int]) -> None:
    """Refuse step 1, step 2 and step 3, and from, via and to."""
    first, second = (words_of(headings[j]) for j in ends)
    third = [a if a == b else _THIRD.get((a, b)) for a, b in zip(first, second, strict=False)]
    for j, heading in enumerate(headings):
        if j in ends or not body.filled[:, j].any():
            continue
        follows = words_of(heading) == third and len(first) == len(second) and len(heading) > 1
        if follows and is_number(body.cells[body.filled[:, j].argmax(), j]):
            follows = says(heading, _STEP)  # under V1, V2 and V3, the third is the value
        if follows or (is_one_of(heading, _STOP) and _shares_names(body, j, ends)):
            raise InputError(
                f"{body.source} may not be a list of pairs: {quoted(heading)} holds a third name. "
                f"Its columns are {listing(filter(None, headings), 40)}. If a row is a route, use "
                "--routes. If it is a group, list one member a row, and use --groups. To read two "
                f"columns only, pick them, as in {pick_flag(body, [headings[k] for k in ends])}"
            )


def _shares_names(body: Grid, j: int, ends: list[int]) -> bool:
    return not set(body.cells[body.filled[:, j], j]).isdisjoint(body.cells[:, ends].flat)


def check_no_finer_ends(body: Grid, headings: list[str], ends: list[int]) -> None:
    """Refuse to take "from floor" and "to floor" if "from room" and "to room" tell more apart."""
    measures = [j for j, heading in enumerate(headings) if says(heading, _NO_END)]
    other = headed_ends(headings, [*ends, *measures, *dated_columns(body)])
    if other is None or len(set(body.cells[:, other].flat)) <= len(set(body.cells[:, ends].flat)):
        return
    raise InputError(
        f"{body.source}: both {listing(headings[j] for j in ends)} and "
        f"{listing(headings[j] for j in other)} could be from and to. Pick from, to and any "
        f"column of values, as in {pick_flag(body, [headings[j] for j in other])}"
    )


def check_no_name_dropped(body: Grid, ends: list[int], value: int) -> None:
    """Refuse a line such as "Mill,3" under from, to and trips."""
    if body.widths is None or value != ends[-1] + 1:
        return
    short = body.widths[body.rows] <= body.columns[value]
    names = set(body.cells[~short][:, ends].flat) | set(body.cells[:, ends[0]])
    for i in np.flatnonzero(short).tolist():
        tail, head = body.cells[i, [ends[0], ends[-1]]]
        if is_number(head) and not is_number(tail) and head not in names:
            raise InputError(
                f"{body.at(i, ends[-1])}: this row is shorter than the others, and {quoted(head)} "
                "stands where a name should. Add the name or the value that is missing."
            )


def check_first_pair(grid: Grid) -> None:
    """Refuse, or warn of, a first pair that may be a header, as its names do not come again."""
    if grid.shape[1] != 2 or grid.shape[0] < 3:
        return
    if any(map(is_number, grid.cells[0])) or (grid.cells[1:] == grid.cells[0]).all(axis=1).any():
        return
    uses = Counter(grid.cells[1:].flat)
    if {form_of(name_of(x)) for x in grid.cells[0]} <= {form_of(name_of(x)) for x in uses}:
        return
    doubt = (
        f"{grid.at(0, 0)}: {listing(grid.cells[0])} could be a header or a pair, as neither name "
        "comes again."
    )
    advice = 'Start the file with the header "from" and "to".'
    if grid.shape[0] > 3 and all(uses[tail] + uses[head] > 2 for tail, head in grid.cells[1:]):
        raise InputError(f"{doubt} {advice}")
    tell(f"{doubt} It is read as a pair. {advice}", warning=True)


def check_bare_numbers(grid: Grid) -> None:
    """Tell a list of numbers with no header from what else has two or three columns."""
    height, width = grid.shape
    if width == 3 and 3 < height < 8:
        for i in range(height - 2):
            square = grid.cells[i : i + 3]
            if all(map(is_number, square.flat)) and set(map(name_of, square.diagonal())) == {"0"}:
                raise InputError(
                    f"{grid.at(i, 0)}: a 3 x 3 matrix seems to start here, with other rows around "
                    'it. Remove those. If this is a list of pairs, head it "from", "to", "value".'
                )
    if width == 2 and height > 3 and name_of(grid.cells[0, 1]) == str(height - 1):
        if name_of(grid.cells[0, 0]) == str(len(set(grid.cells[1:].flat))):
            tell(
                f"{grid.at(0, 0)}: this row is read as a pair. If it gives the number of names "
                "and the number of pairs, remove it.",
                warning=True,
            )


def check_no_subtotals(pairs: Grid, names: list[str], ends: Array, weights: Array) -> None:
    """Refuse rows such as "Saw, Total, 7" that add up the others, as a pivot table's do."""
    totals = np.isin(ends, [k for k, name in enumerate(names) if is_total(name)])
    summing = totals.any(axis=1)
    if not summing.any():
        return
    summed, rest = (weights[rows].sum(dtype=float) for rows in (summing, ~summing))
    # There may be totals by source, by target, and of all.
    if rest and np.isclose(summed / rest, [1, 2, 3]).any():
        i, j = np.argwhere(totals)[0]
        raise InputError(
            f"{pairs.at(i, j)}: {quoted(pairs.cells[i, j])} seems to add up other rows. "
            "Remove the totals. If it is a facility, give it another name."
        )
