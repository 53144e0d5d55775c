"""Gathering a problem's objectives from flows, routes and groups, and pricing them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qaptain.core.errors import MAX_SPARSE, InputError, check_size, counted, quoted
from qaptain.core.matrices import Matrix, is_sparse, split_objectives
from qaptain.core.name_inference import infer_names, is_numbering
from qaptain.core.names import Names
from qaptain.core.results import figure
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.unit_costs import priced
from qaptain.tables.rules.facility_tables import FacilityTable


def tables_of(given: Any) -> list[Matrix]:
    """Return the matrices of a role, which may have one, a list, a mapping or none."""
    parts = [] if given is None else split_objectives(given)
    return [part for part in parts if part is not None]


@dataclass
class Flows:
    """A problem's flows, and what its files say of their names."""

    tables: Any  # a matrix, a list of them, or a mapping by objective
    facilities: list[Hashable] | None
    objectives: list[Hashable] | None
    facility_table: Any  # not read yet

    @property
    def argument(self) -> Any:
        """The flows as a problem takes them. A lone flow's file does not name its objective."""
        lone = isinstance(self.tables, dict) and len(self.tables) == 1 and self.objectives is None
        return tables_of(self.tables) if lone else self.tables

    def with_listed(self, who: Names, table: FacilityTable) -> Names:
        """Add the facilities that are only in the table, or give its names to a bare flow."""
        flows = tables_of(self.tables)
        unnamed = is_numbering(who.labels) and not any(flow.rows or flow.columns for flow in flows)
        if unnamed and table.names and not any(map(who.candidates, table.names)):
            if len(table.names) != len(who):
                raise InputError(
                    f"{table.source} names {len(table.names)} facilities, but {flows[0].source} "
                    f"has {len(who)} rows and no names. Name its rows, or list each of them in "
                    "order."
                )
            tell(f"{table.source}: its rows name those of {flows[0].source}, in order.")
            return Names(table.names, "facilities")
        return self.widened(who, table.newcomers(who), table.source)

    def widened(self, who: Names, new: list[str], source: str) -> Names:
        """Add some facilities that have no flow."""
        if not new:
            return who
        check_size(len(who) + len(new), "facilities", source, MAX_SPARSE)
        everyone = Names([*who.labels, *new], "facilities")

        def padded(flow: Matrix) -> Matrix:
            own = Matrix(flow.square().arranged(who, who), source, who.labels, who.labels, True)
            return replace(flow, values=own.arranged(everyone, everyone), rows=None, columns=None)

        given = self.tables
        wider = [padded(flow) for flow in tables_of(given)]
        self.tables = dict(zip(given, wider, strict=True)) if isinstance(given, dict) else wider
        return everyone


def total_flow(given: Flows, objectives: Sequence[Hashable]) -> str:
    """Say what each flow adds up to, without its unit costs."""
    flows = [x.values if x.unpriced is None else x.unpriced for x in tables_of(given.tables)]
    totals = []
    for flow, name in zip(flows, objectives, strict=True):
        total = float((flow.data if is_sparse(flow) else flow).sum(dtype=float))
        whole = flow.dtype.kind == "i" and abs(total) < 2**53
        named = f" for {quoted(name)}" * (len(flows) > 1)
        totals.append(figure(int(total) if whole else total) + named)
    return f"a total flow of {', '.join(totals)}"


def gathered_flows(flow: Any, routes: Any, groups: Any, rates: Any, facilities: Any) -> Any:
    """Make every flow, table of routes and table of groups an objective, at its unit costs."""
    routes, groups = routes or {}, groups or {}
    if routes or groups:
        if not isinstance(flow, dict):
            flow = {f"flow {m}": table for m, table in enumerate(tables_of(flow), 1)}
        for name, table in (*routes.items(), *groups.items()):
            flow[f"{name} {len(flow) + 1}" if name in flow else name] = table
    if flow is None:
        raise InputError(
            'There are no flows. Name an instance, a workbook with a sheet called "Flow", '
            "or --flow FILE; or give --routes or --groups."
        )
    return flow if rates is None else _priced(flow, rates, list(groups.values()), facilities)


def _priced(given: Any, rates: Any, undirected: list[Any], facilities: Any) -> Any:
    flows = tables_of(given)
    known = Names(given if isinstance(given, dict) else (), "objectives")
    tables = tables_of(rates)
    if isinstance(rates, dict) and all(len(known.candidates(name)) == 1 for name in rates):
        chosen = dict(zip(known.match(list(rates), "unit cost").tolist(), tables, strict=True))
    elif len(tables) in (1, len(flows)):
        chosen = dict(enumerate(tables * (len(flows) // len(tables))))
    else:
        raise InputError(
            f"There are {len(tables)} tables of unit costs for {counted(len(flows), 'flow')}. "
            "Give one, or one for each flow."
        )
    for m, table in chosen.items():
        flow = flows[m].square()
        flow.check_finite()
        who = infer_names([flow], [flow], [], flow.rows or facilities, None, 1)[0]
        both_ways = any(flows[m] is other for other in undirected)
        values = priced(flow.values, table, who, both_ways)
        flows[m] = replace(flow, values=values, unpriced=flow.values)
    return dict(zip(given, flows, strict=True)) if isinstance(given, dict) else flows
