"""What one pass over a sheet finds out, whatever its format."""

from collections import defaultdict
from dataclasses import dataclass, field

Cell = tuple[int, int]  # a row and a column, from 0
Area = tuple[Cell, Cell]  # its first cell and its last

ERROR_CODES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


@dataclass
class Survey:
    """The cells of a sheet that do not mean what their stored value says."""

    errors: dict[Cell, str] = field(default_factory=dict)
    formats: dict[str, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    dates: dict[Cell, str] = field(default_factory=dict)  # as shown, where the file has that
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)  # by hand, or by a filter
    hidden_columns: list[range] = field(default_factory=list)
    valueless: list[Cell] = field(default_factory=list)  # formulas with no result
    # Formulas that give 0 or "", in a file that no spreadsheet has calculated.
    doubtful: list[Cell] = field(default_factory=list)
    has_results: bool = False  # some formula gives more than that

    def note_format(self, cell: Cell, code: str) -> None:
        """Record a number's format, unless it is the general one."""
        if code:
            self.formats[code].append(cell)

    def note_result(self, cell: Cell, trivial: bool, calculated: bool) -> None:
        """Record a formula's stored result. A library stores 0 or "" for want of a true one."""
        if not trivial:
            self.has_results = True
        elif not calculated:
            self.doubtful.append(cell)

    @property
    def uncalculated(self) -> list[Cell]:
        """The formulas whose result is not in the file."""
        return self.valueless + ([] if self.has_results else self.doubtful)


def cells_in(area: Area) -> list[Cell]:
    """List the cells of an area."""
    (top, left), (bottom, right) = area
    return [(i, j) for i in range(top, bottom + 1) for j in range(left, right + 1)]
