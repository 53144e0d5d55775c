"""What a list of rectangles, a drawn plan or a DXF says of a building and of what is in it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, did_you_mean, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.floor.files.unions import uncovered
from qaptain.kinds.floor.model.boxes import boxes_of
from qaptain.tables.cells.read_log import tell

Rectangle = list[float]


@dataclass
class Site:
    """Each rectangle is x, y, width and height."""

    source: str
    floor: list[Rectangle] = field(default_factory=list)
    blocked: list[Rectangle] = field(default_factory=list)
    aisle: list[Rectangle] = field(default_factory=list)
    pillar: list[Rectangle] = field(default_factory=list)
    added: list[Rectangle] = field(default_factory=list)  # the aisles that a search has added
    empty: list[Rectangle] = field(default_factory=list)  # a benchmark's dummies
    departments: dict[str, Rectangle] = field(default_factory=dict)
    doors: dict[str, list[float]] = field(default_factory=dict)
    points: dict[str, list[float]] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)  # where each name stands, for a message
    unit: tuple[str, float] | None = None  # that a DXF states, with its length in metres

    @property
    def extent(self) -> Array:
        """The box around the floor."""
        boxes = boxes_of(np.array(self.floor))
        return np.r_[boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)]

    def arguments(self) -> dict[str, Any]:
        """Return the building as ``FloorProblem`` takes it. All that is no floor is blocked."""
        width, height = (float(f"{side:.13g}") for side in self.extent[2:])
        outside = uncovered([0, 0, width, height], self.floor, f"{self.source}: the floor")
        parts = {"blocked": outside + self.blocked, "aisles": self.aisle, "pillars": self.pillar}
        return {"width": width, "height": height} | parts

    def description(self) -> str:
        """Count what there is."""
        counts = {
            "blocked area": self.blocked,
            "aisle": self.aisle + self.added,
            "pillar": self.pillar,
            "department": self.departments,
            "point": self.points,
        }
        said = [counted(len(own), noun) for noun, own in counts.items() if own]
        if self.floor:
            said.insert(
                0, "a floor of {:,.10g} x {:,.10g}".format(*self.extent[2:] - self.extent[:2])
            )
        if aisles := self.aisle + self.added:
            said.append(f"no aisle under {min(min(x[2:]) for x in aisles):,.6g} wide")
        return ", ".join(said)

    def newcomers(self, who: Names) -> list[str]:
        """Return the names that no other table has. One that seems misspelt is an error."""
        new = [name for name in self.places if not who.candidates(name)]
        undrawn = [name for name in map(str, who.labels) if name not in self.places]
        for name in new[:50]:
            if (hint := did_you_mean(name, undrawn)) or len(new) == len(self.places):
                raise InputError(
                    f"{self.places[name]}: {quoted(name)} is not among the facilities."
                    f"{hint or f' Those are {listing(who.labels)}.'}"
                )
        if new:
            tell(
                f"{self.places[new[0]]}: placed too, with no flow: {listing(new)}. "
                "If that is only a note, delete it.",
                warning=True,
            )
        return new


def spelt(name: str, who: Names, where: str) -> str:
    """Return a name as the other tables spell it, if they have it."""
    return str(who.labels[who.find(name, where)]) if who.candidates(name) else str(name)
