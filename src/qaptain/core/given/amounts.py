"""Checking a number for each facility or location: capacities, sizes and the like."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen
from qaptain.core.errors import InputError, quoted
from qaptain.core.matrices import narrowed
from qaptain.core.names import Names


def checked_amounts(
    given: Any, names: Names, noun: str, default: float, whole: bool = False, blanks: bool = False
) -> Array:
    """Read a number for all, a list, or a mapping by name. They are integers if all are whole.

    With ``blanks``, None and NaN stand for the default.
    """
    if given is None and math.isfinite(default):
        return frozen(narrowed(np.full(len(names), float(default))))
    plural = noun[:-1] + "ies" if noun.endswith("y") else f"{noun}s"
    values: list[Any] = [default] * len(names)
    if hasattr(given, "items"):
        for name, value in given.items():
            values[names.index(name, plural)] = value
    elif isinstance(given, Iterable) and not isinstance(given, str):
        values = list(given)
        if len(values) != len(names):
            raise InputError(
                f"There are {len(values)} {plural} for {len(names)} {names.what.split()[0]}."
            )
    elif given is not None:
        values = [given] * min(len(names), 1)  # it is checked once, and then repeated
    if blanks:
        values = [default if value is None or value != value else value for value in values]
    for label, value in zip(names.labels, values, strict=False):
        number: Any = value if isinstance(value, int | float | Real) and value == value else -1
        if number < 0 or value == math.inf or (whole and number % 1):
            kind = "a whole number" if whole else "a number"
            raise InputError(
                f"The {noun} of {quoted(label)} is {quoted(value)}, and must be {kind}, 0 or more."
            )
    amounts = np.array([min(value, 2**31 if whole else 1e300) for value in values], float)
    return frozen(narrowed(np.broadcast_to(amounts, len(names)).copy()))
