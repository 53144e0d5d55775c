"""Generated problems of many kinds, on which the default method is tuned."""

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from qaptain import Problem


def grid(rows, columns, step=1):
    return step * np.argwhere(np.ones((rows, columns)))


def walking(points):
    return cdist(points, points, "cityblock")


def links(rng, chance, n, heaviest=9):
    return np.triu(rng.random((n, n)) < chance, 1) * rng.integers(1, heaviest + 1, (n, n))


def teams(rng, n, count, inside=0.6, outside=0.03):
    team = rng.integers(count, size=n)
    return links(rng, np.where(team[:, None] == team, inside, outside), n)


def tree(rng, n, reach):
    """Each node hangs from one of the ``reach`` before it."""
    edges = np.zeros((n, n), int)
    for node in range(1, n):
        edges[node, rng.integers(max(node - reach, 0), node)] = rng.integers(1, 10)
    return edges


def campus(rng, n=120):
    points = 300 * rng.random((n // 15, 2))[rng.integers(n // 15, size=n)] + 30 * rng.random((n, 2))
    return teams(rng, n, n // 12, outside=3.6 / n), cdist(points, points), {}


def sparse(rng, n=144):
    return links(rng, 4 / n, n), walking(grid(round(n**0.5), round(n**0.5))), {}


def branching(rng):
    return tree(rng, 100, 30), walking(grid(10, 10)), {}


def circuit(rng):
    points = rng.random((150, 2))
    return links(rng, np.exp(-12 * cdist(points, points)), 150, 3), walking(grid(10, 15)), {}


def skewed(rng):
    points = rng.random((100, 2))
    return links(rng, 0.4, 100, 1) * rng.lognormal(0, 1.5, (100, 100)), cdist(points, points), {}


def one_way(rng):
    points = 100 * rng.random((70, 2))
    slope = np.maximum(points[:, :1] - points[:, 0], 0)
    flow = links(rng, 0.3, 70) + links(rng, 0.2, 70).T
    return flow, np.rint(cdist(points, points) + slope), {}


def rents(rng):
    rent = rng.integers(300, size=(90, 90))
    return links(rng, 0.3, 90), walking(grid(9, 10)), {"placement_cost": rent}


def roomy(rng):
    points = 100 * rng.random((160, 2))
    return links(rng, 0.2, 50), cdist(points, points), {}


def keyboard(rng):
    use, keys = 1 / np.arange(1, 61), grid(5, 12)
    pairs = np.outer(use, use) * rng.gamma(0.5, size=(60, 60))
    return pairs / pairs.sum(), 0.1 + np.log2(1 + cdist(keys, keys)), {}


def banquet(rng):
    return teams(rng, 120, 17, 0.5, 0.05), walking(grid(3, 5)), {"capacities": 8}


def microarray(rng):
    probes = rng.integers(2, size=(81, 74))
    return walking(grid(9, 9)) == 1, walking(probes), {}


def matching(rng):
    parent = links(rng, 0.08, 100, 1)
    first, second = (parent * (rng.random((100, 100)) < 0.8) for _ in range(2))
    return first + first.T, second + second.T, {"maximize": True}


def storeys(rng, n=150):
    floor, points = np.arange(n) // 30, np.tile(grid(3, 10, 5), (n // 30, 1))
    stairs = points.sum(axis=1)[:, None] + points.sum(axis=1) + 20 * abs(floor[:, None] - floor)
    return (
        teams(rng, n, n // 12, outside=4.5 / n),
        np.where(floor[:, None] == floor, walking(points), stairs),
        {},
    )


def job_shop(rng):
    flow, use = np.zeros((100, 100), int), rng.pareto(2, 100) + 0.3
    for _ in range(60):
        route = rng.choice(100, rng.integers(4, 12), replace=False, p=use / use.sum())
        flow[route[:-1], route[1:]] += int(10 ** rng.uniform(0, 2.5))
    return flow, shortest_path(tree(rng, 100, 8), directed=False), {}


def line(rng):
    return links(rng, 0.06, 110), walking(grid(1, 110)), {}


def racks(rng, n=128):
    points, node = rng.random((n, 3)), np.arange(n)
    levels = sum(cost * (node[:, None] // size != node // size) for size, cost in _RACKS)
    return links(rng, cdist(points, points) < 0.28 * (128 / n) ** (1 / 3), n), levels, {}


_RACKS = (1, 1), (4, 9), (32, 90)


def hypercube(rng):
    size, corners = rng.pareto(1.5, 128) + 1, np.arange(128)[:, None] >> np.arange(7) & 1
    return (
        links(rng, 6 * np.outer(size, size) / size.sum() / size.mean(), 128),
        walking(corners),
        {},
    )


def signed(rng):
    first, second = rng.normal(size=(2, 60, 60))
    return first + first.T + 4, second + second.T + 4, {}


def banned(rng):
    bans = np.argwhere(rng.random((80, 80)) < 0.3).tolist()
    return teams(rng, 80, 6, 0.7, 0.1), walking(grid(8, 10)), {"forbidden": bans}


def two_buildings(rng):
    points = np.r_[grid(5, 6, 10), grid(9, 14, 12) + 1000]
    return links(rng, 0.5, 30), walking(points), {}


FAMILIES = {
    make.__name__: make
    for make in (
        *(campus, sparse, branching, circuit, skewed, one_way, rents, roomy, keyboard, banquet),
        *(microarray, matching, storeys, job_shop, line, racks, hypercube, signed, banned),
        two_buildings,
    )
}


def ingredients(name, seed=0, **size):
    """Return a family's flow, with its facilities in random order, its distance and its options."""
    rng = np.random.default_rng(seed)
    flow, distance, options = FAMILIES[name](rng, **size)
    order = rng.permutation(len(flow))
    return 1 * flow[np.ix_(order, order)], distance, options


def family(name, seed=0, **size):
    """Return one problem of a family."""
    flow, distance, options = ingredients(name, seed, **size)
    return Problem(flow, distance, **options)
