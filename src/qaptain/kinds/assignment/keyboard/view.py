"""A keyboard in a terminal and in JSON, beside QWERTY, Dvorak and Colemak on the same text."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from qaptain.kinds.assignment.model.typing_shares import Typing, usual_typing
from qaptain.kinds.assignment.view.view import AssignmentView
from qaptain.report.spreadsheets import Rows
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page


class KeyboardView(AssignmentView):
    noun, place, cost_title = "letter", "key", "Effort"
    flow_title, travel_noun = "Times", "effort"
    shows_steps = False

    @cached_property
    def typing(self) -> dict[str, dict[str, Typing]]:
        """For each text, the figures of each layout. The shown one is first."""
        problem, point = self.result.problem, self.shown
        own = {"This layout": point.assignment, "The start": point.start}
        return {
            str(text): {
                x: Typing.of(o.flow, problem.premises, p) for x, p in own.items() if p is not None
            }
            | usual_typing(o.flow, point.facilities)
            for text, o in zip(problem.objectives, problem.cost_functions, strict=True)
        }

    def typing_tables(self) -> Iterator[Table]:
        """Yield a table for each text."""
        for text, layouts in self.typing.items():
            rows = [[name, *(f"{share:.1%}" for share in own)] for name, own in layouts.items()]
            title = f"Typing {text}" if len(self.typing) > 1 else "Typing"
            yield Table(title, [title, "Same-finger pairs", "Home row"], rows)

    def lines(self, most: int) -> Iterator[Table | str]:
        yield from self.typing_tables()
        columns, rows = (
            np.unique(axis.round(), return_inverse=True)[1]
            for axis in self.result.problem.premises.points.T
        )
        if len({*zip(columns.tolist(), rows.tolist(), strict=True)}) < len(rows):
            yield from super().lines(most)  # the keys are in no rows and columns
            return
        cells = np.full((rows.max() + 1, columns.max() + 1), "", object)
        cells[rows, columns] = "_"
        cells[rows[self.shown.assignment], columns[self.shown.assignment]] = list(
            map(str, self.shown.facilities)
        )
        yield Table("Keys", cells[0].tolist(), cells[1:].tolist())

    def more_sheets(self) -> dict[str, Rows]:
        rows = (
            [text, name, *own] for text, each in self.typing.items() for name, own in each.items()
        )
        header: list[Any] = ["text", "layout", "same-finger pairs", "home row"]
        return {"Typing": [header, *rows], **super().more_sheets()}

    def fields(self) -> dict[str, Any]:
        each = [{name: x._asdict() for name, x in own.items()} for own in self.typing.values()]
        return super().fields() | {"typing": each}

    def page(self) -> "Page":
        from qaptain.kinds.assignment.keyboard.page import KeyboardPage

        return KeyboardPage(self)
