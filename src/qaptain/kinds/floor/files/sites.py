"""Reading a building's shape, in whichever form it is given."""

from typing import Any

from qaptain.core.errors import InputError
from qaptain.core.names import Names
from qaptain.kinds.floor.files.drawn_sites import Drawing, is_drawing
from qaptain.kinds.floor.files.dxf_sites import move, read_dxf
from qaptain.kinds.floor.files.listed_sites import read_listed
from qaptain.kinds.floor.files.site import Site
from qaptain.kinds.rectangles.buildings import Shape
from qaptain.kinds.rectangles.model import positive
from qaptain.tables.cells.read_log import tell

NO_SIZE = (
    "The building needs a width and a height. Give --building 40x25, or a sheet "
    '"Building" with the rows width and height, a table of rectangles or a drawn plan. '
    "For machines in a line, give --rows 1."
)


def read_site(shape: Shape | None, who: Names, cell_size: Any) -> Site | None:
    """Return the building, or None if it is only a size."""
    size = 1.0 if cell_size is None else positive(cell_size, "The cell size")
    if shape is None or shape.form == "listed":
        if cell_size is not None:
            tell(
                "The cell size is not used, as the building is not drawn. A start that is drawn "
                "is scaled to the building.",
                warning=True,
            )
        return shape and read_listed(shape.content)
    if shape.form == "drawn":
        if not is_drawing(shape.content, who):
            raise InputError(f"{shape.content.source}: {NO_SIZE}")
        return Drawing(shape.content, who).site(size)
    site = read_dxf(shape.content, who)
    if not site.floor:
        raise InputError(f"{site.source} has no floor. Draw a closed polyline on the layer FLOOR.")
    if site.unit and cell_size is None:
        tell(
            "{} says that it is in {}, so areas are taken in square {}. If they are in square "
            "metres, give --cell-size {:g}.".format(site.source, site.unit[0], *site.unit),
            warning=True,
        )
    if (corner := site.extent[:2]).any():
        tell(
            "{}: the floor's lower left corner, ({:.10g}, {:.10g}) in the drawing, is (0, 0) in "
            "points, tables of layouts and results.".format(site.source, *corner),
            warning=True,
        )
    if corner.any() or size != 1:
        move(site, corner, size)
    return site
