"""Locations given by coordinates or as a grid, and the distances between them."""

import re
from dataclasses import dataclass

import numpy as np

from qaptain.arrays import Array, magnitude, slices
from qaptain.errors import InputError, check_size, counted, listing, quoted, suggestion
from qaptain.io.tables.cell_grid import Grid, word_of
from qaptain.io.tables.decoding import log
from qaptain.io.tables.numbers import is_number, read_numbers
from qaptain.model.matrices import Matrix

METRICS = ("manhattan", "euclidean", "chebyshev", "great-circle")
EARTH_RADIUS_KM = 6371.0088
_COLUMNS = {
    "x": {"x", "xm", "xcoord", "xcoordinate", "xpos", "east", "easting"},
    "y": {"y", "ym", "ycoord", "ycoordinate", "ypos", "north", "northing"},
    "z": {"z", "zm", "zcoord", "zcoordinate", "height", "elevation"},
    "latitude": {"lat", "latitude"},
    "longitude": {"lon", "lng", "long", "longitude"},
    "capacity": {"capacity", "capacities", "cap", "seats", "places", "slots"},
}


@dataclass(frozen=True)
class Places:
    """Points, one a row. On the globe, they are latitude and longitude."""

    points: Array
    source: str
    names: list[str] | None = None
    capacities: list[int] | None = None
    on_globe: bool = False

    def distances(self, metric: str | None) -> Matrix:
        """Return the distances, by Manhattan or great circle unless a metric is named."""
        metric = self.metric(metric)
        n = len(self.points)
        whole = metric in ("manhattan", "chebyshev") and magnitude(self.points) < 2**60
        points = self.points if whole else self.points.astype(float)
        if metric == "great-circle":
            if (
                points.shape[1] != 2
                or magnitude(points[:, 0]) > 90
                or magnitude(points[:, 1]) > 360
            ):
                raise InputError(
                    f"{self.source}: great-circle needs a latitude within 90 degrees, "
                    "then a longitude."
                )
            latitude, longitude = np.radians(points).T
            points = np.c_[
                np.cos(latitude) * np.cos(longitude),
                np.cos(latitude) * np.sin(longitude),
                np.sin(latitude),
            ]
        values = np.empty((n, n), points.dtype)
        for part in slices(n, 64):
            gaps = np.abs(points.T[:, part, None] - points.T[:, None, :])
            if metric in ("manhattan", "chebyshev"):
                values[part] = gaps.sum(axis=0) if metric == "manhattan" else gaps.max(axis=0)
            else:
                values[part] = np.sqrt(np.square(gaps).sum(axis=0))
            if metric == "great-circle":
                values[part] = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(values[part] / 2, 1))
        unit = " in km" * (metric == "great-circle")
        held = "" if self.capacities is None else " and capacities"
        log.info(
            "%s: %s with coordinates%s, %s distances%s.",
            self.source,
            counted(n, "location"),
            held,
            metric,
            unit,
        )
        return Matrix(values, self.source, self.names, self.names)

    def metric(self, given: str | None) -> str:
        """Check a metric's name, or choose one."""
        name = re.sub(r"[ _]", "-", (given or "").strip().lower()) or METRICS[3 * self.on_globe]
        if name not in METRICS:
            raise InputError(f"There is no metric {quoted(given)}.{suggestion(name, METRICS)}")
        return name

    def drawing(self, metric: str | None) -> Matrix:
        """Return flat coordinates to draw with. Floors are laid side by side."""
        points = self.points.astype(float)
        if self.metric(metric) == "great-circle" or self.on_globe:
            points = np.c_[points[:, 1] * np.cos(np.radians(points[:, 0].mean())), points[:, 0]]
        elif points.shape[1] == 3:
            floors = np.unique(points[:, 2], return_inverse=True)[1]
            points[:, 0] += floors * 1.3 * (np.ptp(points[:, 0]) or 1) * (floors.max() < 8)
        return Matrix(np.c_[points, np.zeros(len(points))][:, :2], self.source, self.names)


