"""What reading a floor and reading rows share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.name_inference import facility_names
from qaptain.core.names import Names
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.reader import ListedLayouts, Reader
from qaptain.kinds.rectangles import RectangleInputs
from qaptain.kinds.rectangles.given_rectangles import LayoutTable, read_rectangles
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rectangles.outlines import amount, building_sides, read_outline
from qaptain.tables.cells.memory_tables import is_file, is_table
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.objectives import tables_of, total_flow
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import FacilityTable, read_facilities

_FLOOR = "width", "height", "max_aspect", "min_side", "metric", "areas", "points", "on_wall"
_ROWS = "rows", "lengths"
_LOCATIONS = "distance", "coordinates", "locations", "plan", "corridors", "tables", "premises"
_METRICS = {"rectilinear": "manhattan", "cityblock": "manhattan", "straight": "euclidean"}


class RectangleReader(Reader):
    problem_type: Callable[..., RectangleProblem]
    table_type: type[LayoutTable]
    measure: str  # the column that each facility needs: "area" or "length"

    def facts(
        self, table: FacilityTable, who: Names, settings: dict[str, Any], picked: bool
    ) -> dict[str, Any]:
        """Return the arguments that a table of facilities gives."""
        raise NotImplementedError

    def claims(self, sources: Sources[Any]) -> bool:
        settings = sources.once(_settings)
        return settings is not None and ("rows" in settings) == (self.measure == "length")

    def problem(self, sources: Sources[RectangleInputs]) -> Any:
        flows, settings, measure = sources.flows(), sources.once(_settings) or {}, self.measure
        if measure == "area" and not {"width", "height"} <= set(settings):
            raise InputError(
                "The building needs a width and a height. Give --building 40x25, or a sheet "
                '"Building" with the rows width and height. For machines in a line, give --rows 1.'
            )
        who = facility_names(tables_of(flows.tables), flows.facilities, first=1)
        if flows.facility_table is not None:
            grid = sources.tables.grid(flows.facility_table, "facilities")
            who = flows.with_listed(who, table := read_facilities(grid, who))
            settings |= self.facts(table, who, settings, picked=grid.column is not None)
        elif f"{measure}s" not in settings:
            raise InputError(
                f"There are no {measure}s. Give --facilities FILE, or a sheet called "
                f'"Facilities", with the columns name and {measure}.'
            )
        names = {"facilities": who.labels, "objectives": flows.objectives}
        problem = self.problem_type(flows.argument, **names, **settings)
        tell(f"In all: {problem.description()}; {total_flow(flows, problem.objectives)}.")
        return problem

    def layouts(self, reference: PathLike, problem: Any, tables: TableReader) -> ListedLayouts:
        layouts = read_rectangles(reference, self.table_type(problem), tables)
        if len(layouts) > 1 == len(problem.objectives):
            raise InputError(
                f"{reference} holds {len(layouts):,} layouts. With one objective, give one."
            )
        return ListedLayouts(layouts)

    def starts(self, reference: PathLike, problem: Any, tables: TableReader) -> Array:
        layouts = read_rectangles(reference, self.table_type(problem), tables)
        if broken := problem.faults(layouts[0]):
            tell(f"{reference} breaks rules, so a valid layout may cost more: {broken}.", True)
        return layouts


def _settings(sources: Sources[RectangleInputs]) -> dict[str, Any] | None:
    """Return the arguments of a floor or of rows but for the flows, or None if it is neither.

    They are taken out of the file's parts. A keyword outranks the file.
    """
    parts, path = sources.filed, sources.path
    stated = sources.has("building") or sources.keyword("rows") is not None
    if not stated and not {"areas", "lengths"} & set(parts):
        if "building" not in parts:
            return None
        if any(name in parts or sources.has(name) for name in (*_LOCATIONS, "grid")):
            tell(f"{parts.pop('building').source}: not used, as the problem has locations.")
            return None
    filed = {name: parts.pop(name) for name in (*_FLOOR, *_ROWS) if name in parts}
    if "building" in parts:
        filed |= read_outline(parts.pop("building"))
    if "lengths" in filed:
        filed.setdefault("rows", 1)
    asked = _asked(sources)
    chosen = asked if {"width", "rows"} & set(asked) else filed
    if "rows" in chosen and {"width", "height"} & set(chosen):
        raise InputError("Give either a building or rows: --building or --rows, and not both.")
    own = _ROWS if "rows" in chosen else _FLOOR
    if dropped := [name.replace("_", " ") for name in filed if name in asked or name not in own]:
        tell(f"{path}: ignored its {', '.join(dropped)}, for what is given apart.")
    for role in [role for role in parts if role in _LOCATIONS]:
        if not isinstance(part := parts.pop(role), list) or part:
            tell(f"{path}: ignored its {role}, as a floor or a row has no locations.")
    # A floor's setting in a table is refused here. As a keyword, ``read`` refuses it later.
    for name in sorted(set(asked) - set(own) - set(sources.given)):
        raise InputError(f"The {name.replace('_', ' ')} goes with a building, and not with rows.")
    settings = {name: value for name, value in (filed | asked).items() if name in own}
    if "metric" in settings:
        settings["metric"] = _METRICS.get(str(settings["metric"]).lower(), settings["metric"])
    return settings


def _asked(sources: Sources[RectangleInputs]) -> dict[str, Any]:
    """Return the settings that the keywords give."""
    building: Any = sources.given.get("building")
    asked, tables = dict[str, Any](), sources.tables
    if isinstance(building, dict):
        building = list(building.items())
    if is_table(building) or (is_file(building) and Path(split_reference(building)[0]).is_file()):
        asked = read_outline(tables.grid(building, "building"))
    elif building is not None:
        asked = building_sides(building, "--building", tables.decimal)
    for name in "rows", "max_aspect", "min_side":
        if (value := sources.keyword(name)) is not None:
            asked[name] = amount(value, "--" + name.replace("_", "-"), tables.decimal)
    return asked | ({"metric": sources.keyword("metric")} if sources.has("metric") else {})
