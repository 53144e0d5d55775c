"""``qaptain check``."""

import inspect
import json
import logging
from dataclasses import asdict
from typing import Any

from qaptain.cli.common.options import ProblemOptions
from qaptain.cli.common.terminal import notes_on_stderr, say
from qaptain.cli.solve import solve


def check(
    *, file: str | None, as_json: bool, stated: ProblemOptions, start: str | None, **_: Any
) -> None:
    """Show how solve would read each table, and search nothing."""
    from qaptain.tables.cells.read_log import recording
    from qaptain.tables.cells.reading import aligned

    with recording() as record, notes_on_stderr(logging.WARNING):
        problem = stated.read("solve", file, start)
        stated.read_starts(start, file, problem)
    notes = [line for line in record.lines if line not in record.warnings]
    if as_json:
        readings = list(map(asdict, record.readings))
        print(
            json.dumps(
                {"format": 1, "readings": readings, "warnings": record.warnings, "notes": notes}
            )
        )
        return
    by_summary = {reading.summary: reading for reading in record.readings}
    for k, line in enumerate(notes):
        reading = by_summary.get(line)
        say("\n" * bool(k and (reading or k == len(notes) - 1)) + line)
        if reading is not None:
            say(aligned(reading.first_rows))
            if reading.pick:
                say(f"  To read it so with no guessing: {reading.pick}")


check.__signature__ = inspect.signature(solve)  # type: ignore[attr-defined]
