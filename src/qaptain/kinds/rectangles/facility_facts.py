"""The areas or the lengths in a table of facilities."""

from collections.abc import Iterable

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing
from qaptain.core.names import Names
from qaptain.tables.cells.read_log import tell
from qaptain.tables.rules.facility_tables import FacilityTable


def measures(
    table: FacilityTable,
    fact: str,
    who: Names,
    spared: Iterable[int] = (),
    blank: Array | None = None,
) -> Array:
    """Return the areas or the lengths, of a table that must list all but the ``spared``.

    If it may lack that column, ``blank`` stands in.
    """
    column = getattr(table, fact)
    # The first picked column is a size, unless its heading says more.
    if column is None and (table.picked or (fact == "area" and table.size_is_area)):
        column = table.size
    if column is None and (column := blank) is None:
        other, flag = ("length", "--rows") if fact == "area" else ("area", "--building")
        hint = f" Its {other}s go with {flag}." * (getattr(table, other) is not None)
        raise InputError(
            f'{table.source} has no column "{fact}". Head one so, or pick it, '
            f"as in FILE#name,COLUMN.{hint}"
        )
    if absent := sorted(set(range(len(who))) - {*table.indices(who).tolist(), *spared}):
        names = listing(who.labels[i] for i in absent)
        raise InputError(
            f"{table.source} has no row for {names}. Each flow's end needs its {fact}."
        )
    return column


def tell_unused(table: FacilityTable, used: Array, facts: tuple[str, ...], where: str) -> None:
    """Warn of each of some columns that is filled in, unless it is the one that was used."""
    for fact in facts:
        column = getattr(table, fact)
        if column is not None and column is not used and not np.isnan(column).all():
            tell(f"{table.source}: the {fact.replace('_', ' ')} is not used {where}.", warning=True)
