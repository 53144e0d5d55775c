"""The checkpoint's format: a zip of plain arrays and a JSON header."""

import contextlib
import json
import logging
import zipfile
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude, without_prefix
from qaptain.core.errors import InputError
from qaptain.core.system.atomic_files import PathLike, check_writable, replacing
from qaptain.engine.archives import Points
from qaptain.engine.formulation import Encoding
from qaptain.engine.stages import Ending, Stage
from qaptain.engine.statistics import Statistics
from qaptain.engine.worker_messages import Snapshots

FORMAT = 3
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    KeyError,
    TypeError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)
log = logging.getLogger("qaptain")


@dataclass
class Saved:
    """What a checkpoint holds."""

    statistics: Statistics
    solutions: Array  # the best so far, in the user's terms
    archive: dict[str, Array]  # the same in the task's
    migrants: Points
    workers: Snapshots
    stand_in: str  # the encoding's, which decides the units of the costs here
    bound: Any  # a lower bound in those units, or None
    earlier: list[Ending]  # how each earlier stage ended. The other fields are the current one's.

    def fits(self, encoding: Encoding) -> bool:
        """Tell whether the costs and the rows here are in an encoding's terms."""
        rows = self.archive["assignments"]
        if self.stand_in != encoding.stand_in or rows.shape[1] != encoding.task.size:
            return False
        # A stand-in may number things by a sort whose ties fall otherwise on another CPU.
        return not self.stand_in or np.array_equal(encoding.decode(rows), self.solutions)


def saved_seed(path: PathLike) -> int | None:
    """Return the seed of a checkpoint, if there is one. Damage is reported when it is loaded."""
    with contextlib.suppress(*_DAMAGE), zipfile.ZipFile(path) as archive:
        return int(json.loads(archive.read("header.json"))["tally"]["seed"])
    return None


class CheckpointFile:
    """The checkpoint file of one search, which is known by its first stage and its seed."""

    def __init__(self, path: PathLike, first: Stage, seed: int | None) -> None:
        check_writable(path)
        self._path, self._seed, method = Path(path), seed, first.method
        self._identity = {
            "format": FORMAT,
            "problem": first.formulation.fingerprint(),
            "method": method.name,
            "parameters": json.loads(json.dumps(method.parameters, default=repr)),
        }
        self._known_as, self._failing = first.known_as, False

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
            if header["problem"] != self._identity["problem"]:
                header["stand_in"] = "another search"  # so only its solutions are taken up
            return _unpacked(header, arrays)
        except InputError:
            raise
        except _DAMAGE:
            raise self._refusal("is damaged, or is not a qaptain checkpoint") from None

    def _check(self, header: dict[str, Any]) -> None:
        ours = self._identity
        if header["format"] > FORMAT:
            raise self._refusal("was written by a later version of qaptain")
        if header["problem"] != ours["problem"]:
            if self._known_as is None or header["problem"] != self._known_as():
                raise self._refusal("belongs to another problem")
        if header["method"] != ours["method"]:
            raise self._refusal(f"belongs to a search with the method {header['method']}")
        for name, value in header["parameters"].items():
            if ours["parameters"].get(name) != value:
                raise self._refusal(f"belongs to a search with {name}={value}")
        if (seed := header["tally"]["seed"]) != self._seed:
            raise self._refusal(f"belongs to a search with seed {seed}")

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"{self._path} {reason}. It is left as it is: name another checkpoint.")

    def save(self, saved: Saved) -> None:
        """Replace the file."""
        header, arrays = _packed(saved)
        try:
            with replacing(self._path) as draft, zipfile.ZipFile(draft, "w") as archive:
                archive.writestr("header.json", json.dumps(self._identity | header))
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


def _packed(saved: Saved) -> tuple[dict[str, Any], dict[str, Array]]:
    """Return a header and arrays, under the names that the format gives them."""
    best = saved.solutions
    narrow = best.dtype.kind == "i" and magnitude(best) < 2**15
    arrays = {"best": best.astype(np.int16) if narrow else best}
    groups = {"kept": saved.archive, "kept/news": saved.migrants._asdict()} | saved.workers
    for prefix, group in groups.items():
        arrays |= {f"{prefix}/{name}": value for name, value in group.items()}
    tally = asdict(saved.statistics)
    tally["legs"] = tally.pop("epochs")
    arrays |= {f"earlier/{k}": ending.solutions for k, ending in enumerate(saved.earlier)}
    earlier = [(asdict(ending.statistics), ending.stop_reason) for ending in saved.earlier]
    header = {
        "tally": tally,
        "earlier": earlier,
        "colonies": list(saved.workers),
        "arrays": list(arrays),
    }
    return header | {"stand_in": saved.stand_in, "bound": saved.bound}, arrays


def _unpacked(header: dict[str, Any], arrays: dict[str, Array]) -> Saved:
    tally, best = dict(header["tally"]), arrays["best"]
    tally["epochs"] = tally.pop("legs")
    return Saved(
        Statistics(**tally),
        best.astype(np.int64) if best.dtype.kind == "i" else best,
        without_prefix("kept/", arrays),
        Points(**without_prefix("kept/news/", arrays)),
        {index: without_prefix(f"{index}/", arrays) for index in header["colonies"]},
        header.get("stand_in", ""),  # format 1 had neither
        header.get("bound"),
        [
            Ending(Statistics(**counts), arrays[f"earlier/{k}"], reason)
            for k, (counts, reason) in enumerate(header.get("earlier", ()))  # from format 3
        ],
    )
