"""What reading a floor and reading rows share."""

from dataclasses import dataclass
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.name_inference import facility_names
from qaptain.core.names import Names
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.reader import ListedLayouts, Reader
from qaptain.kinds.rectangles import RectangleInputs
from qaptain.kinds.rectangles.buildings import read_building
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rectangles.outlines import METRICS, amount
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.objectives import Flows, tables_of, total_flow
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import FACILITIES, FacilityTable, read_facilities

_PARTS = "shape", "blocked", "aisles", "pillars"
_AMOUNTS = "max_aspect", "min_side", "aisle_width", "snap", "cell_size"
_FLOOR = (
    "width",
    "height",
    *_AMOUNTS,
    "metric",
    "areas",
    "points",
    "on_wall",
    "dimensions",
    "today",
    *_PARTS,
)
_ROWS = "rows", "lengths"
_LOCATIONS = "distance", "coordinates", "locations", "plan", "corridors", "tables", "premises"


@dataclass
class Stated:
    """What is read before floors and rows part ways."""

    flows: Flows
    who: Names
    table: FacilityTable | None
    settings: dict[str, Any]

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of the problem's class."""
        names = {"facilities": self.who.labels, "objectives": self.flows.objectives}
        return {"flow": self.flows.argument, **names, **self.settings}

    @staticmethod
    def no_measures(measure: str) -> InputError:
        """Return the error for a problem that has no areas, or no lengths."""
        return InputError(
            f"There are no {measure}s. Give --facilities FILE, or a sheet called "
            f'"Facilities", with the columns name and {measure}.'
        )


class RectangleReader(Reader):
    measure: str  # the column that each facility needs: "area" or "length"
    facilities_role = FACILITIES

    def made(self, sources: Sources[Any], stated: Stated) -> RectangleProblem:
        """Read the kind's own inputs, and make the problem."""
        raise NotImplementedError

    def listed(self, reference: PathLike, problem: Any, tables: TableReader) -> Array:
        """Return the stack of layouts in a file. They need not be valid."""
        raise NotImplementedError

    def claims(self, sources: Sources[Any]) -> bool:
        settings = sources.once(_settings)
        if settings is None or "rows" in settings:
            # Such a sheet is a note in the workbook of any other kind.
            if isinstance(sources.filed.get("adjacent"), Grid):
                source = sources.filed.pop("adjacent").source
                tell(f"{source}: not used, as adjacent is a rule for a floor.", warning=True)
        return settings is not None and ("rows" in settings) == (self.measure == "length")

    def problem(self, sources: Sources[RectangleInputs]) -> Any:
        flows, settings, table = sources.flows(), sources.once(_settings) or {}, None
        who = facility_names(tables_of(flows.tables), flows.facilities, first=1)
        if flows.facility_table is not None:
            grid = sources.tables.grid(flows.facility_table, "facilities")
            table = read_facilities(grid, who, role=self.facilities_role)
            who = flows.with_listed(who, table)
        problem = self.made(sources, Stated(flows, who, table, settings))
        tell(f"In all: {problem.description()}; {total_flow(flows, problem.objectives)}.")
        return problem

    def layouts(self, reference: PathLike, problem: Any, tables: TableReader) -> ListedLayouts:
        layouts = self.listed(reference, problem, tables)
        if len(layouts) > 1 == len(problem.objectives):
            raise InputError(
                f"{reference} holds {len(layouts):,} layouts. With one objective, give one."
            )
        return ListedLayouts(layouts)

    def starts(self, reference: PathLike, problem: Any, tables: TableReader) -> Array:
        layouts = self.listed(reference, problem, tables)
        tell_faults(reference, problem, layouts[0])
        return layouts


def tell_faults(source: PathLike, problem: RectangleProblem, start: Array) -> None:
    """Warn of the rules that a start breaks."""
    if broken := problem.faults(start):
        tell(f"{source} breaks rules, so a valid layout may cost more: {broken}.", warning=True)


def _settings(sources: Sources[RectangleInputs]) -> dict[str, Any] | None:
    """Return the arguments of a floor or of rows but for the flows, or None if it is neither.

    They are taken out of the file's parts. A keyword outranks the file.
    """
    parts, path = sources.filed, sources.path
    stated = sources.has("building") or sources.keyword("rows") is not None
    if not stated and not {"areas", "lengths", "dimensions", "width"} & set(parts):
        if "building" not in parts:
            return None
        if any(name in parts or sources.has(name) for name in (*_LOCATIONS, "grid")):
            tell(f"{parts.pop('building').source}: not used, as the problem has locations.")
            return None
    filed = {name: parts.pop(name) for name in (*_FLOOR, *_ROWS) if name in parts}
    if "building" in parts:
        filed |= read_building(parts.pop("building"), sources.tables)
    if "lengths" in filed:
        filed.setdefault("rows", 1)
    asked = _asked(sources)
    for part in filed, asked:
        # A table that has only settings, or notes, leaves the building to the other.
        if "shape" in part and part["shape"].is_bare and {*filed, *asked} & {"width", "rows"}:
            tell(f"{part.pop('shape').content.source}: no width, height or rows.")
    chosen = asked if {"width", "rows", "shape"} & set(asked) else filed
    if "rows" in chosen and {"width", "height", "shape"} & set(chosen):
        raise InputError("Give either a building or rows: --building or --rows, and not both.")
    own = _ROWS if "rows" in chosen else _FLOOR
    replaced = {*asked, *("width", "height", *_PARTS) * (chosen is asked)}
    if "shape" in filed and chosen is asked:
        replaced.add("cell_size")
    if dropped := [name for name in filed if name in replaced or name not in own]:
        said = ", ".join(dropped).replace("_", " ").replace("shape", "building")
        tell(f"{path}: ignored its {said}, for what is given apart.", bool({*dropped} & {*_PARTS}))
    filed = {name: value for name, value in filed.items() if name not in dropped}
    for role in [role for role in parts if role in _LOCATIONS]:
        if not isinstance(part := parts.pop(role), list) or part:
            tell(f"{path}: ignored its {role}, as a floor or a row has no locations.")
    # A floor's setting in a table is refused here. As a keyword, ``read`` refuses it later.
    for name in sorted(set(asked) - set(own) - set(sources.given)):
        raise InputError(f"The {name.replace('_', ' ')} goes with a building, and not with rows.")
    settings = {name: value for name, value in (filed | asked).items() if name in own}
    if "metric" in settings:
        settings["metric"] = METRICS.get(str(settings["metric"]).lower(), settings["metric"])
    return settings


def _asked(sources: Sources[RectangleInputs]) -> dict[str, Any]:
    """Return the settings that the keywords give."""
    building, tables = sources.given.get("building"), sources.tables
    asked = {} if building is None else read_building(building, tables)
    for name in "rows", *_AMOUNTS:
        if (value := sources.keyword(name)) is not None:
            asked[name] = amount(value, "--" + name.replace("_", "-"), tables.decimal)
    return asked | ({"metric": sources.keyword("metric")} if sources.has("metric") else {})
