"""A warehouse in which each item takes a slot, and each order is one picker's tour."""

import copy
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np

from qaptain.core.arrays import Array, Number, frozen, inverse, is_whole
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.given.amounts import checked_amounts
from qaptain.core.layouts import Layout, Steps
from qaptain.core.names import Names
from qaptain.core.premises import Premises
from qaptain.core.problem import BaseProblem
from qaptain.kinds.locations.assignments import checked_assignment, checked_assignments
from qaptain.kinds.locations.coordinates import checked_coordinates
from qaptain.kinds.locations.steps import Relocation
from qaptain.kinds.slotting.model.mean_walk import MeanWalk, in_ascii
from qaptain.kinds.slotting.model.network import Network, checked_network
from qaptain.kinds.slotting.model.orders import Orders, named_orders
from qaptain.kinds.slotting.model.picker import Picker
from qaptain.kinds.slotting.model.popularity import Popularity, by_popularity
from qaptain.kinds.slotting.model.racks import Racks, slot_names
from qaptain.kinds.slotting.model.relocation import ItemRelocation
from qaptain.kinds.slotting.model.rules import SlotRules
from qaptain.tables.roles.premises.stored import premises_fields

_MOST_SAVED_LINES = 2_000_000
_KEPT_WALKS = 4


class SlottingProblem(BaseProblem):
    """Give each item a slot, so that the pickers walk least.

    Each order is one tour, from the depot and back. The building is either ``racks``, or a
    ``distance`` with a ``depot``.

    Parameters
    ----------
    orders
        A list of items for each order, the oldest first.
    distance
        Locations x locations, in any form that ``Problem`` takes.
    racks
        The numbers of aisles, of bays and perhaps of levels. Each bay has a slot on either side:
        location ``((aisle * bays + bay) * 2 + side) * levels + level``, all from 0. The depot is at
        the front of the first aisle.
    routing
        "shortest", "sequence", or in racks "s-shape" or "return".
    depot
        The location where tours start and end. It holds no item.
    sequence
        For that routing, a number for each location: a list, or a mapping by name.
    aisle_pitch, bay_length
        In racks, the way from one aisle to the next, and from one bay to the next.
    hold_out
        The share of the orders, at the end, that the search does not see. Walks are compared on it.
    items
        Items that get a slot even if they are in no order. They come first in ``facilities``.
    locations
        Names. In racks the default is A01-01-L and so on: aisle, bay and side, from 1.
    fixed, forbidden, move_costs, coordinates
        As in ``Problem``. A move cost weighs against the walk over all the orders.

    Examples
    --------
    >>> import qaptain
    >>> orders = [["Nails", "Glue"], ["Nails"], ["Saw", "Nails"], ["Glue"]]
    >>> store = qaptain.SlottingProblem(orders, racks=(2, 3), routing="return")
    >>> store.facilities, store.cost([0, 6, 2])
    (('Nails', 'Glue', 'Saw'), 24)
    >>> qaptain.solve(store, iterations=50, seed=1).cost
    10
    """

    kind = "slotting"
    premises: Premises | None = None  # what ``read`` measured the distances in, to draw tours

    def __init__(
        self,
        orders: Any,
        distance: Any = None,
        *,
        racks: Any = None,
        routing: str = "shortest",
        depot: Hashable | None = None,
        sequence: Any = None,
        aisle_pitch: float = 3,
        bay_length: float = 1,
        hold_out: float = 0,
        items: Iterable[Hashable] | None = None,
        locations: Iterable[Hashable] | None = None,
        fixed: Any = None,
        forbidden: Any = None,
        move_costs: Any = None,
        coordinates: Any = None,
    ) -> None:
        self._objective_names = Names(["walk"], "objectives")
        if (racks is None) == (distance is None) or (racks is not None and depot is not None):
            raise InputError(
                "Give the building in one way: as racks, such as 16x48, whose depot is at the "
                "front of the first aisle; or as distances and a depot."
            )
        building: Racks | Network
        if racks is None:
            building, where = checked_network(distance, depot, locations)
        else:
            building = Racks.checked(racks, aisle_pitch, bay_length)
            where = slot_names(building, locations)
        self.picker = Picker.checked(building, where, routing, sequence)
        self.names, self.orders = _items_and_orders(items, orders)
        self.rules = SlotRules(self.names, where, building.depot, fixed, forbidden)
        if not isinstance(hold_out, Real) or not 0 <= float(hold_out) < 1:
            raise InputError(
                f"The share to hold out must be 0 or more and under 1, not {quoted(hold_out)}."
            )
        self.hold_out: float = float(hold_out)
        count = len(self.orders)
        seen = max(count - round(self.hold_out * count), 1)
        self.searched: Orders = self.orders.between(0, seen)
        self.held_out: Orders | None = self.orders.between(seen, count) if seen < count else None
        fees = checked_amounts(move_costs, self.names, "move cost", 0)
        self.move_costs = fees if fees.any() else None
        self.coordinates: Array | None = None
        if coordinates is not None:
            self.coordinates = checked_coordinates(coordinates, where)
        self._walked: dict[bytes, Array] = {}

    @property
    def locations(self) -> tuple[Hashable, ...]:
        """The names of the locations, in index order. Outside racks, the depot is among them."""
        return self.rules.locations.labels

    @property
    def routing(self) -> str:
        """How the picker goes."""
        return self.picker.routing

    @cached_property
    def popularity(self) -> Popularity:
        """The best slotting by popularity, for the orders that the search sees."""
        return by_popularity(self.searched, self.picker, self.rules)

    def walks(self, assignment: Any, orders: Any = None) -> Array:
        """Return the length of each order's tour: of the problem's own, or of other ``orders``.

        An order with no items is left out.
        """
        layout = checked_assignment(self.rules, assignment, "The assignment")
        if orders is None:
            return self._own_walks(layout)
        other = named_orders(orders)
        items = self.names.find_each(other.names, "orders")[other.orders.items]
        return self.picker.walks(Orders.of_lines(other.orders.of_line, items, "orders"), layout)

    def _own_walks(self, layout: Array) -> Array:
        """Keep the last few answers, since a summary and each output ask for the same."""
        if (walks := self._walked.get(key := layout.astype(np.int64).tobytes())) is None:
            walks = self._walked[key] = frozen(self.picker.walks(self.orders, layout))
            for old in list(self._walked)[:-_KEPT_WALKS]:
                self._walked.pop(old, None)
        return walks

    def cost(self, assignment: Any, start: Any = None, *, orders: Any = None) -> Any:
        """Return the walk over all the orders, or over other ``orders``.

        The assignment is each item's location index, a mapping by name, or a result. Move
        costs count from ``start``, or on the problem's own orders from a result's own start.
        """
        layout = checked_assignment(self.rules, assignment, "The assignment")
        if start is None and orders is None and getattr(assignment, "start", None) is not None:
            start = assignment.layout.holding(assignment.start)
        home = None if start is None else checked_assignment(self.rules, start, "The start")
        return self._total(self.walks(layout, orders), self.moving_from(home).moving_cost(layout))

    def costs_of(self, layouts: Array) -> Array:
        return np.array([[self._total(self._own_walks(x), self.moving_cost(x))] for x in layouts])

    def _total(self, walks: Array, moving: float) -> Number:
        total = float(walks.sum()) + moving
        return int(total) if self._has_whole_costs and total < 2**53 else total

    @cached_property
    def _has_whole_costs(self) -> bool:
        return self.picker.building.is_whole and (
            self.move_costs is None or is_whole(self.move_costs)
        )

    def moving_cost(self, layout: Array) -> float:
        """Add up the move costs of the items that have left their ``home``."""
        if self.home is None or self.move_costs is None:
            return 0
        return float(self.move_costs[layout != self.home].sum(dtype=float))

    def moving_from(self, start: Array | None) -> Self:
        if start is None:
            return self
        moving = copy.copy(self)
        moving.home = start
        return moving

    def breaches(self, assignment: Any) -> list[str]:
        return self.rules.breaches(np.asarray(assignment))

    def stated_rules(self) -> list[str]:
        return [f"Pickers follow the routing {self.routing}", *self.rules.in_words()]

    @classmethod
    def steps(cls, problem: Any, layout: Layout, weights: Sequence[Number] | None) -> Steps:
        if problem is None:
            return Relocation(layout).steps()
        judged, count = problem.held_out or problem.orders, len(problem.orders)
        change = ItemRelocation(layout, problem.picker, problem.searched, judged, count)
        change.fees = change.fees if problem.move_costs is None else problem.move_costs
        return change.steps()

    def measures(self, layout: Array) -> dict[str, Any]:
        walk = MeanWalk.of(walks := self._own_walks(layout))
        said = f"{walk} an order, over {counted(walk.orders, 'order')}"
        if self.held_out is not None:
            held = MeanWalk.of(walks[len(self.searched) :])
            said += f"; {held} over the last {held.orders:,}"
        return {"walk": walk._asdict(), "remarks": {"Walk": in_ascii(said)}}

    def checked_layouts(self, given: Any, what: str) -> Array:
        return checked_assignments(self.rules, given, what)

    def description(self) -> str:
        building = self.picker.building
        racks = f" in racks of {building.description()}" if isinstance(building, Racks) else ""
        slots = counted(int(self.rules.usable.sum()), "slot")
        orders = f"{counted(len(self.orders), 'order')} with {self.routing} routing"
        return f"{counted(len(self.names), 'item')}, {slots}{racks}, and {orders}"

    @property
    def format(self) -> int:
        return 3

    @property
    def fits_in_result(self) -> bool:
        small = isinstance(self.picker.building, Racks) or super().fits_in_result
        bans = sum(
            len(items) * int(self.rules.banned(group).sum())
            for group, items in enumerate(self.rules.members())
        )
        return small and len(self.orders.items) + bans <= _MOST_SAVED_LINES

    def arguments(self) -> dict[str, Any]:
        building, rules = self.picker.building, self.rules
        items, slots = list(map(str, self.facilities)), np.array(list(map(str, self.locations)))
        arguments: dict[str, Any] = {
            "orders": self.orders.listed(items),
            "items": items,
            "routing": self.routing,
            "hold_out": self.hold_out,
            "fixed": [[items[i], slots[k].item()] for i, k in rules.fixed.items()],
            "forbidden": [
                [item, slots[rules.banned(group)].tolist()]
                for item, group in zip(items, rules.group.tolist(), strict=True)
                if group
            ],
        }
        if isinstance(building, Racks):
            arguments["racks"] = building.aisles, building.bays, building.levels
            arguments |= {"aisle_pitch": building.aisle_pitch, "bay_length": building.bay_length}
        else:
            arguments |= {
                "distance": building.distance.tolist(),
                "depot": slots[building.depot].item(),
            }
        steps = None if self.picker.sequence is None else inverse(self.picker.sequence)
        tables = {"sequence": steps, "move_costs": self.move_costs, "coordinates": self.coordinates}
        arguments |= {
            name: values.tolist() for name, values in tables.items() if values is not None
        }
        if self.premises is not None:
            arguments["building"] = premises_fields(self.premises)
        return arguments

    def __repr__(self) -> str:
        return f"<SlottingProblem: {self.description()}>"


def _items_and_orders(listed: Iterable[Hashable] | None, given: Any) -> tuple[Names, Orders]:
    """Name the listed items and then the others, and number the orders' items to match."""
    if isinstance(listed, str) or not isinstance(listed, Iterable | None):
        raise InputError(f"items must be a list of names, not {quoted(listed)}.")
    own, first = named_orders(given), Names(() if listed is None else listed, "items").labels
    known = set(map(str, first))
    names = Names([*first, *(name for name in own.names if str(name) not in known)], "items")
    return names, replace(own.orders, items=names.find_each(own.names, "orders")[own.orders.items])
