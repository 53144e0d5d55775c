"""A seating plan in a terminal and a workbook."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from qaptain.core.errors import listing
from qaptain.kinds.assignment.seating.guests import alphabetical, seated
from qaptain.kinds.assignment.view.view import AssignmentView
from qaptain.report.spreadsheets import Rows
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page

_OWN_WORDS = {
    "on one location": "at one table",
    "on different locations": "at different tables",
    "location": "table",
    "Facilities": "Guests",
}
_QUOTED_OR_WORDS = re.compile(f'"[^"]*"|{"|".join(_OWN_WORDS)}')


class SeatingView(AssignmentView):
    noun, place, cost_title = "guest", "table", "Liking split"
    flow_title, travel_noun = "Liking", "split liking"
    shows_steps = False

    def _guests(self) -> list[tuple[str, list[str]]]:
        point = self.shown
        pairs = zip(point.locations, seated(point), strict=True)
        return [(str(table), [str(point.facilities[i]) for i in own]) for table, own in pairs]

    def lines(self, most: int) -> Iterator[Table | str]:
        tables = self._guests()
        rows = [[table, ", ".join(guests) or "(empty)"] for table, guests in tables[:most]]
        note = f"The first {len(rows):,} of {len(tables):,}." * (len(rows) < len(tables))
        by_seat = ", by seat" * (self.shown.seats is not None)
        yield Table("By table", ["Table", f"Guests{by_seat}"], rows, note)

    def remarks(self) -> dict[str, str]:
        said = {word: _in_own_words(text) for word, text in super().remarks().items()}
        rules = self.result.problem.constraints
        tables = (own for k, own in enumerate(seated(self.shown)) if rules.capacities[k] > 1)
        alone = [own[0] for own in tables if len(own) == 1 and rules.weights[own[0]] <= 1]
        if alone and rules.at_least is None:
            who = listing(self.shown.facilities[i] for i in alone)
            said["Alone"] = f"Alone at a table: {who}. To rule that out, add --at-least 2."
        result, moves = self.result, len(self.shown.layout.movers)
        free = (
            result.max_moved is None
            and result.problem.move_costs is None
            and not result.versus_moves
        )
        if free and result.searched and 4 * moves > max(len(result.facilities), 20):
            said["Change"] = "To have fewer guests change table, add --max-moved, or --move-cost 1."
        return said

    def terms(self) -> list[str]:
        return list(map(_in_own_words, super().terms()))

    def more_sheets(self) -> dict[str, Rows]:
        point, numbered = self.shown, self.shown.seats is not None
        by_table = [
            [table, *[seat] * numbered, guest]
            for table, guests in self._guests()
            for seat, guest in enumerate(guests, 1)
        ]
        places = {row[-1]: row[:-1] for row in by_table}
        names = (str(point.facilities[i]) for i in alphabetical(point))
        lists: dict[str, Any] = {
            "By table": [["table", *["seat"] * numbered, "guest"], *by_table],
            "A to Z": [["guest", "table", *["seat"] * numbered], *([x, *places[x]] for x in names)],
        }
        return lists | super().more_sheets()

    def page(self) -> "Page":
        from qaptain.kinds.assignment.seating.page import SeatingPage

        return SeatingPage(self)


def _in_own_words(text: str) -> str:
    return _QUOTED_OR_WORDS.sub(lambda found: _OWN_WORDS.get(found[0], found[0]), text)
