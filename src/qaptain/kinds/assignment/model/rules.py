"""Rules between facilities: together, beside, apart, near and at most."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from qaptain.core.arguments import whole_number
from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.assignment.model.pair_tests import PairTest

MAX_RULE_PAIRS = 1_000_000
TOLERANCE = 1e-9
"""A distance or a load may pass its limit by this share, so that 0.1 + 0.2 fits within 0.3."""


@dataclass(frozen=True)
class Rule:
    """One rule. It holds for every pair of its members, and a subclass says what it asks."""

    keyword: ClassVar[str]  # the argument of ``Problem`` that states it
    test: ClassVar[PairTest]  # its form in the kernels, and on the page
    asks: ClassVar[str]  # ends the sentence "A and B must be"
    members: tuple[int, ...]
    distance: Number | None = None

    @property
    def limit(self) -> float:
        """The distance, loosened by the tolerance."""
        return 0

    @property
    def facts(self) -> tuple[Any, ...]:
        """The values that identify the rule in a checkpoint's fingerprint."""
        return self.keyword, self.members, self.distance

    def allows(self, here: Array, there: Array, distance: Array) -> Array:
        """Tell whether two members may be on these locations. The arrays are broadcast."""
        raise NotImplementedError

    def holds(self, assignments: Array, distance: Array) -> Array:
        """Tell for each row whether it keeps the rule."""
        places = assignments[:, self.members]
        kept = np.ones(len(places), bool)
        for k in range(len(self.members) - 1):
            kept &= self.allows(places[:, k, None], places[:, k + 1 :], distance).all(axis=1)
        return kept

    def describe(self, facilities: Names) -> str:
        """Say what the rule asks."""
        *others, last = (facilities.labels[i] for i in self.members)
        return f"{listing(others, 11)} and {quoted(last)} must be {self.asks.format(self.distance)}"

    def summary(self, facilities: Names) -> str:
        """Say the same for a list of rules, in which those that read alike stand once."""
        return self.describe(facilities)


class Together(Rule):
    keyword, test, asks = "together", PairTest.SAME, "on one location"

    def allows(self, here: Array, there: Array, distance: Array) -> Array:
        return here == there

    def holds(self, assignments: Array, distance: Array) -> Array:
        places = assignments[:, self.members]
        return (places == places[:, :1]).all(axis=1)


class Beside(Together):
    """The search keeps the members at one table, and ``best_seats`` puts each beside the next."""

    keyword, asks = "beside", "side by side"


@dataclass(frozen=True)
class AtMost(Rule):
    keyword, test = "at_most", PairTest.FEW
    most: int = 0
    source: tuple[
        str, ...
    ] = ()  # the column and the value that the members share, if read from one

    @property
    def limit(self) -> float:
        return self.most

    @property
    def facts(self) -> tuple[Any, ...]:
        return self.keyword, self.members, self.most

    def holds(self, assignments: Array, distance: Array) -> Array:
        places = np.sort(assignments[:, self.members])
        return (places[:, self.most :] != places[:, : -self.most]).all(axis=1)

    def describe(self, facilities: Names) -> str:
        who = f"of {listing((facilities.labels[i] for i in self.members), 12)}"
        if self.source:
            who = "whose {} is {}".format(*map(quoted, self.source))
        return f"at most {self.most:,} {who} may share a location"

    def summary(self, facilities: Names) -> str:
        if not self.source:
            return self.describe(facilities)
        return f"at most {self.most:,} with one {quoted(self.source[0])} may share a location"


class Apart(Rule):
    keyword, test, asks = "apart", PairTest.DIFFERENT, "on different locations"

    def allows(self, here: Array, there: Array, distance: Array) -> Array:
        return here != there


class FarApart(Rule):
    keyword, test, asks = "apart", PairTest.AT_LEAST, "at least {:,.10g} apart"
    distance: Number

    @property
    def limit(self) -> float:
        return self.distance - TOLERANCE * self.distance

    def allows(self, here: Array, there: Array, distance: Array) -> Array:
        return np.minimum(distance[here, there], distance[there, here]) >= self.limit


class Near(Rule):
    keyword, test, asks = "near", PairTest.AT_MOST, "at most {:,.10g} apart"
    distance: Number

    @property
    def limit(self) -> float:
        return self.distance + TOLERANCE * self.distance

    def allows(self, here: Array, there: Array, distance: Array) -> Array:
        return np.maximum(distance[here, there], distance[there, here]) <= self.limit


