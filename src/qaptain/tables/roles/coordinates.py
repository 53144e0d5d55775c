"""Locations given by coordinates, and the distances between them."""

from dataclasses import dataclass, replace

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.distances import METRICS, Points, checked_metric
from qaptain.core.errors import counted
from qaptain.core.matrices import Matrix, as_compact
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.read_log import tell


@dataclass(frozen=True)
class Places:
    """Points, one a row. On the globe, they are latitude and longitude."""

    points: Array
    source: str
    names: list[str] | None = None
    capacities: list[float] | None = None
    on_globe: bool = False
    offers: list[list[str]] | None = None  # the words that each location offers
    stated_storeys: list[str] | None = None
    sequence: Grid | None = None  # the cells that say in which order a picker passes the locations
    area: Grid | None = None  # the cells, which count only if the facilities have areas too
    at_least: list[float] | None = None

    def distances(self, metric: str | None) -> Matrix:
        """Return the distances, by Manhattan or great circle unless a metric is named."""
        metric = self.metric(metric)
        n, values = len(self.points), Points.at(self.points, metric, self.source)
        if len(set(self.stated_storeys or ())) > 1 and self.points.shape[1] < 3:
            tell(
                f"{self.source}: these distances leave the floors out. To count lifts and stairs, "
                "add --corridors.",
                warning=True,
            )
        unit = " in km" * (metric == "great-circle")
        tell(f"{self.source}: {metric} distances{unit} between {counted(n, 'location')}.")
        return replace(as_compact(values, self.source), rows=self.names, columns=self.names)

    def metric(self, given: str | None) -> str:
        """Check a metric's name, or choose one."""
        return checked_metric((given or "").strip() or METRICS[3 * self.on_globe])

    def storeys(self) -> list[str] | None:
        """Return each location's floor: as it is named, or else by its height."""
        if self.stated_storeys is None and self.points.shape[1] == 3:
            heights = self.points[:, 2].tolist()
            return [f"z = {z:g}" for z in heights] if len(set(heights)) <= 12 else None
        return self.stated_storeys

    def flat_points(self) -> Array:
        """Return an x and a y for each location, whatever its floor."""
        return replace(self, points=self.points[:, :2]).drawing(None).values

    def drawing(self, metric: str | None) -> Matrix:
        """Return flat coordinates to draw with. Storeys are laid side by side."""
        points = self.points.astype(float)
        if self.metric(metric) == "great-circle" or self.on_globe:
            points = np.c_[points[:, 1] * np.cos(np.radians(points[:, 0].mean())), points[:, 0]]
        elif points.shape[1] == 3:
            storeys = np.unique(points[:, 2], return_inverse=True)[1]
            points[:, 0] += storeys * 1.3 * (np.ptp(points[:, 0]) or 1) * (storeys.max() < 8)
        return Matrix(np.c_[points, np.zeros(len(points))][:, :2], self.source, self.names)
