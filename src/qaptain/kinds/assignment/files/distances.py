"""Choosing where a problem's distances come from, and reading a plan, corridors or tables."""

import os
from typing import Any

from qaptain.core.errors import InputError
from qaptain.core.names import Names
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_file, is_given
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places, grid_places
from qaptain.tables.roles.premises.corridors import read_corridors
from qaptain.tables.roles.premises.drawn_plans import read_plan
from qaptain.tables.roles.premises.location_lists import counted_tables, read_location_list, seating
from qaptain.tables.roles.premises.measured import Site
from qaptain.tables.roles.premises.plan_cells import given_plan
from qaptain.tables.roles.table_reader import BUILDING_ROLES, TableReader

_COMPANIONS = {"coordinates", "corridors"}, {"coordinates", "plan"}


def one_way(**flags: Any) -> dict[str, Any]:
    """Return the flags for distances that are given, unless they contradict each other."""
    given = {role: value for role, value in flags.items() if is_given(value)}
    if len(given) > 1 and set(given) not in _COMPANIONS:
        clash = " and ".join(f"--{role}" for role in given)
        raise InputError(
            "Give the distances in one way: --distance, --coordinates, --grid, --plan, "
            f"--corridors or --tables. Here are {clash}."
        )
    return given


def choose_source(
    parts: dict[str, Any], reader: TableReader, given: dict[str, Any], path: PathLike | None
) -> None:
    """Put the flags for distances in the place of the file's tables, and keep one building."""
    own = {"distance": parts.get("distance")} if "distance" in given else {}
    if "grid" in given:
        own["coordinates"] = grid_places(given["grid"])
    elif "coordinates" in given:
        walked = not {"plan", "corridors"}.isdisjoint({*given, *parts})
        own["coordinates"] = reader.places(given["coordinates"], names_suffice=walked)
    own |= {role: given[role] for role in BUILDING_ROLES if role in given}
    if given:
        for role in "distance", "coordinates", *BUILDING_ROLES:
            if role in parts and role not in own and _goes_with(role, parts | own, given):
                continue
            if parts.pop(role, None) is not None and not (role == "distance" and role in given):
                tell(f"{path}: ignored its {role}, for the table given apart.")
        parts.pop("locations", None)
        parts.pop("building", None)
        parts |= own
    _keep_one_building(parts, given, path)


def _is_located(parts: dict[str, Any]) -> bool:
    return "coordinates" in parts and bool(parts["coordinates"].points.size)


def _goes_with(role: str, parts: dict[str, Any], given: dict[str, Any]) -> bool:
    """Tell whether a table of the problem's file is still of use beside the flags."""
    if role == "coordinates":
        located = _is_located(parts)
        beside = ("distance", "corridors") if located else ("plan", "corridors")
        return any(flag in given for flag in beside)
    if set(given) != {"coordinates"}:
        return False
    return role == "corridors" or (role == "plan" and not _is_located(parts))


def _keep_one_building(parts: dict[str, Any], given: dict[str, Any], path: PathLike | None) -> None:
    for role in BUILDING_ROLES:
        # A workbook that has its distances may well have a sheet "Plan" of quite another kind.
        located = role != "corridors" and _is_located(parts)
        if role in parts and role not in given and ("distance" in parts or located):
            rival = "distances" if "distance" in parts else "coordinates"
            tell(
                f"{parts.pop(role).source}: not used, as there are {rival} too. To measure by the "
                f"{role}, delete the {rival}.",
                warning=True,
            )
    if (roles := [role for role in BUILDING_ROLES if role in parts])[1:]:
        raise InputError(f"{path} has sheets for {' and '.join(roles)}. Rename all but one.")


def add_building(
    parts: dict[str, Any], reader: TableReader, cell_size: Any, metric: str | None
) -> Places | None:
    """Measure the building, if there is one. Return the table that describes the locations."""
    places = parts.get("coordinates")
    role = next((role for role in BUILDING_ROLES if role in parts), None)
    if cell_size is not None and role != "plan":
        raise InputError("--cell-size goes with --plan.")
    if role is None:
        if places is not None and not places.points.size:
            raise InputError(f'{places.source} has no coordinates. Head two columns "x" and "y".')
        return places
    if metric:
        raise InputError(f"--metric does not go with --{role}, which has its own distances.")
    given = parts.pop(role)
    if role == "plan":
        opened = is_file(given) or isinstance(given, Grid)
        site = read_plan(reader.grid(given, role) if opened else given_plan(given), cell_size)
        _check_list(places, site)
    elif role == "corridors":
        site = read_corridors(reader.grid(given, role), places, reader.exact_names)
    else:
        places = None if is_file(given) and os.path.isfile(given) else counted_tables(given)
        places = places or read_location_list(reader.grid(given, role), seated=True)
        site = seating(places)
    parts |= {"distance": site.distance, "building": site.building}
    parts["coordinates"] = places.drawing(None) if places and places.points.size else None
    if places is not None and places.capacities is not None:
        parts.setdefault(
            "capacities", dict(zip(places.names or (), places.capacities, strict=True))
        )
    return places


def _check_list(places: Places | None, site: Site) -> None:
    """Make sure that a table beside a plan says something of the plan's locations."""
    if places is None:
        return
    if not places.names or (places.capacities is None and places.offers is None):
        raise InputError(
            f"Give the distances in one way: {site.distance.source} or {places.source}. Beside a "
            'plan, a table of locations only serves for its columns "capacity" and "offers".'
        )
    Names(site.distance.rows or (), f"locations of {site.distance.source}").match(
        places.names, places.source
    )
    tell(f"{places.source}: not used for distances, which come from the plan.")
