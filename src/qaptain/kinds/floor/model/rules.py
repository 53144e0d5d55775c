"""Rules between departments. They measure the outlines, since noise and fire take no aisle."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.names import Names
from qaptain.kinds.floor.model.boxes import boxes_of, shared

MAX_PAIRS = 5000


@dataclass(frozen=True)
class Rule:
    """A rule between two facilities."""

    keyword: ClassVar[str]
    asks: ClassVar[str]  # ends the sentence "A and B must"
    has_distance: ClassVar[bool] = True
    one: int
    two: int
    distance: float = 0.0

    def breach(self, rectangles: Array, slack: float) -> str:
        """Say how a layout breaks the rule, as the end of a sentence, or return ""."""
        raise NotImplementedError

    def _shared(self, rectangles: Array) -> Array:
        return shared(boxes_of(rectangles[[self.one]]), boxes_of(rectangles[[self.two]]))[0, 0]

    def _gap(self, rectangles: Array) -> float:
        return float(np.hypot(*self._shared(rectangles).clip(max=0)))

    def between(self, names: Sequence[Hashable]) -> str:
        """Name the two."""
        return f"{quoted(names[self.one])} and {quoted(names[self.two])}"

    def listed(self, names: Sequence[Hashable]) -> list[Any]:
        """Return the rule as ``FloorProblem`` takes it."""
        return [str(names[self.one]), str(names[self.two]), *[self.distance] * self.has_distance]


class Adjacent(Rule):
    """The two share a stretch of wall, at least a quarter of the shortest side of the two."""

    keyword, asks, has_distance = "adjacent", "share a wall", False

    def breach(self, rectangles: Array, slack: float) -> str:
        across, along = np.sort(self._shared(rectangles))
        needed = rectangles[[self.one, self.two], 2:].min() / 4
        if across < -slack or along <= 0:
            return "share no wall"
        return f"share {along:.6g} of wall, under {needed:.6g}" * bool(along < needed - slack)


class Apart(Rule):
    """The straight gap between the two is at least the distance."""

    keyword, asks = "apart", "be at least {:,.10g} apart, wall to wall"

    def breach(self, rectangles: Array, slack: float) -> str:
        gap = self._gap(rectangles)
        return f"are {gap:.6g} apart, under {self.distance:g}" * bool(gap < self.distance - slack)


class Near(Rule):
    """The straight gap between the two is at most the distance."""

    keyword, asks = "near", "be at most {:,.10g} apart, wall to wall"

    def breach(self, rectangles: Array, slack: float) -> str:
        gap = self._gap(rectangles)
        return f"are {gap:.6g} apart, over {self.distance:g}" * bool(gap > self.distance + slack)


RULES = Adjacent, Apart, Near


def checked_rules(kind: type[Rule], given: Any, names: Names) -> list[Rule]:
    """Read a list of rules. One of more than two names holds between each two of them."""
    example = '[("A", "B", 10)]' if kind.has_distance else '[("A", "B")]'
    if isinstance(given, str) or not hasattr(given := () if given is None else given, "__iter__"):
        raise InputError(f"{kind.keyword} must be a list, such as {example}.")
    rules: list[Rule] = []
    for rule in given:
        members = list(rule) if isinstance(rule, list | tuple | np.ndarray) else []
        distance = members.pop() if kind.has_distance and members else 0
        if len(members) < 2 or not isinstance(distance, Real) or not 0 <= float(distance) < 1e50:
            needs = " and then a distance of 0 or more" * kind.has_distance
            raise InputError(
                f"{kind.keyword}: on a floor, {quoted(rule)} needs two names{needs}, "
                f"as in {example}."
            )
        indices = [names.index(name, kind.keyword) for name in members]
        if len(set(indices)) < len(indices):
            raise InputError(f"{kind.keyword}: {quoted(rule)} names a facility twice.")
        rules += [kind(i, j, float(distance)) for i, j in combinations(sorted(indices), 2)]
        if len(rules) > MAX_PAIRS:
            raise InputError(f"{kind.keyword}: a floor takes up to {MAX_PAIRS:,} pairs.")
    return list(dict.fromkeys(rules))
