"""What a table of facilities says of departments, doors and machines."""

from typing import Any

import numpy as np

from qaptain.core.amounts import checked_amounts
from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names
from qaptain.tables.cells.read_log import tell
from qaptain.tables.rules.facility_tables import FacilityTable
from qaptain.tables.shapes.headings import is_one_of, vocabulary

_WALL = vocabulary("""
    wall walls onwall outsidewall outerwall exteriorwall externalwall wand außenwand mur pared
    parete parede muur
""")


def floor_facts(
    table: FacilityTable, who: Names, settings: dict[str, Any], picked: bool
) -> dict[str, Any]:
    """Return arguments for ``FloorProblem``. A blank limit is that of the ``settings``."""
    areas, rows = _measures(table, "area", who, picked), table.indices(who)
    x, y = (np.full(len(rows), np.nan) if axis is None else axis for axis in (table.x, table.y))
    points = {}
    for k, name in enumerate(table.names):
        sized, stated = areas[k] > 0, np.isfinite([x[k], y[k]])
        if sized and stated.any():
            raise InputError(
                f"{table.places[k]}: {quoted(name)} has an area and a position, but only a point "
                "such as a door is pinned. Clear one of them, and give today's plan as --start."
            )
        if not sized and not stated.all():
            raise InputError(
                f"{table.places[k]}: {quoted(name)} has no area. Give it one above 0, "
                "or an x and a y if it is a point such as a door."
            )
        if not sized:
            points[who.labels[rows[k]]] = x[k], y[k]
    facts = {"areas": table.arranged(areas, who), "points": points, "on_wall": []}
    for limit in "max_aspect", "min_side":
        if (column := getattr(table, limit)) is not None:
            usual = checked_amounts(settings.get(limit), who, limit.replace("_", " "), 0)
            own = table.arranged(column, who)
            facts[limit] = np.where(np.isnan(own), usual, own)
    for k, needs in enumerate(table.needs or ()):
        if unmet := [word for word in needs if not is_one_of(word, _WALL)]:
            raise InputError(
                f"{table.places[k]}: {quoted(table.names[k])} needs {listing(unmet)}, "
                'but all that a floor offers is "wall". Remove the rest.'
            )
        facts["on_wall"] += [who.labels[rows[k]]] * bool(needs)  # type: ignore[operator]
    _tell_unused(table, areas, ("size", "move_cost", "length"), "on a floor")
    return facts


def row_facts(
    table: FacilityTable, who: Names, settings: dict[str, Any], picked: bool
) -> dict[str, Any]:
    """Return arguments for ``RowProblem``."""
    lengths = _measures(table, "length", who, picked)
    for k, name in enumerate(table.names):
        if not lengths[k] > 0:
            raise InputError(f"{table.places[k]}: {quoted(name)} needs a length above 0.")
        if table.needs and table.needs[k]:
            raise InputError(
                f"{table.places[k]}: {quoted(name)} needs {listing(table.needs[k])}, "
                "but a row offers nothing. Remove that."
            )
    unused = "size", "move_cost", "area", "max_aspect", "min_side", "x", "y"
    _tell_unused(table, lengths, unused, "in rows")
    return {"lengths": table.arranged(lengths, who)}


def _measures(table: FacilityTable, fact: str, who: Names, picked: bool) -> Array:
    """Return the areas or the lengths, of a table that must list every facility."""
    column = getattr(table, fact)
    if column is None and picked:  # the first column picked is a size, unless its heading says more
        column = table.size
    if column is None:
        other, flag = ("length", "--rows") if fact == "area" else ("area", "--building")
        hint = f" Its {other}s go with {flag}." * (getattr(table, other) is not None)
        raise InputError(
            f'{table.source} has no column "{fact}". Head one so, or pick it, '
            f"as in FILE#name,COLUMN.{hint}"
        )
    if absent := sorted(set(range(len(who))) - set(table.indices(who).tolist())):
        names = listing(who.labels[i] for i in absent)
        raise InputError(
            f"{table.source} has no row for {names}. Each flow's end needs its {fact}."
        )
    return column


def _tell_unused(table: FacilityTable, used: Array, facts: tuple[str, ...], where: str) -> None:
    for fact in facts:
        column = getattr(table, fact)
        if column is not None and column is not used and not np.isnan(column).all():
            tell(f"{table.source}: the {fact.replace('_', ' ')} is not used {where}.", warning=True)
