"""Making a warehouse, and its layouts, from files."""

from collections.abc import Sequence
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names, loose
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.locations.facts import listed_move_costs, unmet_needs
from qaptain.kinds.reader import ListedLayouts, Reader
from qaptain.kinds.rule_arguments import pins_and_bans
from qaptain.kinds.slotting import SlottingInputs
from qaptain.kinds.slotting.files.building import read_building
from qaptain.kinds.slotting.files.layouts import Listing, layouts_of, read_listing
from qaptain.kinds.slotting.files.settings import states_building
from qaptain.kinds.slotting.files.slot_tables import lists_slots
from qaptain.kinds.slotting.model.orders import NamedOrders, Orders, named_orders
from qaptain.kinds.slotting.model.problem import SlottingProblem
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_table
from qaptain.tables.cells.read_log import quietly, tell
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.records.orders import read_orders
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_files import own_start
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import FacilityTable, read_facilities

_FLOWS = "flow", "routes", "groups"
_DISTANCES = "distance", "coordinates", "corridors", "plan", "tables", "grid", "torus", "hierarchy"
_OWN_SHEETS = "orders", "items", "racks", "warehouse"
_HELD_OUT, _HOLD_OUT_FROM = 0.2, 1000


class SlottingReader(Reader):
    def __init__(self) -> None:
        self._listings: list[Listing] = []

    def claims(self, sources: Sources[Any]) -> bool:
        """A sheet of order lines stands for flows, unless a flag or a lack of distances says no."""
        filed = sources.filed
        asked = any(sources.keyword(name) is not None for name in ("racks", "warehouse", "depot"))
        sheets = [x for name in _OWN_SHEETS[2:] if isinstance(x := filed.get(name), Grid)]
        housed = any(states_building(x) or lists_slots(x) for x in sheets)
        if "groups" in filed:
            housed &= not any(sources.has(name) or name in filed for name in _DISTANCES)
        own = asked or housed or ("orders" in filed and "groups" not in filed)
        flowing = any(map(sources.has, _FLOWS)) or "flow" in filed or "routes" in filed
        if sources.keyword("orders") is not None or (own and not flowing):
            lines = list(filed.get("groups", {}).values())
            if len(lines) == 1 and isinstance(lines[0], Grid) and "orders" not in filed:
                filed["orders"] = filed.pop("groups").popitem()[1]
            return True
        for name in (name for name in _OWN_SHEETS if isinstance(filed.get(name), Grid)):
            tell(
                f"{filed.pop(name).source}: not used, as there are flows. A warehouse is slotted "
                'by a sheet "Orders" alone.'
            )
        return False

    def problem(self, sources: Sources[SlottingInputs]) -> SlottingProblem:
        orders, building = _orders(sources), read_building(sources)
        where, settings = building.slots, building.settings
        who, table = _items(sources, orders)
        who = self._with_stocked(sources, who, where)
        rules = pins_and_bans(sources, who, where)
        move_costs = sources.given.get("move_cost", sources.filed.get("move_costs"))
        if table is not None:
            move_costs = listed_move_costs(table, who, move_costs)
            rules["forbidden"] += unmet_needs(table, building.places, who, where)
        if building.absent.any():
            rules["forbidden"] += [(name, building.absent) for name in who.labels]
        if "hold_out" not in settings:
            settings["hold_out"] = self._usual_hold_out(sources, len(orders.orders))
        problem = SlottingProblem(
            orders, items=who.labels, move_costs=move_costs, **rules, **settings
        )
        problem.premises = building.premises
        tell(f"In all: {problem.description()}.")
        if problem.held_out is not None:
            held = counted(len(problem.held_out), "order")
            tell(f"The last {held} are held out to judge the search. To use them: --hold-out 0")
        return problem

    def _with_stocked(self, sources: Sources[SlottingInputs], who: Names, where: Names) -> Names:
        """Add the items that the layouts hold, though no order has them."""
        start = own_start(None if sources.path is None else str(sources.path))
        named = len(sources.layouts) > (sources.verb != "solve")
        for reference in [*sources.layouts, *([start] if start and not named else [])]:
            with quietly():
                listed = read_listing(reference, who, where, sources.tables.encoding)
            if isinstance(listed, Listing):
                self._listings.append(listed)
                _check_some_are_ordered(listed, who)
                who = _with_unordered(who, listed.items, listed.source)
        return who

    def _usual_hold_out(self, sources: Sources[SlottingInputs], orders: int) -> float:
        """A report holds out what its search did."""
        if sources.verb == "report":
            saved = next((x.saved for x in self._listings if x.saved), {})
            return float(saved.get("hold_out", 0))
        return _HELD_OUT * (sources.verb == "solve" and orders >= _HOLD_OUT_FROM)

    def layouts(
        self, reference: PathLike, problem: SlottingProblem, tables: TableReader
    ) -> ListedLayouts:
        listed = read_listing(reference, problem.names, problem.rules.locations, tables.encoding)
        return ListedLayouts(layouts_of(listed, problem.rules, str(reference)))

    def starts(self, reference: PathLike, problem: SlottingProblem, tables: TableReader) -> Array:
        return problem.checked_layouts(
            self.layouts(reference, problem, tables).layouts, str(reference)
        )


