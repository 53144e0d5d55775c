"""The field's own formats: QAPLIB's .dat and .sln, and Knowles and Corne's .dat and .PO."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.arrays import Array
from qaptain.errors import MAX_OBJECTIVES, InputError, check_size, counted, quoted
from qaptain.io.tables.decoding import MAX_MATRIX_BYTES, decode, log, read_bytes, read_text
from qaptain.model.matrices import Matrix, as_matrix, narrowed
from qaptain.system.atomic_files import PathLike

_TOKEN = re.compile(r"[^\s,;]+")
_NUMBER = re.compile(r"[-+]?(\d{1,300}\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_HEADER = re.compile(r"^[^\S\n]*(?:[-+]?\d|.*facilities\s*[=:]).*", re.IGNORECASE | re.MULTILINE)
_CHUNK = 1 << 22


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _uncommented(text: str) -> str:
    return re.sub(r"#.*", "", text) if "#" in text else text


def _numbers(text: str, start: int, source: str) -> list[Array]:
    """Parse the numbers from ``start`` on, a chunk at a time."""
    if "," in text and (
        mixed := re.compile(r"\d,\d+[ \t;]+[-\d]|\d[ \t;]+-?\d+,\d").search(text, start)
    ):
        raise InputError(
            f"{source}, line {_line(text, mixed.start())}: a number holds a comma. "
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
            tokens = list(_TOKEN.finditer(part))
            for token in tokens:
                if not _NUMBER.fullmatch(token[0]) or not np.isfinite(float(token[0])):
                    line = _line(text, start + token.start())
                    raise InputError(
                        f"{source}, line {line}: {quoted(token[0])} is not a finite number."
                    ) from None
            chunks.append(np.array([_value(token[0]) for token in tokens], object))
        start = end
    return chunks


def _value(token: str) -> int | float:
    return int(token) if token.lstrip("+-").isdigit() else float(token)


def _size(text: str, source: str) -> tuple[re.Match[str], int]:
    """Find the header, below any title, and return it with the size that it states."""
    header = _HEADER.search(text)
    if header is None:
        first = _TOKEN.search(text)
        found = (
            f", line {_line(text, first.start())}: {quoted(first[0])} is not a number, and there"
            if first
            else ": there"
        )
        raise InputError(f"{source}{found} is no line that gives the size.")
    stated = re.search(r"facilities\s*[=:]\s*([^\s,;]*)", header[0], re.IGNORECASE)
    word = stated[1] if stated else next(_TOKEN.finditer(header[0]))[0]
    where = f"{source}, line {_line(text, header.start())}"
    if not re.fullmatch(r"\+?\d{1,30}(\.0*)?", word, re.ASCII):
        raise InputError(
            f"{where}: the size must be a whole number, 0 or more, not {quoted(word)}."
        )
    check_size(n := int(word.partition(".")[0]), "locations", where)
    return header, n


def read_instance(path: PathLike, third_matrix: str | None = None) -> dict[str, Any]:
    """Read a .dat file, as arguments for ``Problem``."""
    source = str(path)
    if Path(path).is_file() and Path(path).stat().st_size > 2**20:
        _size(
            _uncommented(decode(read_bytes(path, MAX_MATRIX_BYTES, head=2**16), source)[0]), source
        )
    text = _uncommented(read_text(path, MAX_MATRIX_BYTES))
    header, n = _size(text, source)
    worded = "facilities" in header[0].lower()
    if worded:
        numbers = np.concatenate(_numbers(text, header.end(), source))
    else:
        numbers = np.concatenate(_numbers(text, header.start(), source))[1:]
        # The first line may go on with a bound and a best-known cost, or with the first matrix.
        extras = len(list(islice(_TOKEN.finditer(header[0]), 4))) - 1
        if extras <= 2 and (n > 2 or len(numbers) != 2 * n * n):
            numbers = numbers[extras:]
    stated = re.search(r"objectives\s*[=:]\s*(\d{1,9})", header[0], re.IGNORECASE)
    count, spare = divmod(len(numbers), n * n) if n else (2, len(numbers))
    if n == 1 and count == 3 and not (worded or third_matrix):
        count, spare = 2, 1
    if stated and (count != int(stated[1]) + 1 or spare):
        raise InputError(
            f"{source}: the header states {n} facilities and {stated[1]} objectives, which take "
            f"{(int(stated[1]) + 1) * n * n:,} numbers, but {len(numbers):,} follow. "
            "Correct the header, or check whether the file is cut off."
        )
    if count < 2 or spare > 1:  # one more may follow: the optimum
        cause = (
            "The file is cut off, or the size is wrong."
            if count < 2
            else "Check the size, and that no matrix is cut off."
        )
        raise InputError(
            f"{source}, line {_line(text, len(text.rstrip()))}: the file ends after "
            f"{counted(len(numbers), 'number')}, but two {n} x {n} matrices take {2 * n * n:,}. "
            f"{cause}"
        )
    if count > MAX_OBJECTIVES + 1:
        raise InputError(
            f"{source} holds {count - 1} flows, past the limit of {MAX_OBJECTIVES}. Check the size."
        )
    blocks = numbers[: count * n * n].reshape(count, n, n)
    matrices = [Matrix(narrowed(as_matrix(block, source).values), source) for block in blocks]
    if worded or _has_several_flows(source, count, third_matrix):
        log.info(
            "%s: %s, distances and then %s.",
            source,
            counted(n, "facility"),
            counted(count - 1, "flow"),
        )
        return {"distance": matrices[0], "flow": matrices[1:]}
    log.info(
        "%s: QAPLIB layout, %s%s.",
        source,
        counted(n, "facility"),
        " and a placement cost" * (count == 3),
    )
    return dict(zip(("flow", "distance", "placement_cost"), matrices, strict=False))


def _has_several_flows(source: str, count: int, third_matrix: str | None) -> bool:
    if third_matrix not in (None, "flow", "cost"):
        raise InputError(f'third_matrix must be "flow" or "cost", not {quoted(third_matrix)}.')
    if count == 3 and third_matrix:
        return third_matrix == "flow"
    if named := re.search(r"(?<![a-z\d])(\d{1,2})fl(?![a-z])", Path(source).name.lower()):
        if int(named[1]) != count - 1:
            raise InputError(
                f"{source}: the name says {named[1]} flows, but it holds {count - 1}. "
                "Rename the file, or check whether it is cut off."
            )
        return True
    if count == 3:
        raise InputError(
            f"{source} holds three matrices: either distances and two objectives, or flows, "
            "distances and a linear cost. Say which with --third-matrix flow or "
            "--third-matrix cost "
            '(in Python, third_matrix="flow" or "cost").'
        )
    return count > 3


def format_instance(flows: list[Array], distance: Array) -> str:
    """Write a .dat file: QAPLIB's layout for one flow, and Knowles and Corne's for several."""
    n = len(distance)
    header = f"facilities = {n} objectives = {len(flows)}" if flows[1:] else str(n)
    matrices = [distance, *flows] if flows[1:] else [flows[0], distance]
    blocks = ["\n".join(" ".join(map(str, row.tolist())) for row in matrix) for matrix in matrices]
    return "\n\n".join([header, *blocks]) + "\n"


@dataclass(frozen=True)
class Listed:
    """Assignments as a file lists them, one a row, and the costs that it states, if any."""

    assignments: Array
    stated: list[list[Any]] | None = None
    inverted: bool = False  # the file has each location's facility, and was turned round


def same_costs(stated: Sequence[Any], true: Sequence[Any]) -> bool:
    """Compare costs: integers exactly, and fractions to the digits that files keep."""
    return len(stated) == len(true) and all(
        math.isclose(x, y, rel_tol=1e-6) if isinstance(y, float) else x == y
        for x, y in zip(stated, true, strict=False)
    )


def _from_zero(rows: Array, locations: int, where: str) -> Array:
    """Turn locations counted from 1, or from 0 if there is a 0, into indices."""
    if (rows % 1).any():
        raise InputError(f"{where}: a location must be a whole number.")
    first = 0 if (rows == 0).any() else 1
    outside = rows[(rows < first) | (rows >= locations + first)]
    if len(outside):
        raise InputError(
            f"{where}: {outside[0]} is not a location from {first} to {locations + first - 1}."
        )
    return rows.astype(np.int64) - first


def read_solution(path: PathLike, facilities: int, locations: int) -> Listed:
    """Read a .sln file: the size, the cost and a permutation, or just the permutation."""
    text = _uncommented(read_text(path))
    header = _HEADER.search(text)
    numbers = np.concatenate(
        _numbers(text.replace(", ", " "), header.start() if header else 0, str(path))
    ).tolist()
    first_line = len(_TOKEN.findall(header[0])) if header else 0
    if len(numbers) == facilities and (first_line != 2 or facilities == 2):
        return Listed(_from_zero(np.array([numbers], object), locations, str(path)))
    if not numbers or numbers[0] != facilities:
        size = numbers[0] if numbers else 0
        raise InputError(f"{path} is for {size} facilities, but the problem has {facilities}.")
    if len(numbers) != facilities + 2:
        raise InputError(
            f"{path}: the size and the cost should be followed by {facilities} locations, "
            f"but there are {max(len(numbers) - 2, 0)}."
        )
    return Listed(_from_zero(np.array([numbers[2:]], object), locations, str(path)), [numbers[1:2]])


def read_front(path: PathLike, facilities: int, locations: int, objectives: int) -> Listed:
    """Read a .PO file: on each line a permutation, then its costs."""
    text = _uncommented(read_text(path))
    header = _HEADER.search(text)
    start = header.start() if header else 0
    numbers = np.concatenate(_numbers(text, start, str(path)))
    for number, line in enumerate(
        text[start:].replace(",", " ").replace(";", " ").split("\n"), _line(text, start)
    ):
        if (count := len(line.split())) not in (0, facilities + objectives):
            raise InputError(
                f"{path}, line {number}: there should be {facilities} locations and "
                f"{objectives} costs, but there are {counted(count, 'number')}."
            )
    rows = numbers.reshape(-1, facilities + objectives)
    if not len(rows):
        raise InputError(f"{path} lists no assignment.")
    return Listed(
        _from_zero(rows[:, :facilities], locations, str(path)), rows[:, facilities:].tolist()
    )


def format_solution(assignment: Array, cost: Any) -> str:
    """Write a .sln file."""
    return f"{len(assignment)} {cost}\n{' '.join(map(str, (assignment + 1).tolist()))}\n"


def format_front(assignments: Array, costs: Array) -> str:
    """Write a .PO file."""
    rows = zip((assignments + 1).tolist(), costs.tolist(), strict=True)
    return "".join(" ".join(map(str, places + values)) + "\n" for places, values in rows)
