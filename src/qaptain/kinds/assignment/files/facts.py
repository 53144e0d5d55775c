"""What the tables say of sizes, areas, capacities and quotas."""

from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.given.flag_values import named_numbers
from qaptain.core.names import Names, loose
from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.kinds.assignment.model.rules import TOLERANCE
from qaptain.kinds.locations.distances import Locations
from qaptain.tables.cells.memory_tables import is_file, is_frame, is_table
from qaptain.tables.cells.numbers import BLANKS, read_numbers, readings
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.placement_lists import read_capacity_table
from qaptain.tables.roles.sources import Sources
from qaptain.tables.rules.facility_tables import FacilityTable


def listed_sizes(table: FacilityTable, who: Names, own_sheet: bool, fitted: bool) -> Array | None:
    """Return the sizes, if there are any.

    Areas must be ``fitted`` to those of the locations, but may be notes in a workbook's own sheet.
    """
    if table.size is not None and not np.isnan(table.size).all():
        sizes = table.arranged(table.size, who)
        if unsized := [who.labels[i] for i in np.flatnonzero(np.isnan(sizes))]:
            tell(f"{table.source}: no size for {listing(unsized)}. Each takes 1.", warning=True)
        return np.nan_to_num(sizes, nan=1)
    if not fitted and any(
        x is not None and not np.isnan(x).all() for x in (table.area, table.length)
    ):
        complaint = (
            f"{table.source} has areas or lengths, which go with --building or --rows. If each "
            'takes that much of a location\'s capacity, head the column "size". To fit '
            'each to a room, give the locations a column "area" too.'
        )
        if not own_sheet:
            raise InputError(complaint)
        tell(f"{complaint} They are not used.", warning=True)
    return None


def too_small(table: FacilityTable, places: Places, who: Names, where: Names) -> list[Any]:
    """Return each facility with a mask of the locations whose area is less than its own."""
    assert table.area is not None and places.area is not None
    stated, blank = (part[:, 0] for part in read_numbers(places.area))
    for k in np.flatnonzero(blank | (stated < 0))[:1]:
        raise InputError(f"{places.area.at(k, 0)}: give this location's area, as 0 or more.")
    areas = np.zeros(len(where))
    areas[where.match(places.names, places.source) if places.names else slice(None)] = stated
    for i in np.flatnonzero(table.area > areas.max() * (1 + TOLERANCE))[:1]:
        raise InputError(
            f"{table.places[i]}: {quoted(table.names[i])} has an area of {table.area[i]:,.10g}, "
            f"but the largest of {places.source} is {areas.max():,.10g}."
        )
    tell(f"{table.source}: each goes only where its area fits.")
    pairs = zip(table.indices(who).tolist(), table.area.tolist(), strict=True)
    return [(str(who.labels[i]), area > areas * (1 + TOLERANCE)) for i, area in pairs]


def quota_columns(given: Any) -> tuple[dict[str, Any], list[Any]]:
    """Split ``at_most`` into limits by column, and groups as ``Problem`` takes them."""
    if isinstance(given, Mapping):
        return dict(given), []
    items = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
    texts = [item for item in items if isinstance(item, str)]
    return named_numbers(texts, "--at-most"), [x for x in items if not isinstance(x, str)]


def listed_quotas(table: FacilityTable, limits: dict[str, Any], who: Names) -> list[Any]:
    """Make a group of those with each value in a column. A blank is in no group."""
    quotas, names = [], [str(who.labels[i]) for i in table.indices(who)]
    for heading, most in limits.items():
        groups: dict[str, tuple[list[str], str]] = {}
        for name, value in zip(names, table.labels[heading], strict=True):
            if value.strip() not in BLANKS:
                groups.setdefault(loose(value), ([], value))[0].append(name)
        quotas += [(members, most, heading, value) for members, value in groups.values()]
        tell(
            f"{table.source}: {counted(len(groups), 'group')} by {quoted(heading)}.",
            warning=not groups,
        )
    return quotas


def least_loads(sources: Sources[AssignmentInputs], places: Places | None) -> Any:
    """Return ``at_least``. A table's own number outranks the one for all."""
    usual = sources.given.get("at_least", sources.filed.get("at_least"))
    if places is None or places.at_least is None or not isinstance(usual, Real | None):
        return usual
    return [own or usual or 0 for own in places.at_least]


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