RULES: dict[str, tuple[type[Rule] | None, type[Rule] | None]] = {
    "together": (Together, None),
    "beside": (Beside, None),
    "apart": (Apart, FarApart),
    "near": (None, Near),
}
"""For each keyword, its rule with no distance, and its rule with one."""


def checked_rules(facilities: Names, at_most: Any, **given: Any) -> tuple[Rule, ...]:
    """Read the arguments that state rules."""
    rules = [
        _rule(keyword, item, facilities)
        for keyword, items in given.items()
        for item in _items(keyword, items)
    ]
    pairs = sum(math.comb(len(x.members), 2) for x in rules if not isinstance(x, Together))
    if pairs > MAX_RULE_PAIRS:
        raise InputError(f"The rules tie {pairs:,} pairs, past the limit of {MAX_RULE_PAIRS:,}.")
    rules = [rule for rule in rules if len(rule.members) > 1] + _quotas(at_most, facilities)
    return tuple(dict.fromkeys(rules))


def _quotas(given: Any, facilities: Names) -> list[Rule]:
    """Read ``at_most``, and leave out each group that is too small to break its limit.

    A reader follows a group and its limit with the column and the value that made it.
    """
    rules: list[Rule] = []
    listed = isinstance(given, Iterable) and not isinstance(given, str)
    for pair in given if listed else [] if given is None else [given]:
        fitting = isinstance(pair, list | tuple) and len(pair) in (2, 4)
        members, most, *source = pair if fitting else (None, None)
        if isinstance(members, str) or not isinstance(members, Iterable):
            raise InputError(
                f"at_most: {quoted(pair)} should be some facilities and a number, as in "
                '[(["A", "B", "C"], 2)].'
            )
        group = tuple(dict.fromkeys(facilities.index(name, "at_most") for name in members))
        if len(group) > (most := whole_number("at_most", "" if most is None else most, 1) or 0):
            rules.append(AtMost(group, most=most, source=tuple(map(str, source))))
    return rules


def _items(keyword: str, given: Any) -> list[Any]:
    if given is None:
        return []
    if hasattr(given, "itertuples"):  # a DataFrame, whose short rows are padded with blanks
        return [
            [x for x in row if x == x and x is not None] for row in given.itertuples(index=False)
        ]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f'{keyword} must be a list of rules, such as [("A", "B")].')
    items = list(given)
    return [items] if items and all(isinstance(x, str | Real) for x in items) else items


def _rule(keyword: str, item: Any, facilities: Names) -> Rule:
    if isinstance(item, str) or not isinstance(item, Iterable):
        raise InputError(f"{keyword}: {quoted(item)} is not a group of facilities.")
    names, distance = [x.item() if isinstance(x, np.generic) else x for x in item], None
    plain, measured = RULES[keyword]
    where = f"{keyword} {quoted(', '.join(map(str, names)))}"
    if measured and len(names) > 2 and isinstance(names[-1], int | float):
        distance = names.pop()
        if not 0 <= distance < 1e300:
            raise InputError(f"{where}: the distance must be a finite number, 0 or more.")
    if (rule := plain if distance is None else measured) is None:
        raise InputError(f"{where}: give two facilities, and then the greatest distance.")
    members = tuple(facilities.index(name, where) for name in names)
    if rule is not Together and (len(members) < 2 or len(set(members)) < len(members)):
        raise InputError(f"{where}: the rule needs two or more facilities, each named once.")
    return rule(tuple(dict.fromkeys(members)), distance)


def party_numbers(count: int, rules: Iterable[Rule]) -> Array:
    """Number each facility's party: all those that must be with it, directly or through others."""
    leader = np.arange(count)
    for rule in rules:
        if isinstance(rule, Together):
            joined = leader[list(rule.members)]
            leader[np.isin(leader, joined)] = joined.min()
    return np.unique(leader, return_inverse=True)[1]


def rules_by_name(rules: Iterable[Rule], names: Sequence[str]) -> dict[str, Any]:
    """Write rules as the arguments of ``Problem``: by name, so that a last number is a distance."""
    arguments: dict[str, Any] = {}
    for rule in rules:
        members = [names[i] for i in rule.members]
        distance = [] if rule.distance is None else [rule.distance]
        listed = (
            [members, rule.most, *rule.source]
            if isinstance(rule, AtMost)
            else [*members, *distance]
        )
        arguments.setdefault(rule.keyword, []).append(listed)
    return arguments
