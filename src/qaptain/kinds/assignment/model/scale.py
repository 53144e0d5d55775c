"""What a problem cannot have once it is too large for whole matrices."""

from collections.abc import Sized
from typing import Any

from qaptain.core.errors import MAX_LOCATIONS, InputError


def check_at_scale(facilities: int, locations: int, **arguments: Any) -> None:
    """Refuse any of these arguments that is given, if there are too many of either."""
    for name, value in arguments.items():
        if value is not None and not (isinstance(value, Sized) and _is_empty(value)):
            refuse_at_scale(name, facilities, "facilities")
            refuse_at_scale(name, locations, "locations")


def _is_empty(value: Any) -> bool:
    return getattr(value, "ndim", 1) > 0 and not len(value)


def refuse_at_scale(what: str, count: int, noun: str) -> None:
    """Refuse something that needs whole matrices, if those would be too large."""
    if count > MAX_LOCATIONS:
        raise InputError(
            f"With {count:,} {noun}, past the limit of {MAX_LOCATIONS:,} for whole matrices, "
            f"{what} cannot be used. Pins, capacities and a start can."
        )
