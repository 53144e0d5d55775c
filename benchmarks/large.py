"""Large, sparse problems beside their peers, for docs/performance.md. It needs scotch_gmap.

    python benchmarks/large.py peers [SEEDS]
    python benchmarks/large.py others [SEEDS]
    python benchmarks/large.py growth
    python benchmarks/large.py limits

Each seed draws its own graph. The search was tuned on seed 1, which is not used here.
"""

import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from families import links
from meshes import fiedler, geometric, hubs, mesh, netlist, scotch, stencil

import qaptain
from qaptain import distances


def grid(side):
    return distances.grid(side, side), f"mesh2D {side} {side}"


def cluster(*sizes):
    """Scotch adds up the costs of the levels, so 90, 9 and 1 make 100, 10 and 1."""
    return distances.hierarchy(sizes, [100, 10, 1]), "tleaf 3 {} 90 {} 9 {} 1".format(*sizes)


TORUS = distances.torus(16, 16, 16), "torus3D 16 16 16"
PEERS = {
    "a mesh of 1,024 on a hierarchy": (lambda rng: mesh(rng, 1024), *cluster(8, 8, 16)),
    "a 3-D mesh of 4,096 on a hierarchy": (lambda rng: mesh(rng, 4096, 3), *cluster(16, 16, 16)),
    "a mesh of 2,025 on a grid": (lambda rng: mesh(rng, 2025), *grid(45)),
    "a 64 x 64 stencil on a 3-D torus": (lambda rng: stencil(rng, 64, 64), *TORUS),
    "a mesh of 4,000 on a line": (lambda rng: mesh(rng, 4000), distances.grid(4000), None),
    "a mesh of 8,100 on a grid": (lambda rng: mesh(rng, 8100), *grid(90)),
}
OTHERS = {
    "a 3-D stencil on a hierarchy": (lambda rng: stencil(rng, 16, 16, 16), *cluster(16, 16, 16)),
    "a netlist on a hierarchy": (lambda rng: netlist(rng, 4096), *cluster(16, 16, 16)),
    "a netlist on a grid": (lambda rng: netlist(rng, 4096), *grid(64)),
    "near points on a grid": (lambda rng: geometric(rng, 4096), *grid(64)),
    "a graph with hubs on a grid": (lambda rng: hubs(rng, 4096), *grid(64)),
    "a weighted 3-D mesh on a torus": (lambda rng: mesh(rng, 4096, 3, 9), *TORUS),
}


def beside_peer(make, site, target, seed, runs):
    """Return the peer's seconds, and our cost over its for each run."""
    rng = np.random.default_rng(seed)
    flow = make(rng)
    layout, seconds = scotch(flow, target) if target else fiedler(flow)
    cost, ratios = qaptain.Problem(flow, site).cost(layout), []
    for limit, as_matrix in runs:
        order = rng.permutation(len(site))
        problem = qaptain.Problem(flow, site[order[:, None], order] if as_matrix else site)
        ratios.append(qaptain.solve(problem, time_limit=limit, seed=seed, workers=2).cost / cost)
    return seconds, *ratios


def table(cases, runs, seeds):
    """The peer's mean seconds, the mean ratio for each run, and the worst ratio."""
    rows = []
    for name, case in cases.items():
        each = np.array([beside_peer(*case, seed, runs) for seed in range(2, 2 + int(seeds))])
        rows.append(each.mean(axis=0))
        yield name, *rows[-1].round(2), each[:, 1:].max().round(2)
    yield "mean", *np.mean(rows, axis=0).round(3)


def peers(seeds=2):
    """For 2 s, for 10 s, and for 10 s with the distances as a shuffled matrix."""
    return table(PEERS, [(2, False), (10, False), (10, True)], seeds)


def others(seeds=2):
    return table(OTHERS, [(2, False)], seeds)


def on_grid(flow, side, limit):
    """Return the layout's mean edge, the seconds to a start and in all, and the peak MB."""
    problem = qaptain.Problem(flow, distances.grid(side, side))
    qaptain.solve(qaptain.Problem(mesh(np.random.default_rng(0), 500), grid(25)[0]), iterations=60)
    began = time.perf_counter()
    found = qaptain.solve(problem, time_limit=limit, seed=2, workers=2)
    took = time.perf_counter() - began
    near = min((seconds for seconds, cost in found.history if cost < 1.25 * found.cost), default=0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    return found.cost, round(found.cost / flow.sum(), 3), round(near, 2), round(took, 2), peak


def apart(call, *arguments):
    """Make a call in a new process, so that the peak of memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(call, *arguments).result()


def growth():
    """Cost, mean edge, seconds to within 25% of that, seconds in all, and peak MB."""
    yield "50 on 10,000", *apart(on_grid, links(np.random.default_rng(0), 0.5, 50), 100, 10)
    for side, limit in (100, 6), (316, 60), (1000, 120):
        flow = apart(mesh, np.random.default_rng(2), side**2)
        yield side**2, *apart(on_grid, flow, side, limit)
        if side == 316:
            layout, seconds = apart(scotch, flow, grid(side)[1])
            yield "Scotch", qaptain.Problem(flow, grid(side)[0]).cost(layout), round(seconds)


def limits():
    """The seconds that ``solve`` takes under limits of 0.1, 1, 3 and 10 s, and its mean edge."""
    warnings.simplefilter("ignore")
    for side in 32, 100, 316, 1000:
        flow = mesh(np.random.default_rng(2), side**2)
        runs = [apart(on_grid, flow, side, limit) for limit in (0.1, 1, 3, 10)]
        yield side**2, *(f"{run[3]} ({run[1]})" for run in runs)


if __name__ == "__main__":
    for cells in {f.__name__: f for f in (peers, others, growth, limits)}[sys.argv[1]](
        *sys.argv[2:]
    ):
        print("|", " | ".join(map(str, cells)), "|", flush=True)
