"""Machines of given lengths, side by side in one row or several."""

from collections import Counter
from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any, SupportsIndex

import numpy as np

from qaptain.core.arrays import Array, frozen, inverse, rank_among_equals
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.given.amounts import checked_amounts
from qaptain.kinds.rectangles.layout import SLACK, centres
from qaptain.kinds.rectangles.model import RectangleProblem, positive
from qaptain.kinds.rows.pins import LAST, Place, checked_pins

MAX_MACHINES = 2000


class RowProblem(RectangleProblem):
    """Stand machines side by side from x = 0, with no gaps, so that flow times distance is least.

    Only the distance along the rows counts. Each rectangle is 1 high, and y is its row.

    Parameters
    ----------
    flow
        Facilities x facilities, as for ``Problem``. Several matrices give one objective each.
    lengths
        A list or a mapping by name.
    rows
        How many rows there are.
    fixed
        Pins machines to places in the order, from 1: ``{"Saw": 1, "Pack": "last"}``. Among several
        rows, a place is "row 2 place 1" or "row 2 last".
    facilities, objectives
        Names.

    Examples
    --------
    >>> import qaptain
    >>> line = qaptain.RowProblem([[0, 1, 6], [0, 0, 1], [0, 0, 0]], lengths=[2, 4, 2])
    >>> qaptain.solve(line).cost
    20.0
    """

    kind = "rows"

    def __init__(
        self,
        flow: Any,
        lengths: Any,
        rows: SupportsIndex = 1,
        *,
        fixed: Any = None,
        facilities: Iterable[Hashable] | None = None,
        objectives: Iterable[Hashable] | None = None,
    ) -> None:
        super().__init__(flow, facilities, objectives, MAX_MACHINES)
        self.rows: int = checked_rows(rows)
        self.lengths: Array = frozen(
            checked_amounts(lengths, self.names, "length", 0, blanks=True).astype(float)
        )
        for name, length in zip(self.facilities, self.lengths.tolist(), strict=True):
            positive(length, f"The length of {quoted(name)}")
        self.pins: dict[int, Place] = checked_pins(fixed, self.names, self.rows)

    @property
    def fixed(self) -> dict[int, int]:
        """The place of each pinned machine in its row, from 0."""
        return {i: pin.place for i, pin in self.pins.items()}

    @property
    def usable_rows(self) -> int:
        """No more rows are used than there are machines, unless a pin asks for a later one."""
        return max([min(self.rows, len(self.names)), *(x.row + 1 for x in self.pins.values())])

    @property
    def format(self) -> int:
        return 3 if self.fixed else 2

    @property
    def span(self) -> float:
        return float(self.lengths.sum())

    def distances(self, rectangles: Array) -> Array:
        along = centres(rectangles)[:, 0]
        return np.abs(along[:, None] - along)

    def fingerprint(self) -> list[Any]:
        pins = sorted((self.pins if self.rows > 1 else self.fixed).items())
        return [self.lengths.tolist(), self.rows] + [pins] * bool(pins)

    def arguments(self) -> dict[str, Any]:
        own: dict[str, Any] = {"lengths": self.lengths.tolist(), "rows": self.rows}
        if self.pins:
            own["fixed"] = {
                str(self.facilities[i]): x.name(self.rows) for i, x in self.pins.items()
            }
        return super().arguments() | own

    def breaches(self, rectangles: Any) -> list[str]:
        boxes, broken = self.checked(rectangles, "The layout"), []
        ends: dict[float, float] = {}
        places, lengths = places_in(boxes), Counter(boxes[:, 1].astype(int).tolist())
        for i in np.argsort(boxes[:, 0], kind="stable").tolist():
            who, (x, row, length, height) = quoted(self.facilities[i]), boxes[i]
            if abs(length - self.lengths[i]) > SLACK * self.lengths[i] or height != 1:
                broken.append(
                    f"{who} is {length:.8g} x {height:.8g}, not {self.lengths[i]:.8g} x 1"
                )
            if row % 1 or not 0 <= row < self.rows:
                broken.append(
                    f"{who} has a y of {row:g}, which is no row from 0 to {self.rows - 1}"
                )
            if abs(x - (end := ends.get(row, 0.0))) > SLACK * max(end, length):
                broken.append(f"{who} starts at {x:.8g}, but its row has reached {end:.8g}")
            if (pin := self.pins.get(i)) and pin != (at := places[i]):
                if pin != (at.row, LAST) or at.place + 1 < lengths[at.row]:
                    broken.append(
                        f"{who} is in {at.in_words(self.rows)}, "
                        f"but is fixed to {pin.name(self.rows)}"
                    )
            ends[row] = x + length
        return broken

    def stated_rules(self) -> list[str]:
        return [
            f"{quoted(self.facilities[i])} is fixed to {pin.in_words(self.rows)}"
            for i, pin in self.pins.items()
        ]

    def description(self) -> str:
        machines = counted(len(self.names), "machine")
        machines += f" ({len(self.fixed):,} of them fixed)" * bool(self.fixed)
        return f"{machines}, {self.span:,.10g} long in all, in {counted(self.rows, 'row')}"

    def __repr__(self) -> str:
        return f"<RowProblem: {counted(len(self.names), 'machine')} in {counted(self.rows, 'row')}>"


def checked_rows(rows: Any) -> int:
    """Return the number of rows."""
    number = isinstance(rows, Real) and not isinstance(rows, bool)
    if not number or rows % 1 or not 1 <= float(rows) <= MAX_MACHINES:
        raise InputError(
            f"rows must be a whole number from 1 to {MAX_MACHINES:,}, not {quoted(rows)}."
        )
    return int(float(rows))


def places_in(boxes: Array) -> list[Place]:
    """Return where each machine stands."""
    order, rows = np.argsort(boxes[:, 0], kind="stable"), boxes[:, 1].astype(int)
    places = rank_among_equals(rows[order])[inverse(order)]
    return list(map(Place, rows.tolist(), places.tolist()))
