"""Reading a floor or rows: what ``read`` does once it has the flows."""

from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.core.name_inference import facility_names
from qaptain.core.results import figure
from qaptain.kinds.assignment.files.facts import tables_of, with_listed
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.rectangles.facility_facts import floor_facts, row_facts
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rectangles.outlines import amount, building_sides, read_outline
from qaptain.kinds.rows.model import RowProblem
from qaptain.tables.cells.memory_tables import is_file, is_given, is_table
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.table_files import split_reference
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import read_facilities

_FLOOR = "width", "height", "max_aspect", "min_side", "metric", "areas", "points", "on_wall"
_ROWS = "rows", "lengths"
_SHAPE_KEYWORDS = "max_aspect", "min_side", "metric"
# Any keyword of ``read`` that is not here is refused, so that a new one is never ignored.
_SHARED_KEYWORDS = (
    *("path", "flow", "routes", "groups", "unit_cost", "facilities"),
    *("ratings", "decimal", "exact_names", "encoding"),
)
_SHARED_PARTS = "flow", "facilities", "objectives", "facility_table"
_LOCATION_PARTS = "distance", "coordinates", "locations", "plan", "corridors", "tables", "building"
_FLAGS = {"fixed": "--fix", "forbidden": "--forbid"}
_METRICS = {"rectilinear": "manhattan", "cityblock": "manhattan", "straight": "euclidean"}


def has_rectangles(parts: dict[str, Any], keywords: dict[str, Any]) -> bool:
    """Tell a floor or rows from facilities on locations, and refuse the keywords of the other."""
    given = [name for name, value in keywords.items() if _is_stated(value)]
    outline = parts.get("outline")
    asked = {"building", "rows"} & set(given) or {"areas", "lengths"} & set(parts)
    if not asked and outline is not None and {*_LOCATION_PARTS, "grid"} & {*parts, *given}:
        tell(f"{parts.pop('outline').source}: not used, as the problem has locations.")
    if asked or "outline" in parts:
        own = *_SHARED_KEYWORDS, *_SHAPE_KEYWORDS, "building", "rows"
        if others := [_flag(name) for name in given if name not in own]:
            raise InputError(
                f"A floor or a row has no locations, so {', '.join(others)} cannot be used with "
                "it. Leave that out, or give locations in place of --building or --rows."
            )
        return True
    for name in {"max_aspect", "min_side"} & set(given):
        raise InputError(f"{_flag(name)} goes with --building, such as --building 40x25.")
    for name in sorted({*_FLOOR, *_ROWS} & set(parts)):
        raise InputError(f'{keywords["path"]}: "{name}" goes with "areas" or "lengths".')
    return False


def _is_stated(value: Any) -> bool:
    return type(value) in (int, float) or is_given(value)


def _flag(keyword: str) -> str:
    return _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))


def read_rectangle_problem(
    parts: dict[str, Any], reader: TableReader, keywords: dict[str, Any], lines: list[str]
) -> RectangleProblem:
    """Make the problem from the ``parts`` of its file and the ``keywords`` of ``read``.

    ``lines`` are being recorded, and become the problem's readings.
    """
    settings = _settings(parts, reader, keywords)
    _check_parts(parts, keywords["path"])
    who = facility_names(tables_of(parts["flow"]), parts.get("facilities"), first=1)
    in_rows = "rows" in settings
    if (given := parts.get("facility_table")) is not None:
        table = read_facilities(grid := reader.grid(given, "facilities"), who)
        who = with_listed(parts, who, table)
        facts = row_facts if in_rows else floor_facts
        settings |= facts(table, who, settings, picked=grid.column is not None)
    elif ("lengths" if in_rows else "areas") not in settings:
        raise InputError(
            f"There are no {'lengths' if in_rows else 'areas'}. Give --facilities FILE, or a sheet "
            f'called "Facilities", with the columns name and {"length" if in_rows else "area"}.'
        )
    flows = parts["flow"]
    if isinstance(flows, dict) and len(flows) == 1 and "objectives" not in parts:
        flows = tables_of(flows)
    problem = (RowProblem if in_rows else FloorProblem)(
        flows, facilities=who.labels, objectives=parts.get("objectives"), **settings
    )
    totals = [figure(float(flow.sum(dtype=float))) for flow in problem.flows]
    if totals[1:]:
        totals = [f"{x} for {quoted(m)}" for x, m in zip(totals, problem.objectives, strict=True)]
    tell(f"In all: {problem.description()}; a total flow of {', '.join(totals)}.")
    if isinstance(problem, FloorProblem) and not problem.least_sides.any():
        tell("No shape has a limit, so expect thin strips. Give --max-aspect 4, or --min-side.")
    problem.readings = tuple(lines)
    return problem


