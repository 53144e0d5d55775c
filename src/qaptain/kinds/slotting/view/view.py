"""A slotting in a terminal, a workbook and JSON."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from qaptain.core.arrays import Number
from qaptain.core.errors import counted
from qaptain.core.layouts import Layout
from qaptain.kinds.locations.view import PremisesView
from qaptain.kinds.slotting.model.mean_walk import in_ascii
from qaptain.kinds.slotting.view.comparison import Comparison
from qaptain.report.steps import has_steps, step_table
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

    def travel(self) -> tuple[Number, Number] | None:
        """Where orders are held out, their walks stand for those of all."""
        own = self.comparison
        if own is None or own.problem.held_out is None or "today" not in own.walks:
            return super().travel()
        count = len(own.problem.orders)
        return own.mean("today").mean * count, own.mean("answer").mean * count

    def table(self, layout: Layout, most: int | None = None) -> Table:
        """List the busiest items first."""
        problem, slots = self.result.problem, layout.values
        picks = None if problem is None else problem.orders.picks(len(slots))
        items = np.arange(len(slots)) if picks is None else (-picks).argsort(kind="stable")
        rows = [
            [
                str(layout.facilities[i]),
                str(layout.locations[slots[i]]),
                *(() if picks is None else [int(picks[i])]),
            ]
            for i in items[:most].tolist()
        ]
        every = counted(len(items), "item")
        note = f"The first {len(rows):,} of {every}. For all, save a .csv or .xlsx file."
        headings = ["Item", "Slot", *["Picks"] * (picks is not None)]
        return Table("Layout", headings, rows, note * (len(rows) < len(items)))

    def lines(self, most: int) -> Iterator[Table | str]:
        shown = self.shown
        if shown.start is None:
            yield self.table(shown.layout, most if len(shown.facilities) <= most else _FIRST_ROWS)
        elif has_steps(shown):
            count = most if len(shown.steps) <= most else _FIRST_ROWS
            yield step_table(shown, self.noun, self.result.units, count)

    def remarks(self) -> dict[str, str]:
        walk = {} if self.comparison is None else {"Walk": in_ascii(self.comparison.sentence())}
        return walk | super().remarks()

    def fields(self) -> dict[str, Any]:
        return super().fields() | ({} if self.comparison is None else self.comparison.fields())

    def page(self) -> "Page":
        from qaptain.kinds.slotting.view.page import SlottingPage

        return SlottingPage(self)
