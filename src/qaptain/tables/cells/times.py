"""Dates and times as they are exported, turned into seconds that sort."""

import math
import re
from datetime import UTC, date, datetime
from functools import lru_cache

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.names import FormattedName
from qaptain.tables.cells.cell_grid import factorised, words_of

ORDERS = ("dmy", "mdy")
"""How a date such as 03/02/2026 can be meant."""

_CLOCK = re.compile(
    r"(?<![\d:])(?<!^-)(?P<h>\d{1,4})(?:[:h](?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m\b))"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?|uhr)?\s*(?:z|utc|gmt)?"
    r"\s*(?:(?P<sign>[-+])(?P<zh>\d\d):?(?P<zm>\d\d)?)?$"
)
# The minutes or seconds of a time, and then the end of a span, or an offset west of UTC.
_SPAN = re.compile(r":\d\d( ?[-\u2013] ?\d?\d:\d\d(?::\d\d)?)$", re.MULTILINE)
_OFFSET = re.compile(r" ?-(0\d|1[0-2]):[03]0")
_SURE_OFFSET = re.compile(r"(T\d\d|:\d\d):\d\d ?-\d\d:\d\d$", re.MULTILINE)
_TWO_PARTS = re.compile(r"[0-5]?\d:\d\d")
_ELAPSED = re.compile(r"(-?\d+) days?")  # before the hours, as Python and pandas write it
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")  # as an ods file stores it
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
DATED = 1000 * _DAY
"""A time of more seconds than this has a date."""
_UTC_ORIGIN = datetime.min.replace(tzinfo=UTC)


def is_time(text: str) -> bool:
    """Tell whether a text is a date, a time of day, or both."""
    return any(seconds(_start(text), order) is not None for order in ORDERS)


def has_date(text: str) -> bool:
    """Tell whether a time says which day it is on."""
    return any((seconds(_start(text), order) or 0) > DATED for order in ORDERS)


def seconds(text: str, order: str) -> float | None:
    """Return a time in seconds, or None if it is none when dates are in this order."""
    day, within = _parts(stored(text))
    total = _days(day, order) * _DAY + within
    return None if math.isnan(total) else total


def stored(text: str) -> str:
    """Return all that a cell holds. A sheet may show only the hour of a date and time."""
    return text.plain if isinstance(text, FormattedName) else text


def readings(texts: list[str]) -> tuple[Array, dict[str, Array]]:
    """Return a column's times in seconds, with NaN for a text that is none.

    Each other way to read the whole column comes with the words for that doubt.
    """
    lines, rivals = "\n".join(texts), {}
    if ends := set(_SPAN.findall(lines)):
        if not all(map(_OFFSET.fullmatch, ends)):
            texts = list(map(_start, texts))
        elif not _SURE_OFFSET.search(lines):
            starts = readings(list(map(_start, texts)))[0]
            rivals["be a span of time or have an offset from UTC"] = starts
    parts = np.fromiter(map(_parts, texts), [("day", object), ("within", float)], len(texts))
    (codes, distinct), within = factorised(parts["day"]), parts["within"]
    day_first, month_first, year_first = (
        np.array([_days(day, order) for day in distinct])[codes] * _DAY + within
        for order in (*ORDERS, "ymd")
    )
    best, other = sorted((day_first, month_first), key=lambda times: np.isnan(times).sum())
    rivals["have the day or the month first"] = other
    rare = {"have the year first or last": year_first}
    if (best < DATED).all():
        short = np.array([bool(_TWO_PARTS.fullmatch(text)) for text in texts])
        if not short.all():
            rare["be hours and minutes, or minutes and seconds"] = np.where(short, best / 60, best)
    # A rare form is in doubt only if it brings the times much closer together.
    rivals |= {doubt: x for doubt, x in rare.items() if 2 * np.ptp(x) < np.ptp(best)}
    return best, {doubt: x for doubt, x in rivals.items() if np.abs(x - best).max() > 0}


def _start(text: str) -> str:
    """Return the start of a span, such as 08:00-18:00."""
    return _SPAN.sub(lambda span: span[0][:3], stored(text))


def _parts(text: str) -> tuple[str, float]:
    """Return the text of a date, and the seconds to add to it, which are NaN if it is no time."""
    if len(text) > 60:
        return "", math.nan
    if _ISO.match(text):
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            pass  # such as an hour of one digit
        else:
            origin = _UTC_ORIGIN if moment.tzinfo else datetime.min
            return "", (moment - origin).total_seconds() + _DAY
    if text.startswith("PT") and (duration := _DURATION.fullmatch(text)):
        return "", 3600 * int(duration[1]) + 60 * int(duration[2]) + float(duration[3])
    text = " ".join(text.lower().split())
    if not (clock := _CLOCK.search(text)):
        day = text.removesuffix("t").strip(" ,:@-")
        return day, 0.0 if day else math.nan
    day = text[: clock.start()].removesuffix("t").rstrip(" ,:@-")
    if "day" in day and (elapsed := _ELAPSED.fullmatch(day)):
        return "", int(elapsed[1]) * _DAY + _clock_seconds(clock)
    return day, _clock_seconds(clock)


def _clock_seconds(clock: re.Match[str]) -> float:
    h, m, s, half, sign, zh, zm = clock.groups()
    hour, minute, second = int(h), int(m or 0), float(s.replace(",", ".")) if s else 0
    if minute > 59 or second >= 61 or (half and hour > 12):
        return math.nan
    if half:
        hour = hour % 12 + 12 * (half == "p")
    if sign:
        minute += (60 * int(zh) + int(zm or 0)) * (1 if sign == "-" else -1)
    return 3600 * hour + 60 * minute + second


@lru_cache(maxsize=20_000)
def _days(text: str, order: str) -> float:
    """Return the number of a date: 0 if the text is empty, and NaN if it is no date."""
    if not text:
        return 0
    if parts := _NUMERIC.fullmatch(re.sub(r"^[a-z]{2,9}\.?,? ", "", text)):
        first, mark, second, third = parts.groups()
        if len(first) == 4 or mark == "年" or order == "ymd":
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
            return math.nan
        month = months[-1]  # a weekday, such as mardi, comes first
        year, day = numbers if len(numbers[0]) == 4 or order == "ymd" else numbers[::-1]
    if len(year) not in (2, 4):
        return math.nan
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return date(century + int(year), month, int(day)).toordinal()
    except (ValueError, OverflowError):
        return math.nan
