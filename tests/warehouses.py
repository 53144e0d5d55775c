"""Walks worked out step by step and by brute force, and small random warehouses."""

import itertools

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import shortest_path

import qaptain

ROUTINGS = "shortest", "s-shape", "return", "sequence"


def floor_graph(aisles, bays, pitch=3, bay_length=1):
    """The walkways of racks. A node is an aisle and a step along it, with the front at 0."""
    graph = nx.Graph()
    for aisle in range(aisles):
        nx.add_path(graph, [(aisle, step) for step in range(bays + 2)], length=bay_length)
    for end in 0, bays + 1:
        nx.add_path(graph, [(aisle, end) for aisle in range(aisles)], length=pitch)
    return graph


def rack_ways(aisles, bays, levels=1, pitch=3, bay_length=1):
    """The shortest ways between the slots, by Dijkstra. The depot is last."""
    ways = dict(
        nx.shortest_path_length(floor_graph(aisles, bays, pitch, bay_length), weight="length")
    )
    nodes = [(a, b + 1) for a in range(aisles) for b in range(bays) for _ in range(2 * levels)]
    return np.array([[ways[one][two] for two in (*nodes, (0, 0))] for one in (*nodes, (0, 0))])


def tour_length(ways, depot, stops):
    return sum(ways[a, b] for a, b in itertools.pairwise([depot, *stops, depot]))


def shortest_tour(ways, depot, stops):
    return min(tour_length(ways, depot, order) for order in itertools.permutations(stops))


def paced(routing, slots, bays, levels=1, pitch=3, bay_length=1):
    """Walk an s-shape or a return route, aisle by aisle."""
    picks = [divmod(slot // (2 * levels), bays) for slot in slots]
    aisles, walked, at, at_back = sorted({aisle for aisle, _ in picks}), 0, 0, False
    for aisle in aisles:
        walked, at = walked + (aisle - at) * pitch, aisle
        if routing == "return" or (aisle == aisles[-1] and not at_back):
            walked += 2 * bay_length * max(bay + 1 for a, bay in picks if a == aisle)
        else:
            walked, at_back = walked + (bays + 1) * bay_length, not at_back
    assert not at_back
    return walked + at * pitch


def random_orders(rng, items, count, longest):
    sizes = rng.integers(1, min(longest, items) + 1, count)
    return [rng.choice(items, size, replace=False).tolist() for size in sizes]


def random_store(rng, routing, items=5, count=8, longest=4, racks=(2, 2), matrix=False, **more):
    """Return a problem whose items are 0, 1 and so on, and a function that walks some slots."""
    orders = random_orders(rng, items, count, longest)
    lengths = {"pitch": rng.choice([1, 3, 7.5]), "bay_length": rng.choice([1, 0.75, 4])}
    if matrix:  # one-way, and with the depot anywhere
        size = 2 * np.prod(racks) + 1
        ways = shortest_path(rng.integers(5, 40, (size, size))).astype(int)
        depot = int(rng.integers(size))
        building = {"distance": ways, "depot": depot}
    else:
        ways = rack_ways(*racks, **lengths) if routing in ("shortest", "sequence") else None
        size = depot = 2 * np.prod(racks)
        building = {
            "racks": racks,
            "aisle_pitch": lengths["pitch"],
            "bay_length": lengths["bay_length"],
        }
    steps = rng.permutation(size)

    def walk(slots):
        if routing == "shortest":
            return shortest_tour(ways, depot, slots)
        if routing == "sequence":
            return tour_length(ways, depot, sorted(slots, key=steps.__getitem__))
        return paced(routing, slots, *racks[1:], **lengths)

    options = {"routing": routing, "items": range(items), "sequence": steps}
    return qaptain.SlottingProblem(orders, **building, **options, **more), orders, walk


def random_layout(rng, store):
    return rng.permutation(np.flatnonzero(store.rules.capacities))[: len(store.facilities)]


def family_orders(items, count, affinity, seed):
    """Draw orders with skewed popularity. A share of each comes from one family of 8 items."""
    rng = np.random.default_rng(seed)
    weight = rng.permutation(1 / (np.arange(items) + 4))
    anywhere = rng.choice(items, (count, 7), p=weight / weight.sum())
    related = anywhere[:, :1] // 8 * 8 + rng.integers(8, size=(count, 7))
    lines = np.where(rng.random((count, 7)) < affinity, related % items, anywhere)
    return [row[:size].tolist() for row, size in zip(lines, rng.integers(1, 8, count), strict=True)]
