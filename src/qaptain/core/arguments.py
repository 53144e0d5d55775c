"""Checking what calls take: counts, times, and a weight or a limit for each objective."""

import math
from collections.abc import Hashable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Number
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.names import Names


def whole_number(name: str, value: Any, low: int, high: float = math.inf) -> int | None:
    """Check an optional integer argument."""
    if value is None:
        return None
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or not low <= value <= high:
        span = f"{low} or more" if high == math.inf else f"from {low} to {high:,}"
        raise InputError(f"{name} must be a whole number, {span}, not {quoted(value)}.")
    return int(value)


def seconds_of(name: str, value: Any) -> float | None:
    """Check an optional length of time."""
    if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {quoted(value)}.")
    return None if value is None else float(value)


def certify_seconds(value: Any) -> float | None:
    """Check the argument ``certify``, which is easily taken for a switch."""
    if value is True:
        raise InputError("certify is a number of seconds, as in certify=60.")
    return seconds_of("certify", value)


def checked_weights(weights: Any, objectives: Sequence[Hashable]) -> tuple[Number, ...]:
    """Return a weight for each objective, from a list or a mapping by name."""
    values = for_each_objective(weights, objectives, "weights", 0)
    for name, value in zip(objectives, values, strict=True):
        if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise InputError(
                f"The weight of {quoted(name)} is {quoted(value)}. A weight must be a number, "
                "0 or more, and not negative: to seek a high cost, use maximize."
            )
    if not any(values):
        raise InputError("The weights are all 0. Make at least one positive.")
    return tuple(int(value) if value % 1 == 0 else float(value) for value in values)


def for_each_objective(given: Any, names: Sequence[Hashable], what: str, blank: Any) -> list[Any]:
    if hasattr(given, "items"):
        values, known = [blank] * len(names), Names(names, "objectives")
        for key, value in given.items():
            values[known.index(key, what)] = value
        return values
    values = list(given) if isinstance(given, list | tuple | np.ndarray) else [given]
    if len(values) != len(names):
        raise InputError(
            f"{what}: {counted(len(values), 'value')} for {counted(len(names), 'objective')}. "
            f"Give one for each of: {', '.join(map(str, names))}."
        )
    return values
