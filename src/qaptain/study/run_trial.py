"""Carrying out one trial, in this process."""

import shutil
import tempfile
from pathlib import Path
from typing import Any, cast

import numpy as np

from qaptain.api.read import read
from qaptain.api.solve import solve, solve_pareto
from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.kinds.assignment.files.dat_files import format_instance
from qaptain.kinds.assignment.model.costs import cost_table
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.rules import rules_by_name
from qaptain.study.external_programs import run_program
from qaptain.study.trials import Outcome, Trial


def run_trial(trial: Trial) -> Outcome:
    """Run a trial, and give its assignments in the instance's own numbering."""
    original = problem = cast(Problem, read(trial.path))  # a study opens no other kind
    who, where = np.arange(len(problem.facilities)), np.arange(len(problem.locations))
    if trial.conditions.renumber:
        rng = np.random.default_rng([trial.seed, len(who)])
        who, where = rng.permutation(who), rng.permutation(where)
        problem = renumbered(original, who, where)
    outcome = (_external if trial.solver.command else _internal)(trial, problem)
    if len(outcome.assignments):
        outcome.assignments = where[outcome.assignments][:, np.argsort(who)].astype(np.int16)
        if trial.solver.command or trial.conditions.renumber:
            outcome.costs = cost_table(original.cost_functions, outcome.assignments)
    return outcome


def renumbered(problem: Problem, who: Array, where: Array) -> Problem:
    """Return the same problem, with its facilities and locations listed in these orders."""
    objectives, rules = problem.cost_functions, problem.constraints
    facility, location = np.argsort(who), np.argsort(where)
    rents = [o.placement_cost for o in objectives]
    return Problem(
        [o.flow[np.ix_(who, who)] for o in objectives],
        problem.distance[..., where, :][..., where],
        placement_cost=None
        if all(x is None for x in rents)
        else [x if x is None else x[np.ix_(who, where)] for x in rents],
        fixed={facility[i]: location[k] for i, k in rules.fixed.items()},
        forbidden=None if rules.banned is None else rules.banned[np.ix_(who, where)],
        capacities=rules.capacities[where],
        sizes=rules.weights[who],
        **rules_by_name(rules.between, [str(k) for k in facility]),
        maximize=problem.maximize,
    )


def _internal(trial: Trial, problem: Problem) -> Outcome:
    conditions, several = trial.conditions, len(problem.objectives) > 1
    options = {
        "time_limit": conditions.time_limit,
        "iterations": conditions.iterations,
        "workers": conditions.workers,
    }
    search: Any = solve_pareto if several else solve
    result = search(
        problem,
        method=trial.solver.configured(several),
        seed=trial.seed,
        **options | ({} if several else {"target": trial.target}),
    )
    return Outcome(
        "ok",
        costs=np.atleast_2d(result.costs),
        assignments=result.assignments if several else result.assignment[None],
        history=np.array(result.history, float).reshape(-1, 2),
        runtime=result.runtime,
        time_to_best=result.time_to_best,
        moves=result.moves,
    )


def _external(trial: Trial, problem: Problem) -> Outcome:
    if not trial.conditions.renumber:
        return run_program(trial, trial.path, problem)
    objectives = problem.cost_functions
    if trial.path.suffix.lower() != ".dat" or objectives[0].placement_cost is not None:
        raise InputError("Only a .dat file with no linear cost can be renumbered for a program.")
    folder = tempfile.mkdtemp()
    try:
        path = Path(folder, trial.path.name)
        path.write_bytes(format_instance([o.flow for o in objectives], problem.distance).encode())
        return run_program(trial, path, problem)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
