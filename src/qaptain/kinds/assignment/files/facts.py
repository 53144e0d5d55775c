"""Settling a problem's names, and reading the tables and flags that refer to them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, listing, quoted, suggestion
from qaptain.core.matrices import Matrix, split_objectives
from qaptain.core.name_inference import infer_names, is_numbering
from qaptain.core.names import Names, loose
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_file, is_frame, is_table
from qaptain.tables.cells.numbers import readings
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.placement_lists import read_capacity_table
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import FacilityTable, read_facilities


def tables_of(given: Any) -> list[Matrix]:
    """Return the matrices of a role, which may have one, a list, a mapping or none."""
    parts = [] if given is None else split_objectives(given)
    return [part for part in parts if part is not None]


def settle_names(
    parts: dict[str, Any], reader: TableReader
) -> tuple[Names, Names, FacilityTable | None]:
    """Return the facilities, the locations and the table of facilities, if there is one."""
    flows, distances, placements = (
        tables_of(parts.get(role)) for role in ("flow", "distance", "placement_cost")
    )
    who, where = infer_names(
        flows, distances, placements, parts.get("facilities"), parts.get("locations"), first=1
    )
    table = None
    if (given := parts.pop("facility_table", None)) is not None:
        table = read_facilities(reader.grid(given, "facilities"), who, not isinstance(given, Grid))
        who = with_listed(parts, who, table)
    parts["facilities"], parts["locations"] = who.labels, where.labels
    return who, where, table


def with_listed(parts: dict[str, Any], who: Names, table: FacilityTable) -> Names:
    """Add the facilities that are only in the table, or give its names to a flow without any."""
    flows = tables_of(parts["flow"])
    unnamed = is_numbering(who.labels) and not any(flow.rows or flow.columns for flow in flows)
    if unnamed and table.names and not any(map(who.candidates, table.names)):
        if len(table.names) != len(who):
            raise InputError(
                f"{table.source} names {len(table.names)} facilities, but {flows[0].source} has "
                f"{len(who)} rows and no names. Name its rows, or list each of them in order."
            )
        tell(f"{table.source}: its rows name those of {flows[0].source}, in order.")
        return Names(table.names, "facilities")
    new = table.newcomers(who)
    if not new:
        return who
    check_size(len(who) + len(new), "facilities", table.source)

    def padded(flow: Matrix) -> Matrix:
        values = np.pad(flow.square().arranged(who, who), (0, len(new)))
        return replace(flow, values=values, rows=None, columns=None)

    given = parts["flow"]
    wider = [padded(flow) for flow in flows]
    parts["flow"] = dict(zip(given, wider, strict=True)) if isinstance(given, dict) else wider
    return Names([*who.labels, *new], "facilities")


def add_facts(parts: dict[str, Any], table: FacilityTable, who: Names, own_sheet: bool) -> None:
    """Take the sizes and move costs. A workbook's ``own_sheet`` may hold areas as mere notes."""
    if table.size is not None and not np.isnan(table.size).all():
        sizes = table.arranged(table.size, who)
        if unsized := [who.labels[i] for i in np.flatnonzero(np.isnan(sizes))]:
            tell(f"{table.source}: no size for {listing(unsized)}. Each takes 1.", warning=True)
        parts["sizes"] = np.nan_to_num(sizes, nan=1)
    elif any(x is not None and not np.isnan(x).all() for x in (table.area, table.length)):
        complaint = (
            f"{table.source} has areas or lengths, which go with --building or --rows. If each "
            'takes that much of a location\'s capacity, head the column "size".'
        )
        if not own_sheet:
            raise InputError(complaint)
        tell(f"{complaint} They are not used.", warning=True)
    if table.move_cost is not None:
        usual = parts.get("move_costs")
        fees = table.arranged(table.move_cost, who)
        parts["move_costs"] = np.nan_to_num(fees, nan=usual if np.isscalar(usual) else 0)  # type: ignore[arg-type]


def unmet_needs(
    table: FacilityTable, places: Places | None, who: Names, where: Names
) -> list[tuple[str, list[str]]]:
    """Return each facility that has needs, with the locations that do not offer them all."""
    needy = [i for i, needs in enumerate(table.needs or ()) if needs]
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


def drop_idle_sizes(parts: dict[str, Any], table: FacilityTable) -> None:
    """Take a sheet's sizes for mere notes, if they pass 1 and no location has a capacity."""
    if "sizes" in parts and parts["capacities"] is None and parts["sizes"].max() > 1:
        if len(parts["facilities"]) <= len(parts["locations"]):
            del parts["sizes"]
            tell(
                f"{table.source}: its sizes are not used, as no location has a capacity. Each "
                'location takes one facility. To count sizes, add a column "capacity".',
                warning=True,
            )


def add_capacities(
    parts: dict[str, Any], reader: TableReader, given: Any, where: Names, places: Places | None
) -> None:
    """Read the capacities: a number, a table, or what ``Problem`` takes."""
    if given is None and places and places.capacities and "sizes" not in parts:
        for k in np.flatnonzero(np.mod(places.capacities, 1))[:1]:
            name = quoted(places.names[k] if places.names else k + 1)
            raise InputError(
                f"{places.source}: the capacity of {name} must be a whole number, not "
                f"{places.capacities[k]}, unless --facilities gives sizes."
            )
    given = parts.get("capacities") if given is None else given
    if isinstance(given, str) and not Path(given).exists() and (values := readings(given)):
        given = values.get(".", values.get(","))
    if is_file(given) or is_frame(given) or (is_table(given) and not hasattr(given, "items")):
        grid = reader.grid(given, "capacities")
        given = read_capacity_table(grid, where, fractions="sizes" in parts)
    parts["capacities"] = given
