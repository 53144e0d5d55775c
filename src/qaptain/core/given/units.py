"""What a cost is measured in, and what it is worth. None of it changes a search."""

from numbers import Real
from typing import Any, NamedTuple

from qaptain.core.errors import InputError, quoted

_LONGEST = 40


class Units(NamedTuple):
    """A cost is so many of the ``unit`` in each ``per``, each of which is worth the ``price``."""

    unit: str = ""
    per: str = ""
    price: float | None = None

    @property
    def are_real(self) -> bool:
        """Whether costs stand for metres or money, so that savings take no weights."""
        return bool(self.unit or self.price)

    @classmethod
    def checked(cls, unit: Any = None, per: Any = None, price: Any = None) -> "Units":
        """Check what a user gives. "per week" and "a week" are both a week."""
        unit, per = _label(unit, "unit", "m"), _label(per, "per", "week")
        first, _, rest = per.removeprefix("/").strip().partition(" ")
        per = rest if rest and first.lower() in ("per", "a", "an") else f"{first} {rest}".strip()
        if price is not None and not (is_amount(price) and price > 0):
            raise InputError(f"The price must be a number above 0, not {quoted(price)}.")
        return cls(unit, per, None if price is None else float(price))


def is_amount(value: Any) -> bool:
    """Tell whether a value is a finite number, 0 or more."""
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < 1e300


def _label(given: Any, name: str, example: str) -> str:
    if given is None:
        return ""
    if not isinstance(given, str) or len(given) > _LONGEST:
        raise InputError(f"{name} must be a word or two, such as {example}, not {quoted(given)}.")
    return " ".join(given.split())
