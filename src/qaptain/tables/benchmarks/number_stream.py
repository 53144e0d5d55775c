"""Reading text as one stream of numbers, whatever its line breaks, as benchmark files need."""

import re

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted

TOKEN = re.compile(r"[^\s,;]+")
_NUMBER = re.compile(r"[-+]?(\d{1,300}\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
HEADER = re.compile(r"^[^\S\n]*(?:[-+]?\d|.*facilities\s*[=:]).*", re.IGNORECASE | re.MULTILINE)
_CHUNK = 1 << 22


def line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def uncommented(text: str) -> str:
    return re.sub(r"#.*", "", text) if "#" in text else text


def parse_numbers(text: str, start: int, source: str) -> list[Array]:
    """Parse the numbers from ``start`` on, a chunk at a time."""
    if "," in text and (
        mixed := re.compile(r"\d,\d+[ \t;]+[-\d]|\d[ \t;]+-?\d+,\d").search(text, start)
    ):
        raise InputError(
            f"{source}, line {line_of(text, mixed.start())}: a number holds a comma. "
            "Write a decimal point, and no thousands separator."
        )
    chunks = [np.zeros(0, np.int64)]
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        part = text[start:end].replace(",", " ").replace(";", " ").replace("\u2212", "-")
        try:
            if "_" in part:
                raise ValueError
            chunks.append(np.array(part.split(), np.int64))
        except (ValueError, OverflowError):
            tokens = list(TOKEN.finditer(part))
            for token in tokens:
                if not _NUMBER.fullmatch(token[0]) or not np.isfinite(float(token[0])):
                    line = line_of(text, start + token.start())
                    raise InputError(
                        f"{source}, line {line}: {quoted(token[0])} is not a finite number."
                    ) from None
            chunks.append(np.array([_value(token[0]) for token in tokens], object))
        start = end
    return chunks


def _value(token: str) -> int | float:
    return int(token) if token.lstrip("+-").isdigit() else float(token)
