"""What the tables say of sizes and capacities."""

from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.kinds.locations.distances import Locations
from qaptain.tables.cells.memory_tables import is_file, is_frame, is_table
from qaptain.tables.cells.numbers import readings
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.placement_lists import read_capacity_table
from qaptain.tables.roles.sources import Sources
from qaptain.tables.rules.facility_tables import FacilityTable


def listed_sizes(table: FacilityTable, who: Names, own_sheet: bool) -> Array | None:
    """Return the sizes, if there are any. A workbook's ``own_sheet`` may hold areas as notes."""
    if table.size is not None and not np.isnan(table.size).all():
        sizes = table.arranged(table.size, who)
        if unsized := [who.labels[i] for i in np.flatnonzero(np.isnan(sizes))]:
            tell(f"{table.source}: no size for {listing(unsized)}. Each takes 1.", warning=True)
        return np.nan_to_num(sizes, nan=1)
    if any(x is not None and not np.isnan(x).all() for x in (table.area, table.length)):
        complaint = (
            f"{table.source} has areas or lengths, which go with --building or --rows. If each "
            'takes that much of a location\'s capacity, head the column "size".'
        )
        if not own_sheet:
            raise InputError(complaint)
        tell(f"{complaint} They are not used.", warning=True)
    return None


def are_idle(sizes: Any, table: FacilityTable, who: Names, where: Names) -> bool:
    """Tell whether to ignore a sheet's sizes, in a problem that has no capacities, and warn if so.

    They are ignored if one is above 1, so that it would fit nowhere, and there are enough locations
    to give each facility its own.
    """
    if idle := sizes is not None and np.max(sizes) > 1 and len(who) <= len(where):
        tell(
            f"{table.source}: its sizes are not used, as no location has a capacity. Each "
            'location takes one facility. To count sizes, add a column "capacity".',
            warning=True,
        )
    return bool(idle)


def read_capacities(
    sources: Sources[AssignmentInputs], locations: Locations, where: Names, sized: bool
) -> Any:
    """Read the capacities: a number, a table, or what ``Problem`` takes."""
    given, places = sources.given.get("capacities"), locations.places
    if given is None and places and places.capacities and not sized:
        for k in np.flatnonzero(np.mod(places.capacities, 1))[:1]:
            name = quoted(places.names[k] if places.names else k + 1)
            raise InputError(
                f"{places.source}: the capacity of {name} must be a whole number, not "
                f"{places.capacities[k]}, unless --facilities gives sizes."
            )
    given = sources.filed.get("capacities", locations.capacities) if given is None else given
    if isinstance(given, str) and not Path(given).exists() and (values := readings(given)):
        given = values.get(".", values.get(","))
    if is_file(given) or is_frame(given) or (is_table(given) and not hasattr(given, "items")):
        grid = sources.tables.grid(given, "capacities")
        given = read_capacity_table(grid, where, fractions=sized)
    return given
