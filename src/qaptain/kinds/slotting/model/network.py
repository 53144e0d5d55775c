"""Any building, as the distances between its locations. One of them is the depot."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen, is_whole
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.matrices import as_matrix, is_graph, is_nested, is_sparse
from qaptain.core.names import Names


@dataclass(frozen=True, eq=False)
class Network:
    """The way from each location to each other. It need not be the same in both directions."""

    distance: Array
    depot: int

    def __len__(self) -> int:
        return len(self.distance)

    @property
    def is_whole(self) -> bool:
        """Whether every walk is a whole number."""
        return is_whole(self.distance)

    def between(self, here: Array | int, there: Array | int) -> Array:
        """Return the ways from some locations to others."""
        return self.distance[here, there]


def checked_network(
    distance: Any, depot: Any, locations: Iterable[Hashable] | None
) -> tuple[Network, Names]:
    """Check a matrix of distances and the depot, and return the locations' names too."""
    if is_graph(distance) or is_sparse(distance):
        raise InputError(
            "distance must hold the way between every two locations. For a graph, pass "
            "dict(networkx.shortest_path_length(graph, weight=...)) or "
            "scipy.sparse.csgraph.shortest_path(matrix)."
        )
    if is_nested(distance):  # a pair that is left out has no way
        every = dict.fromkeys(name for one, row in distance.items() for name in (one, *row))
        distance = {
            one: dict.fromkeys(every, np.inf) | dict(distance.get(one, {})) for one in every
        }
    table = replace(as_matrix(distance, "distance"), partial=False).square()
    own = table.rows or map(str, range(len(table.values)))
    where = Names(own if locations is None else locations, "locations")
    if depot is None:
        raise InputError(
            "There is no depot. Name the location where each tour starts and ends, as in "
            f"--depot {quoted(where.labels[0])}."
        )
    values, start = table.arranged(where, where), where.index(depot, "depot")
    if (values.diagonal() != 0).any():
        values = values.copy()
        np.fill_diagonal(values, 0)
    if len(lost := np.flatnonzero(~np.isfinite(values[start]) | ~np.isfinite(values[:, start]))):
        raise InputError(
            f"{table.source}: {len(lost):,} of the {len(where) - 1:,} slots cannot be reached from "
            f"the depot {quoted(where.labels[start])} and back: "
            f"{listing(where.labels[k] for k in lost)}. Give them distances, or leave them out."
        )
    if not 0 <= values.min() <= values.max() < 1e12:
        i, j = divmod(int(((values >= 0) & (values < 1e12)).argmin()), len(values))
        raise InputError(
            f"{table.source}: the way from {quoted(where.labels[i])} to {quoted(where.labels[j])} "
            f"is {values[i, j]}, and must be a length from 0 to 1e12."
        )
    return Network(frozen(values), start), where