def grid_places(size: str | tuple[int, int]) -> Places:
    """Return the cells of a grid such as "4x5", named R1C1, R1C2 and so on."""
    text = size if isinstance(size, str) else "x".join(map(str, size))
    given = re.fullmatch(
        r"\s*0*([1-9]\d{0,17})\s*[x\u00d7*,]\s*0*([1-9]\d{0,17})\s*", text, re.IGNORECASE
    )
    if not given:
        raise InputError(f"The grid {quoted(text)} should be rows by columns, such as 4x5.")
    height, width = int(given[1]), int(given[2])
    check_size(height * width, "locations", f"The grid {text}")
    rows, columns = np.divmod(np.arange(height * width), width)
    names = [f"R{row + 1}C{column + 1}" for row, column in zip(rows, columns, strict=True)]
    return Places(np.c_[columns, -rows], f"grid {height}x{width}", names)


def read_places(whole: Grid) -> Places:
    """Read a table with a row for each location: its name, coordinates and perhaps capacity."""
    grid = whole.untitled()
    tops = [i for i in range(min(grid.shape[0], 30)) if len(_known_columns(grid.cells[i])) > 1]
    top = tops[0] if tops else 0 if not any(map(is_number, grid.cells[0, 1:])) else -1
    body = grid[top + 1 :, :].without_total()
    while (
        body.shape[0] > 1
        and body.filled[-1].sum() == 1
        and " " in str(body.cells[-1, 0])
        and body.shape[1] > 2
        and body.rows[-1] > body.rows[-2] + 1
    ):
        body = body[:-1, :]  # a note, set apart below the table
    if not body.shape[0]:
        raise InputError(f"{grid.source} has no locations.")
    check_size(body.shape[0], "locations", grid.source)
    known = _known_columns(grid.cells[top]) if top >= 0 else {}
    others = [j for j in range(grid.shape[1]) if j not in known.values()]
    on_globe = {"latitude", "longitude"} <= set(known) and "x" not in known
    axes = [known[k] for k in (("latitude", "longitude") if on_globe else "xyz") if k in known]
    if len(others) > 1 and top >= 0 and not grid.filled[top, others[0]]:
        others = others[1:]  # a data frame's row numbers
    worded = [j for j in others if not all(map(is_number, body.cells[:, j]))]
    if axes:
        titled = [j for j in others if word_of(grid.cells[top, j]) in ("name", "location", "room")]
        label = next(
            iter(
                titled
                or [j for j in others if len(set(body.cells[:, j])) == body.shape[0]][:1]
                or others
            ),
            None,
        )
    else:
        label = 0 if len(others) > 2 or 0 in worded else None
        axes = [j for j in others if j != label]
        if len(axes) != 2 or (label == 0 and 0 not in worded and top < 0):
            raise InputError(
                f'{grid.source}: it is unclear which columns are which. Head them "name", '
                '"x" and "y".'
            )
    unused = [j for j in others if j != label and j not in axes and body.filled[:, j].any()]
    for j in unused:
        if not grid.filled[top, j]:
            raise InputError(
                f"{body.at(int(body.filled[:, j].argmax()), j)}: this column has no heading."
            )
    if unused:
        log.warning(
            "%s: not used: %s. Only x, y, z and capacity count.",
            grid.source,
            listing(grid.names(top, unused)),
        )
    if len(axes) == 1:
        log.warning("%s has one coordinate, so the locations lie on a line.", grid.source)
    points, blank = read_numbers(body[:, axes])
    for i, j in np.argwhere(blank)[:1]:
        raise InputError(f"{body.at(i, axes[j])}: a coordinate is missing.")
    names = None if label is None else body.names(slice(None), label)
    if names and "" in names and label is not None:
        raise InputError(f"{body.at(names.index(''), label)}: this location has no name.")
    capacities = read_capacities(body[:, [known["capacity"]]]) if "capacity" in known else None
    return Places(points, grid.source, names, capacities, on_globe)


def read_capacities(column: Grid) -> list[int]:
    """Read a column of capacities, in which a blank is 1."""
    values, blank = (part[:, 0] for part in read_numbers(column))
    for i in np.flatnonzero((values < 0) | (values % 1 > 0))[:1]:
        raise InputError(
            f"{column.at(i, 0)}: a capacity must be a whole number, 0 or more, not {values[i]}."
        )
    return [1 if empty else int(value) for value, empty in zip(values, blank, strict=True)]


def _known_columns(cells: Array) -> dict[str, int]:
    words = [word_of(cell) for cell in cells]
    return {
        key: min(words.index(w) for w in spellings if w in words)
        for key, spellings in _COLUMNS.items()
        if spellings & set(words)
    }
