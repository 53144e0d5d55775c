"""Making rows, and their layouts, from files."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.rectangles.facility_facts import measures, tell_unused
from qaptain.kinds.rectangles.given_rectangles import COLUMNS, LayoutTable, read_rectangles
from qaptain.kinds.rectangles.read import RectangleReader, Stated
from qaptain.kinds.rows.model import RowProblem, checked_rows
from qaptain.kinds.rows.pins import places_of
from qaptain.kinds.rows.row_files import read_rows
from qaptain.kinds.rule_arguments import given_placements
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import FacilityTable


class RowLayoutTable(LayoutTable):
    """A list of machines may leave out all but their order."""

    problem: RowProblem
    in_order = True
    columns = COLUMNS | {
        "width": COLUMNS["width"] | words.LENGTH,
        "row": words.ROW,
        "order": words.STEP | {"order", "place"},
    }

    def boxes(self, numbers: dict[str, Array], who: Array, source: str) -> Array:
        lengths, rows = self.problem.lengths[who], self.problem.rows
        y = numbers.get("y")
        if y is None and "row" in numbers:
            y = numbers["row"] - (numbers["row"].min() > 0)  # people count rows from 1
        if y is None and rows > 1:
            tell(f'{source} has no column "row", so all stand in the first row.', warning=True)
        y = np.zeros(len(lengths)) if y is None else y
        x, widths = numbers.get("x"), numbers.get("width", lengths)
        if x is None:
            x, ends = np.zeros(len(lengths)), dict[float, float]()
            for i in np.argsort(numbers.get("order", x), kind="stable"):
                x[i] = ends.get(y[i], 0)
                ends[y[i]] = x[i] + widths[i]
        return np.c_[x, y, widths, numbers.get("height", np.ones(len(lengths)))]


class RowReader(RectangleReader):
    measure = "length"

    def instance(self, text: str, source: str, given: Any) -> dict[str, Any] | None:
        return read_rows(text, source)

    def listed(self, reference: PathLike, problem: Any, tables: TableReader) -> Array:
        return read_rectangles(reference, RowLayoutTable(problem), tables)

    def made(self, sources: Sources[Any], stated: Stated) -> RowProblem:
        who, pins = stated.who, []
        if stated.table is not None:
            stated.settings["lengths"] = self._lengths(stated.table, who)
        elif "lengths" not in stated.settings:
            raise stated.no_measures("length")
        for given in sources.filed.get("fixed"), sources.keyword("fixed"):
            if given is not None:
                places = places_of(len(who), checked_rows(stated.settings["rows"]))
                pins += given_placements(sources.tables, given, "fixed", who, places)
        return RowProblem(**stated.arguments(), fixed=pins)

    def _lengths(self, table: FacilityTable, who: Names) -> Array:
        lengths = measures(table, "length", who)
        for k, name in enumerate(table.names):
            if not lengths[k] > 0:
                raise InputError(f"{table.places[k]}: {quoted(name)} needs a length above 0.")
            if table.needs and table.needs[k]:
                raise InputError(
                    f"{table.places[k]}: {quoted(name)} needs {listing(table.needs[k])}, "
                    "but a row offers nothing. Remove that."
                )
        unused = "size", "move_cost", "area", "max_aspect", "min_side", "x", "y"
        tell_unused(table, lengths, unused, "in rows")
        return table.arranged(lengths, who)
