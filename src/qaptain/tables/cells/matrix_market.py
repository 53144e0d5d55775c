"""Matrix Market files."""

import io
import re
from collections.abc import Callable
from typing import Any

from scipy.io import mminfo, mmread
from scipy.sparse import coo_array

from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import narrowed
from qaptain.tables.cells.read_log import tell

_HEAD = re.compile(rb"(?:[ \t]*(?:%.*)?\n)*.*")  # up to the end of the line of sizes
_NUMBER = rb"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_FORTRAN = bytes.maketrans(b"dD", b"ee")  # it writes 150 as 1.5D+02


def parse_matrix_market(text: str, source: str, check: Callable[[str, int, int], None]) -> Any:
    """Return a file's matrix, as a sparse one. ``check`` may refuse its rows or its entries."""
    # Some collections write the banner with one percent sign.
    data = re.sub(r"(?i)\A\s*%+MatrixMarket", "%%MatrixMarket", text).encode() + b"\n"
    try:
        height, width, entries, layout, field, _ = mminfo(io.BytesIO(data))
        check(source, max(height, width), entries)
        if field == "complex":
            raise ValueError("its numbers are complex")
        if entries > 2 * len(data):
            raise ValueError("it is cut off")
        data = _checked(data, layout, field, source)
        matrix = coo_array(mmread(io.BytesIO(data), spmatrix=False))
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        cause = str(error).rstrip(".")
        raise InputError(f"{source} cannot be read as Matrix Market: {cause}.") from None
    if field == "pattern":  # an edge that is listed twice is still one
        matrix.sum_duplicates()
        matrix = matrix.sign()
    matrix.data = narrowed(matrix.data)
    return matrix


def _checked(data: bytes, layout: str, field: str, source: str) -> bytes:
    """Check and respell the numbers. SciPy reads as much of one as it knows, and drops the rest."""
    start = next(_HEAD.finditer(data)).end()
    words = [rb"\d+"] * 2 * (layout == "coordinate") + [_NUMBER] * (field != "pattern")
    entry = rb"[ \t]+".join(words)

    def first_unlike(pattern: bytes) -> str | None:
        odd = re.compile(rb"\n(?![ \t]*(?:%b[ \t]*\n|[%%\n]|\Z))(.*)" % pattern).search(data, start)
        return odd and f"line {data.count(10, 0, odd.start(1)) + 1}, {quoted(odd[1].decode())},"

    if longer := first_unlike(entry):
        if line := first_unlike(entry + rb"(?:[ \t].*)?"):
            raise ValueError(f"{line} is not {counted(len(words), 'plain number')}")
        tell(f"{source}: {longer} has more than its header declares. The rest is ignored.", True)
    head, body = data[:start], data[start:].translate(_FORTRAN, b"+")
    if field.endswith("integer") and any(mark in body for mark in b".eE"):
        head = re.sub(rb"(?i)\S*integer", b"real", head, count=1)
    return head + body
