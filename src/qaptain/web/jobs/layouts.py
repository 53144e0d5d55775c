"""A project's alternatives as figures, pictures, pages and files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.api.evaluate import as_result
from qaptain.api.load import load
from qaptain.api.projects.document import Alternative, Setup
from qaptain.api.projects.project_file import ProjectFile
from qaptain.api.projects.setups import among, command_of
from qaptain.api.request import checked_request
from qaptain.core.errors import InputError
from qaptain.core.problem import BaseProblem
from qaptain.core.results import Front
from qaptain.kinds import kind_of, reader_of
from qaptain.kinds.reader import ListedLayouts
from qaptain.report import summary
from qaptain.report.ledger import rounded
from qaptain.report.renderer import warm_up
from qaptain.report.view import LayoutView
from qaptain.tables.roles.table_reader import TableReader
from qaptain.web.forms import without_flags
from qaptain.web.jobs.reading import problem_of


def prepare() -> None:
    """Start what draws pictures, which takes a second."""
    warm_up()


def facts(project: ProjectFile, alternative: Alternative) -> dict[str, Any]:
    """Return what an alternative is compared by, and what can be done with it."""
    view = _view(project, alternative)
    result, shown, remarks = view.result, view.shown, view.remarks()
    costs = zip(result.objectives, shown.costs, strict=True)
    cards = view.ledger.cards() if view.ledger else []
    cards += [(str(name).capitalize(), rounded(cost), "") for name, cost in costs]
    several, extensions = isinstance(result, Front), kind_of(result.problem).extensions
    if isinstance(result, Front):
        proof = f"Point {getattr(shown, 'index', 0) + 1} of {len(result)}"
    else:
        proof = summary.proof(result, rounded) if alternative["result"] else "changed by hand"
    return {
        "headline": " / ".join(map(rounded, shown.costs))
        + ", breaks rules" * ("Broken" in remarks),
        "cards": cards,
        "proof": proof.capitalize(),
        "remarks": list(map(without_flags, remarks.values())),
        "terms": view.terms()[:100],
        "pins": view.pins(),
        "extensions": [x for x in extensions if _can_write(view, x.lower(), several)],
        "command": command_of(alternative["setup"]),
    }


def _can_write(view: LayoutView, extension: str, several: bool) -> bool:
    try:
        view.check_extension("", extension, several)
    except InputError:
        return False
    return True


def output(project: ProjectFile, alternative: Alternative, extension: str) -> bytes:
    """Return one of the files that ``solve -o`` writes."""
    return _written(_view(project, alternative), extension)


def picture(project: ProjectFile, alternative: Alternative, small: bool) -> bytes:
    """Draw an alternative. Of a front, that is its chosen layout."""
    view = _view(project, alternative)
    if isinstance(view.result, Front):
        listed = ListedLayouts(view.shown.layout.values[None])
        view = _given(problem_of(project, alternative["setup"]), listed)
    return view.page().glimpse() if small else _written(view, ".svg")


def passing_picture(project: ProjectFile, setup: Setup, layout: Any) -> bytes:
    """Draw the layout that a running search has reported, with no start beside it."""
    problem = problem_of(project, setup)
    listed = ListedLayouts(problem.checked_layouts(np.array(layout), "The best so far"))
    result = _given(problem, listed).result
    alone = replace(result, layout=replace(result.layout, start=None), start_costs=None)
    return kind_of(problem).view_of(alone).page().glimpse()


def _written(view: LayoutView, extension: str) -> bytes:
    with among({}):
        view.save(path := Path(f"layout{extension}"))
        return path.read_bytes()


def _given(problem: BaseProblem, listed: ListedLayouts) -> LayoutView:
    weights, request = (1,) * len(problem.objectives), checked_request(problem, None, None)
    result = as_result(replace(request, weights=weights, versus_moves=False), listed)
    return kind_of(problem).view_of(result)


def _view(project: ProjectFile, alternative: Alternative) -> LayoutView:
    setup, by_hand = alternative["setup"], alternative["result"] is None
    data = project.content(alternative["result"] or alternative["layout"] or "")
    name = "layout.json" if data.startswith(b"{") else "layout.csv"
    if by_hand:
        problem = problem_of(project, setup)
        with among({name: data}):
            return _given(problem, reader_of(problem).layouts(name, problem, TableReader.of({})))
    with among({name: data}):
        result = load(name)
    if result.problem is None:  # it was too large to be saved with the result
        result = replace(result, problem=problem_of(project, setup))
    point = alternative["point"]
    chosen = isinstance(result, Front) and point is not None and 0 <= point < len(result)
    return result.kind.view_of(result, result[point] if chosen else None)
