"""Instances of row layout: perhaps the number of rows; then n, n lengths and the flow matrix."""

import re
from itertools import islice
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import Matrix, as_matrix, narrowed
from qaptain.kinds.rows.model import MAX_MACHINES
from qaptain.tables.benchmarks.number_stream import TOKEN, parse_numbers
from qaptain.tables.cells.read_log import tell

_ALONE = r"\s*([1-9]\d{0,8})[ \t,;]*\n"
_HEADER = re.compile(f"(?:{_ALONE})?{_ALONE}", re.ASCII)
_LINE = re.compile(r"\s*(.*)")
_POSITIVE = re.compile(r"[0.]*[1-9][\d.]*", re.ASCII)


def read_rows(text: str, source: str) -> dict[str, Any] | None:
    """Return the arguments for ``RowProblem``, or None if the text is of another format."""
    header = _HEADER.match(text)
    if header is None:
        return None
    rows, n = int(header[1] or 1), int(header[2])
    lengths = [token[0] for token in islice(TOKEN.finditer(text, header.end()), n)]
    line = TOKEN.findall(_LINE.match(text, header.end())[1])  # type: ignore[index]
    # A matrix of QAPLIB's nearly always starts with a 0, so that it is not parsed twice.
    if n < 2 or len(line) < 2 or not all(map(_POSITIVE.fullmatch, lengths)):
        return None
    numbers = np.concatenate(parse_numbers(text, header.end(), source))
    if len(numbers) != n + n * n:
        if header[1] and len(line) == n != rows:
            raise InputError(
                f"{source}: the lengths and flows of {n} machines in {counted(rows, 'row')} take "
                f"{n + n * n:,} numbers, but there are {len(numbers):,}. "
                "Check whether it is cut off."
            )
        return None
    flow = narrowed(as_matrix(numbers[n:].reshape(n, n), source).values)
    if flow.diagonal().any() and not np.array_equal(flow, flow.T):
        return None  # two matrices, cut off after the first row of the second
    if n > MAX_MACHINES:
        raise InputError(f"{source} has {n:,} machines, past the limit of {MAX_MACHINES:,}.")
    tell(f"{source}: read as the lengths of {n:,} machines and their flows, each pair once.")
    return {
        "flow": Matrix(_each_pair_once(flow, source), source),
        "lengths": numbers[:n].astype(float),
        "rows": rows,
    }


def _each_pair_once(flow: Array, source: str) -> Array:
    upper, lower = np.triu(flow, 1), np.triu(flow.T, 1)
    if not upper.any():
        return lower
    if lower.any() and (unequal := upper != lower).any():
        i, j = divmod(int(unequal.argmax()), len(flow))
        tell(
            f"{source}: the triangles differ, first for machines {i + 1} and {j + 1}, with "
            f"{upper[i, j]} and {lower[i, j]}. Only the upper one counts.",
            warning=True,
        )
    return upper
