"""Which columns of a table of locations hold the name, the coordinates and the capacity."""

from dataclasses import dataclass, replace

from qaptain.core.errors import InputError, listing
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.shapes.headings import (
    CAPACITY,
    FLOOR,
    OFFERS,
    SIZE,
    TITLE_ROWS,
    Picked,
    check_picks,
    is_one_of,
    pick_flag,
    says,
    vocabulary,
    words_of,
)

_AXES = {
    "x": vocabulary("x xm cx px east easting rechtswert abscissa abscisse \u0445 横坐标"),
    "y": vocabulary("y ym cy py north northing hochwert ordinate ordonnée \u0443 纵坐标"),
    "z": vocabulary("z zm cz elevation"),
    "latitude": vocabulary("lat latitude latitud breitengrad"),
    "longitude": vocabulary("lon lng long longitude längengrad"),
}
_POSITION = ("pos", "coord", "koord", "loc", "cent", "axis", "achse")
# Two columns under such headings are coordinates, though neither is called x or y.
_PLACES = vocabulary("""
    row col column line aisle bay rack shelf horizontal vertical left top across along down up u v
    i j r c e n zeile reihe spalte gang fila columna coluna ligne colonne riga colonna rij kolom
""")
_NAMES = vocabulary("name location room")
_CODES = vocabulary("id no nr number code slot node")


@dataclass(frozen=True)
class AxisColumns:
    """The columns of a table of locations."""

    name: int | None
    axes: list[int]
    capacity: int | None = None
    on_globe: bool = False
    offers: int | None = None
    floor: int | None = None


def _is_axis(heading: object, axis: str) -> bool:
    """Tell "pos_x", "X position" and "xcoord" from "size x"."""
    words = words_of(heading)
    if says(heading, SIZE | {"height"}):
        return False
    if len(axis) > 1:
        return not (_AXES[axis] - {"long"}).isdisjoint(words)
    joined = "".join(words)
    rests = [
        rest for rest in (joined.removeprefix(axis), joined.removesuffix(axis)) if rest != joined
    ]
    return axis in words or any(rest.startswith(_POSITION) for rest in rests)


def _candidates(headings: list[str]) -> dict[str, list[int]]:
    found = {}
    for axis, spellings in _AXES.items():
        plain = [j for j, heading in enumerate(headings) if is_one_of(heading, spellings)]
        found[axis] = plain[:1] or [j for j, x in enumerate(headings) if _is_axis(x, axis)]
    found["capacity"] = [j for j, x in enumerate(headings) if is_one_of(x, CAPACITY)][:1]
    return {key: columns for key, columns in found.items() if columns}


def may_be_axis(heading: str) -> bool:
    """Tell whether a heading could be that of a coordinate."""
    return bool(set(_candidates([heading])) - {"capacity"}) or _is_place(heading)


def header_row(grid: Grid) -> int | None:
    """Return the row of the headings, if there is one."""
    for i in range(min(grid.shape[0], TITLE_ROWS)):
        if len(_candidates(grid.names(i, slice(100)))) > 1:
            return i
    first = grid.names(0, slice(None))
    numbered = first == ["", "0", "1"]  # a data frame without names
    return 0 if numbered or not any(map(is_number, first[1:])) else None


def axis_columns(body: Grid, headings: list[str] | None, picked: Picked | None) -> AxisColumns:
    """Return the columns that the user has picked, or else those that are evident."""
    found = (
        _picked_axes(body, headings, picked)
        if picked and headings
        else _evident_axes(body, headings)
    )
    spare = {j: x for j, x in enumerate(headings or ()) if j not in (found.name, *found.axes)}
    offers = next((j for j in spare if is_one_of(spare[j], OFFERS)), None)
    floor = next((j for j in spare if _is_floor(spare[j])), None)
    return replace(found, offers=offers, floor=floor)


def _is_floor(heading: str) -> bool:
    """Tell "Floor no." and "Building level" from "Floor area" and "Noise level"."""
    rest = set(words_of(heading)) - FLOOR - _CODES - _NAMES - {"num", "index", "building"}
    return says(heading, FLOOR) and not rest


