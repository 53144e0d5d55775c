"""Turning what users pass as a matrix into checked numbers, with names if it has any."""

import copy
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Number
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.core.distances import Distances
from qaptain.core.errors import (
    MAX_FLOWS,
    MAX_LOCATIONS,
    MAX_SPARSE,
    InputError,
    check_size,
    listing,
    quoted,
    warn,
)
from qaptain.core.names import Names

COMPACT_FROM = 400
"""With fewer rows than this, every table is an array."""


@dataclass(frozen=True)
class Matrix:
    """A table of int64 or float64, and where it came from.

    The values are an array. A large table may be compact instead: a CSR array, or ``Distances``.
    """

    values: Any
    source: str
    rows: Sequence[Hashable] | None = None
    columns: Sequence[Hashable] | None = None
    partial: bool = False  # an edge list, graph or sparse matrix, which may leave pairs out
    row_place: Callable[[int], str] | None = None  # where in a file a row's name stands
    column_place: Callable[[int], str] | None = None
    junk: Mapping[int, str] = field(default_factory=dict)  # diagonal cells read as 0, and why
    unpriced: Any = None  # the flows, before unit costs multiplied them
    absent: float = 0  # what a pair that a CSR array leaves out stands for
    rule: Distances | None = None  # what the values follow from, also once they are an array

    def cell(self, i: int, j: int) -> str:
        """Say where a value stands."""
        row = i if self.rows is None else quoted(self.rows[i])
        column = j if self.columns is None else quoted(self.columns[j])
        return f"{self.source}, row {row}, column {column}"

    def check_finite(self) -> None:
        """Refuse NaN and infinity."""
        if self.values.dtype.kind != "f" or isinstance(self.values, Distances):
            return
        sparse = is_sparse(self.values)
        if not (finite := np.isfinite(self.values.data if sparse else self.values)).all():
            i, j = (
                [x[~finite][0] for x in self.values.tocoo().coords]
                if sparse
                else np.argwhere(~finite)[0]
            )
            value = "NaN" if np.isnan(self.values[i, j]) else self.values[i, j]
            raise InputError(
                f"{self.cell(i, j)}: the value is {value}, and must be a finite number."
            )

    def dense(self) -> "Matrix":
        """Return the table with its values as an array."""
        if isinstance(self.values, np.ndarray):
            return self
        check_size(max(self.values.shape), "rows or columns", self.source)
        values = self.values.toarray() if is_sparse(self.values) else self.values.matrix
        return replace(self, values=values)

    def square(self) -> "Matrix":
        """Return the matrix with its columns in the order of its rows."""
        height, width = self.values.shape
        if self.rows is None or self.columns is None:
            if height != width:
                raise InputError(f"{self.source} must be square, but is {height} x {width}.")
            names = self.columns if self.rows is None else self.rows
            return replace(self, rows=names, columns=names)
        if self.partial and self.rows != self.columns:
            both = Names(dict.fromkeys([*self.rows, *self.columns]), "names", self.source)
            values = self.arranged(both, both)
            return replace(self, values=values, rows=both.labels, columns=both.labels)
        columns = Names(self.columns, "column names", self.source)
        order = columns.match(self.rows, self.row_place or self.source)
        if height < width:
            absent = listing(np.delete(np.fromiter(self.columns, object), order))
            raise InputError(f"{self.source}: there is a column but no row for {absent}.")
        in_order = np.array_equal(order, np.arange(width))
        values = self.values if in_order else self.values[:, order]
        return replace(self, values=values, columns=self.rows, column_place=self.row_place)

    def arranged(self, rows: Names, columns: Names) -> Any:
        """Return the values in the order of these names, or by position if there are none."""
        down = self._positions(0, self.rows, rows, self.row_place)
        across = self._positions(1, self.columns, columns, self.column_place)
        shape = len(rows), len(columns)
        if all(map(np.array_equal, (down, across), map(np.arange, shape))):
            return self.values
        if isinstance(self.values, Distances) and np.array_equal(down, across):
            return self.values.reordered(np.argsort(down))
        if is_sparse(self.values) or max(shape) > MAX_LOCATIONS:
            entries = sparse_array(self.values).tocoo()
            return sparse_array((entries.data, (down[entries.row], across[entries.col])), shape)
        values = np.zeros(shape, self.values.dtype)
        values[np.ix_(down, across)] = self.dense().values
        return values

    def _positions(
        self,
        axis: int,
        own: Sequence[Hashable] | None,
        names: Names,
        place: Callable[[int], str] | None,
    ) -> Array:
        height, width = self.values.shape
        if own is None:
            if self.values.shape[axis] != len(names):
                raise InputError(
                    f"{self.source} is {height} x {width}, but there are {len(names)} {names.what}."
                )
            return np.arange(len(names))
        positions = names.match(own, place or self.source)
        if len(own) < len(names) and not self.partial:
            absent = listing(np.delete(np.fromiter(names.labels, object), positions))
            raise InputError(f"{self.source} has nothing for {absent}, of the {names.what}.")
        return positions


