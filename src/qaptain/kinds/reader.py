"""The part of a kind that makes its problems and layouts from files."""

from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.system.atomic_files import PathLike
from qaptain.report.json_results import read_saved
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader


class ListedLayouts(NamedTuple):
    """A stack of layouts as a file lists them, and the costs that it states, if any."""

    layouts: Array
    stated: list[list[Any]] | None = None
    inverted: bool | None = None  # for permutations: whether the file's were turned round
    seats: Array | None = None  # of one seating plan, if the file has them


class Reader:
    """A subclass writes ``claims`` and ``problem``. Layouts are then read from saved results."""

    def instance(self, text: str, source: str, given: Any) -> dict[str, Any] | None:
        """Return the problem's arguments, if a text is in one of the kind's benchmark formats."""
        return None

    def claims(self, sources: Sources[Any]) -> bool:
        """Tell whether the file and the keywords state a problem of this kind."""
        raise NotImplementedError

    def problem(self, sources: Sources[Any]) -> Any:
        """Make the problem, and log a line with its size and its totals."""
        raise NotImplementedError

    def layouts(self, reference: PathLike, problem: Any, tables: TableReader) -> ListedLayouts:
        """Read one layout or a front, to be priced. They may break the problem's rules."""
        saved, key = read_saved(reference), problem.layout_type.key
        try:
            layouts = [point[key] for point in saved.get("front") or [saved]]
        except (KeyError, TypeError):
            raise InputError(f"{reference} is not a result of this kind of problem.") from None
        return ListedLayouts(problem.checked_layouts(layouts, str(reference)))

    def starts(self, reference: PathLike, problem: Any, tables: TableReader) -> Array:
        """Read layouts to start a search from."""
        return self.layouts(reference, problem, tables).layouts
