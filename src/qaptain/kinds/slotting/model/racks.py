"""One block of parallel aisles, open at the front and at the back: its slots and their names."""

import math
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, quoted
from qaptain.core.names import Names

MAX_SLOTS = 200_000
_CODE = re.compile(r"a?\s*(\d{1,6})[\W_]+(\d{1,6})[\W_]*([lr])[\W_]*(\d{1,6})?", re.IGNORECASE)


@dataclass(frozen=True)
class Racks:
    """Slot ``((aisle * bays + bay) * 2 + side) * levels + level``, all from 0.

    The depot is at the front of the first aisle. It has the index after the last slot.
    """

    aisles: int
    bays: int
    levels: int
    aisle_pitch: float
    bay_length: float

    @classmethod
    def checked(cls, given: Any, aisle_pitch: Any, bay_length: Any) -> "Racks":
        """Read "16x48", or the numbers of aisles, of bays and perhaps of levels."""
        sizes = re.split(r"[x\u00d7*,]", given.lower()) if isinstance(given, str) else given
        texts = [str(x).strip() for x in sizes] if isinstance(sizes, Iterable) else []
        if len(texts) not in (2, 3) or not all(
            re.fullmatch(r"0*[1-9]\d{0,9}(\.0)?", x) for x in texts
        ):
            raise InputError(
                f"The racks cannot be {quoted(given)}. Give the numbers of aisles and of bays, "
                "such as 16x48, or with levels 16x48x3."
            )
        aisles, bays, levels = (*(int(float(x)) for x in texts), 1)[:3]
        check_size(2 * aisles * bays * levels, "slots", "The racks", MAX_SLOTS)
        check_size(max(aisles, bays), "aisles or bays", "The racks")
        for noun, length in ("aisle pitch", aisle_pitch), ("bay length", bay_length):
            if not isinstance(length, Real) or not 1e-9 < float(length) < 1e9:
                raise InputError(f"The {noun} must be a length above 0, not {quoted(length)}.")
        return cls(aisles, bays, levels, float(aisle_pitch), float(bay_length))

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """The numbers of aisles, bays, sides and levels."""
        return self.aisles, self.bays, 2, self.levels

    @property
    def depot(self) -> int:
        """The index that stands for the depot."""
        return len(self)

    @property
    def length(self) -> float:
        """The way from the front to the back."""
        return (self.bays + 1) * self.bay_length

    @property
    def is_whole(self) -> bool:
        """Whether every walk is a whole number."""
        return self.aisle_pitch.is_integer() and self.bay_length.is_integer()

    @cached_property
    def aisle(self) -> Array:
        """The aisle of each slot, and of the depot."""
        return np.r_[np.arange(len(self)) // (self.bays * 2 * self.levels), 0]

    @cached_property
    def depth(self) -> Array:
        """How far each slot, and the depot, is from the front."""
        bay = np.arange(len(self)) // (2 * self.levels) % self.bays
        return np.r_[(bay + 1) * self.bay_length, 0]

    def between(self, here: Array | int, there: Array | int) -> Array:
        """Return the shortest ways between slots."""
        one, two = self.depth[here], self.depth[there]
        across = abs(self.aisle[here] - self.aisle[there]) * self.aisle_pitch
        around = np.minimum(one + two, 2 * self.length - one - two)
        return np.where(across > 0, across + around, abs(one - two))

    def description(self) -> str:
        """Say how large the racks are."""
        return " x ".join(map(str, (self.aisles, self.bays, *[self.levels] * (self.levels > 1))))


class SlotCodes(Names):
    """Names such as A03-12-L2: aisle 3, bay 12, the left side, level 2, all from 1.

    A look-up also takes 3-12-L-2 and the like, and a slot's index as a number.
    """

    def __init__(self, racks: Racks) -> None:
        self._shape = racks.shape
        a, b = (max(len(str(count)), 2) for count in racks.shape[:2])
        levels = range(1, racks.levels + 1) if racks.levels > 1 else [""]
        codes = (
            f"A{aisle:0{a}}-{bay:0{b}}-{side}{level}"
            for aisle in range(1, racks.aisles + 1)
            for bay in range(1, racks.bays + 1)
            for side in "LR"
            for level in levels
        )
        super().__init__(codes, "slots")
        self.what = f"slots, which run from {self.labels[0]} to {self.labels[-1]}"
        self.what += " unless --racks is a table of your own"

    def candidates(self, name: object) -> list[int]:
        if re.fullmatch(r"\d{1,7}", text := str(name).strip()):
            return [int(text)] * (int(text) < len(self))
        if (code := _CODE.fullmatch(text)) is None or (self._shape[3] > 1 and not code[4]):
            return []
        place = (
            int(code[1]) - 1,
            int(code[2]) - 1,
            "lr".index(code[3].lower()),
            int(code[4] or 1) - 1,
        )
        within = all(0 <= k < count for k, count in zip(place, self._shape, strict=True))
        return [int(np.ravel_multi_index(place, self._shape))] if within else []


def slot_names(racks: Racks, given: Iterable[Hashable] | None) -> Names:
    """Return the names that are given for the slots, or else their codes."""
    codes = SlotCodes(racks)
    if given is None or (own := Names(given, "slots")).labels == codes.labels:
        return codes
    if len(own) != len(racks):
        raise InputError(f"There are {len(own):,} names for the racks' {len(racks):,} slots.")
    return own