def narrowed(values: Array) -> Array:
    """Return a file's numbers as integers if they all are whole, however they were written."""
    whole = values.dtype.kind == "f" and magnitude(values) <= 2**53 and not (values % 1).any()
    return values.astype(np.int64) if whole else values


def is_sparse(data: Any) -> bool:
    """Tell one of SciPy's sparse matrices."""
    return hasattr(data, "tocsr")


def sparse_array(data: Any, shape: tuple[int, int] | None = None) -> Any:
    """Make a CSR array that has each entry once, in order, and no zeros."""
    from scipy.sparse import csr_array  # it is slow to import, and small problems do without it

    values = csr_array(data, shape)
    values.sum_duplicates()
    values.eliminate_zeros()
    return values


def entries_of(values: Any) -> tuple[Array, Array, Array]:
    """Return the rows, columns and values of the entries that are not 0, row by row."""
    if is_sparse(values):
        listed = values.tocoo()
        return listed.row, listed.col, listed.data
    tails, heads = np.nonzero(values)
    return tails, heads, values[tails, heads]


def is_graph(data: Any) -> bool:
    """Tell a NetworkX graph."""
    return hasattr(data, "is_directed") and hasattr(data, "edges")


def is_frame(data: Any) -> bool:
    """Tell a pandas DataFrame."""
    return hasattr(data, "columns") and hasattr(data, "to_numpy") and hasattr(data, "index")


def is_mapping(data: Any) -> bool:
    """Tell a mapping, and not one of SciPy's sparse matrices that is a dict too."""
    return isinstance(data, Mapping) and not is_sparse(data)


def is_nested(data: Any) -> bool:
    """Tell one matrix that is a mapping of mappings, from a mapping with one for each objective."""
    if not is_mapping(data) or not data or not all(map(is_mapping, data.values())):
        return False
    # Mappings under the outer keys are the attributes of a graph's edges, and no objectives.
    cells = (cell for row in data.values() for cell in row.values())
    return not is_mapping(next(cells, None)) or all(data.keys() >= x.keys() for x in data.values())


def is_by_objective(data: Any) -> bool:
    """Tell a mapping that has a matrix for each objective."""
    return is_mapping(data) and not is_nested(data)


def _is_matrix(data: Any) -> bool:
    if isinstance(data, Matrix) or is_graph(data) or is_nested(data) or is_sparse(data):
        return True
    if hasattr(data, "ndim"):
        return bool(
            data.ndim >= 2 and not (isinstance(data, np.matrix) and len(data) == 1 < data.size)
        )
    if not isinstance(data, list | tuple) or not data:
        return False
    return isinstance(data[0], list | tuple) or getattr(data[0], "ndim", 0) == 1


def split_objectives(data: Any) -> list[Any]:
    """Return the matrices of an argument that may hold one, or one for each objective."""
    if is_by_objective(data):
        return list(data.values())
    if isinstance(data, np.ndarray) and data.ndim == 3:
        return list(data)
    if isinstance(data, list | tuple) and any(map(_is_matrix, data[:11])):
        return list(data)
    return [data]


def as_matrix(data: Any, source: str) -> Matrix:
    """Copy a list, array, DataFrame, sparse matrix, graph or mapping of mappings, as an array."""
    return as_compact(data, source).dense()


