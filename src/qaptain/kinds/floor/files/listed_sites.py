"""A building as a table of rectangles: kind, x, y, width and height."""

import numpy as np

from qaptain.core.errors import InputError, quoted, suggestion
from qaptain.kinds.floor.files.site import Site
from qaptain.kinds.floor.model.building import MAX_BLOCKED, MAX_GIVEN_AISLES, MAX_PILLARS
from qaptain.kinds.rectangles.given_rectangles import BARE_SIDES, COLUMNS
from qaptain.kinds.rectangles.layout import SIDES
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import HEADED, Field, Form, Role, each
from qaptain.tables.lists.profile import Column
from qaptain.tables.lists.resolver import resolve

_MOST_ROWS = 2 * MAX_BLOCKED + MAX_GIVEN_AISLES + MAX_PILLARS
_FARTHEST = 3  # from the origin, in lengths of the floor
_ORDER = "kind,x,y,width,height"


def _part(cell: str) -> str | None:
    """Return the kind that a cell such as "Aisle" or "aisle 2" states."""
    parts = [part for part, known in words.PARTS.items() if known.within(cell)]
    return parts[0] if len(parts) == 1 else None


def _states_parts(column: Column) -> float:
    return sum(bool(_part(text)) for text in column.texts) / max(len(column.texts), 1)


_KIND = Field("kind", each(_states_parts, evident=True), (words.KIND.are,), ties="first")
_HEADINGS = COLUMNS | {"height": COLUMNS["height"] | words.LENGTH}
_SIDES = (Field(x, HEADED, (COLUMNS[x].are, _HEADINGS[x].are)) for x in SIDES)
_ROLE = Role(
    "a building",
    (Form((_KIND, BARE_SIDES)), Form((_KIND, *_SIDES), (_ORDER,), closed=True)),
    (_ORDER,),
    "Head the columns kind, x, y, width and height, where x and y are the lower left corner.",
)


@shows_rows
def read_listed(whole: Grid) -> Site:
    """Read a building. Its coordinates are kept, wherever its floor starts."""
    found, site = resolve(whole, _ROLE), Site(whole.source)
    if (count := found.body.shape[0]) > _MOST_ROWS:
        raise InputError(f"{whole.source} has {count:,} rows, past the limit of {_MOST_ROWS:,}.")
    sides, kinds = found.body[:, found.indices(*SIDES)], found["kind"]
    parts = list(map(_part, names := found.names("kind")))
    for i in (i for i, part in enumerate(parts) if part is None):
        raise InputError(
            f"{kinds.at(i, 0)}: {quoted(names[i])} is no kind of rectangle."
            f"{suggestion(names[i], words.PARTS)}"
        )
    values, blank = read_numbers(sides)
    for i, part in enumerate(parts):
        needed = 2 if part == "pillar" and not values[i, 2:].any() else 4
        for j in np.flatnonzero(
            (blank[i] | ((values[i] <= 0) & (np.arange(4) > 1)))[:needed]
        ).tolist():
            raise InputError(
                f"{sides.at(i, j)}: this {part} needs its {SIDES[j]}{', above 0' * bool(j > 1)}."
            )
        for j in np.flatnonzero(np.abs(values[i]) > 1e30).tolist():
            raise InputError(f"{sides.at(i, j)}: the {SIDES[j]} is too large.")
        getattr(site, str(part)).append(values[i].astype(float).tolist())
    if not site.floor:
        raise InputError(f"{whole.source} has no floor. Add a row such as: floor, 0, 0, 40, 25")
    _check_origin(site)
    found.tell(site.description())
    return site


def _check_origin(site: Site) -> None:
    corner, (x, y) = site.extent[:2], site.extent[:2]
    starts = f"{site.source}: the floor starts at ({x:.10g}, {y:.10g})"
    if corner.min() < 0 or corner.max() > _FARTHEST * (site.extent[2:] - corner).max():
        raise InputError(
            f"{starts}. Measure from its lower left corner: subtract that from each x and y here, "
            "and in any points and start."
        )
    if corner.any():
        tell(f"{starts}. Positions stay as they are, and all between it and (0, 0) is blocked.")
