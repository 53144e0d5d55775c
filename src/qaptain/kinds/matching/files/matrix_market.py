"""Matrix Market files."""

import io
import re
from typing import Any

from scipy.io import mminfo, mmread
from scipy.sparse import coo_array

from qaptain.core.errors import InputError
from qaptain.core.matrices import narrowed
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, entries_of, graph_of


def read_matrix(text: str, source: str) -> Any:
    """Return a file's matrix, as a sparse one."""
    # Some collections write the banner with one percent sign.
    data = re.sub(r"(?i)\A\s*%+MatrixMarket", "%%MatrixMarket", text).encode() + b"\n"
    try:
        height, width, entries, _, field, _ = mminfo(io.BytesIO(data))
        check_graph_size(source, max(height, width), entries)
        if field == "complex":
            raise ValueError("its numbers are complex")
        if entries > 2 * len(data):
            raise ValueError("it is cut off")
        if found := re.search(rb"(?m)^[^%\n]*,", data):  # the library would stop at the comma
            raise ValueError(f"line {data.count(10, 0, found.end()) + 1} has a comma")
        if field == "integer" and re.search(rb"(?m)^[^%\n]*\.", data):  # and would truncate
            data = re.sub(rb"(?i)integer", b"real", data, count=1)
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


def read_matrix_market(text: str, source: str) -> Graph:
    """Read an adjacency matrix. Its nodes are named as the file numbers them, from 1."""
    matrix = read_matrix(text, source)
    height, width = matrix.shape
    if height != width or not height:
        raise InputError(f"{source} is {height} x {width}, but a graph's matrix is square.")
    return graph_of(*entries_of(matrix, source), tuple(map(str, range(1, height + 1))), source)
