"""Files that hold a sparse matrix: Matrix Market, and what SciPy's ``save_npz`` writes."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from typing import Any

from qaptain.core.errors import MAX_FLOWS, MAX_SPARSE, InputError, check_size
from qaptain.core.matrices import Matrix, as_compact, is_sparse, narrowed
from qaptain.tables.cells.decoding import MAX_MATRIX_BYTES, decode
from qaptain.tables.cells.read_log import tell

_BANNER = re.compile(rb"%\W*MatrixMarket(.*)", re.IGNORECASE)


def read_sparse(data: bytes, source: str, role: str, encoding: str | None) -> Matrix | None:
    """Return a file's matrix, or None if the file is in neither format."""
    if source.lower().endswith(".npz"):
        matrix, form = _unpacked(data, source), "SciPy"
    elif banner := _BANNER.search(data[:400].replace(b"\0", b"")):  # UTF-16 has zero bytes
        from qaptain.tables.cells.matrix_market import parse_matrix_market  # it imports SciPy

        matrix = parse_matrix_market(decode(data, source, encoding)[0], source, _check_size)
        mirrored = re.search(rb"(?i)symmetric|hermitian", banner[1])
        form = "Matrix Market" + ", each entry counting both ways" * bool(mirrored)
    else:
        if source.lower().endswith(".mtx"):
            tell(f'{source} does not open with "%%MatrixMarket", so it is read as a table.', True)
        return None
    height, width = matrix.shape
    if height != width and role != "placement_cost":
        raise InputError(f"{source} must be square, but is {height:,} x {width:,}.")
    table = as_compact(matrix, source)
    tell(
        f"{source}: {role.replace('_', ' ')}, read as a {height:,} x {width:,} matrix without "
        f"names, with {matrix.nnz:,} entries ({form})."
    )
    if not is_sparse(table.values):
        return replace(table, values=narrowed(table.values))
    table.values.data = narrowed(table.values.data)
    return table


def _check_size(source: str, rows: int, entries: int) -> None:
    check_size(rows, "rows or columns", source, MAX_SPARSE)
    check_size(entries, "entries", source, MAX_FLOWS)


def _unpacked(data: bytes, source: str) -> Any:
    from scipy.sparse import load_npz

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
        check_size(size // 10**6, "MB unpacked", source, MAX_MATRIX_BYTES // 10**6)
        matrix = load_npz(io.BytesIO(data))
        height, width = matrix.shape
        _check_size(source, max(height, width), matrix.nnz)
        if hasattr(matrix, "check_format"):  # SciPy's compiled code trusts the indices
            matrix.check_format(full_check=True)
    except InputError:
        raise
    except (
        *(ValueError, LookupError, TypeError, AttributeError, RuntimeError),
        *(OSError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error),
    ):
        raise InputError(
            f"{source} is damaged, or holds no sparse matrix. Write one with "
            "scipy.sparse.save_npz, or an array with numpy.save."
        ) from None
    return matrix
