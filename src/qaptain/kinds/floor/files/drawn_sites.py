"""A building drawn in cells: # is blocked, = is aisle, and a name is one of today's departments."""

import re

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.names import Names, tidy
from qaptain.kinds.floor.files.site import Site, spelt
from qaptain.kinds.floor.files.unions import pieces, tidied, wide_aisles
from qaptain.kinds.floor.model.building import MAX_PILLARS
from qaptain.kinds.floor.model.stated import MAX_DEPARTMENTS
from qaptain.tables.cells.cell_grid import Grid, cell_reference, checked_name, factorised
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import tell_reading
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.words import Words
from qaptain.tables.roles.premises.plan_cells import check_plan_size
from qaptain.tables.roles.premises.plan_margins import without_margins

# A cell holds one of these, or from 0 the number of a name.
_BLANK, _FLOOR, _BLOCKED, _AISLE, _PILLAR = range(-5, 0)
_MARKS = {
    _FLOOR: (r"[.\u00b7]+", Words()),
    _BLOCKED: (r"[#\uff03\u2588\u25a0]+", words.PARTS["blocked"] | words.WALL),
    _AISLE: (r"'?[=\uff1d]+", words.PARTS["aisle"]),
    _PILLAR: ("", words.PARTS["pillar"]),
}


def is_drawing(grid: Grid, who: Names, share: float = 0.5) -> bool:
    """Tell whether cells have the marks of a plan, or over a share of them name a facility."""
    texts = [tidy(x) for x in grid.cells[grid.filled][:10_000] if x != "."]
    marked = sum(bool(re.fullmatch("'?[#=]+", text)) for text in texts)
    return marked > 1 or sum(bool(who.candidates(x)) for x in texts) > share * len(texts)


