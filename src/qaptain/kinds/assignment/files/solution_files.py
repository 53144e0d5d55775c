"""Solutions in the field's formats: QAPLIB's .sln, and Knowles and Corne's .PO."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.reader import ListedLayouts
from qaptain.tables.benchmarks.number_stream import (
    HEADER,
    TOKEN,
    line_of,
    parse_numbers,
    uncommented,
)
from qaptain.tables.cells.decoding import read_text


def _from_zero(rows: Array, locations: int, where: str) -> Array:
    """Turn locations counted from 1, or from 0 if there is a 0, into indices."""
    if (rows % 1).any():
        raise InputError(f"{where}: a location must be a whole number.")
    first = 0 if (rows == 0).any() else 1
    outside = rows[(rows < first) | (rows >= locations + first)]
    if len(outside):
        raise InputError(
            f"{where}: {outside[0]} is not a location from {first} to {locations + first - 1}."
        )
    return rows.astype(np.int64) - first


def read_solution(path: PathLike, facilities: int, locations: int) -> ListedLayouts:
    """Read a .sln file: the size, the cost and a permutation, or just the permutation."""
    text = uncommented(read_text(path))
    header = HEADER.search(text)
    numbers = np.concatenate(
        parse_numbers(text.replace(", ", " "), header.start() if header else 0, str(path))
    ).tolist()
    first_line = len(TOKEN.findall(header[0])) if header else 0
    if len(numbers) == facilities and (first_line != 2 or facilities == 2):
        return ListedLayouts(_from_zero(np.array([numbers], object), locations, str(path)))
    if not numbers or numbers[0] != facilities:
        size = numbers[0] if numbers else 0
        raise InputError(f"{path} is for {size} facilities, but the problem has {facilities}.")
    if len(numbers) != facilities + 2:
        raise InputError(
            f"{path}: the size and the cost should be followed by {facilities} locations, "
            f"but there are {max(len(numbers) - 2, 0)}."
        )
    return ListedLayouts(
        _from_zero(np.array([numbers[2:]], object), locations, str(path)), [numbers[1:2]]
    )


def read_front(path: PathLike, facilities: int, locations: int, objectives: int) -> ListedLayouts:
    """Read a .PO file: on each line a permutation, then its costs."""
    text = uncommented(read_text(path))
    header = HEADER.search(text)
    start = header.start() if header else 0
    numbers = np.concatenate(parse_numbers(text, start, str(path)))
    for number, line in enumerate(
        text[start:].replace(",", " ").replace(";", " ").split("\n"), line_of(text, start)
    ):
        if (count := len(line.split())) not in (0, facilities + objectives):
            raise InputError(
                f"{path}, line {number}: there should be {facilities} locations and "
                f"{objectives} costs, but there are {counted(count, 'number')}."
            )
    rows = numbers.reshape(-1, facilities + objectives)
    if not len(rows):
        raise InputError(f"{path} lists no assignment.")
    return ListedLayouts(
        _from_zero(rows[:, :facilities], locations, str(path)), rows[:, facilities:].tolist()
    )


def format_solution(assignment: Array, cost: Any) -> str:
    """Write a .sln file."""
    return f"{len(assignment)} {cost}\n{' '.join(map(str, (assignment + 1).tolist()))}\n"


def format_front(assignments: Array, costs: Array) -> str:
    """Write a .PO file."""
    rows = zip((assignments + 1).tolist(), costs.tolist(), strict=True)
    return "".join(" ".join(map(str, places + values)) + "\n" for places, values in rows)
