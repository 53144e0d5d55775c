"""Making a floor, and its layouts, from files."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing
from qaptain.core.given.amounts import checked_amounts
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.floor.files.area_files import read_areas
from qaptain.kinds.floor.files.facts import floor_facts
from qaptain.kinds.floor.files.layouts import layout_in, read_layouts, undrawn
from qaptain.kinds.floor.files.rules import floor_pins, floor_rules
from qaptain.kinds.floor.files.site import Site
from qaptain.kinds.floor.files.sites import NO_SIZE, read_site
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.model.sizes import checked_pairs
from qaptain.kinds.rectangles.read import RectangleReader, Stated, tell_faults
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_files import own_start
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import DEPARTMENTS


class FloorReader(RectangleReader):
    measure, facilities_role = "area", DEPARTMENTS

    def instance(self, text: str, source: str, given: Any) -> dict[str, Any] | None:
        return read_areas(text, source)

    def listed(self, reference: PathLike, problem: Any, tables: TableReader) -> Array:
        return read_layouts(reference, problem, tables)

    def made(self, sources: Sources[Any], stated: Stated) -> FloorProblem:
        settings = stated.settings
        site = read_site(settings.pop("shape", None), stated.who, settings.pop("cell_size", None))
        if site is not None:
            stated.who = stated.flows.widened(stated.who, site.newcomers(stated.who), site.source)
            if "aisle_width" not in settings:  # none may be added, so these are there and stay
                site.aisle, site.added = site.aisle + site.added, []
            settings |= site.arguments()
        if not {"width", "height"} <= set(settings):
            raise InputError(NO_SIZE)
        settings["move_costs"] = sources.given.get("move_cost", sources.filed.get("move_costs"))
        settings |= _facilities(sources, stated, site or Site(""))
        settings |= floor_rules(sources, stated.who)
        problem = FloorProblem(**stated.arguments())
        if (today := self._today(sources, problem, site)) is not None:
            problem = FloorProblem(**stated.arguments() | {"today": today})
        _tell_doubts(problem, site)
        return problem

    def _today(self, sources: Sources[Any], problem: FloorProblem, site: Site | None) -> Any:
        """Return today's plan, if the problem depends on one or the building shows one."""
        drawn = site is not None and bool(site.departments)
        needed = None in problem.fixed.values() or problem.move_costs is not None
        if (drawn or needed) and (sheet := own_start(str(sources.path or ""))):
            try:
                today = self.starts(sheet, problem, sources.tables)[0]
                problem.moving_from(today)
            except InputError as error:  # another start may yet be given
                tell(f"{sheet} is not today's plan: {str(error).splitlines()[0]}", warning=True)
                return None
            return today
        if site is None or not drawn:
            return None
        if absent := undrawn(site, problem):
            tell(f"{site.source} is not today's plan, as it does not show {listing(absent)}.", True)
            return None
        tell_faults(site.source, problem, today := layout_in(site, problem))
        return today


def _facilities(sources: Sources[Any], stated: Stated, site: Site) -> dict[str, Any]:
    """Gather what each facility is. The table outranks the problem's file, and that a drawing."""
    who, settings, table = stated.who, stated.settings, stated.table
    names, pins = list(map(str, who.labels)), floor_pins(sources, stated.who)
    machines, points = (
        {names[i]: x for i, x in checked_pairs(settings.get(what), who, what).items()}
        for what in ("dimensions", "points")
    )
    if table is not None:
        sized = {who.find(x, "") for x in (*site.places, *pins, *machines)}
        facts = floor_facts(table, who, settings, sized)
        machines, points = machines | facts["dimensions"], facts["points"]
        pins = facts["fixed"] | {
            x: at for x, at in pins.items() if at is not None or x not in facts["fixed"]
        }
    elif "areas" in settings or site.places or machines:
        facts = {"areas": settings.get("areas")}
    else:
        raise stated.no_measures("area")
    if site.places:
        areas = np.array(checked_amounts(facts["areas"], who, "area", 0, blanks=True), float)
        bare = {x for x, area in zip(names, areas, strict=True) if not area}
        bare -= {*machines, *points, *(x for x, at in pins.items() if at is not None)}
        for name in bare & site.departments.keys():
            areas[names.index(name)] = np.prod(site.departments[name][2:])
        facts["areas"], points = (
            areas,
            points | {x: (at[0], at[1]) for x, at in site.points.items() if x in bare},
        )
        if any(x not in {*site.places, *points} and pins.get(x) is None for x in names):
            # The drawing cannot be the start, so it pins what is fixed itself.
            pins = {x: site.departments.get(x) if at is None else at for x, at in pins.items()}
    return facts | {"fixed": pins, "dimensions": machines, "points": points}


def _tell_doubts(problem: FloorProblem, site: Site | None) -> None:
    shaped = {*problem.dimensions, *problem.fixed}
    if not problem.least_sides.any() and not shaped.issuperset(problem.departments.tolist()):
        tell("No shape has a limit, so expect thin strips. Give --max-aspect 4, or --min-side.")
    if site is not None and 0 < problem.areas.sum() < 0.01 * problem.building.free_area:
        tell(
            f"{site.source}: the areas fill under 1% of {problem.building}. Check the units: "
            "--cell-size 0.001 turns a DXF in millimetres into metres.",
            warning=True,
        )
