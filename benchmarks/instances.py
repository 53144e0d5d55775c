"""The instances that the benchmarks make for themselves."""

from pathlib import Path

import numpy as np

from qaptain.kinds.assignment.files.dat_files import format_instance
from qaptain.kinds.assignment.files.solution_files import format_solution
from qaptain.study.generate import generate


def generated(folder: Path, kind: str, size: int, objectives: int = 1) -> str:
    """Write what ``qaptain generate KIND --size SIZE --seed 1`` does."""
    path = folder / f"{kind}-{size}{f'-{objectives}fl' * (objectives > 1)}.dat"
    made = generate(kind, size, 1, objectives)
    path.write_text(format_instance(made.flows, made.distance))
    if made.optimum is not None:
        cost = (made.flows[0] * made.distance[np.ix_(made.optimum, made.optimum)]).sum()
        path.with_suffix(".sln").write_text(format_solution(made.optimum, cost))
    return str(path)


def large(folder: Path, kind: str, n: int) -> str:
    """Write a dense layout on a grid, or a graph to match with a copy of itself."""
    path, rng = folder / f"{kind}-{n}.dat", np.random.default_rng(n)
    if path.exists():
        return str(path)
    linked = np.triu(rng.random((n, n)) < (0.6 if kind == "dense" else 10 / n), 1)
    if kind == "dense":
        flow = linked * rng.integers(1, 10, (n, n))
        rows, columns = np.divmod(np.arange(n), round((1.6 * n) ** 0.5))
        distance = abs(rows - rows[:, None]) + abs(columns - columns[:, None])
    else:  # each edge that is matched counts -1; "noisy" loses a twentieth of them
        flow, order = linked.astype(int), rng.permutation(n)
        copy = flow * (rng.random((n, n)) >= 0.05 * (kind == "noisy"))
        distance = -(copy + copy.T)[np.ix_(order, order)]
    path.write_text(format_instance([flow + flow.T], distance))
    return str(path)
