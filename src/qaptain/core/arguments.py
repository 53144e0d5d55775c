"""Checking the counts and the times that calls take."""

import math
from numbers import Integral, Real
from typing import Any

from qaptain.core.errors import InputError, quoted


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
