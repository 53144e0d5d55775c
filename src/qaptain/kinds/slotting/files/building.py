"""Reading a warehouse's building: racks or any other, with its routing."""

import os
import re
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.inputs import DECLARED
from qaptain.core.matrices import Matrix
from qaptain.core.names import Names
from qaptain.core.premises import Premises
from qaptain.kinds.locations.distances import read_locations
from qaptain.kinds.slotting import SlottingInputs
from qaptain.kinds.slotting.files.settings import read_warehouse, states_building
from qaptain.kinds.slotting.files.slot_tables import lists_slots, read_slot_table
from qaptain.kinds.slotting.model.racks import Racks, slot_names
from qaptain.tables.cells.memory_tables import is_file, is_table
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.objectives import tables_of
from qaptain.tables.roles.sources import Sources

_SETTINGS = "routing", "depot", "aisle_pitch", "bay_length", "hold_out"
_WAYS = "distance", "corridors", "plan", "grid"


class Building(NamedTuple):
    """What the files say of the slots."""

    settings: dict[str, Any]  # arguments of ``SlottingProblem``
    slots: Names
    places: Places | None  # the table that describes them
    absent: Array  # a mask of the locations that take no item, besides the depot
    premises: Premises | None = None


def read_building(sources: Sources[SlottingInputs]) -> Building:
    """Read the settings and the slots. A keyword takes the place of what a table says."""
    filed, tables = sources.filed, sources.tables
    settings = {name: filed[name] for name in (*_SETTINGS, "sequence") if name in filed}
    slots = None
    for given in filed, sources.given:
        for name in "warehouse", "racks":
            if (own := given.get(name)) is None:
                continue
            if name == "racks" and not _is_table(own):
                settings["racks"], slots = own, None
            elif lists_slots(grid := tables.grid(own, name)) or (
                name == "racks" and not states_building(grid)
            ):
                slots = read_slot_table(grid)
                settings["racks"] = slots.sizes
            else:
                settings |= read_warehouse(grid)
    settings |= {name: x for name in _SETTINGS if (x := sources.keyword(name)) is not None}
    if "racks" not in settings:
        building = _any_building(sources, settings)
    elif slots is not None:
        _refuse_distances(sources, *_WAYS, "coordinates")
        settings["locations"] = slots.names
        building = Building(settings, Names(slots.names, "slots"), slots.places, slots.absent)
    else:
        building = _plain_racks(sources, settings)
    return _with_facts(building)


def _is_table(given: Any) -> bool:
    if not is_file(given):
        return is_table(given)
    path = split_reference(given)[0]
    return os.path.exists(path) or bool(re.search(r"\.[a-zA-Z]{3,7}$", path))


def _refuse_distances(sources: Sources[SlottingInputs], *roles: str) -> None:
    for role in (*roles, "metric", "cell_size"):
        if sources.keyword(role) is not None:
            flag = DECLARED[role].flag
            raise InputError(f"{flag} cannot be used with racks, which have their own distances.")
        if role in sources.filed:
            tell(
                f"{sources.path}: ignored its {role}, as racks have their own distances.",
                warning=True,
            )


def _plain_racks(sources: Sources[SlottingInputs], settings: dict[str, Any]) -> Building:
    """Beside racks, a table of locations only serves for its offers, sequence and capacity."""
    _refuse_distances(sources, *_WAYS)
    racks, places = Racks.checked(settings["racks"], 1, 1), sources.filed.get("coordinates")
    if sources.has("coordinates"):
        places = sources.tables.places(sources.given["coordinates"], names_suffice=True)
    if places is not None and not places.names:
        raise InputError(f'{places.source} names no slots. Add a column "name".')
    where = slot_names(racks, sources.filed.get("locations"))
    settings["locations"] = where.labels
    return Building(settings, where, places, np.zeros(len(where), bool))


def _any_building(sources: Sources[SlottingInputs], settings: dict[str, Any]) -> Building:
    if not any(sources.has(x) or x in sources.filed for x in (*_WAYS, "coordinates")):
        raise InputError(
            "The warehouse has no slots. Give --racks 16x48, for 16 aisles of 48 bays. For any "
            "other building, give --depot with --corridors, --plan, --coordinates or --distance."
        )
    for name in settings.keys() & {"aisle_pitch", "bay_length"}:
        raise InputError(f"{DECLARED[name].flag} goes with --racks.")
    locations = read_locations(sources)
    distance: Matrix
    distance, *more = tables_of(locations.distance)
    if more:
        raise InputError("A warehouse takes one table of distances.")
    own = (
        locations.names
        or distance.rows
        or distance.columns
        or (locations.places and locations.places.names)
    )
    where = Names(own or map(str, range(1, distance.values.shape[0] + 1)), "locations")
    if isinstance(settings.get("depot"), str):
        where.find(settings["depot"], "The depot")
    settings |= {
        "distance": distance,
        "locations": where.labels,
        "coordinates": locations.coordinates,
    }
    return Building(
        settings, where, locations.places, np.zeros(len(where), bool), locations.premises
    )


def _with_facts(building: Building) -> Building:
    """Take the sequence from the table of locations, and close those whose capacity is 0."""
    places, where = building.places, building.slots
    if places is None:
        return building
    rows = where.match(places.names, places.source) if places.names else np.arange(len(where))
    if places.capacities is not None:
        capacities = np.array(places.capacities)
        building.absent[rows[capacities < 1]] = True
        if (capacities >= 2).any():
            tell(
                f"{places.source}: a slot takes one item, whatever its capacity. "
                "List each slot on a row of its own.",
                warning=True,
            )
    if places.sequence is None:
        return building
    if "sequence" not in str(building.settings.get("routing")).lower():
        tell(
            f"{places.source}: its sequence is not used. "
            "If pickers follow it, add --routing sequence."
        )
        return building
    numbers, blank = (part[:, 0] for part in read_numbers(places.sequence))
    steps = np.where(building.absent, np.inf, np.nan)
    steps[rows[~blank]] = numbers[~blank]
    building.settings["sequence"] = steps
    return building
