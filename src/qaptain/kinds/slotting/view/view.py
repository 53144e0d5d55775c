"""A slotting in a terminal, a workbook and JSON."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from qaptain.core.errors import counted
from qaptain.core.layouts import Layout
from qaptain.kinds.locations.view import PremisesView
from qaptain.kinds.slotting.model.mean_walk import in_ascii
from qaptain.kinds.slotting.view.comparison import Comparison
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page

_FIRST_ROWS = 10  # of a large layout, so that its figures stay on the screen


class SlottingView(PremisesView):
    noun = "item"

    @cached_property
    def comparison(self) -> Comparison | None:
        """The walks, unless the result has lost its problem."""
        if (problem := self.result.problem) is None:
            return None
        return Comparison.of(problem, self.shown.assignment, self.shown.start)

    def table(self, layout: Layout, most: int | None = None) -> Table:
        """List the busiest items first. With a start, list only those that move."""
        problem, after, before = self.result.problem, layout.values, layout.start
        picks = None if problem is None else problem.orders.picks(len(after))
        items = np.arange(len(after)) if picks is None else (-picks).argsort(kind="stable")
        if before is not None:
            items = items[before[items] != after[items]]
        places = {"Slot": after} if before is None else {"From": before, "To": after}
        rows = [
            [
                str(layout.facilities[i]),
                *(str(layout.locations[slots[i]]) for slots in places.values()),
                *(() if picks is None else [int(picks[i])]),
            ]
            for i in items[:most].tolist()
        ]
        every = counted(len(items), "item" if before is None else "move")
        note = f"The first {len(rows):,} of {every}. For all, save a .csv or .xlsx file."
        headings = ["Item", *places, *["Picks"] * (picks is not None)]
        title = "Layout" if before is None else "Moves"
        return Table(title, headings, rows, note * (len(rows) < len(items)))

    def lines(self, most: int) -> Iterator[Table | str]:
        whole = self.table(self.shown.layout, most)
        if whole.rows:
            yield self.table(self.shown.layout, _FIRST_ROWS) if whole.note else whole

    def remarks(self) -> dict[str, str]:
        problem, start = self.result.problem, self.shown.start
        if self.comparison is None:
            return {}
        said = {"Walk": in_ascii(self.comparison.sentence())}
        if bill := problem.moving_from(start).moving_cost(self.shown.assignment):
            said["Moving"] = f"The moves cost {bill:,.10g}, which is part of the cost."
        if start is not None and (broken := problem.breaches(start)):
            more = f", and {len(broken) - 1:,} more" * bool(broken[1:])
            said["Start"] = f"Today's layout breaks a rule: {broken[0]}{more}."
        return said

    def fields(self) -> dict[str, Any]:
        return super().fields() | ({} if self.comparison is None else self.comparison.fields())

    def page(self) -> "Page":
        from qaptain.kinds.slotting.view.page import SlottingPage

        return SlottingPage(self)
