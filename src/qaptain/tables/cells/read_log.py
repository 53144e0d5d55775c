"""Telling the user what was read, and keeping it for the report and for ``qaptain check``."""

import contextlib
import logging
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

from qaptain.core.errors import ReadingWarning, warn

log = logging.getLogger("qaptain")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How one table was read. Its ``pick`` reads it the same way again, with no guessing."""

    role: str
    file: str | None
    sheet: str | None  # or the keys of a JSON object
    range: str
    header: int | None  # its row, from 1
    summary: str
    columns: list[dict[str, str]]  # each one's field, letter and heading. A matrix has none.
    ignored: list[str]
    assumptions: list[str]
    candidates: list[str]  # the picks of other readings that have some evidence
    pick: str | None
    first_rows: list[list[str]]


@dataclass
class Record:
    """All that was told while some files were read."""

    lines: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)


_records: ContextVar[tuple[Record, ...]] = ContextVar("records", default=())
_quiet = ContextVar("quiet", default=False)


@contextlib.contextmanager
def recording() -> Iterator[Record]:
    """Collect what is told inside the block."""
    token = _records.set((*_records.get(), record := Record()))
    try:
        yield record
    finally:
        _records.reset(token)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Tell nothing inside the block, which looks ahead at a file that will be read again."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def tell(line: str, warning: bool = False) -> None:
    """Log a line on what was read, and keep it for the report."""
    if _quiet.get():
        return
    line = line.encode(errors="replace").decode()  # a file's name need not be Unicode
    if log.hasHandlers():  # else logging would print a warning a second time
        log.log(logging.WARNING if warning else logging.INFO, "%s", line)
    if warning:
        warn(line, ReadingWarning)
    for record in _records.get():
        record.lines.append(line)
        record.warnings += [line] * warning


def keep(reading: Reading) -> None:
    """Add a reading to what is being recorded."""
    for record in () if _quiet.get() else _records.get():
        record.readings.append(reading)
