"""The options of a search, checked once."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, SupportsIndex

import numpy as np

from qaptain.core.arguments import seconds_of, whole_number
from qaptain.core.errors import InputError, quoted
from qaptain.core.system.atomic_files import PathLike

MAX_WORKERS = 4096
Seed = SupportsIndex | np.random.Generator


@dataclass
class Settings:
    """The arguments that every search shares."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int | None = None
    workers: int | None = None
    callback: Callable[[Any], Any] | None = None
    checkpoint: PathLike | None = None
    cluster: Any = None
    target: Any = None
    max_points: int = 1

    @classmethod
    def of(cls, *values: Any) -> "Settings":
        """Take a public call's arguments, whose numbers may be of any type, in this order."""
        return cls(*values)

    def __post_init__(self) -> None:
        if isinstance(self.seed, np.random.Generator):
            self.seed = int(self.seed.integers(2**31))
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
