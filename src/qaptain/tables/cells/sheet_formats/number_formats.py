"""Excel's number formats, as far as they can spell a name: 1.10, 007, R-12 or 10-Jan."""

import datetime
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

# The other built-in formats show amounts, or differ from one country to the next.
_BUILT_IN = {
    2: "0.00",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    45: "mm:ss",
}
_MONTHS = "January February March April May June July August September October November December"
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^]]*]|AM/PM|General|y+|m+|d+|h+|s+|.', re.IGNORECASE)
_NO_NAME = set("%,?/$€£¥₹eE@")


def format_codes(used: Iterable[int], own: Mapping[int, str]) -> list[str]:
    """Return the code of each format's number, or "" if it shows a number as it is."""
    codes = (own.get(number) or _BUILT_IN.get(number, "") for number in used)
    return ["" if code.lower() in ("general", "0", "@") else code for code in codes]


def code_showing(text: str) -> str:
    """Return the format under which a number would be shown as this text."""
    if text.isdecimal() and text[0] != "0":
        return ""
    if '"' in text or re.search(r"[1-9]\d{0,2}[,.\s]\d{3}\b", text):  # perhaps thousands
        return ""
    if decimal := re.fullmatch(r"(\D*)(\d+)[.,](\d+)(\D*)", text):
        before, whole, fraction, after = decimal.groups()
        padding = "0" * (len(whole) if whole[0] == "0" else 1)
        return f'"{before}"{padding}.{"0" * len(fraction)}"{after}"'
    parts = re.split(r"(\d+)", text)
    if len(parts) == 1 or text == "0":
        return ""
    if parts[1][0] != "0":
        parts[1] = "0"
    return "".join("0" * len(x) if k % 2 else f'"{x}"' for k, x in enumerate(parts))


def _tokens(code: str) -> list[str]:
    """Return the tokens of a format's section for positive numbers, without its colours."""
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    return [token for token in tokens if not token.startswith(("_", "*", "["))]


def _literal(token: str) -> str:
    return token[1:-1] if token[0] == '"' else token[-1]


class NumberFormat(NamedTuple):
    """A format's tokens before and after its decimal point."""

    whole: list[str]
    fraction: list[str]
    places: int
    worded: bool  # it shows more than digits and a point

    def show(self, value: float) -> str | None:
        """Return a number as it is shown, unless that rounds it or it is negative."""
        if not 0 <= value < 1e15:
            return None
        rounded = f"{value:.{self.places}f}"
        if abs(float(rounded) - value) > 1e-12 * value:
            return None
        digits, _, decimals = rounded.partition(".")
        digits, decimals = digits.lstrip("0"), decimals.rstrip("0")
        slots = [k for k, token in enumerate(self.whole) if token in "0#"]
        before = ""
        for k, token in reversed(list(enumerate(self.whole))):
            if k in slots:
                count = len(digits) if k == slots[0] else min(1, len(digits))
                digits, taken = digits[: len(digits) - count], digits[len(digits) - count :]
                before = (taken or token.strip("#")) + before
            else:
                before = _literal(token) + before
        after, rest = "", iter(decimals)
        for token in self.fraction:
            after += next(rest, token.strip("#")) if token in "0#" else _literal(token)
        return (before + "." * after[:1].isdigit() + after).strip() or None


@lru_cache(1000)
def number_format(code: str) -> NumberFormat | None:
    """Parse a format, or return None if it is one for amounts, such as money or percentages."""
    tokens = ["0" if token.lower() == "general" else token for token in _tokens(code)]
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, fraction = tokens[:point], tokens[point + 1 :]
    if _NO_NAME & set(tokens) or not {"0", "#"} & set(whole) or re.search(r"\[[<>=]", code):
        return None
    words = "".join(_literal(token) for token in whole + fraction if token not in "0#")
    if set(words) & set("$€£¥₹%"):
        return None
    return NumberFormat(whole, fraction, sum(x in "0#" for x in fraction), bool(words.strip()))


def show_date(value: datetime.date | datetime.time, code: str) -> str | None:
    """Return a date or a time as it is shown in English, if the format is a plain one."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date(1900, 1, 1), value)
    elif not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    tokens, month = _tokens(code), _MONTHS.split()[value.month - 1]
    fields = [token.lower() for token in tokens]
    kinds = [(k, field[0]) for k, field in enumerate(fields) if field[0] in "ymdhs"]
    numbers = {"m": value.month, "d": value.day, "h": value.hour, "s": value.second}
    if "am/pm" in fields:
        numbers["h"] = value.hour % 12 or 12
    shown = ["AP"[value.hour // 12] + "M" if x.lower() == "am/pm" else _literal(x) for x in tokens]
    for at, (k, kind) in enumerate(kinds):
        width = len(fields[k])
        before, after = kinds[at - 1][1] * (at > 0), kinds[(at + 1) % len(kinds)][1]
        if kind == "y":
            shown[k] = f"{value.year:04}"[-2 if width < 3 else 0 :]
        elif kind == "m" and width > 2:
            shown[k] = month if width == 4 else month[:3]
        elif width > 2:
            return None
        else:
            minutes = kind == "m" and (before == "h" or after == "s")
            shown[k] = f"{value.minute if minutes else numbers[kind]:0{width}}"
    return "".join(shown).strip() if kinds else None
