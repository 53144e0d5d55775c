"""A layout of a floor: its rectangles, and where it has aisles, its doors and its aisles."""

from typing import TYPE_CHECKING, Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.rectangles.layout import Rectangles

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_AISLES = 200
"""The given aisles and the added ones together."""
DOOR_COLUMNS = "door x", "door y"


def packed(rectangles: Any, doors: Any, aisles: Any) -> Array:
    """Return a layout's values: rows of four for the rectangles, the doors, and the aisles."""
    n = len(rectangles)
    values = np.zeros((2 * n + MOST_AISLES, 4))
    values[:n], values[n : 2 * n, :2] = rectangles, doors
    values[2 * n :][: len(aisles)] = np.reshape(aisles, (-1, 4))
    return values


class FloorLayout(Rectangles):
    """Without aisles its values are the rectangles alone, and otherwise ``packed``."""

    @property
    def doors(self) -> Array | None:
        """For each facility: the x and the y of its door. It is None on a floor without aisles."""
        n = len(self.facilities)
        return self.values[..., n : 2 * n, :2] if self.values.shape[-2] > n else None

    @property
    def aisles(self) -> Array:
        """The given aisles and then the added ones: x, y, width and height."""
        rows = self.values[2 * len(self.facilities) :]
        return rows[rows[:, 2] > 0]

    def fields(self) -> dict[str, Any]:
        if self.doors is None:
            return super().fields()
        return super().fields() | {"aisles": self.aisles.tolist(), "doors": self.doors.tolist()}

    def start_fields(self) -> dict[str, Any]:
        own = {} if self.start is None else self.holding(self.start).fields()
        parts = {f"start_{key}": own[key] for key in ("aisles", "doors") if key in own}
        return super().start_fields() | parts

    def listed_in(self, saved: dict[str, Any], key: str) -> Any:
        prefix = "start_" * (key == "start")
        if saved.get(f"{prefix}doors") is None:
            return saved[key]
        doors = np.reshape(saved[f"{prefix}doors"], (len(self.facilities), 2))
        return packed(super().restored([saved[key]])[0], doors, saved[f"{prefix}aisles"])

    def restored(self, listed: Any) -> Array:
        values = np.array(listed, float)
        has_aisles = values.shape[1:] == (2 * len(self.facilities) + MOST_AISLES, 4)
        return values if has_aisles and np.isfinite(values).all() else super().restored(values)

    def to_frame(self) -> "DataFrame":
        doors = () if self.doors is None else zip(DOOR_COLUMNS, self.doors.T, strict=True)
        return super().to_frame().assign(**dict(doors))
