"""Rules between facilities: together, apart and near."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names

MAX_RULE_PAIRS = 1_000_000
TOLERANCE = 1e-9
"""A distance or a load may pass its limit by this share, so that 0.1 + 0.2 fits within 0.3."""


@dataclass(frozen=True)
class Rule:
    """One rule. It holds for every pair of its members."""

    kind: str  # "together", "apart" or "near"
    members: tuple[int, ...]
    distance: Number | None = None  # at least this if apart, and at most this if near

    @property
    def limit(self) -> float:
        """The distance, with the tolerance on the side that keeps the rule."""
        slack = TOLERANCE * abs(self.distance or 0)
        return (self.distance or 0) + (slack if self.kind == "near" else -slack)

    def allows(self, here: Array, there: Array, distance: Array) -> Array:
        """Tell whether two members may be on these locations. The arrays are broadcast."""
        if self.distance is None:
            return here == there if self.kind == "together" else here != there
        out, back = distance[here, there], distance[there, here]
        if self.kind == "near":
            return np.maximum(out, back) <= self.limit
        return np.minimum(out, back) >= self.limit

    def holds(self, assignments: Array, distance: Array) -> Array:
        """Tell for each row whether it keeps the rule."""
        places = assignments[:, self.members]
        kept = np.ones(len(places), bool)
        for k in range(1 if self.kind == "together" else len(self.members) - 1):
            kept &= self.allows(places[:, k, None], places[:, k + 1 :], distance).all(axis=1)
        return kept

    def describe(self, facilities: Names) -> str:
        """Say what the rule asks."""
        *others, last = (facilities.labels[i] for i in self.members)
        who = f"{listing(others, 11)} and {quoted(last)}"
        if self.distance is None:
            where = "one location" if self.kind == "together" else "different locations"
            return f"{who} must be on {where}"
        side = "most" if self.kind == "near" else "least"
        return f"{who} must be at {side} {self.distance:,.10g} apart"


def checked_rules(facilities: Names, **given: Any) -> tuple[Rule, ...]:
    """Read the arguments ``together``, ``apart`` and ``near``."""
    rules = [
        _rule(kind, item, facilities)
        for kind, items in given.items()
        for item in _items(kind, items)
    ]
    pairs = sum(math.comb(len(rule.members), 2) for rule in rules if rule.kind != "together")
    if pairs > MAX_RULE_PAIRS:
        raise InputError(f"The rules tie {pairs:,} pairs, past the limit of {MAX_RULE_PAIRS:,}.")
    return tuple(dict.fromkeys(rule for rule in rules if len(rule.members) > 1))


def _items(kind: str, given: Any) -> list[Any]:
    if given is None:
        return []
    if hasattr(given, "itertuples"):  # a DataFrame, whose short rows are padded with blanks
        return [
            [x for x in row if x == x and x is not None] for row in given.itertuples(index=False)
        ]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f'{kind} must be a list of rules, such as [("A", "B")].')
    items = list(given)
    return [items] if items and all(isinstance(x, str | Real) for x in items) else items


def _rule(kind: str, item: Any, facilities: Names) -> Rule:
    if isinstance(item, str) or not isinstance(item, Iterable):
        raise InputError(f"{kind}: {quoted(item)} is not a group of facilities.")
    names, distance = [x.item() if isinstance(x, np.generic) else x for x in item], None
    where = f"{kind} {quoted(', '.join(map(str, names)))}"
    if kind != "together" and len(names) > 2 and isinstance(names[-1], int | float):
        distance = names.pop()
        if not 0 <= distance < 1e300:
            raise InputError(f"{where}: the distance must be a finite number, 0 or more.")
    if kind == "near" and distance is None:
        raise InputError(f"{where}: give two facilities, and then the greatest distance.")
    members = tuple(facilities.index(name, where) for name in names)
    if kind != "together" and (len(members) < 2 or len(set(members)) < len(members)):
        raise InputError(f"{where}: the rule needs two or more facilities, each named once.")
    return Rule(kind, tuple(dict.fromkeys(members)), distance)


def party_numbers(count: int, rules: Iterable[Rule]) -> Array:
    """Number each facility's party: all those that must be with it, directly or through others."""
    leader = np.arange(count)
    for rule in rules:
        if rule.kind == "together":
            joined = leader[list(rule.members)]
            leader[np.isin(leader, joined)] = joined.min()
    return np.unique(leader, return_inverse=True)[1]


def rules_by_name(rules: Iterable[Rule], names: Sequence[str]) -> dict[str, Any]:
    """Write rules as the arguments of ``Problem``: by name, so that a last number is a distance."""
    arguments: dict[str, Any] = {}
    for rule in rules:
        members = [names[i] for i in rule.members]
        distance = [] if rule.distance is None else [rule.distance]
        arguments.setdefault(rule.kind, []).append([*members, *distance])
    return arguments
