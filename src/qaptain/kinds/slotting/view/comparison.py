"""The walk an order for today's layout, for slotting by popularity and for the answer."""

from dataclasses import dataclass
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.errors import counted
from qaptain.kinds.slotting.model.mean_walk import MeanWalk
from qaptain.kinds.slotting.model.orders import Orders
from qaptain.kinds.slotting.model.problem import SlottingProblem

TITLES = {"today": "Today", "popularity": "By popularity", "answer": "This layout"}


@dataclass(frozen=True)
class Comparison:
    """Some layouts, by the keys of ``TITLES``, and each one's walks on the same ``orders``."""

    problem: SlottingProblem
    orders: Orders  # those that are held out, or else all
    layouts: dict[str, Array]
    walks: dict[str, Array]

    @classmethod
    def of(cls, problem: SlottingProblem, answer: Array, today: Array | None) -> "Comparison":
        """Walk the orders in each layout."""
        layouts = {} if today is None else {"today": today}
        layouts |= {"popularity": problem.popularity.layout, "answer": answer}
        orders = problem.held_out or problem.orders
        walks = {key: problem.walks(layout)[-len(orders) :] for key, layout in layouts.items()}
        return cls(problem, orders, layouts, walks)

    @property
    def before(self) -> str:
        """The layout that the answer is drawn beside."""
        return next(iter(self.layouts))

    def mean(self, key: str) -> MeanWalk:
        """Return a layout's walk an order."""
        return MeanWalk.of(self.walks[key])

    def gain(self, key: str) -> MeanWalk:
        """Return what the answer saves against a layout. Pairing the orders narrows its error."""
        return MeanWalk.of(self.walks[key] - self.walks["answer"])

    def change(self, key: str) -> tuple[str, str] | None:
        """Compare the answer with a layout: a share and "less" or "more", or None for the same."""
        gain, mean = self.gain(key), self.mean(key).mean
        if not gain.mean or not mean:
            return None
        error = "" if gain.error is None else f" \u00b1 {gain.error / mean:.1%}"
        return f"{abs(gain.mean) / mean:.1%}{error}", "less" if gain.mean > 0 else "more"

    def moves(self, key: str) -> str:
        """Say how many moves from today a layout is, if there is a layout of today."""
        today = self.layouts.get("today")
        return "" if today is None else counted(int((self.layouts[key] != today).sum()), "move")

    def basis(self) -> str:
        """Say which orders the figures are of."""
        count = counted(len(self.orders), "order")
        which = f"the {count} that the search saw, so later orders will save less"
        if self.problem.held_out is not None:
            which = f"the last {count}, which the search did not see"
        return f"Over {which}. \u00b1 is the standard error."

    def sentence(self) -> str:
        """Give every figure in one go."""
        effort = f", which takes {moves}" if (moves := self.moves("popularity")) else ""
        rivals = {"today": ("today", ""), "popularity": ("by popularity", effort)}
        others = (
            ("{} {} than".format(*change) if (change := self.change(key)) else "the same as")
            + f" {word} ({self.mean(key)}{more})"
            for key, (word, more) in rivals.items()
            if key in self.walks
        )
        return f"{self.mean('answer')} an order: {', and '.join(others)}. {self.basis()}"

    def fields(self) -> dict[str, Any]:
        """Return the figures as JSON."""
        means = {key: self.mean(key)._asdict() for key in self.walks}
        means["popularity"]["ranking"] = self.problem.popularity.name
        return {"hold_out": self.problem.hold_out, "walks": means}
