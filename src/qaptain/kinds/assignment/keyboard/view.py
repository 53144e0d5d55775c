"""A keyboard in a terminal and in JSON, beside QWERTY, Dvorak and Colemak on the same text."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.premises import Keyboard
from qaptain.kinds.assignment.view.view import AssignmentView
from qaptain.report.spreadsheets import Rows
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page

USUAL_LAYOUTS = {
    "QWERTY": "qwertyuiopasdfghjkl;zxcvbnm,./",
    "Dvorak": "',.pyfgcrlaoeuidhtns;qjkxbmwvz",
    "Colemak": "qwfpgjluy;arstdhneiozxcvbkm,./",
}
_USUAL_BLOCK = Keyboard(
    np.zeros((30, 2)), np.tile([0, 1, 2, 3, 3, 4, 4, 5, 6, 7], 3), np.arange(30) // 10 == 1
)
_LEAST_KNOWN = 0.8  # of a text's letters, for the usual layouts to be compared on it


class Typing(NamedTuple):
    """How a text is typed on a layout."""

    same_finger: float  # the share of the pairs of different letters that one finger types
    home_row: float  # the share of the letters

    @classmethod
    def of(cls, flow: Array, keyboard: Keyboard, keys: Array) -> "Typing":
        """The flow has the letters on its diagonal."""
        fingers, letters = keyboard.fingers[keys], flow.diagonal()
        pairs = flow - np.diag(letters)
        return cls(
            float(pairs[fingers == fingers[:, None]].sum() / (pairs.sum() or 1)),
            float(letters[keyboard.home_row[keys]].sum() / (letters.sum() or 1)),
        )


class KeyboardView(AssignmentView):
    noun, place, cost_title = "letter", "key", "Effort"
    shows_steps = False

    @cached_property
    def typing(self) -> dict[str, dict[str, Typing]]:
        """For each text, the figures of each layout. The shown one is first."""
        problem, point = self.result.problem, self.shown
        own = {"This layout": point.assignment, "The start": point.start}
        letters, texts = [str(name).lower() for name in point.facilities], {}
        for text, objective in zip(problem.objectives, problem.cost_functions, strict=True):
            flow, keyboard = objective.flow, problem.premises
            texts[str(text)] = {
                x: Typing.of(flow, keyboard, p) for x, p in own.items() if p is not None
            }
            for name, order in USUAL_LAYOUTS.items():
                keys = np.array([order.find(x) if len(x) == 1 else -1 for x in letters])
                if flow.diagonal()[known := keys >= 0].sum() >= _LEAST_KNOWN * flow.trace():
                    texts[str(text)][name] = Typing.of(
                        flow[known][:, known], _USUAL_BLOCK, keys[known]
                    )
        return texts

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
