"""What the tables say of needs and of move costs."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted, suggestion
from qaptain.core.names import Names, loose
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.rules.facility_tables import FacilityTable


def listed_move_costs(table: FacilityTable, who: Names, usual: Any) -> Any:
    """Return each facility's own move cost, or else the ``usual`` one."""
    if table.move_cost is None:
        return usual
    blank: Any = usual if np.isscalar(usual) else 0
    return np.nan_to_num(table.arranged(table.move_cost, who), nan=blank)


def unmet_needs(
    table: FacilityTable, places: Places | None, who: Names, where: Names
) -> list[tuple[str, Array]]:
    """Return each facility that has needs, with a mask of the locations that do not meet them.

    Facilities with the same needs share one mask.
    """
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
    unfit: dict[tuple[str, ...], Array] = {}
    for i in (i for i in needy if tuple(table.needs[i]) not in unfit):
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
        unfit[tuple(table.needs[i])] = ~fitting
    names = [str(who.labels[k]) for k in table.indices(who)]
    return [(names[i], unfit[tuple(table.needs[i])]) for i in needy]
