"""The coordinates that a problem's locations are drawn at."""

from dataclasses import replace
from typing import Any

from qaptain.core.arrays import Array, frozen
from qaptain.core.matrices import as_points, densified
from qaptain.core.names import Names


def checked_coordinates(given: Any, where: Names) -> Array:
    """Return an x and a y for each location, in the order of their names."""
    table = replace(as_points(given, "coordinates"), columns=None)
    values = table.arranged(where, Names("xy", "axes"))
    return frozen(densified(values).astype(float))
