"""The page of a keyboard."""

from collections.abc import Iterator
from typing import Any

from qaptain.kinds.assignment.view.page import AssignmentPage
from qaptain.report.page.frame import keyed, note


class KeyboardPage(AssignmentPage):
    title = "Keyboard layout"
    view: Any

    def editor_data(self) -> dict[str, Any]:
        keyboard = self.result.problem.premises
        return {
            "keyboard": {
                "fingers": keyboard.fingers.tolist(),
                "homeRow": keyboard.home_row.tolist(),
            }
        }

    def picture_title(self) -> Any:
        return next(iter(self.view.typing.values()))["This layout"].in_words()

    def tables(self) -> Iterator[str]:
        tables = (keyed(f"typing-{m}", table) for m, table in enumerate(self.view.typing_tables()))
        yield f'<div class="{self.if_unfollowed}"><h2>Beside the usual layouts</h2>'
        yield from tables
        yield note(
            "A pair is two different letters in a row, within a word.",
            "The usual layouts are typed on three rows of ten keys.",
        )
        yield "</div>"
        yield from super().tables()
