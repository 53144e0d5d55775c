"""``qaptain warm``, and compiling on a second core during a first search."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Annotated

import typer

from qaptain.cli.options import option
from qaptain.cli.terminal import say
from qaptain.core.system.cores import available_cores
from qaptain.core.system.processes import detached

_HELPER = "from qaptain.api.warm import compile_small_kernels; compile_small_kernels()"


def warm(
    kinds: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[KIND]...",
            help="common, fronts, wide-numbers, rules, floors, rows, graphs or methods.",
        ),
    ] = None,
    jobs: Annotated[int | None, option("Processes. By default, one a core.", "N", min=1)] = None,
) -> None:
    """Compile the search for this CPU now, as when building an image or setting up a cluster."""
    from qaptain.api.warm import warm_cache

    began = time.perf_counter()
    folder = warm_cache(kinds, jobs)
    say(
        f"The search is compiled, after {time.perf_counter() - began:.0f} s. It is kept in {folder}"
    )


@contextlib.contextmanager
def compiling_beside() -> Iterator[None]:
    """If the largest kernel must be compiled, let another process do the small ones meanwhile."""
    from qaptain.jit.compiler import before_compiling

    helpers = []

    def start() -> None:
        with contextlib.suppress(OSError):
            command, null = [sys.executable, "-P", "-c", _HELPER], subprocess.DEVNULL
            helpers.append(
                subprocess.Popen(command, stdin=null, stdout=null, stderr=null, **detached())
            )

    if available_cores() > 1:
        before_compiling["forage"] = start
    try:
        yield
    finally:
        before_compiling.pop("forage", None)
        for helper in helpers:
            helper.kill()
            helper.wait()
