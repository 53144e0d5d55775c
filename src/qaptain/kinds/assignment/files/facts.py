"""What the tables say of sizes, needs, move costs and capacities."""

from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted, suggestion
from qaptain.core.names import Names, loose
from qaptain.kinds.assignment.files.distances import Locations
from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.tables.cells.memory_tables import is_file, is_frame, is_table
from qaptain.tables.cells.numbers import readings
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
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


def listed_move_costs(table: FacilityTable, who: Names, usual: Any) -> Any:
    """Return each facility's own move cost, or else the ``usual`` one."""
    if table.move_cost is None:
        return usual
    blank: Any = usual if np.isscalar(usual) else 0
    return np.nan_to_num(table.arranged(table.move_cost, who), nan=blank)


def unmet_needs(
    table: FacilityTable, places: Places | None, who: Names, where: Names
) -> list[tuple[str, list[str]]]:
    """Return each facility that has needs, with the locations that do not offer them all."""
    needy = [i for i, needs in enumerate(table.needs or ()) if needs]
    if table.needs is None and places is not None and any(places.offers or ()):
        tell(
            f'{table.source} has no column "needs", so what {places.source} offers is not used.',
            True,
        )
    if table.needs is None or not needy:
        return []
    if places is None or places.offers is None:
        raise InputError(
            f"{table.places[needy[0]]}: {quoted(table.names[needy[0]])} needs "
            f"{listing(table.needs[needy[0]])}, but no location offers anything. "
            'Give the table of locations a column "offers".'
        )
    order = where.match(places.names, places.source) if places.names else range(len(where))
    offered: dict[str, Array] = {}
    for k, words in zip(order, places.offers, strict=True):
        for word in words:
            offered.setdefault(loose(word), np.zeros(len(where), bool))[k] = True
    facilities, bans = table.indices(who), []
    for i in needy:
        fitting = np.ones(len(where), bool)
        for word in table.needs[i]:
            fitting &= offered.get(loose(word), False)
        if not fitting.any():
            unknown = [word for word in table.needs[i] if loose(word) not in offered]
            hint = suggestion(unknown[0], offered) if unknown else " Drop one, or add it to one."
            raise InputError(
                f"{table.places[i]}: {quoted(table.names[i])} needs "
                f"{listing(unknown[:1] or table.needs[i])}, which no single location of "
                f"{places.source} offers.{hint}"
            )
        unfit = [str(where.labels[k]) for k in np.flatnonzero(~fitting)]
        bans.append((str(who.labels[facilities[i]]), unfit))
    return bans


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
