"""``qaptain warm``."""

import time
from typing import Annotated

import typer

from qaptain.api.warm import warm_cache, warm_ups
from qaptain.cli.common.options import option
from qaptain.cli.common.terminal import say
from qaptain.core.errors import either


def warm(
    kinds: Annotated[
        list[str] | None, typer.Argument(metavar="[KIND]...", help=f"{either(warm_ups())}.")
    ] = None,
    jobs: Annotated[int | None, option("Processes. By default, one a core.", "N", min=1)] = None,
) -> None:
    """Compile the search for this CPU now, as when building an image or setting up a cluster."""
    began = time.perf_counter()
    folder = warm_cache(kinds, jobs)
    say(
        f"The search is compiled, after {time.perf_counter() - began:.0f} s. It is kept in {folder}"
    )
