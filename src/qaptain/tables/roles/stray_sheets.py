"""Sheets that bear a role's name, such as Routes or Near, but are about something else."""

import difflib
import re
from collections.abc import Callable
from typing import Any

from qaptain.core.errors import MAX_LOCATIONS, InputError
from qaptain.core.matrices import Matrix
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.rules.facility_tables import states_facts
from qaptain.tables.rules.rule_columns import KINDS

_SAMPLE_CELLS = 20_000
_MOST_SPELLINGS = 50


def read_beside_flows(
    parts: dict[str, Any], read: Callable[[Any, str], dict[str, Matrix]], more_names: bool
) -> None:
    """Read the records of a workbook that has flows, and drop each sheet that is a stray.

    A sheet of rules or sizes that has any bearing on the flows is kept, so that a slip in it is
    an error and not a lost rule. So are all rules, if other files bring ``more_names``.
    """
    flows = list(parts["flow"].values())
    labels = [x for flow in flows for x in (*(flow.rows or ()), *(flow.columns or ()))]
    count = flows[0].values.shape[0]
    who = Names(dict.fromkeys(map(str, labels or range(1, count + 1))), "facilities")
    for role in "routes", "groups", "unit_cost":
        kept: dict[str, Matrix] = {}
        for name, grid in parts.pop(role, {}).items():
            if role != "unit_cost":
                kept |= _records(name, grid, role, read, who if labels else None)
            elif not labels or _mentions(grid, who):
                kept |= read({name: grid}, role)
            else:
                _drop(grid, "it names no facility of the flows.")
        if kept:
            parts[role] = kept
    for role in () if more_names else (*KINDS, "beside"):
        if role in parts and not _mentions(parts[role], who) and not _is_listed(parts, role):
            _drop(parts.pop(role), "it names no facility of the flows.")
    if (grid := parts.get("facility_table")) is not None:
        may_name_rows = not labels and grid.untitled().shape[0] in (count, count + 1)
        if not (may_name_rows or states_facts(grid) or _mentions(grid, who)):
            _drop(parts.pop("facility_table"), "it names no facility of the flows.")
    places = parts.get("coordinates")
    if "corridors" in parts and isinstance(places, Places) and places.points.size and places.names:
        if not _mentions(parts["corridors"], Names(dict.fromkeys(places.names), "locations")):
            _drop(parts.pop("corridors"), f"it names no location of {places.source}.")


def _records(
    name: str,
    grid: Grid,
    role: str,
    read: Callable[[Any, str], dict[str, Matrix]],
    who: Names | None,
) -> dict[str, Matrix]:
    try:
        found = read({name: grid}, role)
    except InputError as error:
        cause = str(error).partition("\n")[0]  # without the table's first rows
        _drop(grid, f"there are flows, and it cannot be read as {role}. {cause}")
        return {}
    names = found[name].rows or ()
    if not any(who.candidates(x) if who else str(x).isdigit() for x in names):
        _drop(grid, f"its {role} hold no facility of the flows.")
        return {}
    return found


def _is_listed(parts: dict[str, Any], role: str) -> bool:
    """Tell whether rules name facilities that have no flow, but are in another table."""
    names = [
        x for own in ("routes", "groups") for m in parts.get(own, {}).values() for x in m.rows or ()
    ]
    if "facility_table" in parts:
        names += filter(None, map(name_of, parts["facility_table"].cells[1:].flat))
    return _mentions(parts[role], Names(dict.fromkeys(map(str, names)), "facilities"))


def _mentions(grid: Grid, names: Names) -> bool:
    """Tell whether a cell holds one of the names, alone, in a list or misspelt."""
    texts = dict.fromkeys(map(name_of, grid.cells[grid.filled][:_SAMPLE_CELLS]))
    pieces = [x.strip() for text in texts for x in (text, *re.split(r"[,;|\n=]", text))]
    if any(map(names.candidates, pieces)):
        return True
    known = [str(label) for label in names.labels[:MAX_LOCATIONS]]
    return any(difflib.get_close_matches(x[:100], known, 1, 0.75) for x in pieces[:_MOST_SPELLINGS])


def _drop(grid: Grid, reason: str) -> None:
    tell(f"{grid.source}: not used, as {reason}", warning=True)
