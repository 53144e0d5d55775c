"""The search, in its own process."""

import os
import time
import warnings
from dataclasses import replace
from typing import Any

from qaptain.api.projects.document import Setup
from qaptain.api.projects.project_file import ProjectFile
from qaptain.api.solve import solve, solve_pareto
from qaptain.api.warm import compiling_beside
from qaptain.core.errors import QaptainWarning, ReadingWarning
from qaptain.engine.loop.progress import Progress
from qaptain.kinds import KINDS, kind_of
from qaptain.report.ledger import rounded
from qaptain.tables.cells.read_log import quietly
from qaptain.web.child import Line
from qaptain.web.jobs.reading import problem_of

_LAYOUT_EVERY_SECONDS = 0.3


def prepare() -> None:
    """Import the solvers, and give way to the processes that answer the page."""
    if hasattr(os, "nice"):
        os.nice(5)
    for kind in KINDS.values():
        kind.load(kind.solver)


def search(line: Line, project: ProjectFile, setup: Setup, seconds: float | None) -> Any:
    """Store a result in the project. Return its digest, and the search's warnings."""
    problem = problem_of(project, setup)
    several = problem.versus_moves or len(problem.objectives) > 1
    sent_cost, sent_layout, sent_at = None, None, 0.0

    def watch(now: Progress) -> bool:
        nonlocal sent_cost, sent_layout, sent_at
        facts: dict[str, Any] = {"elapsed": now.elapsed, "fraction": now.fraction}
        if several:
            facts["points"] = now.points
        elif now.cost is not None:
            facts["cost"] = rounded(now.cost)
        new = several or now.cost != sent_cost
        if new and time.monotonic() - sent_at > _LAYOUT_EVERY_SECONDS:
            if (layout := now.assignment.tolist()) != sent_layout:
                facts["layout"] = sent_layout = layout
            sent_cost, sent_at = now.cost, time.monotonic()
        line.report(facts)
        return line.must_stop()

    def show_compiling(kernel: int, share: float) -> None:
        line.report({"compiling": [kernel, share] if share < 1 else None})

    compiling = compiling_beside(kind_of(problem), show_compiling)
    with warnings.catch_warnings(record=True) as caught, quietly(), compiling:
        warnings.simplefilter("always", QaptainWarning)
        warnings.simplefilter("ignore", ReadingWarning)
        solver: Any = solve_pareto if several else solve
        result = solver(problem, time_limit=seconds, callback=watch)
    if result.stop_reason == "callback":
        result = replace(result, stop_reason="interrupted")
    saved = kind_of(problem).view_of(result).content(".json")
    return project.store(saved.encode()), [str(warning.message) for warning in caught]
