"""Choosing where a problem's distances come from, and reading its premises."""

import os
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from qaptain.core.errors import InputError, either
from qaptain.core.names import Names
from qaptain.core.premises import Premises
from qaptain.kinds.locations import LocationInputs
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_file
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.locations import TABLES, read_places
from qaptain.tables.roles.premises.corridors import read_corridors
from qaptain.tables.roles.premises.drawn_plans import read_plan
from qaptain.tables.roles.premises.keyboards import counted_keys, read_keyboard
from qaptain.tables.roles.premises.lattices import LATTICES, read_lattice
from qaptain.tables.roles.premises.measured import Measured
from qaptain.tables.roles.premises.plan_cells import given_plan
from qaptain.tables.roles.premises.seating import counted_tables, seating
from qaptain.tables.roles.sources import Sources

_PREMISES = "plan", "corridors", "tables", "keyboard"
_ROLES = "distance", "coordinates", *LATTICES, *_PREMISES
_COMPANIONS = [{"coordinates", other} for other in ("distance", "corridors", "plan")]

Ways = dict[str, Any]
"""The tables that could give the distances, by role. The coordinates are ``Places``."""


@dataclass
class Locations:
    """What the files say of the locations."""

    distance: Any  # a matrix, a list of them, or a mapping by objective
    names: list[Hashable] | None
    places: Places | None  # the table that describes them
    coordinates: Any  # to draw them by
    premises: Premises | None

    @property
    def capacities(self) -> Any:
        """The capacities that the table of locations states, if any."""
        places = self.places
        if places is None or places.capacities is None or not places.names:
            return places and places.capacities
        return dict(zip(places.names, places.capacities, strict=True))


def has_distances(sources: Sources[LocationInputs]) -> bool:
    """Tell whether a keyword or the file says where the locations are."""
    return any(sources.has(role) or role in sources.filed for role in _ROLES)


def read_locations(sources: Sources[LocationInputs]) -> Locations:
    """Work out the distances, from the one source that the keywords and the file give."""
    flags, metric = _flags_given(sources), sources.given.get("metric")
    ways = _ways(sources, flags)
    role = _one_premises(ways, flags, sources)
    filed = {} if flags else sources.filed  # the file's names and premises go with its distances
    if sources.given.get("cell_size") is not None and role != "plan":
        raise InputError("--cell-size goes with --plan.")
    for lattice in (name for name in LATTICES if name in ways):
        if ways.keys() != {lattice}:
            raise InputError(f"{sources.path} has {' and '.join(ways)}. Keep only one of them.")
        names = filed.get("locations")
        table = read_lattice(lattice, ways[lattice], metric, named=names is None)
        return Locations(table, names, None, None, None)
    if role is not None:
        if metric:
            raise InputError(f"--metric does not go with --{role}, which has its own distances.")
        measured, places = _measured(sources, role, ways[role], ways.get("coordinates"))
        drawn = places.drawing(None) if places and places.points.size else None
        return Locations(
            measured.distance, filed.get("locations"), places, drawn, measured.premises
        )
    places, distance = ways.get("coordinates"), ways.get("distance")
    if places is None and metric:
        raise InputError("--metric goes with --coordinates or --grid.")
    if places is None and distance is None:
        raise InputError(
            "There are no distances. Give --distance, --coordinates, --plan or --corridors with a "
            'file, --grid 4x5 or --tables 15x8, or a sheet so named, such as "Distance". '
            "For a cluster, give --torus or --hierarchy. "
            "For areas or lengths, give --building or --rows."
        )
    if places is not None:
        if not places.points.size:
            raise InputError(f'{places.source} has no coordinates. Head two columns "x" and "y".')
        if distance is None:
            distance = places.distances(metric)
        else:
            tell(f"{places.source}: not used for distances, which have their own table.")
    drawn = places and places.drawing(metric)
    return Locations(distance, filed.get("locations"), places, drawn, filed.get("premises"))


