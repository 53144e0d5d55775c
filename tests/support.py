"""Independent answers, and problems of every kind to put to them."""

import itertools
import os
import socket
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_array

import qaptain
from qaptain.api.evaluate import as_result
from qaptain.api.request import checked_request
from qaptain.engine.worker_messages import Job
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.reduction import Reduction
from qaptain.kinds.reader import ListedLayouts

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "qaptain"]

needs_shared = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the public instances are not in ../shared"
)

# Each kind of data takes another path through the kernels.
KINDS = "symmetric", "one-sided", "asymmetric", "negative", "sparse", "wide", "huge", "float"


def matrices(kind, n, seed, locations=None):
    """Return a flow and a distance matrix."""
    rng = np.random.default_rng(seed)
    flow_top, distance_top = {"wide": (40_000, 9), "huge": (10**8, 10**7)}.get(kind, (9, 9))
    flow = rng.integers(-9 if kind == "negative" else 0, flow_top, (n, n))
    distance = rng.integers(-9 if kind == "negative" else 0, distance_top, (locations or n,) * 2)
    if kind in ("symmetric", "sparse"):
        flow = np.triu(flow * (rng.random((n, n)) < (0.25 if kind == "sparse" else 1)), 1)
        flow = flow + flow.T
    if kind in ("symmetric", "sparse", "one-sided"):
        distance = np.triu(distance, 1) + np.triu(distance, 1).T
    if kind == "float":
        return flow * rng.random(flow.shape), distance * rng.random(distance.shape)
    return flow, distance


def random_problem(n, seed=0, kind="symmetric", objectives=1):
    flows = [matrices(kind, n, seed + 1000 * m)[0] for m in range(objectives)]
    return qaptain.Problem(flows, matrices(kind, n, seed)[1])


def compile_for(kind):
    """Compile the kernels for one type of lane, unless the cache has them."""
    qaptain.solve(random_problem(45, kind=kind), iterations=30, workers=1)
    qaptain.solve_pareto(random_problem(5, kind=kind, objectives=2), iterations=1, workers=1)


def reduced(problem):
    request = Request(problem)
    return Reduction(request, request.anchor(), may_transpose=False)


def colony_of(problem):
    task = reduced(problem).task
    job = Job(task, qaptain.Method(), Colony, 0, task.anchor[None][:0], None, 1000, 1.0)
    return Colony(job, 0, np.zeros(1, np.uint8))


def plain_cost(flow, distance, p, placement=None):
    """The definition, in Python's own numbers."""
    flow, distance, n = np.asarray(flow).tolist(), np.asarray(distance).tolist(), len(p)
    cost = sum(flow[i][j] * distance[p[i]][p[j]] for i in range(n) for j in range(n))
    return cost + (0 if placement is None else sum(placement[i][p[i]].item() for i in range(n)))


@dataclass
class Case:
    """A small problem that is solved by trying everything."""

    flows: list
    distances: list
    placement: np.ndarray | None = None
    fixed: dict | None = None
    forbidden: tuple = ()
    capacities: list | None = None
    maximize: bool = False
    start: list | None = None
    max_moved: int | None = None

    @classmethod
    def of(cls, kind, n, seed, objectives=1):
        flows = [matrices(kind, n, seed + 1000 * m)[0] for m in range(objectives)]
        return cls(flows, [matrices(kind, n, seed)[1]] * objectives)

    def problem(self):
        shared = all(distance is self.distances[0] for distance in self.distances)
        return qaptain.Problem(
            self.flows,
            self.distances[0] if shared else self.distances,
            placement_cost=self.placement,
            fixed=self.fixed,
            forbidden=self.forbidden,
            capacities=self.capacities,
            maximize=self.maximize,
        )

    def allowed(self):
        """Return every assignment that breaks no rule."""
        n, room = len(self.flows[0]), self.capacities or [1] * len(self.distances[0])
        slots = [place for place, count in enumerate(room) for _ in range(count)]
        return [
            p
            for p in sorted(set(itertools.permutations(slots, n)))
            if all(p[i] == place for i, place in (self.fixed or {}).items())
            and all(p[i] != place for i, place in self.forbidden)
            and (self.max_moved is None or np.not_equal(p, self.start).sum() <= self.max_moved)
        ]

    def costs(self):
        p = np.array(self.allowed())
        near = [distance[p[:, :, None], p[:, None, :]] for distance in self.distances]
        costs = np.array([(f * d).sum(axis=(1, 2)) for f, d in zip(self.flows, near, strict=True)])
        if self.placement is not None:
            costs = costs + self.placement[np.arange(p.shape[1]), p].sum(axis=1)
        return costs.T

    def best(self):
        return (self.costs().max() if self.maximize else self.costs().min()).item()

    def front(self):
        sign = -1 if self.maximize else 1
        kept = []
        for point in np.unique(sign * self.costs(), axis=0):  # sorted, so dominators come first
            if (
                not kept
                or not (np.array(kept) <= point + 1e-14 * abs(point) * isinstance(point[0], float))
                .all(axis=1)
                .any()
            ):
                kept.append(point)
        return np.array(sorted((sign * np.array(kept)).tolist()))


def assert_same_costs(found, expected):
    """Compare exactly if the costs are integers."""
    found, expected = np.asarray(found), np.asarray(expected)
    if expected.dtype.kind == "f":
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)
    else:
        assert found.tolist() == expected.tolist()


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def run_command(*arguments, **options):
    """Run qaptain in a process of its own."""
    options["env"] = os.environ | options.get("env", {})
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )


def correlated_graphs(n, kept=0.96, degree=10, seed=0):
    """Return two copies of a random graph that each lack some edges, and each node's partner."""
    rng = np.random.default_rng(seed)
    ends, truth = rng.integers(n, size=(2, n * degree // 2)), rng.permutation(n)
    copies = []
    for numbered in ends, truth[ends]:
        tails, heads = numbered[:, (rng.random(ends.shape[1]) < kept) & (ends[0] != ends[1])]
        half = csr_array((np.ones(len(tails), int), (tails, heads)), (n, n))
        copies.append((half + half.T).sign())
    return *copies, truth


def as_given(problem, layout, start=None, weights=(1,), **limits):
    """Return a layout as a solution, with no search."""
    listed = ListedLayouts(np.array([layout]))
    return as_result(checked_request(problem, weights, start, **limits), listed)
