"""The public benchmark instances: what is known of them, and where to find them."""

import csv
import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from qaptain.core.errors import InputError, did_you_mean, quoted
from qaptain.core.system.atomic_files import PathLike
from qaptain.core.system.cache_folder import cache_folder


@dataclass(frozen=True)
class Instance:
    """One row of the catalog."""

    name: str
    suite: str
    size: int
    objectives: int
    best_known: int | None
    proven_optimal: bool
    lower_bound: int | None
    url: str
    sha256: str


@cache
def catalog() -> dict[str, Instance]:
    """Return the instances by their names in lower case."""
    with Path(__file__).with_name("catalog.csv").open(encoding="utf-8") as stream:
        rows = list(csv.reader(stream))[1:]
    return {
        name.lower(): Instance(
            name,
            suite,
            int(size),
            int(count),
            int(best) if best else None,
            proven == "yes",
            int(bound) if bound else None,
            url,
            checksum,
        )
        for name, suite, size, count, best, proven, bound, url, checksum in rows
    }


def suites() -> dict[str, list[str]]:
    """Return the names of the instances in each suite."""
    groups: dict[str, list[str]] = {"all": []}
    for instance in catalog().values():
        groups.setdefault(instance.suite, []).append(instance.name)
        groups["all"].append(instance.name)
    return groups


def expanded(names: Iterable[str]) -> list[str]:
    """Put a suite's instances in place of its name."""
    groups = suites()
    return [
        each
        for name in names
        for each in ([name] if os.path.isfile(name) else groups.get(name.lower(), [name]))
    ]


def instance_folder() -> Path:
    """Return where fetched instances are kept."""
    return cache_folder() / "instances"


def find_file(filename: str) -> Path | None:
    """Look for a file, in any letter case, under ``QAPTAIN_DATA`` and in the cache."""
    roots = [*os.environ.get("QAPTAIN_DATA", "").split(os.pathsep), str(instance_folder())]
    for root in filter(None, roots):
        for folder, subfolders, files in os.walk(os.path.expanduser(root)):
            subfolders.sort()
            for file in files:
                if file.lower() == filename.lower():
                    return Path(folder, file)
    return None


def locate(reference: PathLike) -> Path:
    """Return the file that a path, or an instance's name, stands for."""
    path = Path(reference)
    if os.path.exists(path) or len(path.parts) != 1:
        return path
    name = path.name[:-4] if path.suffix.lower() == ".dat" else path.name
    if found := find_file(f"{name}.dat") or find_file(path.name):
        return found
    if name.lower() in catalog():
        raise InputError(
            f"{name} is not on this machine. Run `qaptain fetch {name}`, or put {name}.dat in "
            f"{instance_folder()} or in a folder that QAPTAIN_DATA names."
        )
    if not path.suffix:
        hint = did_you_mean(name, (instance.name for instance in catalog().values()))
        raise InputError(f"There is no file or instance {quoted(name)}.{hint}")
    return path


def identify(path: Path) -> Instance | None:
    """Recognise an instance by its content, so that a namesake is never taken for it."""
    if not path.is_file() or path.stat().st_size > 2**22:
        return None
    data = path.read_bytes()
    plain = data.replace(b"\r\n", b"\n")
    digests = {
        hashlib.sha256(form).hexdigest() for form in (data, plain, plain.replace(b"\n", b"\r\n"))
    }
    matches = [instance for instance in catalog().values() if instance.sha256 in digests]
    return min(
        matches, key=lambda instance: instance.name.lower() != path.stem.lower(), default=None
    )


def gap(cost: float, best_known: float) -> float:
    """Return how far a cost is above the best known, in percent."""
    return 100 * (cost - best_known) / (abs(best_known) or 1)
