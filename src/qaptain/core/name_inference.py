"""Working out, from all of a problem's tables, what its facilities and locations are."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from qaptain.core.errors import MAX_SPARSE, InputError, check_size, counted
from qaptain.core.matrices import Matrix, is_by_objective
from qaptain.core.names import Names, loose


def is_numbering(names: Sequence[Hashable]) -> bool:
    """Tell whether names are only the numbers that stand in for missing ones."""
    return any(all(name == str(k) for k, name in enumerate(names, first)) for first in (0, 1))


def facilities_down(table: Matrix | None, flow: Matrix, distance: Matrix) -> Matrix | None:
    """Transpose a table of placement costs whose names show that its rows are locations."""
    if table is None or not table.rows or not table.columns:
        return table
    who, where = ({loose(name) for name in side.rows or ()} for side in (flow, distance))
    down, across = ({loose(name) for name in side} for side in (table.rows, table.columns))
    if len(down & where) + len(across & who) <= len(down & who) + len(across & where):
        return table
    return replace(
        table,
        values=table.values.T.copy(),
        rows=table.columns,
        columns=table.rows,
        row_place=table.column_place,
        column_place=table.row_place,
    )


def infer_names(
    flows: list[Matrix],
    distances: list[Matrix],
    placements: list[Matrix],
    facilities: Iterable[Hashable] | None,
    locations: Iterable[Hashable] | None,
    first: int = 0,
) -> tuple[Names, Names]:
    """Return the facilities and the locations. Without names, they are numbered from ``first``."""
    turned = [facilities_down(table, flows[0], distances[0]) for table in placements]
    whole = [table for table in turned if table is not None and not table.partial]
    return (
        _names("facilities", facilities, flows, [table.rows for table in whole], first),
        _names("locations", locations, distances, [table.columns for table in whole], first),
    )


def _names(
    what: str,
    given: Iterable[Hashable] | None,
    tables: list[Matrix],
    others: list[Sequence[Hashable] | None],
    first: int,
) -> Names:
    """Take names from the user, else from a whole table, else from all the edge lists together."""
    if given is not None:
        return Names(given, what)
    for table in tables:
        if (names := table.rows or table.columns) and not table.partial:
            return Names(names, f"{what} of {table.source}", table.source)
    labels = list(tables[0].rows or ())
    for table in tables[1:]:
        # A name that this table spells exactly is taken, so no other spelling may match it loosely.
        known, own = Names(labels, what), set(table.rows or ())
        taken = {k for k, label in enumerate(labels) if label in own}
        labels += [x for x in table.rows or () if not _is_known(x, known, taken)]
    check_size(len(labels), what, most=MAX_SPARSE)
    size = tables[0].values.shape[0]
    for names in others:  # a placement cost may name facilities that have no flow
        if names and (len(names) > len(labels) if labels else len(names) == size):
            return Names(names, what)
    if labels:
        return Names(labels, what)
    for table in tables:
        if table.values.shape != tables[0].values.shape:
            one, two = (
                "{} is {} x {}".format(t.source, *t.values.shape) for t in (tables[0], table)
            )
            raise InputError(f"{one}, but {two}. They must be of one size.")
    return Names(map(str, range(first, first + size)), what)


def _is_known(name: Hashable, known: Names, taken: set[int]) -> bool:
    found = known.candidates(name)
    exact = any(str(known.labels[k]) == str(name) for k in found)
    return exact or (len(found) == 1 and found[0] not in taken and len(str(name)) > 1)


def facility_names(flows: list[Matrix], given: Iterable[Hashable] | None, first: int = 0) -> Names:
    """Return the facilities of a problem that has no locations."""
    return _names("facilities", given, flows, [], first)


def objective_names(given: Iterable[Hashable] | None, flow: Any, count: int) -> Names:
    """Name the objectives: as given, by the keys of the flows, or by number."""
    if given is None and is_by_objective(flow):
        given = flow
    if given is None:
        given = ["cost"] if count == 1 else [f"objective {m + 1}" for m in range(count)]
    names = Names([given] if isinstance(given, str) else given, "objectives")
    if len(names) != count:
        raise InputError(f"There are {len(names)} objective names for {counted(count, 'flow')}.")
    return names
