"""Filling the cache of compiled kernels, by solving small problems of each kind."""

import contextlib
import logging
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from qaptain.core.errors import InputError, quoted, suggestion
from qaptain.core.system.atomic_files import check_writable
from qaptain.core.system.cache_folder import cache_folder
from qaptain.core.system.cores import available_cores
from qaptain.core.system.processes import detached
from qaptain.kinds import KINDS
from qaptain.kinds.kind import Kind

log = logging.getLogger("qaptain")
_HELPER = "import sys; from qaptain.kinds import KINDS; KINDS[sys.argv[1]].warm(sys.argv[2])"


def warm_ups() -> dict[str, list[tuple[Kind, str]]]:
    """Return the parts of each warm-up, by the name that users give."""
    parts: dict[str, list[tuple[Kind, str]]] = {}
    for kind in KINDS.values():
        for part in kind.warm_ups:
            parts.setdefault(part.partition("/")[0], []).append((kind, part))
    return parts


def warm_cache(names: Sequence[str] | None, jobs: int | None) -> Path:
    """Run some warm-ups, or all, and return the cache's folder."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    known = warm_ups()
    chosen = [name.lower() for name in names or known]
    for name in chosen:
        if name not in known:
            raise InputError(f"There is no kind {quoted(name)}.{suggestion(name, known)}")
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(folder / "probe")
    except (OSError, InputError):
        raise InputError(
            f"{folder} cannot be written to. Set QAPTAIN_CACHE to a folder that can."
        ) from None
    calls = {name: parts for name, parts in known.items() if name in chosen}
    # Processes, since Numba compiles one function at a time in each.
    processes = min(jobs or available_cores(), sum(map(len, calls.values())))
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        futures = {name: [pool.submit(kind.warm, x) for kind, x in calls[name]] for name in calls}
        for name, started in futures.items():
            for future in started:
                future.result()
            log.info("Compiled: %s", name)
    return folder


@contextlib.contextmanager
def compiling_beside(kind: Kind, report: Callable[[int, float], None]) -> Iterator[None]:
    """If a large kernel must be compiled, let another process do the small ones meanwhile.

    ``report`` hears which kernel this process is compiling, and the share of it that is done.
    """
    from qaptain.jit.compiler import backend, before_compiling

    helpers = []

    def start(warm_up: str) -> None:
        command = [sys.executable, "-P", "-c", _HELPER, kind.name, warm_up]
        with contextlib.suppress(OSError):
            null = subprocess.DEVNULL
            helpers.append(
                subprocess.Popen(command, stdin=null, stdout=null, stderr=null, **detached())
            )

    if available_cores() > 1:
        before_compiling.update({name: partial(start, x) for name, x in kind.warm_beside.items()})
    try:
        with backend.following_compilation(report):
            yield
    finally:
        for name in kind.warm_beside:
            before_compiling.pop(name, None)
        for helper in helpers:
            helper.kill()
            helper.wait()
