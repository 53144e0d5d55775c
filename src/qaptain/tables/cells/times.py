"""Dates and times as they are exported, turned into seconds that sort."""

import re
from datetime import UTC, date, datetime
from functools import lru_cache

from qaptain.core.names import FormattedName
from qaptain.tables.cells.cell_grid import words_of

ORDERS = ("dmy", "mdy")
"""How a date such as 03/02/2026 can be meant."""

_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d{1,4})(?:[:h](?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m\b))"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?|uhr)?\s*(?:z|utc|gmt)?"
    r"\s*(?:(?P<sign>[-+])(?P<zh>\d\d):?(?P<zm>\d\d)?)?$"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_NUMERIC = re.compile(r"(\d{1,4})([-/.年]) ?(\d{1,2})[-/.月] ?(\d{1,4})[.日]?")
_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz maa mrt",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
)
_DAY = 86_400
_UTC_ORIGIN = datetime.min.replace(tzinfo=UTC)


def is_time(text: str) -> bool:
    """Tell whether a text is a date, a time of day, or both."""
    return any(seconds(text, order) is not None for order in ORDERS)


def has_date(text: str) -> bool:
    """Tell whether a time says which day it is on."""
    return any((seconds(text, order) or 0) > 1000 * _DAY for order in ORDERS)


def seconds(text: str, order: str) -> float | None:
    """Return a time in seconds, or None if it is none when dates are in this order."""
    if isinstance(text, FormattedName):  # a sheet may show less than it holds
        stored = re.sub(
            r"^(\d+) days?, (\d+)", lambda x: str(24 * int(x[1]) + int(x[2])), text.plain
        )
        return seconds(stored, order)
    if len(text) > 60:
        return None
    if _ISO.match(text):
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            pass  # such as an hour of one digit
        else:
            origin = _UTC_ORIGIN if moment.tzinfo else datetime.min
            return (moment - origin).total_seconds() + _DAY
    text = " ".join(text.lower().split())
    clock = _CLOCK.search(text)
    day = (text[: clock.start()] if clock else text).removesuffix("t").strip(" ,:@-")
    days = _days(day, order) if day else 0 if clock else None
    within = _clock_seconds(clock) if clock else 0
    return None if days is None or within is None else days * _DAY + within


def _clock_seconds(clock: re.Match[str]) -> float | None:
    hour, minute = int(clock["h"]), int(clock["m"] or 0)
    second = float((clock["s"] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or (clock["half"] and hour > 12):
        return None
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    zone = 60 * int(clock["zh"] or 0) + int(clock["zm"] or 0)
    return 3600 * hour + 60 * (minute + (zone if clock["sign"] == "-" else -zone)) + second


@lru_cache(maxsize=20_000)
def _days(text: str, order: str) -> int | None:
    if parts := _NUMERIC.fullmatch(re.sub(r"^[a-z]{2,9}\.?,? ", "", text)):
        first, mark, second, third = parts.groups()
        if len(first) == 4:
            year, month, day = first, int(second), third
        elif order == "dmy" or mark == ".":  # nobody writes the month first with dots
            year, month, day = third, int(second), first
        else:
            year, month, day = third, int(first), second
    else:
        words = words_of(text)
        numbers = [word for word in words if word.isdecimal()]
        months = [
            k
            for word in words
            for k, starts in enumerate(_MONTHS, 1)
            if word.startswith(tuple(starts.split()))
        ]
        if len(numbers) != 2 or not months:
            return None
        month = months[-1]  # a weekday, such as mardi, comes first
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    if len(year) not in (2, 4):
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return date(century + int(year), month, int(day)).toordinal()
    except (ValueError, OverflowError):
        return None
