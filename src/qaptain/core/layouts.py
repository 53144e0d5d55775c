"""An answer with its names. A kind whose answer is no assignment has a subclass of its own."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import require

if TYPE_CHECKING:
    from pandas import DataFrame

Value = TypeVar("Value")


def data_frame(data: Any, columns: Sequence[Hashable] | None = None) -> "DataFrame":
    """Make a DataFrame, or say how to get pandas."""
    return require("pandas", "pandas", "to_frame").DataFrame(data, columns=columns)


class _ByNumber(dict[Hashable, Any]):
    """Its keys are "0", "1" and so on, and it takes an integer for each.

    It has no ``__missing__``, which would make pandas' ``map`` raise for an unknown name.
    """

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(_name_for(key))

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(_name_for(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(_name_for(key), default)


def _name_for(key: Any) -> Any:
    return str(key) if isinstance(key, int | np.integer) else key


def indexable(by_name: dict[Hashable, Value], names: Sequence[Hashable]) -> dict[Hashable, Value]:
    """Let indices serve as keys too, if the names are only those indices as text."""
    numbered = all(name == str(k) for k, name in enumerate(names))
    return _ByNumber(by_name) if numbered else by_name


class Steps(NamedTuple):
    """The moves from a start, in an order that can be followed. The names are keys of the JSON."""

    steps: list[tuple[Hashable, Hashable, Hashable]]  # who, from and to. None is a parking place.
    step_chains: list[int]  # from 1. The work can stop at the end of any chain.
    step_savings: list[Number | None]  # the travel that is saved so far, where that is known


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """Where each facility is, and where it was at the start.

    A front has a single ``Layout``, whose ``values`` have an extra first axis for its points.
    """

    key: ClassVar[str] = ""  # what results call the values, in Python and in JSON
    format: ClassVar[int] = 2  # the lowest version of the JSON that has such layouts
    facilities: tuple[Hashable, ...]
    locations: tuple[Hashable, ...]
    values: Array
    start: Array | None = None  # the values that the search began from

    def holding(self, values: Array) -> Self:
        """Return a copy with other values, and the same names and start."""
        return replace(self, values=values)

    @property
    def keyed(self) -> Array:
        """The part of the values that users know by ``key``."""
        return getattr(self, self.key, self.values)

    @property
    def assignment(self) -> Array | None:
        """Each facility's location index, if the problem has locations."""
        return None

    @property
    def location_of(self) -> dict[Hashable, Hashable]:
        """Each facility's location, by name."""
        raise NotImplementedError

    @property
    def facilities_at(self) -> dict[Hashable, list[Hashable]]:
        """The facilities on each location, by name: none for a spare one."""
        held: dict[Hashable, list[Hashable]] = {name: [] for name in self.locations}
        for facility, location in self.location_of.items():
            held.setdefault(location, []).append(facility)
        return held

    @property
    def movers(self) -> Array:
        """The indices of the facilities that leave their place in the start."""
        return np.flatnonzero(self.values != (self.values if self.start is None else self.start))

    @property
    def moved(self) -> dict[Hashable, tuple[Hashable, Hashable]]:
        """For each facility that leaves its place in the start: from where, and to where."""
        raise NotImplementedError

    def restored(self, listed: Any) -> Array:
        """Turn a JSON list of layouts into a stack. Raise ``ValueError`` if they do not fit."""
        raise NotImplementedError

    def fields(self) -> dict[str, Any]:
        """Return the values as JSON."""
        return {"assignment": None, self.key: self.keyed.tolist()}

    def start_fields(self) -> dict[str, Any]:
        """Return the start as JSON."""
        return {"start": None if self.start is None else self.holding(self.start).keyed.tolist()}

    def listed_in(self, saved: dict[str, Any], key: str) -> Any:
        """Undo ``fields``, or for the key "start" ``start_fields``, as ``restored`` takes it."""
        return saved[key]

    def points(self, costs: Array) -> list[dict[str, Any]]:
        """Return a stack as JSON, each layout with its costs."""
        pairs = zip(costs.tolist(), self.values, strict=True)
        return [{"costs": own} | self.holding(values).fields() for own, values in pairs]

    def to_frame(self) -> "DataFrame":
        """Return a DataFrame with a row for each facility."""
        raise NotImplementedError

    def front_frame(self, costs: Array, objectives: Sequence[Hashable]) -> "DataFrame":
        """Return a stack as a DataFrame, with a row for each facility of each point."""
        frames = [
            self.holding(values)
            .to_frame()
            .assign(point=k, **dict(zip(map(str, objectives), own, strict=True)))
            for k, (values, own) in enumerate(zip(self.values, costs.tolist(), strict=True))
        ]
        return require("pandas", "pandas", "to_frame").concat(frames, ignore_index=True)


@dataclass(frozen=True, eq=False, repr=False)
class Assignment(Layout):
    """Its values are each facility's location index."""

    key, format = "assignment", 1
    seats: Array | None = None  # where tables have a shape, each guest's place at theirs, from 0

    def holding(self, values: Array) -> Self:
        return replace(self, values=values, seats=None)

    @property
    def assignment(self) -> Array:
        return self.values

    def first(self, count: int | None) -> Self:
        """Return the layout of only the first few facilities."""
        start = None if self.start is None else self.start[:count]
        return replace(
            self.holding(self.values[:count]), facilities=self.facilities[:count], start=start
        )

    @property
    def location_of(self) -> dict[Hashable, Hashable]:
        pairs = zip(self.facilities, self.values.tolist(), strict=True)
        return {name: self.locations[k] for name, k in pairs}

    @property
    def moved(self) -> dict[Hashable, tuple[Hashable, Hashable]]:
        start, movers = self.values if self.start is None else self.start, self.movers
        rows = zip(*(x.tolist() for x in (movers, start[movers], self.values[movers])), strict=True)
        return {self.facilities[i]: (self.locations[a], self.locations[b]) for i, a, b in rows}

    def fields(self) -> dict[str, Any]:
        return super().fields() | ({} if self.seats is None else {"seats": self.seats.tolist()})

    def restored(self, listed: Any) -> Array:
        rows = np.array(listed, np.int64)
        within = (rows >= 0) & (rows < len(self.locations))
        if rows.shape[1:] != (len(self.facilities),) or not within.all():
            raise ValueError("an assignment does not fit the names")
        return rows

    def points(self, costs: Array) -> list[dict[str, Any]]:
        pairs = zip(costs.tolist(), self.values.tolist(), strict=True)  # there may be 250,000
        return [{"costs": own, "assignment": values} for own, values in pairs]

    def to_frame(self) -> "DataFrame":
        columns = {"facility": self.facilities, "location": list(self.location_of.values())}
        if self.seats is not None:
            columns["seat"] = self.seats.tolist()
        if self.start is not None:
            columns["previous"] = [self.locations[k] for k in self.start]
        return data_frame(columns)

    def front_frame(self, costs: Array, objectives: Sequence[Hashable]) -> "DataFrame":
        """Return a stack with a row for each point: its costs, then its locations."""
        names = np.fromiter(self.locations, object, len(self.locations))
        parts = (
            data_frame(costs, list(objectives)),
            data_frame(names[self.values], list(self.facilities)),
        )
        return require("pandas", "pandas", "to_frame").concat(parts, axis=1)
