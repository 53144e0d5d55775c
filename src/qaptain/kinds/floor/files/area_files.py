"""Instances of the unequal-area facility layout problem.

The header is n; "ratio" or "side"; the metric; a stale cost; width and height; and "full" or
"sparse". After "full" come n rows of id, flows, area and limit. After "sparse" come n rows of id,
area and limit, and then rows of i, j and flow.
"""

import re
from itertools import islice
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix, add_up, densified, narrowed
from qaptain.kinds.floor.model.stated import MAX_DEPARTMENTS
from qaptain.tables.benchmarks.number_stream import TOKEN, parse_numbers
from qaptain.tables.cells.read_log import tell

_START = re.compile(r"\s*\d{1,9}[\s,;]+(ratio|side)\b", re.IGNORECASE | re.ASCII)
_METRICS = {"rectilinear": "manhattan", "manhattan": "manhattan", "euclidean": "euclidean"}
_LIMITS = {"ratio": "max_aspect", "side": "min_side"}


def read_areas(text: str, source: str) -> dict[str, Any] | None:
    """Return the arguments for ``FloorProblem``, or None if the text is of another format."""
    if not _START.match(text):
        return None
    header = list(islice(TOKEN.finditer(text), 7))
    words = [token[0].lower() for token in header]
    if len(words) < 7 or words[2] not in _METRICS or words[6] not in ("full", "sparse"):
        raise InputError(
            f"{source} starts with {quoted(' '.join(words))}. A floor plan starts with its size; "
            "ratio or side; Rectilinear or Euclidean; a cost; width and height; and full or sparse."
        )
    n = int(words[0])
    if not 1 <= n <= MAX_DEPARTMENTS:
        raise InputError(f"{source} has {n:,} departments. A floor takes 1 to {MAX_DEPARTMENTS}.")
    width, height = np.concatenate(parse_numbers(text[: header[5].end()], header[3].end(), source))
    numbers = np.concatenate(parse_numbers(text, header[6].end(), source)).astype(float)
    flow, rows = (_full if words[6] == "full" else _sparse)(numbers, n, source)
    for k in np.flatnonzero(rows[:, 0] != np.arange(1, n + 1))[:1]:
        raise InputError(
            f"{source}: department {k + 1} has the number {rows[k, 0]:g}. Number them in order "
            "from 1, and check that no row above is too short or too long."
        )
    limit = _LIMITS[words[1]]
    tell(
        f"{source}: read as a floor plan: the area and the {limit.replace('_', ' ')} of "
        f"{counted(n, 'department')}, and their flows, each counted as it stands."
    )
    tell(f"{source}: ignored the cost in its header, {quoted(words[3])}.")
    return {
        "flow": Matrix(narrowed(flow), source),
        "areas": rows[:, -2],
        "width": float(width),
        "height": float(height),
        "metric": _METRICS[words[2]],
        limit: rows[:, -1],
    }


def _full(numbers: Array, n: int, source: str) -> tuple[Array, Array]:
    if len(numbers) != n * (n + 3):
        raise InputError(
            f"{source}: {n} rows of a number, {n} flows, an area and a limit take "
            f"{n * (n + 3):,} numbers, but there are {len(numbers):,}. Check whether it is cut off."
        )
    rows = numbers.reshape(n, n + 3)
    return rows[:, 1:-2], rows


def _sparse(numbers: Array, n: int, source: str) -> tuple[Array, Array]:
    if len(numbers) <= 3 * n or len(numbers) % 3:
        raise InputError(
            f"{source}: its {len(numbers):,} numbers are not {n} rows of a number, an area and a "
            "limit, and then rows of from, to and flow. Check whether it is cut off."
        )
    rows, pairs = np.split(numbers.reshape(-1, 3), [n])
    for k, side in np.argwhere(~np.isin(pairs[:, :2], np.arange(1, n + 1)))[:1]:
        raise InputError(
            f"{source}: flow {k + 1} names department {pairs[k, side]:g}, "
            f"but they run from 1 to {n}."
        )
    tails, heads = pairs[:, :2].T.astype(np.intp) - 1
    return densified(add_up(n, tails, heads, pairs[:, 2])), rows
