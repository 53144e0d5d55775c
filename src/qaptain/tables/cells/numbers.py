"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, $12, (12) or 12%."""

import math
import re
import unicodedata
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.matrices import as_matrix, narrowed
from qaptain.core.names import Unreadable
from qaptain.tables.cells.cell_grid import Grid, NamedNumber, name_of

BLANKS = frozenset({"", "-", "--", "---", "\u2013", "\u2014"})
_DRESSED = re.compile(
    r"(?P<open>\()?(?P<sign>[-+]?)\s*[$€£¥₹]?\s*(?P<late>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]{0,300}\d)?[.]?)(?P<power>[eE][-+]?\d{1,3})?"
    r"\s*(?P<unit>[%$€£¥₹]?)(?P<after>-?)(?(open)\))",
    re.ASCII,
)
# A reason code may follow the letter, as in A/1 or E (2,3).
_RATING = re.compile(r"([AEIOUX])(?:\s*[/(]\s*[\d, ]+\)?)?", re.IGNORECASE)
_PLAIN = re.compile(r"[-+\d.eE\n ]*", re.ASCII)
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_SPELLINGS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_FORMS = {
    point: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{2,3}})*[{group}' ]\d{{3}})(?:[{point}](\d*))?"
    )
    for point, group in (".,", ",.")
}


def readings(text: str) -> dict[str, int | float]:
    """Return the value of a text under each decimal mark with which it is a number."""
    text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS).strip().removeprefix("'")
    found: dict[str, int | float] = {}
    if dressed := _DRESSED.fullmatch(text):
        minuses = [dressed["open"], dressed["sign"] == "-", dressed["late"], dressed["after"]]
        for point, form in _FORMS.items():
            if (parts := form.fullmatch(dressed["digits"])) and sum(map(bool, minuses)) < 2:
                whole = re.sub(r"\D", "", parts[1]) or "0"
                exact = parts[2] is None and not dressed["power"]
                value = (
                    int(whole)
                    if exact
                    else float(f"{whole}.{parts[2] or 0}{dressed['power'] or ''}")
                )
                if math.isfinite(value):
                    value = value / 100 if dressed["unit"] == "%" else value
                    found[point] = -value if any(minuses) else value
    return found


def is_number(cell: Any) -> bool:
    """Tell whether a cell could be read as a number."""
    return bool(readings(cell)) if isinstance(cell, str) else math.isfinite(cell)


def is_rating(cell: Any) -> bool:
    """Tell whether a cell holds a closeness rating."""
    return isinstance(cell, str) and bool(_RATING.fullmatch(cell.strip()))


def read_numbers(grid: Grid, lenient: Any = False) -> tuple[Array, Array]:
    """Return a grid's values and a mask of its blanks, which are 0.

    A cell that is no number is an error, or is blank where the mask ``lenient`` holds.
    """
    distinct = set(grid.cells.flat)
    texts = [cell for cell in distinct if isinstance(cell, str)]
    values: dict[Any, Any] = {x: x for x in distinct if not isinstance(x, str) and math.isfinite(x)}
    for cell in [cell for cell in distinct if isinstance(cell, NamedNumber) and cell in values]:
        values[cell] = float(cell)
        if isinstance(cell.name, Unreadable):
            del values[cell]
    values |= dict.fromkeys(text for text in texts if text.strip() in BLANKS)
    written = [text for text in texts if text not in values]
    values |= _plain(written, grid) or _dressed(written, grid)

    cells = np.fromiter(map(values.get, grid.cells.flat), object, grid.cells.size).reshape(
        grid.shape
    )
    blank = np.equal(cells, None)  # type: ignore[call-overload]
    if len(values) < len(distinct):
        for i, j in np.argwhere(blank & ~np.broadcast_to(lenient, grid.shape)):
            if isinstance(name := name_of(grid.cells[i, j]), Unreadable):
                raise InputError(name.complaint)
            if grid.cells[i, j] not in values:
                raise InputError(
                    f"{grid.at(i, j)}: {quoted(name_of(grid.cells[i, j]))} is not a number."
                )
    cells[blank] = 0
    numbers = cells.astype(float)
    if np.abs(numbers).max(initial=0) >= 2**53:
        return as_matrix(cells, grid.source).values, blank
    return narrowed(numbers), blank


def _plain(texts: list[str], grid: Grid) -> dict[str, Any]:
    """Read texts quickly if all are plain numbers with a decimal point beyond doubt."""
    if grid.decimal == "," or not _PLAIN.fullmatch("\n".join(texts)):
        return {}
    dotted = [text for text in texts if "." in text]
    if dotted and not grid.decimal and grid.separator != ",":
        if all(_TWO_WAYS.fullmatch(text.strip()) for text in dotted):
            return {}
    try:
        numbers = list(map(float, texts))
    except ValueError:
        return {}
    return (
        dict(zip(texts, numbers, strict=True)) if max(map(abs, numbers), default=0) < 2**53 else {}
    )


def _dressed(texts: list[str], grid: Grid) -> dict[str, Any]:
    """Read texts by the decimal mark that the unambiguous ones show."""
    options = {text: found for text in texts if (found := readings(text))}
    if grid.decimal:
        return {
            text: found[grid.decimal] for text, found in options.items() if grid.decimal in found
        }
    shown = {next(iter(found)) for found in options.values() if len(found) == 1}
    values = {}
    for text, found in options.items():
        if len(set(found.values())) == 1:
            values[text] = next(iter(found.values()))
        elif len(shown) == 1:
            values[text] = found[min(shown)]
        elif not shown and grid.separator == "," and "," not in text:
            values[text] = found["."]
    if len(values) < len(options):
        i, j = next(
            at for at, cell in np.ndenumerate(grid.cells) if cell in options and cell not in values
        )
        text = str(grid.cells[i, j])
        low, high = sorted(options[text].values())
        raise InputError(
            f"{grid.at(i, j)}: {quoted(text.strip())} could be {low} or {high}. Say which mark "
            "is the decimal one, with --decimal point or --decimal comma."
        )
    return values
