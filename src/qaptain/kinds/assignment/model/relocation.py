"""What each move of a facility saves."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.layouts import Layout
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.costs import Objective
from qaptain.kinds.locations.steps import Relocation

_MOST_RULE_CHECKS = 200_000


class FacilityRelocation(Relocation):
    """Chains are ranked on a sum of objectives, each times its factor.

    The savings so far may be ``told`` in another such sum.
    """

    def __init__(
        self,
        layout: Layout,
        rules: Constraints,
        objectives: Sequence[Objective],
        factors: Mapping[int, Number],
        told: Mapping[int, Number] | None = None,
    ) -> None:
        super().__init__(layout)
        self._rules, self._parts = rules, [(objectives[m], f) for m, f in factors.items()]
        self._told = [(objectives[m], factor) for m, factor in (told or {}).items()]
        self.sizes, self.capacities = rules.weights, rules.capacities
        self.ranking_seconds = sum(2e-4 + 1e-7 * o.flow_count for o, _ in self._parts)
        self.most_savings = 2 * len(self.after) * bool(told)
        self.whole = all(
            o.integral and isinstance(f, int) and abs(f) * o.ceiling < 2**50 for o, f in self._told
        )

    def savings(self, before: Array, groups: Array, in_turn: bool) -> Array:
        after, saved = self.after, np.zeros(groups.max() + 2)  # the first is for those that stay
        for objective, factor in self._told if in_turn else self._parts:
            if (rents := objective.placement_cost) is not None:
                every = np.arange(len(after))
                change = np.subtract(rents[every, before], rents[every, after], dtype=float)
                saved += float(factor) * np.bincount(groups + 1, change, len(saved))
            for tails, heads, flows in objective.entries_in_parts():
                one, two, lengths = groups[tails], groups[heads], objective.given_distance
                neither, tail, head, both = (
                    lengths[p[tails], q[heads]].astype(float)
                    for q in (before, after)
                    for p in (before, after)
                )
                for own, other, alone, other_alone in (
                    (one, two, tail, head),
                    (two, one, head, tail),
                ):
                    change = np.where(in_turn & (other < own), other_alone - both, neither - alone)
                    change = np.where(own == other, (neither - both) / 2, change)
                    saved += float(factor) * np.bincount(own + 1, flows * change, len(saved))
        return saved[1:]

    @cached_property
    def _broken_at_the_ends(self) -> set[str]:
        return {*self._rules.breaches(self.before), *self._rules.breaches(self.after)}

    def may_stop_at(self, assignment: Array) -> bool:
        rules = self._rules
        if not rules.between and rules.at_least is None:
            return True
        if len(rules.between) * len(assignment) > _MOST_RULE_CHECKS:
            return False
        return set(rules.breaches(assignment)) <= self._broken_at_the_ends
