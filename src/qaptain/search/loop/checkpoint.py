"""Saving a search so that it can be resumed: a zip of plain arrays and a JSON header."""

import hashlib
import json
import logging
import math
import time
import zipfile
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.arrays import Array
from qaptain.errors import InputError
from qaptain.search.method import Method
from qaptain.search.pools.threads import Snapshots
from qaptain.search.qap.colony import under
from qaptain.search.qap.goal import Goal
from qaptain.system.atomic_files import PathLike, check_writable, replacing

FORMAT = 1
_TIME_SHARE = 0.008
_NUMBER_SECONDS = 1.5e-8
log = logging.getLogger("qaptain")


@dataclass
class Tally:
    """How far a search has come."""

    seed: int
    workers: int = 0
    legs: int = 0
    iterations: int = 0
    moves: int = 0
    runtime: float = 0.0
    time_to_best: float = 0.0
    history: list[tuple[float, Any]] = field(default_factory=list)


@dataclass
class Saved:
    """What a checkpoint holds."""

    tally: Tally
    assignments: Array  # the best so far, in the user's terms
    kept: dict[str, Array]  # the same in the task's, with the state of its keeper
    colonies: Snapshots


def fingerprint(goal: Goal) -> str:
    """Return a digest of everything that decides which assignments are best."""
    problem, rules = goal.problem, goal.problem.constraints
    home = None if goal.max_moved is None or goal.start is None else goal.start[0].tolist()
    facts = goal.weights, goal.max_moved, home, problem.maximize, sorted(rules.fixed.items())
    digest = hashlib.sha256(json.dumps(facts).encode())
    tables = [x for o in problem.cost_functions for x in (o.flow, o.distance, o.placement_cost)]
    for table in *tables, rules.capacities, rules.banned:
        digest.update(b"-" if table is None else f"{table.dtype.kind}{table.shape}".encode())
        digest.update(b"" if table is None else np.ascontiguousarray(table).ravel().data)
    return digest.hexdigest()


class Checkpoint:
    """The checkpoint file of one search."""

    def __init__(self, path: PathLike, goal: Goal, method: Method) -> None:
        check_writable(path)
        self._path = Path(path)
        self._identity = {
            "format": FORMAT,
            "problem": fingerprint(goal),
            "method": method.name,
            "parameters": json.loads(json.dumps(method.parameters, default=repr)),
        }
        self._saved_at, self._cost = -math.inf, 0.0
        self._failing = False

    def load(self) -> Saved | None:
        """Return what the file holds, or None if there is no file yet."""
        if not self._path.exists():
            return None
        try:
            with zipfile.ZipFile(self._path) as archive:
                header = json.loads(archive.read("header.json"))
                self._check(header)
                if archive.testzip():
                    raise zipfile.BadZipFile
                arrays = {}
                for name in header["arrays"]:
                    with archive.open(f"{name}.npy") as stream:
                        arrays[name] = np.lib.format.read_array(stream, allow_pickle=False)
            colonies = {index: under(f"{index}/", arrays) for index in header["colonies"]}
            return Saved(Tally(**header["tally"]), arrays["best"], under("kept/", arrays), colonies)
        except InputError:
            raise
        except (
            OSError,
            EOFError,
            ValueError,
            KeyError,
            TypeError,
            RuntimeError,
            zipfile.BadZipFile,
            zlib.error,
        ):
            raise self._refusal("is damaged, or is not a qaptain checkpoint") from None

    def _check(self, header: dict[str, Any]) -> None:
        ours = self._identity
        if header["format"] > FORMAT:
            raise self._refusal("was written by a later version of qaptain")
        if header["problem"] != ours["problem"]:
            raise self._refusal("belongs to another problem")
        if header["method"] != ours["method"]:
            raise self._refusal(f"belongs to a search with the method {header['method']}")
        for name, value in header["parameters"].items():
            if ours["parameters"].get(name) != value:
                raise self._refusal(f"belongs to a search with {name}={value}")

    def check_seed(self, saved: Saved, seed: int | None) -> None:
        """Refuse to go on with another seed than the search began with."""
        if seed not in (None, saved.tally.seed):
            raise self._refusal(f"belongs to a search with seed {saved.tally.seed}")

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"{self._path} {reason}. It is left as it is: name another checkpoint.")

    def due(self, numbers: int) -> bool:
        """Tell whether to save about so many numbers now: each second, if that is cheap."""
        cost = max(self._cost, _NUMBER_SECONDS * numbers)  # a front may have grown since
        return time.monotonic() - self._saved_at >= max(1.0, cost / _TIME_SHARE)

    def save(self, saved: Saved, began: float) -> None:
        """Replace the file. ``began`` is when the work of gathering ``saved`` started."""
        arrays = {"best": saved.assignments} | {f"kept/{k}": v for k, v in saved.kept.items()}
        for index, snapshot in saved.colonies.items():
            arrays |= {f"{index}/{name}": value for name, value in snapshot.items()}
        header = self._identity | {
            "tally": asdict(saved.tally),
            "colonies": list(saved.colonies),
            "arrays": list(arrays),
        }
        try:
            with replacing(self._path) as draft, zipfile.ZipFile(draft, "w") as archive:
                archive.writestr("header.json", json.dumps(header))
                for name, value in arrays.items():
                    with archive.open(
                        f"{name}.npy", "w", force_zip64=value.nbytes > 2**30
                    ) as stream:
                        np.lib.format.write_array(stream, value, allow_pickle=False)
            self._failing = False
        except OSError as error:
            if not self._failing:
                log.warning(
                    "%s could not be saved: %s. The search goes on, "
                    "and the last checkpoint stands.",
                    self._path,
                    error.strerror,
                )
            self._failing = True
        self._saved_at = time.monotonic()
        self._cost = self._saved_at - began
