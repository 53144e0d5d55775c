"""Pins and bans in words."""

from collections.abc import Mapping

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import listing, quoted
from qaptain.kinds.locations.assignments import Placing


def pins_in_words(rules: Placing, fixed: Mapping[int, int]) -> list[str]:
    """Say where each of some facilities is fixed."""
    who, where = rules.facilities.labels, rules.locations.labels
    return [f"{quoted(who[i])} is fixed to {quoted(where[k])}" for i, k in fixed.items()]


def bans_in_words(rules: Placing, facilities: Array, banned: Array, usable: Array) -> str:
    """Name the locations that some facilities may not take, or those that they may if fewer."""
    left = usable & ~banned
    verb, places = ("only", left) if left.sum() < banned.sum() else ("not", banned)
    who = listing((rules.facilities.labels[i] for i in facilities), 12)
    where = listing((rules.locations.labels[k] for k in np.flatnonzero(places)), 12)
    return f"{who} may {verb} take {where}"


def misplacements(
    rules: Placing, fixed: Mapping[int, int], on_banned: Array, layout: Array
) -> list[str]:
    """Say which pins a layout breaks, and which bans, given a mask of the facilities that do."""
    who, where = rules.facilities.labels, rules.locations.labels
    return pins_in_words(rules, {i: k for i, k in fixed.items() if layout[i] != k}) + [
        f"{quoted(who[i])} is forbidden on {quoted(where[layout[i]])}"
        for i in np.flatnonzero(on_banned)
    ]
