"""Where to draw the nodes of a network of corridors, when only some have a storey or a position."""

import re

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.csgraph import connected_components, dijkstra, laplacian
from scipy.sparse.linalg import splu
from scipy.spatial.distance import cdist

from qaptain.core.arrays import Array
from qaptain.core.embedding import embedded
from qaptain.core.premises import Corridors, two_way_graph

_SHAFT = re.compile("lift|elevat|stair|escal|ramp|aufzug|trepp|ascens", re.IGNORECASE)
_MOST_PAIRS = 250_000
_ROUNDS = 80


def node_storeys(corridors: Corridors) -> tuple[list[str], Array]:
    """Return the storeys' names and each node's storey, which may be that of its neighbours."""
    names = [name for name in dict.fromkeys(corridors.storeys) if name]
    if all(re.fullmatch(r"-?\d{1,9}", name) for name in names):
        names.sort(key=int)
    if len(names) < 2:
        return names or [""], np.zeros(len(corridors.storeys), int)
    stated = np.array(corridors.storeys)[:, None] == names
    # A node takes its neighbours' storey. Corridors at a junction that is named as a lift count far
    # less, so that the storey changes there.
    lifts = np.zeros(len(stated))
    lifts[len(stated) - len(corridors.junctions) :] = [
        bool(_SHAFT.search(x)) for x in corridors.junctions
    ]
    ties = 0.03 ** lifts[corridors.ends].sum(axis=1)
    votes = _averaged(corridors, ties, stated * 1.0, stated.any(axis=1))
    return names, votes.argmax(axis=1)


def node_points(corridors: Corridors, storeys: Array, distance: Array) -> Array:
    """Place the nodes without coordinates so that corridors have about their true lengths."""
    count, ends = len(storeys), corridors.ends
    lengths = corridors.lengths / (corridors.lengths.max(initial=0) or 1)
    # A lift or a stair has a length, but its ends lie one above the other.
    shafts = storeys[ends[:, 0]] != storeys[ends[:, 1]]
    flat = two_way_graph(ends, np.where(shafts, 0, lengths), count)
    points, known = np.zeros((count, 2)), np.arange(count) < len(distance)
    if corridors.points is not None:
        points[known] = corridors.points * [1, -1]
    else:
        points[known] = embedded(distance)
    points = _averaged(corridors, 1 / (np.where(shafts, 0, lengths) + 0.01), points, known)
    free = np.flatnonzero(~known | (corridors.points is None))
    if not 0 < len(free) * count <= _MOST_PAIRS:
        return points
    walks = dijkstra(flat, indices=free)
    linked = np.isfinite(dijkstra(flat, indices=free, unweighted=True, limit=1))
    counts = np.isfinite(walks) & (linked | (storeys[free, None] == storeys))
    walks = np.where(counts, walks, 0) * _scale(flat, points, storeys, len(distance))
    return _relaxed(points, free, walks, counts * np.where(linked, 100.0, 1.0))


def _averaged(corridors: Corridors, weights: Array, values: Array, known: Array) -> Array:
    """Give each node that has no value the weighted mean of its neighbours'."""
    if known.all():
        return values
    system = laplacian(two_way_graph(corridors.ends, weights, len(values))).tocsr()[~known]
    # The small diagonal settles junctions that lead to no location at all.
    own = system[:, ~known] + diags_array(np.full((~known).sum(), 1e-9))
    middle = values[known].mean(axis=0)
    values = values.copy()
    values[~known] = middle + splu(own.tocsc()).solve(-system[:, known] @ (values[known] - middle))
    return values


def _scale(flat: Array, points: Array, storeys: Array, locations: int) -> float:
    """Compare the drawing's unit with the corridors', by the walks that are nearly straight."""
    some = np.arange(locations)[:: locations // 100 + 1]
    walks = dijkstra(flat, indices=some)[:, :locations]
    usable = (walks > 0) & (storeys[some, None] == storeys[:locations])
    ratios = cdist(points[some], points[:locations])[usable] / walks[usable]
    return float(np.quantile(ratios, 0.9) if len(ratios) else 0) or 1.0


def _relaxed(points: Array, free: Array, walks: Array, weights: Array) -> Array:
    """Lower the stress by majorisation. Near nodes count most, as long walks bend."""
    unit = np.median(walks[walks > 0]) if walks.any() else 1.0
    points = points.copy()
    points[free] += np.random.default_rng(0).normal(0, unit / 20, (len(free), 2))
    # At first the far nodes count as much, which turns dead ends outwards.
    for pulls in 1.0 * (weights > 0), weights / (walks / unit + 0.03) ** 2:
        pulls[np.arange(len(free)), free] = 1e-9
        pulls /= pulls.sum(axis=1, keepdims=True)
        for _ in range(_ROUNDS):
            pushes = pulls * walks / np.maximum(cdist(points[free], points), unit * 1e-9)
            pushed = pushes.sum(axis=1, keepdims=True) * points[free] - pushes @ points
            points[free] += 0.7 * (pulls @ points + pushed - points[free])
    return points


def squared_up(points: Array, ends: Array, free: Array) -> Array:
    """Straighten the corridors that nearly run along an axis, by moving only free nodes."""
    points = points.copy()
    gaps = np.abs(points[ends[:, 0]] - points[ends[:, 1]])
    for axis in 0, 1:
        along = ends[(gaps[:, axis] < 0.35 * gaps[:, 1 - axis]) & free[ends].any(axis=1)]
        # Two corridors that leave a node the same way would come to lie on each other.
        rising = points[along[:, 0], 1 - axis] < points[along[:, 1], 1 - axis]
        along = np.where(rising[:, None], along, along[:, ::-1])
        for end in 0, 1:
            along = along[np.bincount(along[:, end], minlength=1)[along[:, end]] == 1]
        lines = connected_components(two_way_graph(along, np.ones(len(along)), len(points)))[1]
        for line in np.unique(lines[along]):
            members = lines == line
            guides = members & ~free if (members & ~free).any() else members
            points[members & free, axis] = np.median(points[guides, axis])
    return points