def as_compact(data: Any, source: str) -> Matrix:
    """Do the same, but leave a large table compact if it is."""
    if isinstance(data, Matrix):
        return data
    if isinstance(data, Distances):
        own = copy.copy(data)  # the copy is what caches the matrix
        table = Matrix(own, source, data.names, data.names, rule=data)
        return table if len(data) >= COMPACT_FROM else table.dense()
    if is_sparse(data) and data.ndim == 2 and data.shape[0] == data.shape[1] >= COMPACT_FROM:
        check_size(data.shape[0], "rows or columns", source, MAX_SPARSE)
        check_size(data.nnz, "entries", source, MAX_FLOWS)
        entries = data.tocoo()
        weights = real_numbers(entries.data[None], source).ravel()
        return Matrix(sparse_array((weights, entries.coords), data.shape), source, partial=True)
    if is_graph(data):
        return _from_graph(data, source)
    if is_nested(data):
        return _from_nested(data, source)
    shape = getattr(data, "shape", None)
    if shape is None and isinstance(data, list | tuple):
        shape = (len(data),)
    check_size(max(shape or (0,)), "rows or columns", source)
    if is_frame(data):
        return from_frame(data, source)
    return Matrix(real_numbers(densified(data), source), source, partial=is_sparse(data))


def densified(data: Any) -> Any:
    """Turn a sparse matrix into an array, widened first so that repeated entries cannot wrap."""
    if not hasattr(data, "toarray"):
        return data
    return data.astype(np.result_type(data.dtype, np.int64)).toarray()


def as_points(data: Any, source: str) -> Matrix:
    """Copy a table that has a row for each location, and so may be far longer than a matrix."""
    if is_frame(data):
        table = from_frame(data, source)
    elif isinstance(data, Matrix | Mapping) or is_sparse(data):
        table = as_matrix(data, source)
    else:
        table = Matrix(real_numbers(data, source), source)
    check_size(len(table.values), "locations", source, MAX_SPARSE)
    table.check_finite()
    return table


def from_frame(frame: Any, source: str) -> Matrix:
    """Copy a DataFrame, with its labels unless they are the default 0, 1, 2 and so on."""
    rows, columns = (
        None
        if type(axis).__name__ == "RangeIndex" and list(axis) == list(range(len(axis)))
        else list(axis)
        for axis in (frame.index, frame.columns)
    )
    if (rows is None) != (columns is None) and set(frame.index) == set(frame.columns):
        rows, columns = list(frame.index), list(frame.columns)
    labelled = Matrix(np.empty((0, 0)), source, rows, columns)
    return replace(labelled, values=real_numbers(frame.to_numpy(), source, labelled.cell))


def _from_nested(data: Any, source: str) -> Matrix:
    """Copy ``data[row][column]``. A pair that is left out is 0."""
    columns = list(dict.fromkeys(key for row in data.values() for key in row))
    shape = len(data), len(columns)
    gaps = any(len(row) < len(columns) for row in data.values())
    sparse = gaps and max(shape) >= COMPACT_FROM
    check_size(max(shape), "rows or columns", source, MAX_SPARSE if sparse else MAX_LOCATIONS)
    labelled = Matrix(
        np.empty((0, 0)), source, list(data), columns, gaps or data.keys() != {*columns}
    )
    if sparse:
        index = {key: j for j, key in enumerate(columns)}
        tails = np.repeat(np.arange(len(data)), [len(row) for row in data.values()])
        heads = np.array([index[key] for row in data.values() for key in row], np.intp)
        listed = [[cell for row in data.values() for cell in row.values()]]
        weights = real_numbers(listed, source, lambda _, k: labelled.cell(tails[k], heads[k]))
        return replace(labelled, values=sparse_array((weights.ravel(), (tails, heads)), shape))
    cells = [[row.get(key, 0) for key in columns] for row in data.values()]
    return replace(labelled, values=real_numbers(cells, source, labelled.cell))


def _from_graph(graph: Any, source: str) -> Matrix:
    check_size(len(graph), "nodes", source, MAX_SPARSE)
    values = add_up(len(graph), *graph_entries(graph, source))
    return Matrix(values, source, list(graph), list(graph), True)


