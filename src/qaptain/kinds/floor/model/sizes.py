"""What each facility is: a department with an area, a machine, a pinned rectangle or a point."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen
from qaptain.core.errors import InputError, quoted
from qaptain.core.given.amounts import checked_amounts
from qaptain.core.names import Names
from qaptain.kinds.floor.model.building import checked_rectangle, numbers

MEASURED_AREA = 0.01
"""In a plan that was measured by hand, an area may be off by this share."""


def checked_pairs(given: Any, names: Names, what: str) -> dict[int, tuple[float, float]]:
    """Check ``points`` or ``dimensions``: two numbers for each of some facilities."""
    example, needed = {
        "points": ('{"Dock": (0, 12)}', "an x and a y"),
        "dimensions": ('{"Press": (6, 4)}', "a width and a depth above 0"),
    }[what]
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"{what} must be a mapping, such as {example}.")
    pairs = {}
    for name, stated in ({} if given is None else given).items():
        values = numbers(stated)
        if len(values) != 2 or (what == "dimensions" and min(values) <= 0):
            raise InputError(f"{what}: {quoted(name)} needs {needed}, not {quoted(stated)}.")
        pairs[names.index(name, what)] = values[0], values[1]
    return pairs


def checked_pins(given: Any, names: Names) -> dict[int, list[float] | None]:
    """Check ``fixed``. A name without a rectangle keeps its place in the start."""
    stated = given if hasattr(given, "items") else dict.fromkeys(listed(given, "fixed"))
    return {
        names.index(name, "fixed"): (
            None if at is None else checked_rectangle(at, f"fixed, {quoted(name)}")
        )
        for name, at in stated.items()
    }


def listed(given: Any, what: str) -> list[Any]:
    """Return one name or several as a list."""
    if given is not None and not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list of names, not {quoted(given)}.")
    return [given] if isinstance(given, str) else [] if given is None else list(given)


def for_each(given: Any, noun: str, names: Names, points: Iterable[int]) -> Array:
    """Read a number for each facility, with 0 for a blank. A list may leave the points out."""
    points = list(points)
    if isinstance(given, list | tuple | np.ndarray) and len(given) == len(names) - len(points):
        rest = iter(given)
        given = [0 if i in points else next(rest) for i in range(len(names))]
    values = checked_amounts(given, names, noun, 0, blanks=True).astype(float)
    if noun != "area" or isinstance(given, Real):
        values[points] = 0
    return values


def with_set_sides(areas: Array, sides: dict[int, Any], names: Names) -> Array:
    """Return the areas, with those of the facilities whose sides are set. The two must agree."""
    for i, (width, height) in sides.items():
        if areas[i] and abs(width * height - areas[i]) > MEASURED_AREA * areas[i]:
            raise InputError(
                f"{quoted(names.labels[i])} is {width:g} x {height:g}, which is "
                f"{width * height:g}, but has an area of {areas[i]:g}. Leave its area out."
            )
        areas[i] = width * height
    return frozen(areas)
