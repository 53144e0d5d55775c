"""A batch of trials within one cooling, for the kernels that anneal rectangles."""

from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.compiler import inline


class Stretch(NamedTuple):
    """A number of trials, over which the temperature falls from ``first`` to ``last``."""

    trials: int
    first: float
    last: float
    valid: float  # the share of the time for which the layout should keep its limits
    penalty: Array  # one number: the penalty for breaking them, adjusted to reach that share


@inline
def temperature(stretch: Stretch, trial: int) -> float:
    """Return the temperature at a trial."""
    return float(stretch.first * (stretch.last / stretch.first) ** (trial / stretch.trials))
