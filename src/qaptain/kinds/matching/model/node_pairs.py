"""Pairs of a node of A and a node of B, as users give them: fixed, forbidden, or to start from."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.matrices import from_frame, is_frame
from qaptain.kinds.matching.model.graph import Graph


def one_to_one(a: Graph, b: Graph, given: Any, name: str) -> Array:
    """Return a row of two indices for each pair."""
    pairs = [] if given is None else listed_pairs(given, name)
    places = [f"{name}, the pair {quoted(one)} and {quoted(other)}" for one, other in pairs]
    return node_pairs(a, b, pairs, places)


def start_pairs(a: Graph, b: Graph, given: Any) -> Array:
    """Return the pairs of a match, of an assignment with -1 for none, or of any list of pairs."""
    if (
        isinstance(given, list | tuple)
        and given
        and all(isinstance(x, int | np.integer) for x in given)
    ):
        given = np.array(given)
    if not (isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iu"):
        return one_to_one(a, b, getattr(given, "mapping", given), "start")
    if len(given) != len(a) or not -1 <= given.min() <= given.max() < len(b):
        raise InputError(
            f"start must be pairs, or an index from 0 to {len(b) - 1:,}, or -1, for each of the "
            f"{len(a):,} nodes of {a.source}."
        )
    pairs = [(a.nodes[i], b.nodes[j]) for i, j in enumerate(given.tolist()) if j >= 0]
    return one_to_one(a, b, pairs, "start")


def banned_pairs(a: Graph, b: Graph, given: Any) -> csr_array:
    """Return a table of A's nodes by B's, from such a table of booleans or from pairs."""
    shape = len(a), len(b)
    if is_frame(given) and given.size and all(kind == np.bool_ for kind in given.dtypes):
        check_shape("forbidden", given.shape, shape)
        table = from_frame(given, "forbidden")
        down, across = (
            np.arange(len(graph)) if names is None else graph.names.match(names, "forbidden")
            for names, graph in ((table.rows, a), (table.columns, b))
        )
        rows, columns = np.nonzero(table.values)
        return csr_array((np.ones(len(rows), bool), (down[rows], across[columns])), shape)
    if isinstance(given, list) and given and all(map(_is_mask, given)):
        given = np.array(given) if len(set(map(len, given))) == 1 else given
    if issparse(given) or getattr(given, "dtype", None) == np.bool_:
        check_shape("forbidden", given.shape, shape)
        return (csr_array(given) != 0).sorted_indices()
    ends = indices_of(a, b, [] if given is None else listed_pairs(given, "forbidden"), "forbidden")
    return csr_array((np.ones(len(ends[0]), bool), ends), shape)


def _is_mask(row: Any) -> bool:
    return isinstance(row, list) and {*map(type, row)} == {bool}


def indices_of(a: Graph, b: Graph, pairs: list[tuple[Any, Any]], name: str) -> tuple[Array, Array]:
    """Look up each side of some pairs. A node may be in several."""
    rows, columns = (
        np.array([graph.index(pair[side], name) for pair in pairs], np.intp)
        for side, graph in enumerate((a, b))
    )
    return rows, columns


def node_pairs(a: Graph, b: Graph, pairs: list[tuple[Any, Any]], places: list[str]) -> Array:
    """Look pairs of nodes up. No node may be in two of them."""
    found = np.zeros((len(pairs), 2), np.intp)
    for side, graph in enumerate((a, b)):
        partners: dict[int, Any] = {}
        for k, (pair, place) in enumerate(zip(pairs, places, strict=True)):
            node = pair[side]
            found[k, side] = index = graph.index(node, place)
            if index in partners:
                raise InputError(
                    f"{place}: {quoted(node)} of {graph.source} is paired with "
                    f"{quoted(partners[index])} already. A node can be paired only once."
                )
            partners[index] = pair[1 - side]
    return found


def listed_pairs(given: Any, name: str) -> list[tuple[Any, Any]]:
    if is_frame(given):
        given = given.drop(columns="confidence", errors="ignore").itertuples(index=False)
    elif hasattr(given, "items"):
        given = given.items()
    elif (
        isinstance(given, tuple)
        and [np.ndim(x) * isinstance(x, np.ndarray) for x in given] == [1, 1]
        and len(given[0]) == len(given[1])
    ):
        given = zip(*(side.tolist() for side in given), strict=True)  # as graspologic takes them
    elif isinstance(given, np.ndarray):
        given = given.tolist()
    try:
        pairs = [() if isinstance(pair, str) else tuple(pair) for pair in given]
    except TypeError:
        pairs = [()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{name} must hold pairs: a node of A, and then a node of B.")
    return pairs


def check_shape(name: str, shape: tuple[int, ...], wanted: tuple[int, int]) -> None:
    if shape != wanted:
        raise InputError(
            f"{name} is {' x '.join(map(str, shape))}, but must be {wanted[0]} x {wanted[1]}: "
            "a row for each node of A, and a column for each node of B."
        )
