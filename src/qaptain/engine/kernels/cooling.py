"""A stretch of a cooling, for the kernels that anneal rectangles."""

from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.compiler import inline


class Stretch(NamedTuple):
    """So many trials, while the temperature falls geometrically."""

    trials: int
    first: float
    last: float
    valid: float  # the share of the time for which the layout should keep its limits
    penalty: Array  # one number, which is steered towards that


@inline
def temperature(stretch: Stretch, trial: int) -> float:
    """Return the temperature at a trial."""
    return float(stretch.first * (stretch.last / stretch.first) ** (trial / stretch.trials))
