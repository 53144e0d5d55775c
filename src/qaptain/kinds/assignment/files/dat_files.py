"""Instances as .dat files: QAPLIB's, and Knowles and Corne's."""

import re
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_OBJECTIVES, InputError, counted, quoted
from qaptain.core.matrices import Matrix, as_matrix, narrowed
from qaptain.kinds.assignment.files.gqap_files import generalised_arguments, is_generalised
from qaptain.tables.benchmarks.number_stream import TOKEN, line_of, parse_numbers, stated_size
from qaptain.tables.cells.read_log import tell


def read_instance(text: str, source: str, third_matrix: str | None) -> dict[str, Any]:
    """Read a .dat file's text, as arguments for ``Problem``."""
    header, n = stated_size(text, source)
    worded = "facilities" in header[0].lower()
    title = " ".join(text[: header.start()].split())
    ignored = [f"the title {quoted(title)}"] if title else []
    if worded:
        numbers = np.concatenate(parse_numbers(text, header.end(), source))
    else:
        numbers = np.concatenate(parse_numbers(text, header.start(), source))
        if is_generalised(numbers, text, header.start(), source):
            return generalised_arguments(numbers, source)
        numbers = numbers[1:]
        # The first line may go on with a bound and a best-known cost, or with the first matrix.
        extras = len(list(islice(TOKEN.finditer(header[0]), 4))) - 1
        if extras <= 2 and (n > 2 or len(numbers) != 2 * n * n):
            ignored += [f"{number} after the size" for number in numbers[:extras]]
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
    if (count, spare) == (1, 0) and n > 1:
        raise InputError(
            f"{source} holds one {n} x {n} matrix, and a problem takes two. It is cut off, or is "
            "one table to pass as --flow or --distance."
        )
    if count < 2 or spare > 1:  # one more may follow: the optimum
        cause = (
            "The file is cut off, or the size is wrong."
            if count < 2
            else "Check the size, and that no matrix is cut off."
        )
        raise InputError(
            f"{source}, line {line_of(text, len(text.rstrip()))}: the file ends after "
            f"{counted(len(numbers), 'number')}, but two {n} x {n} matrices take {2 * n * n:,}. "
            f"{cause}"
        )
    if count > MAX_OBJECTIVES + 1:
        raise InputError(
            f"{source} holds {count - 1} flows, past the limit of {MAX_OBJECTIVES}. Check the size."
        )
    blocks = numbers[: count * n * n].reshape(count, n, n)
    matrices = [Matrix(narrowed(as_matrix(block, source).values), source) for block in blocks]
    ignored += [f"{numbers[-1]} after the last matrix"] if spare else []
    if several := worded or _has_several_flows(source, count, third_matrix):
        order = f"distances and then {counted(count - 1, 'flow')}"
    else:
        order = "flows and then distances" + ", and a placement cost" * (count == 3)
    tell(f"{source}: read as {n} x {n} matrices, {order}.")
    if ignored:
        tell(f"{source}: ignored {'; '.join(ignored)}.")
    if several:
        return {"distance": matrices[0], "flow": matrices[1:]}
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
