"""Orders, each a set of items that one tour picks."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, quoted
from qaptain.core.matrices import is_frame

MAX_LINES = 10_000_000
MAX_ORDER_SIZE = 5_000
_FOR_LINES = "For a file or a table of order lines, use qaptain.read(orders=...)."


@dataclass(frozen=True, eq=False)
class Orders:
    """Order k holds ``items[bounds[k] : bounds[k + 1]]``: at least one, and none twice."""

    items: Array  # each line's item, as an index
    bounds: Array

    @classmethod
    def of_lines(cls, orders: Array, items: Array, where: str) -> "Orders":
        """Gather lines by the numbers of their orders. An item that is listed twice counts once."""
        if not len(items):
            raise InputError(f"{where}: no order has an item.")
        check_size(len(items), "order lines", where, MAX_LINES)
        width = int(items.max()) + 1
        lines = np.sort(orders.astype(np.int64) * width + items)
        orders, items = np.divmod(lines[np.r_[True, np.diff(lines) > 0]], width)
        bounds = np.flatnonzero(np.r_[True, np.diff(orders) > 0, True])
        check_size(int(np.diff(bounds).max()), "items in one order", where, MAX_ORDER_SIZE)
        return cls(items, bounds)

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def __getitem__(self, k: int) -> Array:
        return self.items[self.bounds[k] : self.bounds[k + 1]]

    @cached_property
    def sizes(self) -> Array:
        """The number of items in each order."""
        return np.diff(self.bounds)

    @property
    def of_line(self) -> Array:
        """Each line's order."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def picks(self, count: int) -> Array:
        """Count the orders that hold each of so many items."""
        return np.bincount(self.items, minlength=count)

    def between(self, first: int, end: int) -> "Orders":
        """Return a run of the orders."""
        bounds = self.bounds[first : end + 1]
        return Orders(self.items[bounds[0] : bounds[-1]], bounds - bounds[0])

    def taken(self, chosen: Array) -> "Orders":
        """Return some of the orders, in a given sequence."""
        sizes = self.sizes[chosen]
        bounds = np.r_[0, sizes.cumsum()]
        lines = np.repeat(self.bounds[chosen] - bounds[:-1], sizes) + np.arange(bounds[-1])
        return Orders(self.items[lines], bounds)

    def listed(self, names: list[str]) -> list[list[str]]:
        """Return each order as a list of names."""
        lines = [names[i] for i in self.items.tolist()]
        return [lines[first:end] for first, end in pairwise(self.bounds.tolist())]


@dataclass(frozen=True, eq=False)
class NamedOrders:
    """Orders whose items are indices into their own list of names."""

    orders: Orders
    names: list[Hashable]


def named_orders(given: Any) -> NamedOrders:
    """Check lists of items, or a mapping from each order's name to its list."""
    if isinstance(given, NamedOrders):
        return given
    if isinstance(given, str) or is_frame(given) or not isinstance(given, Iterable):
        raise InputError(
            f'orders must be lists of items, such as [["Nails", "Glue"], ["Nails"]]. {_FOR_LINES}'
        )
    lists = []
    for k, order in enumerate(given.values() if isinstance(given, Mapping) else given):
        if isinstance(order, str | bytes | Mapping) or not isinstance(order, Iterable):
            raise InputError(
                f"orders[{k}] is {quoted(order)}, and must be a list of items. {_FOR_LINES}"
            )
        # A set has no order of its own, and the same orders must give the same problem each time.
        lists.append(sorted(order, key=str) if isinstance(order, set | frozenset) else list(order))
    try:
        index = {name: k for k, name in enumerate(dict.fromkeys(chain.from_iterable(lists)))}
    except TypeError:
        raise InputError("orders: an item must be a name or a number, not a list.") from None
    for name in (name for name in index if name is None or name != name):
        raise InputError(f"orders: {name} is no item. Leave blanks out of the lists.")
    items = np.fromiter(map(index.__getitem__, chain.from_iterable(lists)), np.int64)
    of_line = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64))
    return NamedOrders(Orders.of_lines(of_line, items, "orders"), list(index))
