"""The page of a seating plan. It prints only what guests may see: the chart and the lists.

following/seating.js writes the same for another layout.
"""

from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from qaptain.core.errors import counted
from qaptain.kinds.assignment.seating.guests import alphabetical, seated
from qaptain.kinds.assignment.view.page import AssignmentPage
from qaptain.report.page.frame import asset, folded, keyed, note
from qaptain.report.tables import Table

_TOPS = {
    "round": '<ellipse cx="50" cy="50" rx="49" ry="49"/>',
    "long": '<rect x="1" y="1" width="98" height="98" rx="3"/>',
}


class SeatingPage(AssignmentPage):
    title = front_title = "Seating plan"

    def subtitle(self) -> str:
        return counted(len(self.result.facilities), "guest")

    def picture_title(self) -> Any:
        return self.title

    def editor_data(self) -> dict[str, Any]:
        return {"alphabetical": alphabetical(self.shown)}

    def pictures(self, data: dict[str, Any] | None) -> Iterator[str]:
        tables = zip(self.shown.locations, seated(self.shown), strict=True)
        cards = "".join(self._card(k, str(name), own) for k, (name, own) in enumerate(tables))
        yield f"<style>{asset(Path(__file__).with_name('seating.css'))}</style>"
        yield f'<div class="door {self.if_unfollowed}"><div id="layout">{cards}</div></div>'
        yield note(
            "Printing this page gives the chart and the two lists, with no likings or rules."
        )

    def _card(self, k: int, name: str, guests: list[int]) -> str:
        """Seat the guests clockwise from the top, or at a long table down one side."""
        shape, names = self.result.problem.shape or "round", self.shown.facilities
        rows = max((len(guests) + 1) // 2 if shape == "round" else len(guests), 1)
        seats = []
        for seat, i in enumerate(guests):
            side, row = ("right", seat) if seat < rows else ("left", 2 * rows - 1 - seat)
            number, who = seat + 1 if self.shown.seats is not None else "", escape(str(names[i]))
            seats.append(
                f'<li class="{side}" style="--row:{row + 1}" data-name="{who}">'
                f"<i>{number}</i><span>{who}</span></li>"
            )
        top = f'<svg viewBox="0 0 100 100" preserveAspectRatio="none">{_TOPS[shape]}</svg>'
        return (
            f'<ol class="{shape}" data-table="{k}" style="--rows:{rows}"{" hidden" * (not guests)}>'
            f'<li class="top">{top}<b>{escape(name)}</b></li>{"".join(seats)}</ol>'
        )

    def tables(self) -> Iterator[str]:
        point, tag = self.shown, "ul" if self.shown.seats is None else "ol"
        who, where = (
            [escape(str(x)) for x in side] for side in (point.facilities, point.locations)
        )
        by_table = "".join(
            f"<div><h3>{table}</h3><{tag}><li>{'</li><li>'.join(who[i] for i in own)}</li>"
            f"</{tag}></div>"
            for table, own in zip(where, seated(point), strict=True)
            if own
        )
        by_name = "".join(
            f"<li><span>{who[i]}</span><b>{where[point.assignment[i]]}</b></li>"
            for i in alphabetical(point)
        )
        door = f'<div class="door {self.if_unfollowed}">'
        yield f'{door}<h2>Guests by table</h2><div id="by-table">{by_table}</div></div>'
        yield f'{door}<h2>Guests from A to Z</h2><ul id="a-to-z">{by_name}</ul></div>'
        if point.start is not None:
            rows = [[str(x) for x in (name, *ends)] for name, ends in point.moved.items()]
            moves = keyed(
                "moves", Table("", ["Guest", "From", "To"], rows), "<h2>Who changes table</h2>"
            )
            yield f'<div class="{self.if_unfollowed}">{moves}</div>'
        yield folded("The plan as one table", keyed("table", self.view.table(point.layout)), False)
