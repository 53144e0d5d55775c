"""What passes between the loop and its workers."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.archives import Points
from qaptain.engine.method import BaseMethod

Snapshots = dict[int, dict[str, Array]]
"""The state of each worker, by its number."""


@dataclass(frozen=True)
class Job:
    """What every worker is told, once."""

    task: Any
    method: BaseMethod[Any, Any]
    colony_type: Any
    seed: int
    starts: Array
    target: Any  # in the task's units, or None
    max_points: int
    seconds: float  # about how long the whole search will take
    threads: int = 1  # for a method that shares a colony


class Epoch(NamedTuple):
    """The search between two exchanges: so many rounds, or else so many seconds."""

    number: int
    rounds: int | None
    seconds: float
    progress: tuple[float, float]  # the share of the whole search done before and after
    migrants: Points  # what all the workers found in the last epoch


class EpochResult(NamedTuple):
    """What a worker did in an epoch."""

    found: Points
    rounds: int
    moves: int
    improvements: list[tuple[float, Any]]  # for one objective: seconds in, and each new best
    bound: Any  # a proven lower bound, or None
    complete: bool  # not halted midway, so the state is fit to resume from
    restart_ends: list[Any]  # the cost at which each independent restart ended
