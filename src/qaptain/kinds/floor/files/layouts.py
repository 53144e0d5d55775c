"""A floor's layouts: in tables, with their doors and aisles; drawn in cells; or in a DXF."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.floor.files.drawn_sites import Drawing, is_drawing
from qaptain.kinds.floor.files.dxf_sites import move, read_dxf
from qaptain.kinds.floor.files.site import Site
from qaptain.kinds.floor.files.unions import uncovered
from qaptain.kinds.floor.model.boxes import containing
from qaptain.kinds.floor.model.layout import DOOR_COLUMNS
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.rectangles.buildings import as_drawn, is_cad, pictured
from qaptain.kinds.rectangles.given_rectangles import COLUMNS, LayoutTable, read_rectangles
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists.words import Words
from qaptain.tables.roles.table_reader import TableReader


class FloorLayoutTable(LayoutTable):
    problem: FloorProblem
    has_aisles = True
    columns = COLUMNS | {
        name: Words.of(f"door{axis} {axis}door")
        for name, axis in zip(DOOR_COLUMNS, "xy", strict=True)
    }

    def known(self) -> dict[int, Any]:
        today = self.problem.today
        kept = {} if today is None else {i: today[i] for i in self.problem.fixed}
        return kept | self.problem.known_places()

    def checked(self, rectangles: Any, what: str, aisles: Any = None, doors: Any = None) -> Array:
        if aisles and not self.problem.building.has_aisles:
            tell(
                f"{what}: its aisles and doors are not used, as the building has no aisles. "
                "Give them in --building, or give --aisle-width.",
                warning=True,
            )
        values = self.problem.checked(rectangles, what, aisles or None, doors)
        found = len(self.problem.layout(values).aisles) - len(self.problem.building.aisles)
        if found and not aisles:
            tell(f"{what} lists no aisles, so its gaps are taken as {counted(found, 'aisle')}.")
        return values


def read_layouts(reference: PathLike, problem: FloorProblem, tables: TableReader) -> Array:
    """Return a stack of layouts, which need not be valid."""
    if is_cad(reference):
        return layout_in(_fitted(read_dxf(str(reference), problem.names), problem), problem)[None]
    try:
        return read_rectangles(reference, FloorLayoutTable(problem), tables)
    except InputError:
        if (drawn := _drawn(reference, problem, tables)) is None:
            raise
    drawing, sides = Drawing(drawn[1], problem.names), np.array([problem.width, problem.height])
    size = drawn[0].get("cell_size", problem.width / drawing.shape[0])
    if np.abs(np.multiply(drawing.shape, size) - sides).max() > problem.building.slack:
        raise InputError(
            "{}: its {} x {} cells".format(reference, *drawing.shape)
            + f" of size {size:g}" * ("cell_size" in drawn[0])
            + f" do not match {problem.building}. Draw all of that, with dots for open floor."
        )
    return layout_in(drawing.site(size), problem)[None]


def _drawn(
    reference: PathLike, problem: FloorProblem, tables: TableReader
) -> tuple[dict[str, Any], Grid] | None:
    """Open a file that is no table of rectangles as a drawn plan, if it looks like one."""
    try:
        grid = tables.grid(reference, "start")
        headed = any(map(COLUMNS["width"].are, grid.cells[:TITLE_ROWS, :TITLE_ROWS].flat))
        if grid.form in ("JSON", "NumPy") or (headed and not problem.names.candidates("w")):
            return None
        drawn = as_drawn(grid, tables)
    except InputError:
        return pictured(reference, tables)
    # A row of a table has one name, and numbers that may happen to be names too.
    return drawn if drawn[1].shape[1] > 1 and is_drawing(drawn[1], problem.names, 0.9) else None


def _fitted(site: Site, problem: FloorProblem) -> Site:
    """Lay a drawing's floor over the building, unless it lies within that as it is."""
    building = problem.building
    if site.floor and not containing(building.outline, site.extent[None], building.slack).all():
        across, up = building.outline[0, 2:] / (site.extent[2:] - site.extent[:2])
        # Units differ by a factor of 3 or more. Otherwise it is another building.
        scale = across if np.isclose(across, up, 1e-6, 0) and across < 1 / 3 else 1.0
        if site.extent[:2].any() or scale != 1:
            tell(f"{site.source}: measured from its floor's corner, at a scale of {scale:.6g}.")
            move(site, site.extent[:2], scale)
    return site


def undrawn(site: Site, problem: FloorProblem) -> list[Any]:
    """Return the facilities that a site lacks, though a layout needs them."""
    placed = {*FloorLayoutTable(problem).known(), *problem.dummies[: len(site.empty)]}
    return [
        x for i, x in enumerate(problem.facilities) if i not in placed and str(x) not in site.places
    ]


def layout_in(site: Site, problem: FloorProblem) -> Array:
    """Return the layout that a site shows. Aisles that the building lacks count as added."""
    form, names = FloorLayoutTable(problem), problem.names
    rectangles = form.known() | dict(zip(problem.dummies, site.empty, strict=False))
    for name, where in site.places.items():
        rectangles[i := names.find(name, where)] = site.departments.get(name) or [
            *site.points[name],
            0,
            0,
        ]
        if i in problem.points and name in site.departments:
            raise InputError(f"{where}: {quoted(name)} is a point, with no area. Delete it here.")
    if absent := undrawn(site, problem):
        raise InputError(
            f"{site.source} does not show {listing(absent)}. A layout places every facility."
        )
    new = [x for x in site.aisle if uncovered(x, problem.building.aisles.tolist(), site.source)]
    return form.checked(
        [rectangles[i] for i in range(len(names))], site.source, new + site.added, site.doors
    )
