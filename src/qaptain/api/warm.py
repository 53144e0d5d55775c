"""Filling the cache of compiled kernels, by solving a small problem of each kind."""

import logging
import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.api.solve import solve, solve_pareto
from qaptain.core.errors import InputError, quoted, suggestion
from qaptain.core.system.atomic_files import check_writable
from qaptain.core.system.cache_folder import cache_folder
from qaptain.core.system.cores import available_cores
from qaptain.kinds.assignment.kernels.branch_and_bound import branch
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE
from qaptain.kinds.assignment.methods.exact.branch_and_bound import bound_data, tree_below
from qaptain.kinds.assignment.methods.exact.lower_bounds import lower_bound
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.formulation import QapFormulation
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.matching.graph_match import graph_match
from qaptain.kinds.rows.model import RowProblem

log = logging.getLogger("qaptain")


def _flows(n: int, objectives: int = 1, unit: Any = 1) -> Any:
    return unit * np.random.default_rng(0).integers(1, 100, (objectives, n, n))


def _problem(n: int, objectives: int = 1, unit: Any = 1, **rules: Any) -> Problem:
    return Problem(_flows(n, objectives, unit), _flows(n)[0].T, **rules)


def _search(problem: Any, method: str = "forage", iterations: int = 40) -> None:
    call = solve if len(problem.objectives) == 1 else solve_pareto
    call(problem, method=method, iterations=iterations, seed=1, workers=1)


def _common() -> None:
    for unit in 1, np.pi:
        _search(_problem(5, unit=unit))
        _search(_problem(45, unit=unit, forbidden=[(0, 0)]), iterations=150)
        _search(_problem(300, unit=unit))


def _fronts() -> None:
    for unit in 1, np.pi:
        _search(_problem(12, 2, unit))


def _wide_numbers() -> None:
    """Entries of very different sizes need lanes of 64 bits."""
    for unit in 10**8, 1e5 / 3:
        uneven = np.where(np.arange(300) % 4, 1, unit)
        for n in 5, 45, 300:
            _search(_problem(n, unit=uneven[:n]), iterations=150)
    _search(_problem(12, 2, np.where(np.arange(12) % 4, 1, 10**8)))


def _rules() -> None:
    for objectives in 1, 2:
        _search(_problem(5, objectives, apart=[(0, 1)], capacities=2))


def _floors() -> None:
    for objectives in 1, 2:
        _search(FloorProblem(_flows(5, objectives), [1, 2, 3, 4, 5], 4, 5, max_aspect=4))


def _rows() -> None:
    for n, objectives, rows in (5, 1, 1), (30, 1, 1), (8, 1, 2), (8, 2, 1):
        _search(RowProblem(_flows(n, objectives), np.arange(1, n + 1), rows))


def _graphs() -> None:
    one, other = _flows(200, 2) // 95
    graph_match(one, other, iterations=20, seed=1, workers=1)


def _methods(unit: Any) -> None:
    for names, objectives in (SINGLE, 1), (SEVERAL, 2):
        for name in names:
            _search(_problem(8, objectives, unit), name, 1)


def compile_small_kernels() -> None:
    """Compile what the next searches are likely to need beside the colony's own kernel."""
    halt = np.zeros(1, np.uint8)
    for unit in 1, np.pi:
        request = Request(_problem(13, unit=unit))
        task = QapFormulation(request).encode(Forage()).task
        task.costs(task.anchor)
        lower_bound(task, halt)
        data = bound_data(task)
        branch(data, tree_below(data, np.full(task.size, -1)), 0.0, 1, halt)
    _search(_problem(300))


KINDS: dict[str, list[Callable[[], None]]] = {
    "common": [_common],
    "fronts": [_fronts],
    "wide-numbers": [_wide_numbers],
    "rules": [_rules],
    "floors": [_floors],
    "rows": [_rows],
    "graphs": [_graphs],
    "methods": [partial(_methods, 1), partial(_methods, np.pi)],
}


def warm_cache(kinds: Sequence[str] | None, jobs: int | None) -> Path:
    """Compile for some kinds of problem, or all, and return the cache's folder."""
    chosen = [kind.lower() for kind in kinds or KINDS]
    for kind in chosen:
        if kind not in KINDS:
            raise InputError(f"There is no kind {quoted(kind)}.{suggestion(kind, KINDS)}")
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(folder / "probe")
    except (OSError, InputError):
        raise InputError(
            f"{folder} cannot be written to. Set QAPTAIN_CACHE to a folder that can."
        ) from None
    calls = {kind: KINDS[kind] for kind in KINDS if kind in chosen}
    # Processes, since Numba compiles one function at a time in each.
    processes = min(jobs or available_cores(), sum(map(len, calls.values())))
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        futures = {kind: [pool.submit(call) for call in calls[kind]] for kind in calls}
        for kind, started in futures.items():
            for future in started:
                future.result()
            log.info("Compiled: %s", kind)
    return folder
