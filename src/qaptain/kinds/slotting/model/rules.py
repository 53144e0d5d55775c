"""Pins and bans: which slots each item may take, and how to give every item one of its own."""

from collections import deque
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, inverse
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.locations.assignments import checked_pins, placements
from qaptain.kinds.locations.wording import bans_in_words, misplacements, pins_in_words


class SlotRules:
    """Items with the same bans form a group, so that no table has a row for each item.

    A fixed item takes no part in its group, and its slot is open to no group.
    """

    def __init__(
        self, items: Names, slots: Names, depot: int, fixed: Any = None, forbidden: Any = None
    ) -> None:
        self.facilities, self.locations, self.depot = items, slots, depot
        self.capacities = (np.arange(len(slots)) != depot).astype(np.int64)
        if len(items) > (room := int(self.capacities.sum())):
            raise InputError(
                f"There are {counted(len(items), 'item')} but only {counted(room, 'slot')}. "
                "Add slots, or leave out items that are stored elsewhere."
            )
        self.fixed = checked_pins(fixed, items, slots)
        self.group, self._bans = _grouped(placements(forbidden, items, slots, "forbidden"), items)
        self._open = self.capacities > 0
        self._open[list(self.fixed.values())] = False
        self._check_load(
            np.array([*self.fixed], int),
            np.array([*self.fixed.values()], int),
            "The fixed placements put",
        )
        for i, slot in self.fixed.items():
            if self.banned(self.group[i])[slot]:
                raise InputError(
                    f"{quoted(items.labels[i])} is both fixed to and forbidden on "
                    f"{quoted(slots.labels[slot])}."
                )
        if self._bans[1:]:
            self.placed(np.arange(len(items)), np.arange(len(slots)))

    @property
    def groups(self) -> int:
        """The number of groups. The first has no bans."""
        return len(self._bans)

    def banned(self, group: int) -> Array:
        """Mask the slots that are forbidden to a group."""
        mask = np.zeros(len(self.locations), bool)
        for slots in self._bans[group]:
            mask[slots] = True
        return mask

    def open_to(self, group: int) -> Array:
        """Mask the slots that a group's items may take."""
        return self._open & ~self.banned(group)

    @cached_property
    def usable(self) -> Array:
        """A mask of the slots that some item may take."""
        usable = ~self._open & (self.capacities > 0)
        for group in np.unique(self.group).tolist():
            usable |= self.open_to(group)
        return usable

    def members(self) -> list[Array]:
        """Return the items of each group."""
        ends = np.bincount(self.group, minlength=self.groups).cumsum()
        return np.split(self.group.argsort(kind="stable"), ends[:-1])

    def check_layout(self, places: Array, what: str) -> None:
        """Refuse two items on one slot, or an item on the depot."""
        self._check_load(np.arange(len(places)), places, f"{what} puts")

    def _check_load(self, items: Array, slots: Array, verb: str) -> None:
        for slot in np.flatnonzero(
            np.bincount(slots, minlength=len(self.locations)) > self.capacities
        ):
            who = listing(self.facilities.labels[i] for i in items[slots == slot])
            fault = "is the depot, and no slot" if slot == self.depot else "holds only one item"
            raise InputError(
                f"{verb} {who} on {quoted(self.locations.labels[slot])}, which {fault}."
            )

    def _on_banned_slots(self, layout: Array) -> Array:
        wrong = np.zeros(len(layout), bool)
        for group, items in enumerate(self.members()):
            wrong[items] = self.banned(group)[layout[items]]
        return wrong

    def breaches(self, layout: Array) -> list[str]:
        """Say which rules a layout breaks."""
        where = self.locations.labels
        load = np.bincount(layout, minlength=len(where))
        return [
            *misplacements(self, self.fixed, self._on_banned_slots(layout), layout),
            *(
                f"{quoted(where[slot])} has no room for {counted(load[slot], 'item')}"
                for slot in np.flatnonzero(load > self.capacities)
            ),
        ]

    def in_words(self) -> list[str]:
        """List the pins, and the bans of each group. A slot that none may take is no ban."""
        said = pins_in_words(self, self.fixed)
        for group, items in enumerate(self.members()):
            if len(items) and (banned := self.banned(group) & self.usable).any():
                said.append(bans_in_words(self, items, banned, self.usable))
        if closed := np.flatnonzero(~self.usable & (self.capacities > 0)).tolist():
            said.append(f"No item may take {listing(self.locations.labels[k] for k in closed)}")
        return said

    def placed(self, items: Array, slots: Array, kept: Array | None = None) -> Array:
        """Give each of the ``items`` in turn the first free one of the ``slots`` that it may take.

        Items stay where a ``kept`` layout has them, if the rules allow. An item that finds no
        free slot pushes others on, and the later ones first.
        """
        layout = np.full(len(items), -1)
        if kept is not None:
            layout = np.where(self._open[kept] & ~self._on_banned_slots(kept), kept, -1)
        layout[list(self.fixed)] = list(self.fixed.values())
        holder = np.full(len(self.locations), -1)
        holder[layout[layout >= 0]] = np.flatnonzero(layout >= 0)
        waiting, turn = items[layout[items] < 0], inverse(items)
        left = np.bincount(self.group[waiting], minlength=self.groups)
        choices: dict[int, Any] = {}  # each group's slots that have not been looked at yet
        for item, group in zip(waiting.tolist(), self.group[waiting].tolist(), strict=True):
            if group not in choices:
                choices[group] = iter(slots[(self.open_to(group) & (holder < 0))[slots]])
            if (slot := next((k for k in choices[group] if holder[k] < 0), None)) is None:
                self._push_in(item, layout, holder, slots, turn)
            else:
                layout[item], holder[slot] = slot, item
            left[group] -= 1
            if not left[group]:
                del choices[group]
        return layout

    def _push_in(self, item: int, layout: Array, holder: Array, slots: Array, turn: Array) -> None:
        """Find the shortest chain of items that ends on a free slot, and move each along it."""
        pushed_by, queue = {item: -1}, deque([item])
        groups, reached = {self.group[item]}, np.zeros(len(holder), bool)
        while queue:
            mover = queue.popleft()
            new = slots[(self.open_to(self.group[mover]) & ~reached)[slots]]
            reached[new] = True
            for slot in new[holder[new] < 0][:1]:
                while mover >= 0:
                    holder[slot] = mover
                    layout[mover], slot, mover = slot, layout[mover], pushed_by[mover]
                return
            others = holder[new][(-turn[holder[new]]).argsort()]
            for other in others[np.sort(np.unique(self.group[others], return_index=True)[1])]:
                if self.group[other] not in groups:
                    groups.add(self.group[other])
                    pushed_by[other] = mover
                    queue.append(other)
        names = self.facilities.labels
        rivals = np.setdiff1d(np.flatnonzero(np.isin(self.group, [*groups])), [*self.fixed])
        raise InputError(
            f"The needs, bans and pins leave {counted(int(reached.sum()), 'slot')} for "
            f"{counted(len(rivals), 'item')}: {listing(names[i] for i in rivals)}. "
            "Lift a rule, or add slots."
        )


def _grouped(bans: Any, items: Names) -> tuple[Array, list[list[Array]]]:
    """Return each item's group, and each group's banned slots, as masks or as indices."""
    distinct: dict[bytes, Array] = {}
    keys: dict[int, tuple[Array, bytes]] = {}  # many items may share one mask
    own: dict[int, set[bytes]] = {}
    for item, slots in bans:
        if id(slots) not in keys:
            key = slots.dtype.char.encode() + slots.tobytes()
            distinct.setdefault(key, slots)
            keys[id(slots)] = slots, key
        own.setdefault(item, set()).add(keys[id(slots)][1])
    numbers: dict[frozenset[bytes], int] = {frozenset(): 0}
    group = np.zeros(len(items), np.int32)
    for item, its in own.items():
        group[item] = numbers.setdefault(frozenset(its), len(numbers))
    return group, [[distinct[key] for key in its] for its in numbers]