def _orders(sources: Sources[SlottingInputs]) -> NamedOrders:
    """Read the orders of the keyword, or else those of the problem's file."""
    given = sources.keyword("orders")
    if given is not None:
        sources.drop("orders")
        if is_table(given) and isinstance(given, list | tuple) and _are_baskets(given):
            return named_orders(given)
    elif (given := sources.filed.get("orders")) is None:
        raise InputError('A warehouse needs orders: --orders FILE, or a sheet "Orders".')
    elif not isinstance(given, Grid):  # JSON has them as the problem's class takes them
        return named_orders(given)
    grid = sources.tables.grid(given, "orders")
    groups, members, names = read_orders(grid, sources.tables.exact_names)
    return NamedOrders(Orders.of_lines(groups, members, grid.source), [*names])


def _are_baskets(rows: Sequence[Any]) -> bool:
    """Tell the lists of items that the problem's class takes from a table, whose rows are alike."""
    lists = all(isinstance(row, list | tuple | set) for row in rows)
    return lists and len({*map(len, rows)}) > 1 and not any(map(words.RECORD.name, rows[0]))


def _items(
    sources: Sources[SlottingInputs], orders: NamedOrders
) -> tuple[Names, FacilityTable | None]:
    """Return the items of the orders and of their table, and that table."""
    given = [sources.keyword(name) for name in ("items", "facilities") if sources.has(name)]
    if isinstance(own := sources.filed.get("items"), list):  # the problem's JSON gives their order
        who = Names(dict.fromkeys(map(str, [*own, *orders.names])), "items")
        own = None
    else:
        who = Names(orders.names, "items")
    filed = [x for x in (own, sources.filed.get("facility_table")) if x is not None]
    if len(tables := given or filed) > 1:
        raise InputError("Give the items in one table: as items, or as facilities.")
    if not tables:
        return who, None
    table = read_facilities(sources.tables.grid(tables[0], "items"), who, asked=False)
    for fact in (x for x in ("size", "area", "length") if getattr(table, x) is not None):
        tell(f"{table.source}: the {fact} is not used, as each item takes one slot.", warning=True)
    return _with_unordered(who, table.names, table.source), table


def _check_some_are_ordered(listed: Listing, who: Names) -> None:
    known = {str(name).lstrip("0") for name in who.labels}
    if not any(who.candidates(name) or name.lstrip("0") in known for name in listed.items):
        raise InputError(
            f"{listed.source}: none of its items is in an order. It has "
            f"{listing(listed.items, 2)}, and the orders have {listing(who.labels, 2)}. "
            "Pick columns with the same names."
        )


def _with_unordered(who: Names, listed: list[str], source: str) -> Names:
    """Add the items that only a list has. Refuse codes that a spreadsheet seems to have cut."""
    found = list(map(who.candidates, listed))
    unknown = [name for name, matches in zip(listed, found, strict=True) if not matches]
    if not (new := list({loose(name): name for name in reversed(unknown)}.values())[::-1]):
        return who
    met = {k for matches in found for k in matches}
    unmet = {str(x).lstrip("0"): x for k, x in enumerate(who.labels) if k not in met}
    for name in (name for name in new if name.lstrip("0") in unmet):
        raise InputError(
            f"{source} has {quoted(name)} where the orders have {quoted(unmet[name.lstrip('0')])}. "
            "A spreadsheet may have dropped leading zeros: write the codes alike in both."
        )
    tell(
        f"{source}: {counted(len(new), 'item')} in no order, placed too: {listing(new, 4)}."
        + " None of its items is in an order. Are they spelt alike?" * (not met and len(new) > 1),
        warning=not met and len(new) > 1,
    )
    return Names([*who.labels, *new], "items")
