"""Gathering a problem's objectives from flows, routes and groups, and pricing them."""

from dataclasses import replace
from typing import Any

from qaptain.core.errors import InputError, counted
from qaptain.core.name_inference import infer_names
from qaptain.core.names import Names
from qaptain.kinds.assignment.files.facts import tables_of
from qaptain.tables.roles.unit_costs import priced

FLOW_ROLES = ("flow", "routes", "groups")


def gather_flows(parts: dict[str, Any]) -> None:
    """Make every flow, table of routes and table of groups an objective, at its unit costs."""
    routes, groups = parts.pop("routes", {}), parts.pop("groups", {})
    if routes or groups:
        given = parts.get("flow", {})
        if not isinstance(given, dict):
            given = {f"flow {m}": table for m, table in enumerate(tables_of(given), 1)}
        for name, table in (*routes.items(), *groups.items()):
            given[f"{name} {len(given) + 1}" if name in given else name] = table
        parts["flow"] = given
    if "flow" not in parts:
        raise InputError(
            'There are no flows. Name an instance, a workbook with a sheet called "Flow", '
            "or --flow FILE; or give --routes or --groups."
        )
    if "unit_cost" in parts:
        _price(parts, parts.pop("unit_cost"), list(groups.values()))


def _price(parts: dict[str, Any], rates: Any, undirected: list[Any]) -> None:
    given, flows = parts["flow"], tables_of(parts["flow"])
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
        who = infer_names([flow], [flow], [], flow.rows or parts.get("facilities"), None, 1)[0]
        both_ways = any(flows[m] is other for other in undirected)
        flows[m] = replace(flow, values=priced(flow.values, table, who, both_ways))
    parts["flow"] = dict(zip(given, flows, strict=True)) if isinstance(given, dict) else flows
