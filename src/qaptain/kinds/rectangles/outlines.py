"""What holds a layout: a building's width and height, or a number of rows."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import is_number, readings
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.words import Words

_UNIT = r"(?:\s*(m|cm|mm|ft|yd))?"
_SIDES = re.compile(
    rf"([\d.,' ]{{1,40}}){_UNIT}\s*(?:x|\u00d7|\*|by)([\d.,' ]{{1,40}}){_UNIT}", re.IGNORECASE
)
METRICS = {"rectilinear": "manhattan", "cityblock": "manhattan", "straight": "euclidean"}
_SETTINGS = {
    "width": words.WIDTH | {"buildingwidth"},
    "height": words.HEIGHT
    | words.DEPTH
    | words.LENGTH
    | {f"building{x}" for x in ("height", "depth", "length")},
    "max_aspect": words.MAX_ASPECT,
    "min_side": words.MIN_SIDE,
    "aisle_width": Words.of("aislewidth gangbreite"),
    "snap": Words.of("snap"),
    "cell_size": Words.of("cellsize"),
    "metric": Words.of("metric"),
    "rows": Words.of("rows numberofrows reihen"),
}
_OUTLINE = "width", "height", "rows"
_HEADINGS = Words.of("setting settings value")
_ONE_LINE = re.compile(
    r'"?([^\d,;|\t]{4,40}?)[\s:=,;|"]{1,40}(-?\d[\d.,]{0,20}(?<=\d)(?::1)?|manhattan|euclidean)'
    r'\s?(?:m|ft)?[\s,;|"]*',
    re.IGNORECASE,
)
_MOST_CELLS = 2000


def amount(given: Any, where: str, decimal: str | None) -> Any:
    """Read a number that may be typed as text. What is not text is left for the model to check."""
    if not isinstance(given, str):
        return given
    found = readings(re.sub(r"\s*(:\s*1|m|ft)\s*$", "", given))
    if decimal in found:
        return found[str(decimal)]
    if len(set(found.values())) > 1 and "," in given:
        raise InputError(
            f"{where}: {quoted(given.strip())} could be {found[',']} or {found['.']}. "
            "Say which with --decimal point or --decimal comma."
        )
    if not found:
        raise InputError(f"{where}: {quoted(given.strip())} is not a number.")
    return next(iter(found.values()))


def building_sides(given: Any, where: str, decimal: str | None) -> dict[str, Any]:
    """Read "40x25", or a pair of numbers."""
    if isinstance(given, str) and (sides := _SIDES.fullmatch(given.strip())):
        if sides[2] and sides[4] and sides[2].lower() != sides[4].lower():
            raise InputError(f"{where}: {quoted(given)} has two units. Use that of the areas.")
        given = sides[1], sides[3]
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"{where}: {quoted(given)} should be a width and a height, such as 40x25.")
    width, height = (amount(side, where, decimal) for side in given)
    return {"width": width, "height": height}


@shows_rows
def read_outline(whole: Grid) -> dict[str, Any]:
    """Read a table of settings, each with its value beside or below it. "40x25" needs no name."""
    grid = whole.compact()
    found: dict[str, Any] = {}
    used = np.zeros(grid.shape, bool)
    for i, j in np.argwhere(grid.filled):
        text, stated = name_of(grid.cells[i, j]), {}
        if _SIDES.fullmatch(text):
            stated = building_sides(text, grid.at(i, j), grid.decimal)
        elif (setting := _setting(text)) and (at := _value_place(grid, i, j)):
            value, used[at] = grid.cells[at], True
            stated[setting] = (
                name_of(value) if setting == "metric" else amount(value, grid.at(*at), grid.decimal)
            )
        for setting in stated.keys() & found.keys():
            raise InputError(
                f"{grid.at(i, j)}: {quoted(text)} gives the {setting.replace('_', ' ')} again. "
                "Keep one: the width runs along x, and the height along y."
            )
        found |= stated
        used[i, j] |= bool(stated)
    if _is_lone_count(grid) and not found:
        found["rows"], used[0, 0] = amount(grid.cells[0, 0], grid.at(0, 0), grid.decimal), True
    _tell_settings(grid, found)
    for i, j in np.argwhere(grid.filled & ~used):
        if is_number(grid.cells[i, j]):
            row = " ".join(grid.names(i, grid.filled[i]))
            tell(f"{grid.at(i, j)}: ignored the number in {quoted(row)}.", warning=True)
    return found


def states_outline(whole: Grid) -> bool:
    """Tell whether a small table gives a width, a height or a number of rows."""
    if (grid := whole.compact()).cells.size > _MOST_CELLS:
        return False
    for i, j in np.argwhere(grid.filled):
        text = name_of(grid.cells[i, j])
        at = _setting(text) in _OUTLINE and _value_place(grid, i, j)
        if _SIDES.fullmatch(text) or (at and _is_amount(grid.cells[at])):
            return True
    return _is_lone_count(grid)


def without_settings(grid: Grid) -> tuple[dict[str, Any], Grid]:
    """Take the settings that stand around a list or a drawing, and return what is left of it."""
    found, used = dict[str, Any](), np.zeros(grid.shape, bool)
    texts = {cell for cell in set(grid.cells[grid.filled]) if isinstance(cell, str)}
    lines = {text: _ONE_LINE.fullmatch(text.strip()) for text in texts}
    stating = {text: _setting(line[1] if line else text) for text, line in lines.items()}
    for text, setting in sorted(x for x in stating.items() if x[1] not in (None, *_OUTLINE)):
        own = grid.cells == text  # a merged cell stands in several places
        (i, j), line = np.argwhere(own)[0], lines[text]
        beside = np.flatnonzero(grid.filled[i] & ~own[i] & (np.arange(grid.shape[1]) > j))[:1]
        places = [(i, k) for k in beside] + [(i + 1, j)] * bool(i + 1 < grid.shape[0])
        places = [(i, j)] if line else [at for at in places if _is_value(grid.cells[at], setting)]
        if not places and len(beside) and own.sum() == 1:
            raise InputError(
                f"{grid.at(i, beside[0])}: {quoted(name_of(grid.cells[i, beside[0]]))} is no "
                f"value for {quoted(text)}. Correct it, or delete both."
            )
        for at in places[:1]:
            if setting in found or (not line and len(set(np.nonzero(own)[0])) > 1):
                raise InputError(f"{grid.at(i, j)}: {quoted(text)} is given twice. Keep one.")
            value = line[2] if line else grid.cells[at]
            found[str(setting)] = (
                value if setting == "metric" else amount(value, grid.at(*at), grid.decimal)
            )
            used |= own
            used[at[0], at[1] :] |= np.minimum.accumulate(
                grid.cells[at[0], at[1] :] == grid.cells[at]
            )
    if not found:
        return found, grid
    for text in filter(_HEADINGS.are, texts):
        used |= grid.cells == text
    _tell_settings(grid, found)
    # The empty rows that set the settings apart go with them.
    empty = (grid.filled & ~used).sum(axis=1) == 0
    runs = np.cumsum(np.r_[True, empty[1:] != empty[:-1]])
    rest = replace(grid, cells=np.where(used, "", grid.cells), filled=grid.filled & ~used)
    return found, grid if empty.all() else rest[~(empty & np.isin(runs, runs[used.any(axis=1)])), :]


def _is_value(cell: Any, setting: str | None) -> bool:
    if setting == "metric":
        return name_of(cell).lower() in ("manhattan", "euclidean", *METRICS)
    return _is_amount(cell)


def _is_amount(cell: Any) -> bool:
    return bool(re.match(r"[-.,]?\d[^a-z]*(m|ft)?$", name_of(cell))) or is_number(cell)


def _is_lone_count(grid: Grid) -> bool:
    return grid.cells.size == 1 and grid.source.lower().endswith("rows")


def _tell_settings(grid: Grid, found: dict[str, Any]) -> None:
    said = (f"{setting.replace('_', ' ')} {name_of(value)}" for setting, value in found.items())
    tell(f"{grid.source}: {', '.join(said) or 'no width, height or rows'}.")


def _setting(text: str) -> str | None:
    return next((name for name, known in _SETTINGS.items() if known.are(text)), None)


def _value_place(grid: Grid, i: int, j: int) -> tuple[int, int] | None:
    """Find a setting's value: below it in a row of headings, and otherwise beside it."""
    headings = sum(bool(_setting(text)) for text in grid.names(i, slice(None))) > 1
    below = grid.shape[1] == 1 or (headings and not any(map(is_number, grid.cells[i])))
    i, j = (i + 1, j) if below else (i, j + 1)
    return (i, j) if i < grid.shape[0] and j < grid.shape[1] and grid.filled[i, j] else None