class Drawing:
    """The cells of a plan, without the titles and margins around them."""

    def __init__(self, grid: Grid, who: Names) -> None:
        self._grid, self._who, self._names = grid, who, dict[str, int]()
        check_plan_size(int(grid.rows[-1]) + 1, int(grid.columns[-1]) + 1, grid.source)
        texts = np.full((grid.rows[-1] + 1, grid.columns[-1] + 1), "", object)
        numbers, distinct = factorised(grid.cells[grid.filled])
        if len(distinct) > 4 * MAX_DEPARTMENTS:
            raise InputError(
                f"{grid.source} has {len(distinct):,} names. A floor takes {MAX_DEPARTMENTS}."
            )
        down, across = np.nonzero(grid.filled)
        filled, self._cells = (grid.rows[down], grid.columns[across]), np.full(texts.shape, _BLANK)
        labels = [tidy(checked_name(cell)) for cell in distinct]
        texts[filled] = np.array(labels, object)[numbers]
        self._cells[filled] = np.array(list(map(self._code, labels)))[numbers]
        self._top = self._left = 0
        rows, columns = without_margins(texts, grid)
        self._crop(
            slice(max(rows.start, grid.rows[0]), rows.stop),
            slice(max(columns.start, grid.columns[0]), None),
        )
        self._drop_notes(texts)
        self._drop_margins()

    @property
    def shape(self) -> tuple[int, int]:
        """The number of cells along x, and along y."""
        return len(self._cells[0]), len(self._cells)

    def _code(self, text: str) -> int:
        known = bool(self._who.candidates(text))
        for code, (mark, spelling) in _MARKS.items():
            if not known and (re.fullmatch(mark, text) or spelling.are(text)):
                return code
        return self._names.setdefault(spelt(text, self._who, self._grid.source), len(self._names))

    def _crop(self, rows: slice, columns: slice) -> None:
        self._cells = self._cells[rows, columns]
        self._top, self._left = (
            self._top + int(rows.start or 0),
            self._left + int(columns.start or 0),
        )

    def _cell(self, i: int, j: int) -> str:
        return cell_reference(self._top + int(i), self._left + int(j))

    def _drop_notes(self, texts: Array) -> None:
        """Leave out first and last rows of unknown words that nothing continues, and a legend."""
        unknown = {k for name, k in self._names.items() if not self._who.candidates(name)}
        for end in 0, -1:
            while len(rows := np.flatnonzero((self._cells != _BLANK).any(axis=1))) > 1:
                outer, inner = rows[end], rows[1 + 3 * end]
                held = set(self._cells[outer].tolist()) - {_BLANK}
                said = list(filter(None, texts[self._top + outer]))
                worded = any(text[0].isalpha() for text in said)
                legend = worded and 1 < len(said) == len(set(said)) < self.shape[0]
                held = {k for k in held if k >= 0 or not legend}
                if not held <= unknown or not held.isdisjoint(self._cells[inner].tolist()):
                    break
                note = quoted(" ".join(dict.fromkeys(said)))
                what = f"row {self._top + outer + 1}, {note}"
                tell(f"{self._grid.source}: ignored {what}, as a title or a note.", warning=True)
                self._crop(slice(inner, None) if end == 0 else slice(inner + 1), slice(None))

    def _drop_margins(self) -> None:
        """Leave out the blanks around a sheet's plan, or around a plan that has walls all round."""
        from scipy.ndimage import label

        source, (rows, columns) = self._grid.source, np.nonzero(self._cells != _BLANK)
        if not len(rows):
            raise InputError(f"{source} has nothing drawn in it.")
        within = slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)
        rim = _rim(self._cells[within])
        walled, sheet = (rim == _BLOCKED).mean() > 0.5, self._grid.form == "workbook"
        if self._cells[within].shape != self._cells.shape and not walled:
            reading = (
                "are left out. If they are floor, type a dot in the corners"
                if sheet
                else "count as floor. If they are a margin, delete them"
            )
            tell(f"{source}: the blank rows and columns at the edge {reading}.", warning=True)
        if walled or sheet:
            self._crop(*within)
        parts = label(self._cells != _BLOCKED)[0]
        used = parts[(self._cells >= 0) | (self._cells == _AISLE)]
        empty = np.setdiff1d(_rim(parts), [0, *np.unique(parts[self._cells != _BLANK])])
        if len(used) and (outside := np.isin(parts, empty)).any():
            self._cells[outside] = _BLOCKED
            tell(
                f"{source}, cell {self._cell(*np.argwhere(outside)[0])}: the blank cells that "
                "walls shut out are no floor. If they are, type a dot in one of them.",
                warning=True,
            )

    def site(self, size: float) -> Site:
        """Measure the plan, with cells of some size. Its first row is the top."""
        from scipy.ndimage import find_objects

        source, cells = self._grid.source, self._cells
        xs, ys = (tidied(np.arange(n + 1) * size, size * max(self.shape)) for n in self.shape)
        site = Site(source, [[0.0, 0.0, xs[-1].item(), ys[-1].item()]])
        site.blocked = pieces(cells[::-1] == _BLOCKED, xs, ys, f"{source}: what is blocked")
        site.pillar = pieces(cells[::-1] == _PILLAR, xs, ys, f"{source}: the pillars", MAX_PILLARS)
        what = f"{source}: the network of aisles"
        site.aisle = wide_aisles(pieces(cells[::-1] == _AISLE, xs, ys, what), what)
        for (name, k), span in zip(
            self._names.items(), find_objects(cells.clip(-1) + 1), strict=False
        ):
            if span is None:
                continue
            down, across = span
            first = across.start + cells[down.start, across].tolist().index(k)
            site.places[name] = f"{source}, cell {self._cell(down.start, first)}"
            for i, j in np.argwhere(cells[span] != k)[:1]:
                raise InputError(
                    f"{source}: {quoted(name)} spans {self._cell(down.start, across.start)}:"
                    f"{self._cell(down.stop - 1, across.stop - 1)}, but is not in cell "
                    f"{self._cell(down.start + i, across.start + j)}. A department must be one "
                    "rectangle: type its name in each of its cells, or merge them."
                )
            sides = xs[across.stop - across.start], ys[down.stop - down.start]
            site.departments[name] = list(
                map(float, (xs[across.start], ys[-1 - down.stop], *sides))
            )
        what = "{} x {} cells of size {:g}: {}".format(*self.shape, size, site.description())
        tell_reading(self._grid, "a drawn plan", what, self._grid)
        return site


def _rim(cells: Array) -> Array:
    return np.r_[cells[0], cells[-1], cells[:, 0], cells[:, -1]]
