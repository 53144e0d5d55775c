"""Rectangles as the rows of a CSV file or a workbook, with every digit."""

from collections.abc import Hashable, Sequence

from qaptain.core.arrays import Array
from qaptain.kinds.rectangles.layout import RectangleFront, Rectangles, RectangleSolution
from qaptain.kinds.rectangles.model import SIDES
from qaptain.report.spreadsheets import Rows, summary_rows


def rectangle_rows(facilities: Sequence[Hashable], rectangles: Array) -> Rows:
    """List each facility's rectangle."""
    yield ["facility", *SIDES]
    for name, box in zip(facilities, rectangles.tolist(), strict=True):
        yield [str(name), *box]


def front_rows(front: RectangleFront) -> Rows:
    """List each facility of each point, with the point's costs."""
    yield ["point", "facility", *SIDES, *(f"cost of {name}" for name in front.objectives)]
    for point in front:
        for name, box in point.rectangle_of.items():
            yield [point.index + 1, str(name), *box, *point.costs]


def result_sheets(result: RectangleSolution | RectangleFront, shown: Rectangles) -> dict[str, Rows]:
    """Lay a result out as sheets. The first is the one that reads back as a start."""
    rows = rectangle_rows(result.facilities, shown.rectangles)
    sheets = (
        {"Front": front_rows(result), "Chosen": rows}
        if isinstance(result, RectangleFront)
        else {"Layout": rows}
    )
    if result.start is not None:
        sheets["Before"] = rectangle_rows(result.facilities, result.start)
    return sheets | {"Summary": summary_rows(result, shown)}
