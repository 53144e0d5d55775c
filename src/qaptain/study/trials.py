"""What a study is made of: instances, solvers, and one trial for each seed of each pair."""

import hashlib
import json
import re
import shutil
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.api.read import read
from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.system.processes import split_command
from qaptain.kinds.assignment.files.given_layouts import read_layouts
from qaptain.kinds.assignment.methods import find_method
from qaptain.kinds.assignment.model.costs import cost_table
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.scale import refuse_at_scale
from qaptain.kinds.assignment.task.method import Method
from qaptain.tables.benchmarks.catalog import find_file, identify, locate

PLACEHOLDERS = "instance", "time_limit", "iterations", "seed", "workers"


@dataclass(frozen=True, eq=False)
class StudyInstance:
    """An instance, with what is known about it. Only scoring looks at that."""

    name: str
    path: Path
    digest: str
    problem: Problem
    best_known: Any
    reference: tuple[Array, str] | None  # a front to measure against, and its file's name

    @classmethod
    def open(cls, name: str, references: Path | None = None) -> "StudyInstance":
        """Read an instance. A .sln file beside it stands in for the catalog."""
        path = locate(name)
        problem, known, solution = read(path), identify(path), path.with_suffix(".sln")
        if not isinstance(problem, Problem):
            raise InputError(
                f"{path} is a floor or rows, which have one method, so there are none to compare. "
                "Run qaptain solve on it, with --seed and --json."
            )
        for noun, names in ("facilities", problem.facilities), ("locations", problem.locations):
            refuse_at_scale(f"compare, on {path.name},", len(names), noun)
        best = known.best_known if known else None
        if best is None and solution.is_file() and len(problem.objectives) == 1:
            best = problem.cost(read_layouts(solution, problem).layouts[0])
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        front = _reference_front(path.resolve(), path.stem, problem, references)
        return cls(path.stem, path.resolve(), digest, problem, best, front)

    @property
    def several(self) -> bool:
        """Whether it has several objectives."""
        return len(self.problem.objectives) > 1


def _reference_front(
    path: Path, name: str, problem: Problem, references: Path | None
) -> tuple[Array, str] | None:
    """Find an instance's front: in the user's folder or file, or else as a .PO file."""
    if references is not None and not references.exists():
        raise InputError(f"{references}: there is no such file or folder.")
    if len(problem.objectives) == 1:
        return None
    places = [path.with_suffix(".PO"), find_file(f"{name}.PO")]
    if references is not None:
        places[:0] = [
            references,
            *(references / f"{name}{end}" for end in (".PO", ".best", ".json")),
        ]
    for place in places:
        if place is not None and place.is_file():
            listed = read_layouts(place, problem)
            return cost_table(problem.cost_functions, listed.layouts), place.name
    return None


@dataclass(frozen=True)
class Solver:
    """A method with its settings, or an external program."""

    label: str
    method: str = ""
    settings: Mapping[str, str] = field(default_factory=dict)
    command: tuple[str, ...] = ()

    @classmethod
    def of_method(cls, text: str) -> "Solver":
        """Read "bfo", "bfo,mutation=block" or "mine.py:Mine"."""
        name, *settings = re.split(r"[,\s]+(?=[\w-]+=)", text.strip())
        pairs = (setting.partition("=") for setting in settings)
        return cls(text, name, {key: value for key, _, value in pairs})

    @classmethod
    def of_command(cls, text: str) -> "Solver":
        """Read "NAME=PROGRAM ARGUMENTS". It is split into words here, and no shell sees it."""
        named = re.fullmatch(r"([\w.+-]+)=(.*)", text, re.DOTALL)
        try:
            words = split_command(named[2] if named else text)
        except ValueError as error:
            raise InputError(f"The command {quoted(text)} cannot be read: {error}.") from None
        used = set(re.findall(r"\{(\w+)\}", " ".join(words)))
        if "instance" not in used or used - set(PLACEHOLDERS):
            raise InputError(
                f"The command {quoted(text)} must hold {{instance}}, and may hold "
                f"{', '.join(f'{{{name}}}' for name in PLACEHOLDERS[1:])}."
            )
        if shutil.which(words[0]) is None:
            raise InputError(f"The command {quoted(text)}: there is no program {quoted(words[0])}.")
        return cls(named[1] if named else Path(words[0]).stem, command=tuple(words))

    def configured(self, several: bool) -> Method:
        """Return the method, ready to run."""
        return find_method(self.method, several).configured(**self.settings)


@dataclass(frozen=True)
class Conditions:
    """What every run of a comparison gets."""

    time_limit: float | None = None
    iterations: int | None = None
    workers: int = 1
    renumber: bool = False
    stop_at_best_known: bool = False


@dataclass(frozen=True)
class Trial:
    """One run. It holds only what may travel to another process."""

    instance: str
    path: Path
    digest: str
    solver: Solver
    seed: int
    conditions: Conditions
    target: Any
    timeout: float

    @property
    def key(self) -> str:
        """A name for all that decides the outcome. Stored studies depend on it."""
        facts = self.instance, self.digest, asdict(self.solver), self.seed, asdict(self.conditions)
        return "r" + hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:15]


@dataclass
class Outcome:
    """What a run gave. ``costs`` and ``assignments`` have a row for each point."""

    status: str  # "ok", "failed" or "timeout"
    error: str = ""
    costs: Array = field(default_factory=lambda: np.zeros((0, 1)))
    assignments: Array = field(default_factory=lambda: np.zeros((0, 0), np.int16))
    history: Array = field(default_factory=lambda: np.zeros((0, 2)))
    runtime: float | None = None
    time_to_best: float | None = None
    moves: int | None = None
    memory_mb: float | None = None
