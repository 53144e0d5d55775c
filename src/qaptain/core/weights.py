"""Values that users give for each objective: weights, and limits."""

import math
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Number
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.names import Names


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
