"""The options of a search, checked once."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from qaptain.core.errors import InputError, quoted
from qaptain.core.system.atomic_files import PathLike

MAX_WORKERS = 4096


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


@dataclass
class Settings:
    """The arguments that ``solve`` and ``solve_pareto`` share."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int | None = None
    workers: int | None = None
    callback: Callable[[Any], Any] | None = None
    checkpoint: PathLike | None = None
    cluster: Any = None
    target: Any = None
    max_points: int = 1

    def __post_init__(self) -> None:
        self.time_limit = seconds_of("time_limit", self.time_limit)
        self.iterations = whole_number("iterations", self.iterations, 0)
        self.seed = whole_number("seed", self.seed, 0)
        self.workers = whole_number(
            "workers", None if self.workers == -1 else self.workers, 1, MAX_WORKERS
        )
        if self.target is not None:
            if not (isinstance(self.target, Real) and abs(float(self.target)) < 1e308):
                raise InputError(f"target must be a finite number, not {quoted(self.target)}.")
            self.target = (
                int(self.target) if isinstance(self.target, Integral) else float(self.target)
            )
        if self.callback is not None and not callable(self.callback):
            raise InputError("callback must be a function that takes one argument.")
