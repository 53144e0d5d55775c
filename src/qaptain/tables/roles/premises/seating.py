"""Tables to seat guests at."""

import re
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, check_size, counted, quoted
from qaptain.core.matrices import Matrix
from qaptain.core.names import FormattedName
from qaptain.core.premises import Tables
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.premises.measured import Measured

_BATCH = r"\s*0*([1-9]\d{0,8})\s*[x\u00d7*]\s*0*([1-9]\d{0,8})\s*"


def counted_tables(given: Any) -> Places | None:
    """Return the tables that "15x8", "10x8+2x12" or (15, 8) stands for, or None for all else."""
    if isinstance(given, tuple | list) and all(isinstance(x, int | np.integer) for x in given):
        given = "x".join(map(str, given))
    if not isinstance(given, str) or not re.fullmatch(r"[-\d\sxX\u00d7*+,.]*", given):
        return None
    batches = [re.fullmatch(_BATCH, part, re.IGNORECASE) for part in re.split("[+,]", given)]
    sizes = [(int(batch[1]), int(batch[2])) for batch in batches if batch]
    if len(sizes) < len(batches):
        raise InputError(
            f"--tables: {quoted(given)} should be tables by seats, such as 15x8 or 10x8+2x12, "
            "or a file."
        )
    check_size(sum(count for count, _ in sizes), "tables", f"--tables {given}")
    seats: list[float] = [seats for count, seats in sizes for _ in range(count)]
    names: list[str] = list(map(_numbered, range(1, len(seats) + 1)))
    return Places(np.empty((len(names), 0)), f"tables {given}", names, seats)


def _numbered(number: int) -> FormattedName:
    """Name a table so that its number alone finds it too."""
    name = FormattedName(f"Table {number}")
    name.plain = str(number)
    return name


def seating(tables: Places) -> Measured:
    """Return distances that are 0 at one table, and 1 between two."""
    names, seats = tables.names or [], sum(tables.capacities or ())
    tell(
        f"{tables.source}: {counted(len(names), 'table')} with {seats:,g} seats in all. "
        "The cost is the liking between guests at different tables."
    )
    return Measured(
        Tables(), Matrix(1 - np.eye(len(names), dtype=np.int64), tables.source, names, names)
    )
