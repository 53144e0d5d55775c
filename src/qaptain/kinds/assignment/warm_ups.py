"""Small problems whose searches, between them, call every kernel."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qaptain.core.given.distance_rules import grid
from qaptain.core.matrices import COMPACT_FROM
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.kernels.run_state import new_run
from qaptain.kinds.assignment.kernels.branch_and_bound import branch
from qaptain.kinds.assignment.kernels.few_moves import anneal_few
from qaptain.kinds.assignment.kernels.sweeps import cool, new_sweeper
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE
from qaptain.kinds.assignment.methods.exact.branch_and_bound import bound_data, tree_below
from qaptain.kinds.assignment.methods.exact.lower_bounds import lower_bound
from qaptain.kinds.assignment.methods.forage.annealing import neighbourhood_of
from qaptain.kinds.assignment.methods.forage.few_moves import movers_of
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.formulation import QapFormulation
from qaptain.kinds.solver import sample_flows


def _problem(n: int, objectives: int = 1, unit: Any = 1, **rules: Any) -> Problem:
    return Problem(unit * sample_flows(n, objectives), sample_flows(n)[0].T, **rules)


def samples(warm_up: str) -> Iterator[tuple[Problem, str, int]]:
    """Yield the problems of one warm-up, each with a method and a number of iterations."""
    match warm_up.partition("/"):
        case "common", _, _:
            for unit in 1, np.pi:
                yield _problem(5, unit=unit), "forage", 40
                yield _problem(45, unit=unit, forbidden=[(0, 0)]), "forage", 150
                yield _problem(300, unit=unit), "forage", 40
            _compile_annealers(1)
        case "fronts", _, _:
            yield from ((_problem(12, 2, unit), "forage", 40) for unit in (1, np.pi))
        case "wide-numbers", _, _:  # entries of very different sizes need lanes of 64 bits
            for unit in 10**8, 1e5 / 3:
                uneven = np.where(np.arange(300) % 4, 1, unit)
                yield from ((_problem(n, unit=uneven[:n]), "forage", 150) for n in (5, 45, 300))
                _compile_annealers(uneven[:20])
            yield _problem(12, 2, np.where(np.arange(12) % 4, 1, 10**8)), "forage", 40
        case "rules", _, _:
            for objectives in 1, 2:
                yield _problem(5, objectives, apart=[(0, 1)], capacities=2), "forage", 40
        case "sparse", _, _:
            ring = np.roll(np.eye(COMPACT_FROM, dtype=int), 7, axis=0) * 3
            ring += np.roll(ring, 11, axis=0)
            steps = grid(21, 20).matrix
            for distance in steps, steps / 2, steps**1.5:
                yield Problem(ring, distance), "forage", 60
        case "methods", _, numbers:
            for names, objectives in (SINGLE, 1), (SEVERAL, 2):
                problem = _problem(8, objectives, 1 if numbers == "whole" else np.pi)
                yield from ((problem, name, 1) for name in names)
        case "small", _, _:  # what the next searches are likely to need beside the colony's kernel
            _compile_bounds()
            yield _problem(300), "forage", 40


def _compile_bounds() -> None:
    halt = np.zeros(1, np.uint8)
    for unit in 1, np.pi:
        task = QapFormulation(Request(_problem(13, unit=unit))).encode(Forage()).task
        task.costs(task.anchor)
        lower_bound(task, halt)
        data = bound_data(task)
        branch(data, tree_below(data, np.full(task.size, -1)), 0.0, 1, halt)


def _compile_annealers(unit: Any) -> None:
    request = Request(_problem(20, unit=unit), (1,), np.arange(20)[None], 5)
    task = QapFormulation(request).encode(Forage()).task
    run, stretch = new_run(task.size, task.cost_type), Stretch(0, 1.0, 1.0, 1.0, np.zeros(1))
    anneal_few(
        task.model, neighbourhood_of(task), movers_of(task), run, stretch, task.anchor.copy()
    )
    cool(task.model, run, new_sweeper(task.model), task.anchor.copy(), 1.0, 1.0, 0)
