"""Capacities, sizes, pins, bans and rules: what they allow, and what a layout breaks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen, slices
from qaptain.core.errors import MAX_LOCATIONS, MAX_SPARSE, InputError, counted, listing, quoted
from qaptain.core.given.amounts import checked_amounts
from qaptain.core.names import Names
from qaptain.kinds.assignment.model.rules import TOLERANCE, Rule
from qaptain.kinds.assignment.model.scale import refuse_at_scale
from qaptain.kinds.locations.assignments import checked_pins, placements
from qaptain.kinds.locations.wording import bans_in_words, misplacements, pins_in_words


@dataclass(frozen=True, eq=False)
class Constraints:
    """Where each facility may go."""

    facilities: Names
    locations: Names
    capacities: Array
    fixed: dict[int, int]
    banned: Array | None  # facilities x locations
    sizes: Array | None = None  # None if each facility takes one place
    between: tuple[Rule, ...] = ()
    at_least: Array | None = None  # what each location holds, unless it is empty
    distance: Any = None  # what the rules between facilities are measured in

    @classmethod
    def checked(
        cls,
        facilities: Names,
        locations: Names,
        capacities: Any,
        fixed: Any,
        forbidden: Any,
        sizes: Any,
        between: tuple[Rule, ...],
        at_least: Any,
    ) -> "Constraints":
        """Read a problem's arguments, and make sure that some assignment meets them."""
        pins, banned = checked_pins(fixed, facilities, locations), None
        for i, places in placements(forbidden, facilities, locations, "forbidden"):
            if banned is None:
                banned = np.zeros((len(facilities), len(locations)), bool)
            banned[i, places] = True
        room = checked_amounts(capacities, locations, "capacity", 1, whole=sizes is None)
        sizes = checked_amounts(sizes, facilities, "size", 1)
        if (sizes == 1).all():
            sizes, room = None, frozen(np.minimum(room * (1 + TOLERANCE), 2**31).astype(np.int64))
        least = checked_amounts(at_least, locations, "least load", 0, whole=sizes is None)
        binds = (least > (1 if sizes is None else 0)).any()
        rules = cls(
            facilities, locations, room, pins, banned, sizes, between, least if binds else None
        )
        rules._check()
        return rules

    @property
    def generalised(self) -> bool:
        """Whether there are sizes, least loads or rules, which no permutation can express."""
        return self.sizes is not None or bool(self.between) or self.at_least is not None

    @property
    def weights(self) -> Array:
        """What each facility takes of a location's capacity."""
        return np.ones(len(self.facilities), np.int64) if self.sizes is None else self.sizes

    @cached_property
    def most_held(self) -> Array:
        """The most facilities that each location could hold."""
        if self.sizes is None:
            return self.capacities
        smallest_first = np.cumsum(np.sort(self.sizes), dtype=float)
        return np.searchsorted(smallest_first, self.capacities * (1 + TOLERANCE), "right")

    def allowed(self) -> Array:
        """Mask the locations that the pins and bans leave to each facility."""
        allowed = (
            np.ones((len(self.facilities), len(self.locations)), bool)
            if self.banned is None
            else ~self.banned
        )
        for i, place in self.fixed.items():
            allowed[i] &= np.arange(len(self.locations)) == place
        return allowed

    @cached_property
    def free(self) -> Array:
        """The facilities that are not fixed."""
        return np.delete(np.arange(len(self.facilities)), list(self.fixed))

    @cached_property
    def room(self) -> Array:
        """The most free facilities that each location could take."""
        pinned = np.bincount(list(self.fixed.values()), minlength=len(self.locations))
        return np.minimum(self.most_held - pinned, len(self.free))

    @cached_property
    def slots(self) -> Array:
        """The location of each place that a free facility can take."""
        places = int(self.room.sum())
        if places > MAX_SPARSE:
            raise InputError(
                f"{places:,} places, counting capacities, is past the limit of {MAX_SPARSE:,}. "
                "Lower the capacities, or leave some locations out."
            )
        if self.banned is not None:
            refuse_at_scale("forbidden", places, "places, counting capacities")
        return np.repeat(np.arange(len(self.room)), self.room)

    @cached_property
    def feasible(self) -> Array:
        """The slot of each free facility in some assignment that breaks no rule."""
        taken = np.full(len(self.free), -1)
        if self.banned is not None:
            from scipy.sparse import csr_array
            from scipy.sparse.csgraph import maximum_bipartite_matching

            limited = np.flatnonzero(self.banned[self.free].any(axis=1))
            allowed = ~self.banned[np.ix_(self.free[limited], self.slots)]
            taken[limited] = maximum_bipartite_matching(csr_array(allowed), perm_type="column")
            if (taken[limited] < 0).any():
                raise self._shortage(self.free[limited], allowed, taken[limited])
        rest = taken < 0
        taken[rest] = np.delete(np.arange(len(self.slots)), taken[~rest])[: rest.sum()]
        return taken

    def complete(self, slots: Array) -> Array:
        """Turn the slots of the free facilities, or rows of them, into whole assignments."""
        if not self.fixed:
            return self.slots.take(slots)
        assignment = np.empty((*slots.shape[:-1], len(self.facilities)), np.int64)
        assignment[..., self.free] = self.slots[slots]
        assignment[..., list(self.fixed)] = list(self.fixed.values())
        return assignment

    def loads(self, assignments: Array) -> Array:
        """Return, for each row, how much of each location's capacity it takes."""
        count, m = len(assignments), len(self.locations)
        cells = (assignments + m * np.arange(count)[:, None]).ravel()
        return np.bincount(cells, np.tile(self.weights, count), count * m).reshape(count, m)

    def misloaded(self, loads: Array) -> tuple[Array, Array]:
        """Mask the locations that hold too much, and those that hold too little.

        One that holds only facilities of size 0 counts as empty.
        """
        least = 0 if self.at_least is None else self.at_least * (1 - TOLERANCE)
        return loads > self.capacities * (1 + TOLERANCE), (loads > 0) & (loads < least)

    def kept(self, assignments: Array, may_overfill: bool = False) -> Array:
        """Tell for each row whether it keeps every rule.

        Rows that come from permutations cannot overfill, so their loads are not worked out.
        """
        good = (assignments[:, list(self.fixed)] == list(self.fixed.values())).all(axis=1)
        if self.banned is not None:
            good &= ~self.banned[np.arange(assignments.shape[1]), assignments].any(axis=1)
        count = len(assignments) * (may_overfill or self.generalised)
        for part in slices(count, 2**22 // (len(self.locations) + 1)):
            good[part] &= ~np.logical_or(*self.misloaded(self.loads(assignments[part]))).any(axis=1)
        for rule in self.between:
            good &= rule.holds(assignments, self.distance)
        return good

    def breaches(self, assignment: Array) -> list[str]:
        """Say which rules an assignment breaks."""
        who, where = self.facilities.labels, self.locations.labels
        banned = (
            np.zeros(0) if self.banned is None else self.banned[np.arange(len(who)), assignment]
        )
        broken = misplacements(self, self.fixed, banned, assignment)
        load = self.loads(assignment[None])[0]
        overfull, scant = self.misloaded(load)
        held: dict[Any, list[Any]] = {place: [] for place in np.flatnonzero(overfull).tolist()}
        for i in np.flatnonzero(overfull[assignment]):
            held[assignment[i]].append(who[i])
        for place, names in held.items():
            broken.append(
                f"{quoted(where[place])} holds only {self.capacities[place]:,.10g}, but "
                f"{listing(names)} take {load[place]:,.10g}"
            )
        for place in np.flatnonzero(scant):
            assert self.at_least is not None
            broken.append(
                f"{quoted(where[place])} must hold none or at least "
                f"{self.at_least[place]:,.10g}, but holds {load[place]:,.10g}"
            )
        rules = (
            rule for rule in self.between if not rule.holds(assignment[None], self.distance)[0]
        )
        return broken + [rule.describe(self.facilities) for rule in rules]

    def in_words(self) -> list[str]:
        """List the rules. Facilities with the same bans share a line."""
        said, where = pins_in_words(self, self.fixed), self.locations.labels
        groups: dict[bytes, list[int]] = {}
        if self.banned is not None:
            for i in np.flatnonzero(self.banned.any(axis=1)).tolist():
                groups.setdefault(np.packbits(self.banned[i]).tobytes(), []).append(i)
            usable = self.capacities > 0
            said += [
                bans_in_words(self, np.array(x), self.banned[x[0]], usable) for x in groups.values()
            ]
        for words, amounts, usual in (
            ("at most", self.capacities, 1),
            ("none or at least", self.at_least, 0),
        ):
            for amount in () if amounts is None else np.unique(amounts[amounts != usual]).tolist():
                places = [where[k] for k in np.flatnonzero(amounts == amount)]
                which = "Each location" if len(places) == len(where) else listing(places, 12)
                said.append(f"{which} may hold {words} {amount:,.10g}")
        if self.sizes is not None:
            said.append(f"Facilities take their sizes of that, {self.sizes.sum():,.10g} in all")
        return said + list(dict.fromkeys(rule.summary(self.facilities) for rule in self.between))

    def check_layout(self, places: Array, what: str) -> None:
        """Refuse too full a location. With sizes or rules, it is one more rule that is broken."""
        if not self.generalised:
            self.check_load(np.arange(len(places)), places, f"{what} puts")

    def check_load(self, facilities: Any, places: Any, verb: str) -> None:
        """Refuse placements that put more on a location than it holds."""
        facilities, places = np.asarray(facilities, np.intp), np.asarray(places, np.intp)
        load = np.bincount(places, self.weights[facilities], len(self.locations))
        for place in np.flatnonzero(load > self.capacities * (1 + TOLERANCE)):
            who = listing(self.facilities.labels[i] for i in facilities[places == place])
            raise InputError(
                f"{verb} {who} on location {quoted(self.locations.labels[place])}, "
                f"which holds only {self.capacities[place]:,.10g}."
            )

    def _check(self) -> None:
        n, room = len(self.facilities), self.capacities.sum().item()
        if self.sizes is not None and self.sizes.sum() > room * (1 + TOLERANCE):
            raise InputError(
                f"The sizes add up to {self.sizes.sum():,.10g}, but the capacities only to "
                f"{room:,.10g}. Add locations, or give the locations larger capacities."
            )
        if self.sizes is None and room < n:
            have = counted(room, "location") if (self.capacities == 1).all() else f"room for {room}"
            raise InputError(
                f"There are {counted(n, 'facility')} but only {have}. "
                "Add locations, or give the locations capacities."
            )
        self.check_load(list(self.fixed), list(self.fixed.values()), "The fixed placements put")
        for i, place in self.fixed.items():
            if self.banned is not None and self.banned[i, place]:
                raise InputError(
                    f"{quoted(self.facilities.labels[i])} is both fixed to and forbidden on "
                    f"{quoted(self.locations.labels[place])}."
                )
        if not self.generalised or (self.sizes is None and self.room.sum() <= MAX_LOCATIONS):
            frozen(self.feasible)

    def _shortage(self, facilities: Array, allowed: Array, taken: Array) -> InputError:
        """Name a group of facilities with too few places between them (Hall's condition)."""
        group = np.arange(len(taken)) == np.argmin(taken)
        while True:
            reachable = allowed[group].any(axis=0)
            grown = group | np.isin(taken, np.flatnonzero(reachable))
            if grown.sum() == group.sum():
                break
            group = grown
        who = listing(self.facilities.labels[i] for i in facilities[group])
        places = listing(self.locations.labels[k] for k in np.unique(self.slots[reachable]))
        left = f"only {counted(reachable.sum(), 'place')} ({places})" if places else "no place"
        pins = " and fixed" if self.fixed else ""
        return InputError(
            f"The forbidden{pins} placements leave {left} for {who}. Lift one of them."
        )
