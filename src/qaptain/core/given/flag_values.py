"""The small syntaxes of the command's flags: numbers, NAME=VALUE and weights."""

import re
from typing import Any

from qaptain.core.errors import InputError, quoted

Texts = list[str] | None


def number(text: str, flag: str) -> int | float:
    """Read a number, exactly if it is whole. Thousands may be grouped as qaptain prints them."""
    plain = (
        text.replace(",", "")
        if re.fullmatch(r"\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*", text)
        else text
    )
    try:
        return int(plain) if re.fullmatch(r"\s*[-+]?\d+\s*", plain) else float(plain)
    except ValueError:
        raise InputError(f"{flag}: {quoted(text)} is not a number.") from None


def pairs(texts: Texts, flag: str) -> dict[str, str]:
    """Read NAME=VALUE, from repeated flags or with commas between."""
    found = {}
    for text in texts or ():
        for item in re.split(r",(?=[^,]*=)", text) if text.count("=") > 1 else [text]:
            name, _, value = item.rpartition("=")
            if not name:
                raise InputError(f"{flag}: {quoted(item)} should be NAME=VALUE.")
            found[name.strip()] = value.strip()
    return found


def named_numbers(texts: Texts, flag: str) -> dict[str, int | float]:
    """Read NAME=NUMBER."""
    return {name: number(value, flag) for name, value in pairs(texts, flag).items()}


def weights_of(text: str | None, flag: str) -> Any:
    """Read "2,1", or "patients=2,staff=1"."""
    if text is None:
        return None
    if "=" in text:
        return named_numbers([text], flag)
    return [number(part, flag) for part in re.split(r"[,;:\s]+", text.strip())]
