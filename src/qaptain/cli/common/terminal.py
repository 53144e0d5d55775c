"""Writing to the terminal: results to standard output, and all else to standard error."""

import contextlib
import io
import logging
import os
import re
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from qaptain.core.errors import ReadingWarning
from qaptain.core.system import processes

if TYPE_CHECKING:
    from qaptain.report.tables import Table

INTERRUPTED = 130


def prepare_streams() -> None:
    """Let every name be printed, whatever letters it has."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
            # Windows gives a file or a pipe the machine's code page, which lacks most letters.
            if processes.WINDOWS and not stream.isatty() and "PYTHONIOENCODING" not in os.environ:
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def reserve_stdout() -> None:
    """Send what native code prints to standard error. HiGHS prints, whatever its options say.

    This lasts until the process ends, since C empties its buffers only then.
    """
    if isinstance(old := sys.stdout, io.TextIOWrapper) and sys.stderr and not old.isatty():
        own = os.fdopen(os.dup(1), "wb")
        sys.stdout = io.TextIOWrapper(own, old.encoding, line_buffering=old.write_through)
        os.dup2(2, 1)


def escaped(text: str) -> str:
    """Spell out the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda m: repr(m[0])[1:-1], text)


def say(text: str = "") -> None:
    """Print a result."""
    print(escaped(text))


def say_wrapped(label: str, text: str) -> None:
    """Print a paragraph of a result beside its label, if there is any."""
    for k, line in enumerate(textwrap.wrap(text, 72, break_on_hyphens=False)):
        say(f"{'' if k else label:8}{line}")


def tell(text: str) -> None:
    """Print a note, a warning or an error. If nobody reads them any more, the work goes on."""
    try:
        print(escaped(text), file=sys.stderr, flush=True)
    except OSError:
        sys.stderr = io.StringIO()


def say_table(table: "Table", titled: bool = False) -> None:
    """Print a table as plain aligned text, which is never cut to the terminal's width."""
    from rich.cells import cell_len

    from qaptain.report.tables import cell_text

    rows = [
        [escaped(cell_text(cell)).replace("\n", " ") for cell in row]
        for row in (table.headings, *table.rows)
    ]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    numeric = table.numeric
    say(f"\n{table.title}" if titled else "")
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (
            gap + cell if right else cell + gap
            for cell, gap, right in zip(row, gaps, numeric, strict=True)
        )
        say("  " + "  ".join(cells).rstrip())
    if table.note:
        say(f"  {table.note}")


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell("Warning: " * (record.levelno >= logging.WARNING) + record.getMessage())


@contextlib.contextmanager
def notes_on_stderr(level: int = logging.INFO) -> Iterator[None]:
    """Show the library's notes and warnings as plain lines."""
    log = logging.getLogger("qaptain")
    before = log.level, log.handlers, log.propagate
    log.setLevel(level)
    log.handlers, log.propagate = [_Notes()], False
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ReadingWarning)  # the log has these too
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
            yield
    finally:
        log.setLevel(before[0])
        log.handlers, log.propagate = before[1:]


@contextlib.contextmanager
def progress_bar(label: str, shown: bool = True) -> Iterator[Callable[..., None]]:
    """Yield a function that shows a share done, a status and perhaps a new label."""
    if not (shown and sys.stderr.isatty()):
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    columns: Any = (
        SpinnerColumn(),
        TextColumn("{task.fields[label]}"),
        BarColumn(20),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    ) as bar:
        task = bar.add_task("", total=1, label=label)
        yield lambda fraction, status, label=label: bar.update(
            task, completed=fraction, description=status, label=label
        )
