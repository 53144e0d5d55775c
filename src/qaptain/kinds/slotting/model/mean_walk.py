"""The walk an order, with how far chance may have put it off."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array


class MeanWalk(NamedTuple):
    """A mean over some orders, and its standard error, which is None for a single order."""

    mean: float
    error: float | None
    orders: int

    @classmethod
    def of(cls, walks: Array) -> "MeanWalk":
        """Average each order's walk, or the differences between two layouts' walks."""
        error = float(walks.std(ddof=1)) / math.sqrt(len(walks)) if len(walks) > 1 else None
        return cls(float(walks.mean()), error, len(walks))

    def written(self, length: float) -> str:
        """Write a length with as many decimals as the mean deserves."""
        digits = (
            1
            if abs(self.mean) >= 1 or not self.mean
            else 1 - math.floor(math.log10(abs(self.mean)))
        )
        return f"{length:,.{min(digits, 6)}f}"

    def __str__(self) -> str:
        error = "" if self.error is None else f" \u00b1 {self.written(self.error)}"
        return self.written(self.mean) + error


def in_ascii(text: str) -> str:
    """Write standard errors so that any terminal can show them."""
    return text.replace("\u00b1", "+/-")
