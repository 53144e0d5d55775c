"""Reading text as one stream of numbers, whatever its line breaks, as benchmark files need."""

import re
from pathlib import Path

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, quoted
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.decoding import MAX_MATRIX_BYTES, decode, read_bytes, read_text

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


def stated_size(text: str, source: str) -> tuple[re.Match[str], int]:
    """Find the header, below any title, and return it with the size that it states."""
    header = HEADER.search(text)
    if header is None:
        first = TOKEN.search(text)
        found = (
            f", line {line_of(text, first.start())}: {quoted(first[0])} is not a number, and there"
            if first
            else ": there"
        )
        raise InputError(f"{source}{found} is no line that gives the size.")
    stated = re.search(r"facilities\s*[=:]\s*([^\s,;]*)", header[0], re.IGNORECASE)
    word = stated[1] if stated else next(TOKEN.finditer(header[0]))[0]
    where = f"{source}, line {line_of(text, header.start())}"
    if not re.fullmatch(r"\+?\d{1,30}(\.0*)?", word, re.ASCII):
        raise InputError(
            f"{where}: the size must be a whole number, 0 or more, not {quoted(word)}."
        )
    check_size(n := int(word.partition(".")[0]), "locations", where)
    return header, n


def instance_text(path: PathLike) -> str:
    """Return a benchmark's text without its comments. A large one must start with its size."""
    source = str(path)
    if Path(path).is_file() and Path(path).stat().st_size > 2**20:
        head = decode(read_bytes(path, MAX_MATRIX_BYTES, head=2**16), source)[0]
        stated_size(uncommented(head), source)
    return uncommented(read_text(path, MAX_MATRIX_BYTES))