def _picked_axes(body: Grid, headings: list[str], picked: Picked) -> AxisColumns:
    """Return the columns that the user has picked: the name, x, y and perhaps more."""
    check_picks(body, picked, (3, 4, 5), "name,x,y")
    name, *axes = picked.columns
    capacity = next((j for j in range(len(headings)) if is_one_of(headings[j], CAPACITY)), None)
    if len(axes) == 4 or (len(axes) == 3 and axes[-1] == capacity):
        capacity = axes.pop()
    known = _candidates([headings[j] for j in axes])
    if len(axes) == 2 and {"latitude", "longitude"} <= set(known):
        globe = [axes[known[key][0]] for key in ("latitude", "longitude")]
        return AxisColumns(name, globe, capacity, on_globe=True)
    return AxisColumns(name, axes, None if capacity in (name, *axes) else capacity)


def _evident_axes(body: Grid, headings: list[str] | None) -> AxisColumns:
    """Find the columns by their headings, or by their shape where there are none."""
    numeric = [all(map(is_number, column)) for column in body.cells.T]
    if headings is None:
        if len(numeric) == 2 and numeric[0]:
            return AxisColumns(None, [0, 1])
        if len(numeric) == 3 and not numeric[0]:
            return AxisColumns(0, [1, 2])
        raise InputError(
            f'{body.source}: it is unclear which columns are which. Head them "name", "x" and "y".'
        )
    known = _candidates(headings)
    on_globe = {"latitude", "longitude"} <= set(known) and "x" not in known
    keys = [key for key in (("latitude", "longitude") if on_globe else "xyz") if key in known]
    if any(known[key][1:] for key in keys):
        raise _unclear(body, headings, "several columns could be the same coordinate", known)
    axes = [known[key][0] for key in keys]
    if keys == ["x", "y"] and not any(says(heading, SIZE) for heading in headings):
        axes += [j for j, heading in enumerate(headings) if words_of(heading) == ["height"]][:1]
    capacity = known["capacity"][0] if "capacity" in known else None
    others = [j for j in range(len(headings)) if j not in axes and j != capacity]
    others = [j for j in others if not is_one_of(headings[j], OFFERS)]
    if len(others) > 1 and not headings[others[0]] and (axes or len(others) > 3):
        others = others[1:]  # a data frame's row numbers
    if axes:
        return AxisColumns(_name_column(body, headings, others, numeric), axes, capacity, on_globe)
    name = others[0] if len(others) > 2 or (others and not numeric[others[0]]) else None
    axes = [j for j in others if j != name]
    if len(axes) != 2 or not all(_is_place(headings[j]) for j in axes):
        sizes = any(says(headings[j], SIZE) for j in axes)
        cause = "sizes are not coordinates" if sizes else "no heading says x or y"
        raise _unclear(body, headings, cause, {})
    return AxisColumns(name, axes, capacity)


def _is_place(heading: str) -> bool:
    words = words_of(heading)
    worded = says(heading, _PLACES) or any(word.startswith(_POSITION) for word in words)
    return (worded and not says(heading, SIZE)) or all(map(str.isdigit, words))


def _name_column(
    body: Grid, headings: list[str], others: list[int], numeric: list[bool]
) -> int | None:
    titled = [j for j in others if is_one_of(headings[j], _NAMES)]
    # A width or a rent is no name, though each row has its own.
    labels = [j for j in others if not numeric[j] or says(headings[j], _NAMES | _CODES | _PLACES)]
    others = labels + [j for j in others if j == 0 and not says(headings[j], SIZE)]
    distinct = [j for j in others if len(set(body.cells[:, j])) == body.shape[0]]
    return next(iter([j for j in titled if j in distinct] or distinct or titled or others), None)


def _unclear(
    body: Grid, headings: list[str], cause: str, known: dict[str, list[int]]
) -> InputError:
    axes = [headings[known[key][0]] for key in "xy" if key in known]
    example = [headings[0], *axes] if len(axes) == 2 else ["NAME", "X", "Y"]
    return InputError(
        f"{body.source}: it is unclear where the locations are, as {cause}. The columns are "
        f'{listing(filter(None, headings), 40)}. Head the coordinates "x" and "y", or pick the '
        f"name, x and y, as in {pick_flag(body, example)}"
    )