def graph_entries(graph: Any, source: str) -> tuple[Array, Array, Array]:
    """Return the rows, columns and weights of a graph's matrix. An undirected edge gives two."""
    index = {node: k for k, node in enumerate(graph)}
    edges = list(graph.edges(data="weight", default=1))
    weights = real_numbers(
        [[weight for _, _, weight in edges]],
        source,
        lambda _, k: f"{source}, edge {quoted(edges[k][0])} to {quoted(edges[k][1])}",
    ).ravel()
    tails, heads = (np.array([index[edge[end]] for edge in edges], np.intp) for end in (0, 1))
    return (tails, heads, weights) if graph.is_directed() else both_ways(tails, heads, weights)


def both_ways(tails: Array, heads: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Add the reverse of each edge that is not a loop."""
    back = tails != heads
    return np.r_[tails, heads[back]], np.r_[heads, tails[back]], np.r_[weights, weights[back]]


def pair_totals(values: Any) -> tuple[Array, Array, Array]:
    """Add up both directions of each pair, and list those above the diagonal as entries."""
    if not is_sparse(values):
        return entries_of(np.triu(values + values.T, 1))
    tails, heads, totals = entries_of(sparse_array(values + values.T))
    return tails[tails < heads], heads[tails < heads], totals[tails < heads]


def summable(weights: Array) -> Array:
    """Return weights in a type that their sum fits."""
    if weights.dtype.kind == "i" and np.abs(weights, dtype=float).sum() >= 2.0**63:
        warn("The weights add up past int64, and are taken as floats.")
        return weights.astype(float)
    return weights


def add_up(size: int, tails: Array, heads: Array, weights: Array) -> Any:
    """Return the matrix of a list of edges, with repeated edges added up. A large one is sparse."""
    weights = summable(weights)
    if size >= COMPACT_FROM:
        if weights.dtype.kind == "f":  # SciPy would add repeats in another order, and round apart
            pairs, index = np.unique(tails.astype(np.int64) * size + heads, return_inverse=True)
            (tails, heads), weights = np.divmod(pairs, size), np.bincount(index, weights)
        return sparse_array((weights, (tails, heads)), (size, size))
    values = np.zeros((size, size), weights.dtype)
    np.add.at(values, (tails, heads), weights)
    return values


def real_numbers(data: Any, source: str, cell: Callable[[int, int], str] | None = None) -> Array:
    """Copy a table as int64 or float64. ``cell`` says where a value stands."""
    if np.ma.is_masked(data):
        raise InputError(f"{source} has masked values. Fill them in first.")
    try:
        values = np.asarray(data)
    except ValueError:
        raise InputError(f"{source}: the rows are not all of the same length.") from None
    if values.size == 0 and values.ndim <= 2:
        return np.zeros(values.shape if values.ndim == 2 else (0, 0), np.int64)
    if values.ndim != 2:
        hint = " To load a file, use qaptain.read." if isinstance(data, str) else ""
        raise InputError(f"{source} must be a matrix, but has {values.ndim} dimensions.{hint}")
    if values.dtype.kind not in "biuf":
        values = np.asarray(data, dtype=object)
        for (i, j), value in np.ndenumerate(values):
            if not isinstance(value, Number | np.bool_) or isinstance(value, complex):
                where = cell(i, j) if cell else f"{source}, row {i}, column {j}"
                raise InputError(f"{where}: {quoted(value)} is not a real number.")
        if not all(isinstance(value, int | np.integer | np.bool_) for value in values.flat):
            return values.astype(np.float64)
    if values.dtype.kind == "f":
        return np.array(values, np.float64, order="C")
    if values.dtype.kind in "uO" and not -(2**63) <= int(values.min()) <= int(values.max()) < 2**63:
        if max(int(values.max()), -int(values.min())) > 1e300:
            raise InputError(f"{source} has numbers too large for floating point. Scale it down.")
        warn(f"{source} does not fit int64, and is taken as floats.")
        return values.astype(np.float64)
    return np.array(values, np.int64, order="C")
