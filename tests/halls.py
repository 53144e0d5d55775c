"""Random halls that mix every rule, and a check of a plan that uses none of qaptain's code."""

import itertools

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

TINY = 1e-6


def shape(x, y, width=0, height=0):
    return shapely.box(x, y, x + width, y + height) if width else shapely.Point(x, y)


def walks(aisles, doors):
    """Dijkstra on the grid of every edge and every door."""
    inside = shapely.union_all([shape(*x).buffer(TINY, join_style="mitre") for x in aisles])
    aisles, doors = np.asarray(aisles, float), np.asarray(doors, float)
    points = np.r_[aisles[:, :2], aisles[:, :2] + aisles[:, 2:], doors].round(8)
    xs, ys = np.unique(points[:, 0]), np.unique(points[:, 1])
    nodes = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    ids = np.arange(len(nodes)).reshape(len(xs), len(ys))
    tails, heads = np.r_[ids[1:].flat, ids[:, 1:].flat], np.r_[ids[:-1].flat, ids[:, :-1].flat]
    kept = shapely.contains_xy(inside, *((nodes[tails] + nodes[heads]) / 2).T)
    lengths = np.abs(nodes[tails] - nodes[heads]).sum(axis=1)
    graph = coo_array((lengths[kept], (tails[kept], heads[kept])), (len(nodes),) * 2)
    at = ids[np.searchsorted(xs, doors[:, 0].round(8)), np.searchsorted(ys, doors[:, 1].round(8))]
    return dijkstra(graph, directed=False, indices=at)[:, at]


def plain_distances(rectangles, aisles, doors):
    middles = rectangles[:, :2] + rectangles[:, 2:] / 2
    if doors is None:
        return np.abs(middles[:, None] - middles).sum(axis=2)
    inside = np.abs(doors - middles).sum(axis=1)
    return (walks(aisles, doors) + inside + inside[:, None]) * (1 - np.eye(len(doors)))


def assert_valid(given, plan):
    """Hold a plan to the arguments of its ``FloorProblem``, whose facilities are numbered."""
    rooms, building = (
        [shape(*x) for x in plan.rectangles],
        shape(0, 0, given["width"], given["height"]),
    )
    blocked, pillars = ([shape(*x) for x in given.get(k, ())] for k in ("blocked", "pillars"))
    aisles, sides = [shape(*x) for x in plan.aisles], np.sort(plan.rectangles[:, 2:])
    kept = [] if plan.start is None else np.flatnonzero((plan.start == plan.rectangles).all(axis=1))
    for i, room in enumerate(rooms):
        if i in given.get("points", {}):
            assert plan.rectangles[i].tolist() == [*given["points"][i], 0, 0]
            continue
        assert room.difference(building).area < TINY
        assert all(room.intersection(x).area < TINY for x in (*rooms[:i], *blocked, *aisles))
        if i in given.get("fixed", {}):
            assert plan.rectangles[i].tolist() == list(given["fixed"][i])
        elif i in given.get("dimensions", {}):
            assert np.allclose(sides[i], sorted(given["dimensions"][i]))
            assert not any(room.buffer(-1e-4).intersects(pillar) for pillar in pillars)
        else:
            assert room.area > given["areas"][i] * (1 - TINY)
            assert room.area < given["areas"][i] * (1 + TINY) or given.get("snap")
            assert sides[i, 1] <= sides[i, 0] * given["max_aspect"] * (1 + TINY)
            if given.get("snap") and i not in kept:
                steps = np.array(room.bounds) / given["snap"]
                assert np.allclose(steps, steps.round())
    for i in given.get("on_wall", ()):
        assert rooms[i].distance(building.difference(shapely.union_all(blocked)).exterior) < 1e-4
    for i, j in given.get("adjacent", ()):
        wall = rooms[i].exterior.intersection(rooms[j].buffer(1e-4, join_style="mitre"))
        assert wall.length > sides[[i, j]].min() / 4 - 1e-3
    assert all(rooms[i].distance(rooms[j]) > d - 1e-4 for i, j, d in given.get("apart", ()))
    assert all(rooms[i].distance(rooms[j]) < d + 1e-4 for i, j, d in given.get("near", ()))
    if plan.doors is None:
        return
    stated, narrowest = len(given.get("aisles", ())), plan.aisles[:, 2:].min()
    assert plan.aisles[:stated].tolist() == [list(x) for x in given.get("aisles", ())]
    for aisle, (_, _, *own) in zip(aisles[stated:], plan.aisles[stated:], strict=True):
        assert min(own) > given["aisle_width"] - TINY and aisle.difference(building).area < TINY
        assert not any(aisle.buffer(-1e-4).intersects(x) for x in (*blocked, *pillars))
    network = shapely.union_all([x.buffer(1e-4, join_style="mitre") for x in aisles])
    assert network.buffer(-narrowest / 2, join_style="mitre").geom_type == "Polygon"
    for room, door in zip(rooms, shapely.points(plan.doors), strict=True):
        assert network.contains(door)
        corners = room.exterior.coords if room.area else ()
        parts = (shapely.LineString(x).intersection(network) for x in itertools.pairwise(corners))
        stretches = [
            x for part in parts for x in shapely.get_parts(part) if x.distance(door) < 1e-4
        ]
        assert room == door or max(x.length for x in stretches) > narrowest / 2 - 1e-3


def random_hall(seed, objectives=1):
    """Return the arguments of a roomy hall. Its lengths are on a grid of 1, times a scale."""
    rng = np.random.default_rng(seed)
    n, scale = int(rng.integers(4, 13)), rng.choice([1, 1, 0.3, 1000])
    width, height = int(rng.integers(36, 50)), int(rng.integers(26, 34))

    def sometimes(chance=0.4):
        return rng.random() < chance

    def scaled(*numbers):
        return tuple(float(x * scale) for x in numbers)

    flow = rng.integers(-1, 9, (objectives, n, n)) * (rng.random((objectives, n, n)) < 0.4)
    areas = (2.5 ** rng.random(n) * 0.24 * width * height / n).round() * scale**2
    given = {"flow": flow, "areas": areas, "max_aspect": float(rng.choice([2, 3, 5]))}
    given |= dict(zip(("width", "height"), scaled(width, height), strict=True))
    corner, island = scaled(width - 10, height - 9, 10, 9), scaled(8, 18, 3, 3)
    given["blocked"] = [x for x in (corner, island) if sometimes()]
    if sometimes(0.6):
        branches = scaled(18, 10, 2, height - 10), scaled(26, 0, 4, 10), scaled(20, 13, 9, 2)
        given["aisles"] = [scaled(0, 10, width, 3), *(x for x in branches if sometimes())]
    if sometimes():
        given["aisle_width"] = scaled(rng.integers(2, 4))[0]
    if sometimes():
        given["pillars"] = [scaled(x, y) for x in range(6, width, 11) for y in range(7, height, 9)]
    if sometimes():
        given["fixed"], areas[0] = {0: scaled(0, 3, 6, 7)}, 0
    if sometimes():
        given["dimensions"], areas[1] = {1: scaled(*rng.integers(3, 8, 2))}, 0
    if sometimes():
        given["points"], areas[n - 1] = {n - 1: scaled(width, 11)}, 0
    if sometimes(0.25):
        given["snap"] = scaled(rng.choice([0.5, 1]))[0]
    extras = {
        "adjacent": [(1, 2)],
        "apart": [(0, 2, 6 * scale)],
        "near": [(1, n - 1, 7 * scale)],
        "on_wall": [2],
    }
    return given | {name: rules for name, rules in extras.items() if sometimes(0.3)}