def _settings(
    parts: dict[str, Any], reader: TableReader, keywords: dict[str, Any]
) -> dict[str, Any]:
    """Return the problem's arguments but for its flows. A keyword outranks the file."""
    filed = {name: parts.pop(name) for name in (*_FLOOR, *_ROWS) if name in parts}
    if "outline" in parts:
        filed |= read_outline(parts.pop("outline"))
    if "lengths" in filed:
        filed.setdefault("rows", 1)
    asked = _asked(reader, keywords)
    chosen = asked if {"width", "rows"} & set(asked) else filed
    if "rows" in chosen and {"width", "height"} & set(chosen):
        raise InputError("Give either a building or rows: --building or --rows, and not both.")
    own = _ROWS if "rows" in chosen else _FLOOR
    for name in sorted(set(asked) - set(own)):
        raise InputError(f"{_flag(name)} goes with --building, and not with rows. Leave it out.")
    if dropped := [name.replace("_", " ") for name in filed if name in asked or name not in own]:
        tell(f"{keywords['path']}: ignored its {', '.join(dropped)}, for what is given apart.")
    settings = {name: value for name, value in (filed | asked).items() if name in own}
    if own is _FLOOR and not {"width", "height"} <= set(settings):
        raise InputError(
            'The building needs a width and a height. Give --building 40x25, or a sheet "Building" '
            "with the rows width and height. For machines in a line, give --rows 1."
        )
    if "metric" in settings:
        settings["metric"] = _METRICS.get(str(settings["metric"]).lower(), settings["metric"])
    return settings


def _asked(reader: TableReader, keywords: dict[str, Any]) -> dict[str, Any]:
    building, asked = keywords["building"], dict[str, Any]()
    if isinstance(building, dict):
        building = list(building.items())
    if is_file(building) and Path(split_reference(building)[0]).is_file():
        asked = read_outline(reader.grid(building, "outline"))
    elif is_table(building):
        asked = read_outline(reader.grid(building, "building"))
    elif building is not None:
        asked = building_sides(building, "--building", reader.decimal)
    for name in "rows", "max_aspect", "min_side":
        if keywords[name] is not None:
            asked[name] = amount(keywords[name], _flag(name), reader.decimal)
    return asked | ({"metric": keywords["metric"]} if keywords["metric"] else {})


def _check_parts(parts: dict[str, Any], path: Any) -> None:
    """Pass over a file's locations, for which the building stands in, and refuse its rules."""
    if not np.any(parts.get("maximize", False)):
        parts.pop("maximize", None)
    for role, part in parts.items():
        what = role.replace("_", " ")
        if role in _SHARED_PARTS or (isinstance(part, list) and not part):
            continue
        if role in _LOCATION_PARTS:
            tell(f"{path}: ignored its {what}, as a floor or a row has no locations.")
        elif not hasattr(part, "untitled") or part.untitled().shape[0] > 1:  # headings say nothing
            raise InputError(
                f'{path}: "{what}" cannot be used with a floor or a row, which has no locations. '
                "Remove it."
            )
