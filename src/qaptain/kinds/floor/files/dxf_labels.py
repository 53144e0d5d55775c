"""Which text of a DXF names each department and each point."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing
from qaptain.core.names import Names, tidy
from qaptain.kinds.floor.files.dxf_figures import Figure
from qaptain.kinds.floor.files.site import spelt
from qaptain.kinds.rectangles.layout import SLACK


def labels_of(named: list[Figure], figures: list[Figure], who: Names) -> list[str]:
    """Return the name of each of some outlines and points."""
    labels, names = _Labels(figures, who), [""] * len(named)
    # A point's label may fall in a department, so points choose before most outlines do.
    turns = ("department", labels.central), ("point", labels.nearest), ("department", labels.inside)
    for role, find in turns:
        for i, figure in enumerate(named):
            if figure.role == role and not names[i]:
                names[i] = find(figure)
    return names


class _Labels:
    """The texts that may be names, each of which is given out once."""

    def __init__(self, figures: list[Figure], who: Names) -> None:
        self._names, places, known = [], [], []
        for text in (x for x in figures if x.text.strip()):
            name = next(filter(who.candidates, (text.text, *text.text.split("\n"))), None)
            if name or text.role in ("label", "department", "point"):
                self._names.append(spelt(name or tidy(text.text), who, text.where))
                places.append(text.points)
                known.append(bool(name))
        self._at, self._known = np.reshape(places, (-1, 2)), np.array(known, bool)
        self._free = np.ones(len(known), bool)

    def central(self, outline: Figure) -> str:
        """Take a known name at the very centre, where qaptain puts it, or return ""."""
        found = self._within(outline, SLACK) & self._known
        return self._take(outline, found) if found.any() else ""

    def inside(self, outline: Figure) -> str:
        """Take the one name in an outline. A known one outranks notes."""
        found = self._within(outline, 0.5)
        found &= self._known if (found & self._known).any() else True
        if len(held := dict.fromkeys(self._names[k] for k in np.flatnonzero(found))) > 1:
            raise InputError(f"{outline.where} has the names {listing(held)}. Keep one.")
        return self._take(outline, found)

    def nearest(self, point: Figure) -> str:
        """Take the name just above a circle, where qaptain puts it, or else the nearest."""
        above = self._within(point, np.array([SLACK, 2]))
        return self._take(point, above if above.any() else self._free)

    def _gaps(self, figure: Figure) -> Array:
        return np.abs(self._at - (figure.points.min(axis=0) + figure.points.max(axis=0)) / 2)

    def _within(self, figure: Figure, share: float | Array) -> Array:
        return self._free & (self._gaps(figure) <= share * np.ptp(figure.points, axis=0)).all(1)

    def _take(self, figure: Figure, among: Array) -> str:
        if not among.any():
            raise InputError(f"{figure.where} has no name. Give it a text, on the layer LABELS.")
        k = int(np.where(among, self._gaps(figure).sum(axis=1), np.inf).argmin())
        self._free[k] = False
        return self._names[k]
