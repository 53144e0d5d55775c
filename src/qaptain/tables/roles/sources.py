"""All that a call of ``read`` has to make a problem from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from qaptain.core.inputs import DECLARED, FlowInputs
from qaptain.core.matrices import Matrix
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_given
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.objectives import Flows, gathered_flows
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.settings import read_settings

InputsT = TypeVar("InputsT", covariant=True)
Value = TypeVar("Value")
FLOW_ROLES = "flow", "routes", "groups"


@dataclass
class Sources(Generic[InputsT]):
    """The keywords that are ``given``, and what is ``filed`` in the problem's own file.

    That is a table or a value under the name of an input, or of an argument of a problem's class.
    """

    path: PathLike | None
    given: InputsT
    tables: TableReader
    verb: str = ""  # of the command that asks, if one does
    layouts: Sequence[PathLike] = ()  # the files of layouts that it will read next
    filed: dict[str, Any] = field(default_factory=dict)
    _results: dict[object, Any] = field(default_factory=dict)

    def open(
        self, path: Path, picks: str | None, arguments: list[str], instance: Callable[[Path], Any]
    ) -> None:
        """Read the problem's own file."""
        naming = [name for name, each in DECLARED.items() if each.states_problem]
        more_names = any(map(self.has, (*naming, "facilities")))
        replaced = list(filter(self.has, DECLARED))
        self.filed = self.tables.whole(path, picks, arguments, instance, more_names, replaced)

    def add_settings(self) -> None:
        """Add what the tables of settings say. A keyword outranks them."""
        given = cast(dict[str, Any], self.given)
        for table, asked in (
            (given.get("settings"), True),
            (self.filed.pop("settings", None), False),
        ):
            if table is not None:
                for name, value in read_settings(
                    self.tables.grid(table, "settings"), asked
                ).items():
                    given.setdefault(name, value)

    def keyword(self, name: str) -> Any:
        """Return a keyword whose name is only known at run time, or None."""
        return cast(dict[str, Any], self.given).get(name)

    def has(self, name: str) -> bool:
        """Tell whether a keyword is given, and is not empty."""
        return is_given(self.keyword(name))

    def once(self, reading: "Callable[[Sources[Any]], Value]") -> Value:
        """Do some reading that several kinds ask for, only the first time."""
        if reading not in self._results:
            self._results[reading] = reading(self)
        return self._results[reading]

    def drop(self, role: str) -> None:
        """Pass over a table of the problem's file, since the user has given another."""
        if self.filed.pop(role, None) is not None:
            tell(f"{self.path}: ignored its {role.replace('_', ' ')}, for the table given apart.")

    def matrices(self, role: str) -> dict[str, Matrix] | Any:
        """Return a role's matrices: the keyword's, or else the file's, or else None."""
        if not self.has(role):
            own = self.filed.get(role)
            if isinstance(own, dict) and any(isinstance(x, Grid) for x in own.values()):
                self.filed[role] = self.tables.matrices(own, role)
            return self.filed.get(role)
        self.drop(role)
        return self.tables.matrices(self.keyword(role), role)

    def flows(self: "Sources[FlowInputs]") -> Flows:
        """Read the flows, and the table of facilities that goes with them."""
        if any(map(self.has, FLOW_ROLES)):
            self.filed.pop("objectives", None)
            for role in FLOW_ROLES:
                self.drop(role)
        names = self.filed.get("facilities")
        flow, routes, groups, rates = map(self.matrices, (*FLOW_ROLES, "unit_cost"))
        tables = gathered_flows(flow, routes, groups, rates, names)
        if self.has("facilities"):
            self.drop("facility_table")
        listed = self.has("facilities") or "facility_table" in self.filed
        table = self.filed.get("facility_table", self.given.get("facilities"))
        return Flows(tables, names, self.filed.get("objectives"), table if listed else None)
