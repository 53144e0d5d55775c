"""``qaptain app``."""

import contextlib
import threading
from typing import Annotated

import typer

from qaptain.cli.common.options import option
from qaptain.cli.common.terminal import tell


def app(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE...]", help="A project to open, or tables to start from."),
    ] = None,
    port: Annotated[int, option("By default, any that is free.", "N", min=0, max=65535)] = 0,
    no_browser: Annotated[bool, option("Only print the address.", None, "--no-browser")] = False,
) -> None:
    """Do the whole job in a browser, on this computer."""
    import webbrowser

    from qaptain.web.server import open_project, serve

    project = open_project(files or [])

    def ready(address: str) -> None:
        print(address, flush=True)
        tell(f"Every change is saved in {project.path}. Ctrl-C ends the app.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with contextlib.suppress(KeyboardInterrupt):
        serve(project, port, ready)
