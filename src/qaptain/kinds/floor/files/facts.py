"""What the table of facilities says of a floor's departments, machines and points."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.given.amounts import checked_amounts
from qaptain.core.names import Names
from qaptain.kinds.rectangles.facility_facts import measures, tell_unused
from qaptain.tables.lists.vocabulary import WALL
from qaptain.tables.rules.facility_tables import FacilityTable


def floor_facts(
    table: FacilityTable, who: Names, settings: dict[str, Any], sized: set[int]
) -> dict[str, Any]:
    """Return arguments for ``FloorProblem``. A blank is filled in from the ``settings``.

    A drawing or a pin has the size of those that are ``sized``, so the table need not.
    """
    blank, rows = np.full(len(table.names), np.nan), table.indices(who)
    optional = bool(sized or table.fixed or table.width is not None)
    areas = measures(table, "area", who, sized, blank if optional else None)
    x, y = (blank if axis is None else axis for axis in (table.x, table.y))
    sides, used = _sides(table, areas)
    facts: dict[str, Any] = {"points": {}, "dimensions": {}, "fixed": {}, "on_wall": []}
    for k, i in enumerate(rows.tolist()):
        it, name, at = (
            f"{table.places[k]}: {quoted(table.names[k])}",
            str(who.labels[i]),
            (x[k], y[k]),
        )
        fixed, machine, placed = (
            table.fixed and table.fixed[k],
            (sides[k] > 0).all(),
            np.isfinite(at),
        )
        if (sides[k] > 0).any() and not machine:
            raise InputError(f"{it} needs both a width and a depth above 0, or neither.")
        if fixed and machine and placed.all():
            facts["fixed"][name] = (*at, *sides[k])
        elif (machine or areas[k] > 0) and placed.any():
            raise InputError(
                f"{it} has an area and a position. Clear the position, and give today's plan as "
                "--start. To pin it, give its x, y, width and depth, with yes under fixed."
            )
        elif placed.all():
            facts["points"][name] = at
        elif placed.any() or not (machine or areas[k] > 0 or fixed or i in sized):
            raise InputError(
                f"{it} has no area. Give it one above 0, or a width and a depth, "
                "or an x and a y if it is a point such as a door."
            )
        else:
            facts["dimensions"] |= {name: tuple(sides[k])} if machine else {}
            facts["fixed"] |= {name: None} if fixed else {}
        needs = table.needs[k] if table.needs else []
        if unmet := [word for word in needs if not WALL.are(word)]:
            raise InputError(
                f'{it} needs {listing(unmet)}, but all that a floor offers is "wall". '
                "Remove the rest."
            )
        facts["on_wall"] += [name] * bool(needs)
    for fact, argument in ("max_aspect",) * 2, ("min_side",) * 2, ("move_cost", "move_costs"):
        if (column := getattr(table, fact)) is not None:
            usual = checked_amounts(settings.get(argument), who, fact.replace("_", " "), 0)
            own = table.arranged(column, who)
            facts[argument] = np.where(np.isnan(own), usual, own)
    tell_unused(
        table,
        areas,
        tuple(x for x in ("size", "length", "width", "depth") if x not in used),
        "on a floor",
    )
    return facts | {"areas": table.arranged(areas, who)}


def _sides(table: FacilityTable, areas: Array) -> tuple[Array, tuple[str, ...]]:
    """Return each row's sides, and their columns. A length is a side only where no area is."""
    given = [name for name in ("width", "depth", "length") if getattr(table, name) is not None][:2]
    if len(given) < 2:
        return np.zeros((len(areas), 2)), ()
    sides = np.nan_to_num(np.transpose([getattr(table, name) for name in given]))
    if "length" in given:
        sides[areas > 0] = 0
    return sides, tuple(given) if sides.any() else ()
