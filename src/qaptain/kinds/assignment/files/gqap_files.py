"""Instances of the generalised QAP, as Cordeau, Gaudioso, Laporte and Moccia wrote them.

The numbers are n, m and a unit cost v; then the flow (n x n), the distance (m x m), the
installation cost (n x m), n sizes and m capacities.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size
from qaptain.core.matrices import Matrix, as_matrix, narrowed
from qaptain.tables.benchmarks.number_stream import TOKEN
from qaptain.tables.cells.read_log import tell


def is_generalised(numbers: Array, text: str, start: int, source: str) -> bool:
    """Tell such an instance from QAPLIB's, whose first line may also have three numbers."""
    if len(numbers) < 8 or numbers[0] < 1 or numbers[1] < 1 or numbers[1] % 1:
        return False
    n, m = int(numbers[0]), int(numbers[1])
    wanted = 3 + n * n + (m + 1) * (n + m)
    widths = _line_widths(text, start)
    first = next(widths)
    laid_out = first == 3 and m != n and list(islice(widths, n + 1)) == [*[n] * n, m]
    if len(numbers) == wanted:
        # By chance, as with n = 6 and m = 3, square matrices may take just as many numbers.
        also_square = (len(numbers) - (first if first <= 3 else 1)) % (n * n) <= 1
        return laid_out or not also_square
    if laid_out:
        raise InputError(
            f"{source}: {n} facilities on {m} locations, with sizes and capacities, take "
            f"{wanted:,} numbers, but there are {len(numbers):,}. Check whether it is cut off."
        )
    return False


def _line_widths(text: str, start: int) -> Iterator[int]:
    for line in re.compile(r"\S.*").finditer(text, start):
        yield len(TOKEN.findall(line[0]))


def generalised_arguments(numbers: Array, source: str) -> dict[str, Any]:
    """Return the arguments for ``Problem``."""
    n, m, rate = int(numbers[0]), int(numbers[1]), numbers[2:3].tolist()[0]
    check_size(m, "locations", source)
    flow, distance, placement, sizes, capacities = np.split(
        numbers[3:], np.cumsum([n * n, m * m, n * m, n])
    )

    def matrix(values: Array, height: int) -> Matrix:
        return Matrix(narrowed(as_matrix(values.reshape(height, -1), source).values), source)

    tell(
        f"{source}: read as {n} facilities with sizes on {m} locations with capacities: "
        f"flows, times {rate}; distances; and a placement cost."
    )
    return {
        "flow": matrix(flow.astype(object) * rate, n),  # Python's integers cannot wrap
        "distance": matrix(distance, m),
        "placement_cost": matrix(placement, n),
        "sizes": sizes.tolist(),
        "capacities": capacities.tolist(),
    }
