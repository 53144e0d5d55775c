"""The command: one file for each of its verbs.

A verb imports the library only when it runs, so that ``--help`` loads neither NumPy nor Numba.
"""

import errno
import gc
import io
import os
import signal
import sys
import threading
from typing import Annotated

import typer

from qaptain import __version__
from qaptain.cli import (
    app,
    check,
    compare,
    demo,
    evaluate,
    fetch,
    generate,
    match,
    report,
    reproduce,
    solve,
    template,
    warm,
)
from qaptain.cli.common.options import grouped
from qaptain.cli.common.terminal import (
    INTERRUPTED,
    notes_on_stderr,
    prepare_streams,
    reserve_stdout,
    tell,
)
from qaptain.core.errors import Infeasible, InputError
from qaptain.core.system import processes

_VERBS = (
    demo.demo,
    app.app,
    solve.solve,
    check.check,
    evaluate.evaluate,
    match.match,
    template.template,
    report.report,
    compare.compare,
    reproduce.reproduce,
    fetch.fetch,
    generate.generate,
    warm.warm,
)


def command() -> typer.Typer:
    """Make the command, with a flag for each input of the kinds that are registered by now."""
    verbs = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for verb in _VERBS:
        verbs.command()(grouped(verb))
    return verbs


def _version(asked: bool) -> None:
    if asked:
        print(f"qaptain {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Put each facility on a location so that flow times distance is least.

    Start with: qaptain demo
    """


def main() -> None:
    """Run the command. Exit with 0, or 2 on bad input, 3 if infeasible, 130 if interrupted."""
    # A script's background job inherits an ignored SIGINT, but should still stop when told to.
    stops = processes.stop_signals()
    previous = {number: signal.signal(number, signal.default_int_handler) for number in stops}
    prepare_streams()
    status: int | str | None = 0
    try:
        with notes_on_stderr():
            command()(prog_name="qaptain")
    except InputError as error:
        tell(f"Error: {error}")
        status = 2
    except Infeasible as error:
        tell(str(error))
        status = 3
    except MemoryError:
        tell("Error: there is not enough memory for this problem. Try fewer --workers.")
        status = 2
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            tell(f"Error: {error.filename or 'the output'} could not be written: {error.strerror}.")
            status = 2
        elif error.errno == errno.EINVAL and not error.filename and processes.WINDOWS:
            status = 1  # that is how Windows reports a closed pipe
        else:
            raise
        sys.stdout = io.StringIO()  # what is left to print has nowhere to go
    except KeyboardInterrupt:
        status = INTERRUPTED
    except SystemExit as ending:
        status = ending.code
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    if status == INTERRUPTED and any(thread.name == "qaptain" for thread in threading.enumerate()):
        # A thread may still be compiling, and would crash if Python shut down normally.
        sys.stdout.flush()
        os._exit(INTERRUPTED)
    sys.exit(status)


def program() -> None:
    """Run the command in a process of its own, with little time lost to the garbage collector."""
    gc.set_threshold(200_000)  # the imports alone would set it off hundreds of times
    reserve_stdout()
    try:
        main()
    except SystemExit as ending:
        threads = sys.modules.get("qaptain.engine.pools.background")
        if threads is not None and threads.is_busy() and not ending.code:
            sys.stdout.flush()
            os._exit(0)  # all is written, and nothing need wait for a call that was halted
        raise
    finally:
        gc.freeze()
