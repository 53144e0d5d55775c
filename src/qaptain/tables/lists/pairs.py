"""Lists of pairs: from, to, and perhaps a value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_LOCATIONS, InputError, check_size, counted, quoted
from qaptain.core.matrices import Matrix
from qaptain.tables.cells.cell_grid import Grid, is_total, name_of
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import amounts, counts, is_other_measure
from qaptain.tables.lists.ends import HEADED_ENDS, JOINED_ENDS, SHARED_ENDS, halves, headed_ends
from qaptain.tables.lists.fields import Field, Form, Role
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.listed_names import numbered_names

FLOW_VALUE = amounts(
    "value",
    (words.FLOW | {"count", "frequency", "rating"}).are,
    counts(words.QUANTITY | {"n"}),
    unlike=is_other_measure,
)
_KINDS = words.GROUP | words.MEMBER | {"location"}
_OTHER_ROLES = (
    "If a row is a group and one member, use --groups. If it is a route or one step of it, use "
    "--routes."
)


def pair_role(name: str, value: Field, *more: Field, ends: Field = SHARED_ENDS) -> Role:
    """Declare a list of pairs with a value each. ``ends`` finds them where no heading says."""
    order = f"from,to,{value.name}"
    amount = replace(value, accepts=lambda column: column.numeric or column.rated)
    return Role(
        name,
        (
            Form((HEADED_ENDS, *more, value), (value.name,), closed=True),
            Form((JOINED_ENDS, amount), (f"pair,{value.name}",), closed=True),
            Form((ends, *more, value), (order, value.name), closed=True),
        ),
        (order,),
        _OTHER_ROLES * (name == "flows"),
        knows=_KINDS.are,
        knows_together=headed_ends,
        headerless=True,
        most_columns=2 * MAX_LOCATIONS,
    )


@dataclass(frozen=True)
class Pairs:
    """The two ends of each row, as cells and as indices of ``names``."""

    found: Found
    cells: Grid
    names: list[str]
    ends: Array

    @classmethod
    def of(cls, found: Found, exact_names: bool) -> "Pairs":
        """Number the names in order of appearance."""
        cells = end_cells(found)
        names, ends = numbered_names(cells.cells, cells.source, exact_names or cells.keyed)
        return cls(found, cells, names, ends.reshape(-1, 2))

    def listed(self, part: str, lenient: Any = False) -> tuple[Array, Array, Array]:
        """Return the two ends and the one value of each pair that has a value."""
        if part not in self.found:
            raise InputError(
                f"{self.cells.source} lists pairs, but has no {part}. Add that column."
            )
        given, blank = (own[:, 0] for own in read_numbers(self.found[part], lenient))
        rows = np.flatnonzero(~blank)
        pairs, index = np.unique(self.ends[rows] @ [len(self.names), 1], return_inverse=True)
        values = np.zeros(len(pairs), given.dtype)
        values[index] = given[rows]
        for k in rows[values[index] != given[rows]][:1]:
            where = self.found[part].at(k, 0)
            raise InputError(f"{where}: this pair is given another {part} further down. Keep one.")
        return *np.divmod(pairs, len(self.names)), values

    def values(self, part: str, lenient: Any = False) -> tuple[Array, Array]:
        """Return each pair's one value as a matrix, and a mask of the pairs that have none."""
        check_size(len(self.names), "names", self.cells.source)
        tails, heads, given = self.listed(part, lenient)
        values = np.zeros((len(self.names),) * 2, given.dtype)
        missing = np.ones(values.shape, bool)
        values[tails, heads], missing[tails, heads] = given, False
        return values, missing

    def matrix(self, values: Any) -> Matrix:
        """Give values the names, which know where they first stood."""
        ends, cells = self.ends, self.cells
        return Matrix(
            values,
            cells.source,
            self.names,
            self.names,
            True,
            lambda k: cells.at(*divmod(int((ends == k).argmax()), 2)),
        )

    def tell(self, more: str = "") -> None:
        """Say what was read."""
        size = f"{counted(len(self.ends), 'pair')} among {counted(len(self.names), 'name')}"
        self.found.tell(f"a list of {size}", more)


def end_cells(found: Found) -> Grid:
    """Return the two columns of names, which have no blanks."""
    if "pair" in found:
        return _split(found["pair"])
    ends = found.body[:, found.indices("from", "to")]
    for i, j in np.argwhere(ends.cells == "")[:1]:
        raise InputError(f"{ends.at(i, j)}: a name is missing. Each row of a list needs two.")
    if ends.widths is not None and found.body.shape[1] > 2:
        _check_no_name_dropped(ends)
    if found.table.header is None:
        _check_bare_numbers(found)
    return ends


def _split(column: Grid) -> Grid:
    cells = np.empty((column.shape[0], 2), object)
    for i, cell in enumerate(column.cells[:, 0]):
        if len(own := halves(cell)) != 2:
            raise InputError(
                f"{column.at(i, 0)}: {quoted(cell)} is not a pair, as the others in its column "
                "are. Correct the row, or remove it."
            )
        cells[i] = own
    return replace(column[:, [0, 0]], cells=cells)


def _check_no_name_dropped(ends: Grid) -> None:
    """Refuse a line such as "Mill,3" under from, to and trips."""
    short = np.asarray(ends.widths)[ends.rows] <= ends.columns[1] + 1
    names = set(ends.cells[~short].flat) | set(ends.cells[:, 0]) if short.any() else set()
    for i in np.flatnonzero(short).tolist() if not short.all() else ():
        tail, head = ends.cells[i]
        if is_number(head) and not is_number(tail) and head not in names:
            raise InputError(
                f"{ends.at(i, 1)}: this row is shorter than the others, and {quoted(head)} "
                "stands where a name should. Add the name or the value that is missing."
            )


def _check_bare_numbers(found: Found) -> None:
    """Tell a list of numbers with no header from what else has two or three columns."""
    grid = found.body
    height, width = grid.shape
    for i in range(height - 2) if width == 3 and 3 < height < 8 and not grid.column else ():
        square = grid.cells[i : i + 3]
        if all(map(is_number, square.flat)) and set(map(name_of, square.diagonal())) == {"0"}:
            raise InputError(
                f"{grid.at(i, 0)}: a 3 x 3 matrix seems to start here, with other rows around "
                'it. Pick its range. If this is a list of pairs, pick the columns "@A,@B,@C".'
            )
    if width == 2 and height > 3 and name_of(grid.cells[0, 1]) == str(height - 1):
        if name_of(grid.cells[0, 0]) == str(len(set(grid.cells[1:].flat))):
            found.doubts.append(
                f"{grid.at(0, 0)}: this row is read as a pair. If it gives the number of names "
                f"and the number of pairs, pick the range {grid[1:, :].range()}."
            )


def check_no_subtotals(pairs: Pairs, weights: Array) -> None:
    """Refuse rows such as "Saw, Total, 7" that add up the others, as a pivot table's do."""
    totals = np.isin(pairs.ends, [k for k, name in enumerate(pairs.names) if is_total(name)])
    summing = totals.any(axis=1)
    if not summing.any():
        return
    summed, rest = (weights[rows].sum(dtype=float) for rows in (summing, ~summing))
    # There may be totals by source, by target, and of all.
    if rest and np.isclose(summed / rest, [1, 2, 3]).any():
        i, j = np.argwhere(totals)[0]
        raise InputError(
            f"{pairs.cells.at(i, j)}: {quoted(pairs.cells.cells[i, j])} seems to add up other "
            "rows. Remove the totals. If it is a facility, give it another name."
        )