def _flags_given(sources: Sources[LocationInputs]) -> list[str]:
    """Return the keywords for distances that are given, unless they contradict each other."""
    given = [name for name in _ROLES if sources.has(name)]
    if len(given) > 1 and set(given) not in _COMPANIONS:
        raise InputError(
            f"Give the distances in one way: {either(f'--{name}' for name in _ROLES)}. "
            f"Here are {' and '.join(f'--{name}' for name in given)}."
        )
    return given


def _ways(sources: Sources[LocationInputs], flags: list[str]) -> Ways:
    """Put the keywords' tables in the place of the file's, but keep those that go with them."""
    own: Ways = {role: sources.keyword(role) for role in (*LATTICES, *_PREMISES) if role in flags}
    if "distance" in flags:
        own["distance"] = sources.matrices("distance")
    if "coordinates" in flags:
        walked = not {"plan", "corridors"}.isdisjoint({*flags, *sources.filed})
        own["coordinates"] = sources.tables.places(sources.given["coordinates"], walked)
    for role in _ROLES if flags else ():
        if role in own or not _goes_with(role, sources.filed | own, flags):
            sources.drop(role)
    return {role: sources.filed[role] for role in _ROLES if role in sources.filed} | own


def _is_located(ways: Ways) -> bool:
    return "coordinates" in ways and bool(ways["coordinates"].points.size)


def _goes_with(role: str, ways: Ways, flags: list[str]) -> bool:
    """Tell whether a table of the problem's file is still of use beside the keywords."""
    if role == "coordinates":
        beside = ("distance", "corridors") if _is_located(ways) else ("plan", "corridors")
        return any(flag in flags for flag in beside)
    if flags != ["coordinates"]:
        return False
    return role == "corridors" or (role == "plan" and not _is_located(ways))


def _one_premises(ways: Ways, flags: list[str], sources: Sources[LocationInputs]) -> str | None:
    """Return the role of the plan, corridors or tables that the distances are measured in."""
    roles = []
    for role in (role for role in _PREMISES if role in ways):
        # A workbook that has its distances may well have a sheet "Plan" of quite another kind.
        located = role != "corridors" and _is_located(ways)
        if role in flags or not ("distance" in ways or located):
            roles.append(role)
            continue
        rival = "distances" if "distance" in ways else "coordinates"
        tell(
            f"{ways[role].source}: not used, as there are {rival} too. To measure by the "
            f"{role}, delete the {rival}.",
            warning=True,
        )
    if roles[1:]:
        raise InputError(
            f"{sources.path} has sheets for {' and '.join(roles)}. Rename all but one."
        )
    return roles[0] if roles else None


def _measured(
    sources: Sources[LocationInputs], role: str, given: Any, places: Places | None
) -> tuple[Measured, Places | None]:
    """Measure the premises. Also return the table that describes the locations."""
    tables = sources.tables
    if role == "corridors":
        return read_corridors(tables.grid(given, role), places, tables.exact_names), places
    if role == "tables":
        places = None if is_file(given) and os.path.isfile(given) else counted_tables(given)
        places = places or read_places(tables.grid(given, role), TABLES)
        return seating(places), places
    if role == "keyboard":
        usual = None if is_file(given) and os.path.isfile(given) else counted_keys(given)
        return read_keyboard(usual or tables.grid(given, role)), None
    opened = is_file(given) or isinstance(given, Grid)
    cells = tables.grid(given, role) if opened else given_plan(given)
    measured = read_plan(cells, sources.given.get("cell_size"))
    _check_list(places, measured)
    return measured, places


def _check_list(places: Places | None, measured: Measured) -> None:
    """Make sure that a table beside a plan says something of the plan's locations."""
    if places is None:
        return
    if not places.names or all(x is None for x in (places.capacities, places.offers, places.area)):
        raise InputError(
            f"Give the distances in one way: {measured.distance.source} or {places.source}. "
            'Beside a plan, a table of locations only serves for its columns "capacity", '
            '"area" and "offers".'
        )
    Names(measured.distance.rows or (), f"locations of {measured.distance.source}").match(
        places.names, places.source
    )
    tell(f"{places.source}: not used for distances, which come from the plan.")
