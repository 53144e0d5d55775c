"""The aisles of a plan that does not state them: they are the gaps between its departments."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.boxes import boxes_of, containing, free_boxes, rectangles_of
from qaptain.kinds.floor.model.building import Building
from qaptain.kinds.floor.model.walks import Walks

_MOST_GAPS = 60
_CORRIDOR = 4  # a gap that is so many times as long as it is wide is one, even with no door on it


def aisles_in_gaps(building: Building, rectangles: Array) -> Array:
    """Return the aisles to add to the given ones, or none if those serve every facility."""
    boxes, width, slack = boxes_of(rectangles), building.aisle_width, building.measuring_slack

    def network(gaps: Array) -> Walks:
        return Walks(np.r_[building.aisles, gaps], building.slack)

    def served(walks: Walks) -> int:
        inside = containing(walks.aisles, boxes, building.slack).any(axis=0)
        return int((inside | (np.array(list(map(len, walks.frontages(boxes, slack)))) > 0)).sum())

    if not width or served(network(rectangles[:0])) == len(boxes):
        return rectangles[:0]
    taken = np.r_[boxes_of(building.blocked), boxes[rectangles[:, 2:].min(axis=1) > 0]]
    free = free_boxes(building.outline, taken, slack / 2, width - slack / 2)
    lacking = (width - rectangles_of(free)[:, 2:]).clip(0)
    # A gap that was measured a little narrow is widened, on the side that has no outer wall.
    free[:, :2] = (free[:, :2] - lacking / 2).clip(0, building.outline[0, 2:] - width)
    free[:, 2:] = np.maximum(free[:, 2:] * (lacking == 0), free[:, :2] + width)
    free = free_boxes(free, boxes_of(building.pillars), building.slack, width)
    gaps = rectangles_of(free[~containing(boxes_of(building.aisles), free, slack).any(axis=0)])
    lengths = gaps[:, 2:].max(axis=1) / gaps[:, 2:].min(axis=1)
    order = np.argsort(-lengths, kind="stable")[:_MOST_GAPS]
    gaps, lengths = gaps[order], lengths[order]
    if not len(gaps):
        return gaps
    pieces = network(gaps).pieces
    kept = np.isin(pieces, pieces[: max(len(building.aisles), 1)])[len(building.aisles) :]
    whole = network(gaps[kept])
    best = served(whole), len(set(whole.pieces))
    for k in np.flatnonzero(kept & (lengths < _CORRIDOR))[::-1]:
        kept[k] = False
        rest = network(gaps[kept])
        kept[k] = served(rest) < best[0] or len(set(rest.pieces)) > best[1]
    return gaps[kept]
