"""Clashes between rules that show at a glance, with no search."""

import itertools

import numpy as np

from qaptain.core.arrays import Array, slices
from qaptain.core.errors import InputError, counted, listing
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.rules import (
    TOLERANCE,
    Apart,
    AtMost,
    Near,
    Rule,
    Together,
    party_numbers,
)


def check_for_clashes(constraints: Constraints) -> None:
    """Refuse a party that fits nowhere, and a rule that no two locations could keep."""
    party = party_numbers(len(constraints.facilities), constraints.between)
    sizes = np.bincount(party, constraints.weights)
    allowed = np.ones((len(sizes), len(constraints.locations)), bool)
    np.logical_and.at(allowed, party, constraints.allowed())
    fitting = allowed & (sizes[:, None] <= constraints.capacities * (1 + TOLERANCE))
    for k in np.flatnonzero(~fitting.any(axis=1))[:1]:
        raise _homeless(constraints, np.flatnonzero(party == k), sizes[k], allowed[k])
    for rule in constraints.between:
        if isinstance(rule, AtMost):
            _check_quota(constraints, rule, party, fitting)
        elif not isinstance(rule, Together):
            _check_rule(constraints, rule, party, sizes, fitting)


def _check_quota(constraints: Constraints, rule: AtMost, party: Array, fitting: Array) -> None:
    asked, parties = rule.describe(constraints.facilities), party[list(rule.members)]
    asked = asked[0].upper() + asked[1:]
    if (counts := np.bincount(parties)).max() > rule.most:
        joined = Together(tuple(np.flatnonzero(party == counts.argmax())))
        raise InputError(
            f"{asked}, but {joined.describe(constraints.facilities)}. Lift one of these rules."
        )
    if (count := fitting[parties].any(axis=0).sum()) * rule.most < len(parties):
        raise InputError(
            f"{asked}, but they have only {counted(count, 'location')} to choose from."
        )


def _homeless(constraints: Constraints, members: Array, size: float, allowed: Array) -> InputError:
    who, party = listing((constraints.facilities.labels[i] for i in members), 12), len(members) > 1
    asked = f"{who} must be on one location" if party else who
    if not allowed.any():
        return InputError(
            f"{asked}: the fixed and forbidden placements leave no location. Lift one of them."
        )
    which = "no location" if allowed.all() else "no location that the other rules leave"
    return InputError(
        f"{asked}{', and take' if party else ' takes'} {size:,.10g}, but {which} holds more than "
        f"{constraints.capacities[allowed].max():,.10g}. "
        f"{'Split them' if party else 'Make it smaller'}, or raise a capacity."
    )


def _check_rule(
    constraints: Constraints, rule: Rule, party: Array, sizes: Array, fitting: Array
) -> None:
    """Look at a rule's first few pairs. A deeper clash is found before the search."""
    asked = rule.describe(constraints.facilities)
    parties = party[list(rule.members)]
    if isinstance(rule, Apart):
        if len(set(parties)) < len(parties):
            shared = np.flatnonzero(party == np.bincount(parties).argmax())
            joined = Together(tuple(shared)).describe(constraints.facilities)
            raise InputError(f"{asked}, but {joined}. Lift one of these rules.")
        if (count := fitting[parties].any(axis=0).sum()) < len(parties):
            raise InputError(
                f"{asked}, but they have only {counted(count, 'location')} to choose from."
            )
        return
    for one, two in itertools.islice(itertools.combinations(parties, 2), 10):
        here, there = np.flatnonzero(fitting[one]), np.flatnonzero(fitting[two])
        if not any(
            _possible(
                constraints, rule, here[part, None], there, one == two, sizes[one] + sizes[two]
            )
            for part in slices(len(here), 16)
        ):
            bound = ", and rules keep them together" * int(one == two)
            left = "" if fitting[[one, two]].all() else " that they may take"
            raise InputError(
                f"{asked}{bound}, but no locations{left} are so "
                f"{'near' if isinstance(rule, Near) else 'far apart'}. "
                "Change the distance, or lift a rule."
            )


def _possible(
    constraints: Constraints, rule: Rule, here: Array, there: Array, joined: bool, size: float
) -> bool:
    fit = (
        here == there
        if joined
        else (here != there) | (size <= constraints.capacities[there] * (1 + TOLERANCE))
    )
    return bool((fit & rule.allows(here, there, constraints.distance)).any())
