"""The one cooling schedule, for every method that anneals.

A phase says how far a cooling has come: 0 is hot, and 1 is cold. A method's state keeps its
cooling in an array that starts with the phase that it began at, and its trials in all and so far.
"""

import math

from qaptain.core.arrays import Array

Phases = tuple[float, float]  # before and after some trials
LENGTH, DONE = 1, 2
BEGAN = 3  # a further entry that some methods keep: the search's progress when the cooling began
_LATEST = 0.97  # a cooling must end within this share of the search that was left at its start


def geometric(hot: float, cold: float, phase: float, unit: float = 1.0) -> float:
    """Return a temperature, or another value that changes geometrically, at a phase."""
    return unit * hot * (cold / hot) ** phase


def has_ended(cooling: Array) -> bool:
    """Tell whether a cooling has made all its trials."""
    return bool(cooling[DONE] >= cooling[LENGTH])


def keep_pace(cooling: Array, began: float, progress: float) -> None:
    """Skip trials if the machine is slow, so that the cooling ends before the search does.

    ``began`` and ``progress`` are the shares of the search that were done then, and are now.
    """
    due = (progress - began) / (_LATEST * (1 - began) + 1e-9)
    cooling[DONE] = max(cooling[DONE], cooling[LENGTH] * min(due, 0.99))


def next_stretch(cooling: Array, most: float) -> tuple[int, Phases]:
    """Take up to so many trials. Return how many, and the phases before and after them."""
    first, length, done = cooling[: DONE + 1]
    trials = math.ceil(min(most, length - done))
    before, after = (first + (1 - first) * min(x / length, 1) for x in (done, done + trials))
    cooling[DONE] += trials
    return trials, (before, after)
