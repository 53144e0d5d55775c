"""What a change saves, what it costs and when it pays back. ledger.js says the same on a page."""

from dataclasses import dataclass
from typing import Any

from qaptain.core.arrays import Number
from qaptain.core.errors import counted
from qaptain.core.given.units import Units

Card = tuple[str, str, str]
"""A headline figure: its title, its value and a remark."""


def rounded(value: Number) -> str:
    """Write a headline figure: whole, or to three digits if it is a fraction under 100."""
    if isinstance(value, int) or 100 <= abs(value) < 1e15:
        return f"{round(value):,}"
    return f"{value:z.3g}"


def periods(count: float | None, units: Units) -> str:
    """Write a length of time. None is never."""
    if count is None:
        return "never"
    per, number = units.per or "period", rounded(float(f"{count:.3g}"))
    if not per.isalpha() or per.endswith("s"):
        return f"{number} x {per}"
    return f"{number} {per}{'s' * (number != '1')}"


@dataclass(frozen=True)
class Ledger:
    """The travel ``before`` and ``after`` a change, and its moves."""

    units: Units
    before: Number
    after: Number
    maximizing: bool
    moving_cost: Number
    moves: int
    count: int  # of the facilities, which the ``noun`` names
    noun: str

    @property
    def saving(self) -> Number:
        """The travel that is saved in each period."""
        return self.after - self.before if self.maximizing else self.before - self.after

    @property
    def worth(self) -> float | None:
        """The saving as money."""
        return None if self.units.price is None else self.units.price * self.saving

    @property
    def payback(self) -> float | None:
        """The periods after which the moves have paid for themselves, if they ever do."""
        return self.moving_cost / self.worth if self.worth and self.worth > 0 else None

    @property
    def _title(self) -> str:
        return "Gain" if self.maximizing else "Saving"

    @property
    def _share(self) -> str:
        return f" ({self.saving / abs(self.before):z.1%})" if self.before else ""

    @property
    def _period(self) -> str:
        return f" per {self.units.per}" * bool(self.units.per)

    def _travel(self, amount: Number) -> str:
        return f"{rounded(amount)} {self.units.unit}".rstrip()

    def cards(self) -> list[Card]:
        """Return the figures for a page."""
        travel, against = (
            self._travel(self.saving),
            f"against {self._travel(self.before)} at the start",
        )
        cards = [(self._title + self._period, travel + self._share, against)]
        if (worth := self.worth) is not None:
            cards.append((f"Worth{self._period}", rounded(worth), "as money"))
        cards.append(("Moves", f"{self.moves:,}", f"of {counted(self.count, self.noun)}"))
        if self.moving_cost:
            cards.append(("Moving costs", rounded(self.moving_cost), "once"))
        if self.moving_cost and worth is not None:
            cards.append(("Payback", periods(self.payback, self.units), "from the move"))
        return cards

    def lines(self) -> dict[str, str]:
        """Return the figures for a terminal, each under a word."""
        saved = f"{self._travel(self.saving)}{self._period}{self._share}"
        moves = f"{self.moves:,} of {counted(self.count, self.noun)} move"
        lines = {self._title: f"{saved} against the start's {rounded(self.before)}; {moves}"}
        if (worth := self.worth) is not None:
            lines["Worth"] = rounded(worth) + self._period
        if self.moving_cost:
            lines["Moving"] = f"{rounded(self.moving_cost)}, once"
        if self.moving_cost and worth is not None:
            lines["Payback"] = periods(self.payback, self.units)
        return lines

    def title_lines(self) -> list[str]:
        """Return the figures for a picture's title: the saving, and then the moves."""
        facts, saved = (
            [f"{title}: {value}" for title, value, _ in self.cards()],
            1 + bool(self.units.price),
        )
        return [". ".join(part) for part in (facts[:saved], facts[saved:])]

    def fields(self) -> dict[str, Any]:
        """Return the figures as JSON."""
        return {"travel_saving": self.saving, "money_saving": self.worth, "payback": self.payback}
