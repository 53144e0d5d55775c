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
from qaptain.core.results import Front, same_costs
from qaptain.kinds import kind_of, reader_of
from qaptain.kinds.reader import ListedLayouts
from qaptain.report import summary
from qaptain.report.ledger import rounded
from qaptain.report.renderer import warm_up
from qaptain.report.spreadsheets import format_csv
from qaptain.report.view import LayoutView
from qaptain.tables.roles.table_reader import TableReader
from qaptain.web.forms import without_flags
from qaptain.web.jobs.reading import problem_of


def prepare() -> None:
    """Start what draws pictures, which takes a second."""
    warm_up()


def facts(project: ProjectFile, alternative: Alternative, today: Setup) -> dict[str, Any]:
    """Return what an alternative is compared by, and what can be done with it."""
    view = _view(project, alternative)
    result, point, remarks = view.result, alternative["point"], view.remarks()
    several, extensions = isinstance(result, Front), kind_of(result.problem).extensions
    stating = view  # the view whose terms are listed
    if isinstance(result, Front):
        point = getattr(view.shown, "index", 0)
        proof = f"Point {point + 1} of {len(result)}"
    elif alternative["result"]:
        proof = summary.proof(result, rounded)
    else:
        proof = "changed by hand" if point is None else f"point {point + 1} of a front"
        stating = result.kind.view_of(replace(result, weights=None))  # the user gave none
    now = view if alternative["setup"] == today else _priced_anew(project, view, today)
    return {
        "headline": now and _headline(now, remarks if now is view else now.remarks()),
        "comparable": now is not None and same_costs(now.shown.costs, view.shown.costs),
        "cards": _cards(view),
        "point": point if several else None,
        "proof": proof.capitalize(),
        "remarks": list(map(without_flags, remarks.values())),
        "terms": stating.terms()[:100],
        "pins": view.pins(),
        "extensions": [x for x in extensions if _can_write(view, x.lower(), several)],
        "command": command_of(alternative["setup"]),
    }


def _headline(view: LayoutView, remarks: dict[str, str]) -> str:
    costs = " / ".join(map(rounded, view.shown.costs))
    return costs + ", breaks rules" * ("Broken" in remarks)


def _cards(view: LayoutView) -> list[tuple[str, str, str]]:
    """Flows with no common unit are not added up, so each has its own start beside it."""
    result = view.result
    apart = len(result.problem.objectives) > 1 and not result.units.are_real
    cards = view.ledger.cards() if view.ledger and not apart else []
    starts = result.start_costs if apart else None
    for k, (name, cost) in enumerate(zip(result.objectives, view.shown.costs, strict=True)):
        before = f"against {rounded(starts[k])} at the start" if starts else ""
        cards.append((str(name).capitalize(), rounded(cost), before))
    return cards


def _priced_anew(project: ProjectFile, view: LayoutView, setup: Setup) -> LayoutView | None:
    """Price the shown layout with other tables and rules, or return None if it does not fit."""
    try:
        problem = problem_of(project, setup)
        if {*map(str, problem.facilities)} == {*map(str, view.shown.facilities)}:
            return _read_layout(problem, format_csv(view.rows(view.shown.layout)))
    except InputError:
        pass
    return None


def _can_write(view: LayoutView, extension: str, several: bool) -> bool:
    try:
        view.check_extension("", extension, several)
    except InputError:
        return False
    return True


def output(project: ProjectFile, alternative: Alternative, extension: str, alone: bool) -> bytes:
    """Return one of the files that ``solve -o`` writes, perhaps for a front's point ``alone``."""
    return _written((_one_layout if alone else _view)(project, alternative), extension)


def picture(project: ProjectFile, alternative: Alternative, small: bool) -> bytes:
    """Draw an alternative. Of a front, that is its chosen layout."""
    view = _one_layout(project, alternative)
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


def _read_layout(problem: BaseProblem, data: bytes) -> LayoutView:
    name = "layout.json" if data.startswith(b"{") else "layout.csv"
    with among({name: data}):
        return _given(problem, reader_of(problem).layouts(name, problem, TableReader.of({})))


def _one_layout(project: ProjectFile, alternative: Alternative) -> LayoutView:
    view = _view(project, alternative)
    if not isinstance(view.result, Front):
        return view
    listed = ListedLayouts(view.shown.layout.values[None])
    return _given(problem_of(project, alternative["setup"]), listed)


def _view(project: ProjectFile, alternative: Alternative) -> LayoutView:
    setup = alternative["setup"]
    data = project.content(alternative["result"] or alternative["layout"] or "")
    if alternative["result"] is None:
        return _read_layout(problem_of(project, setup), data)
    with among({"result.json": data}):
        result = load("result.json")
    if result.problem is None:  # it was too large to be saved with the result
        result = replace(result, problem=problem_of(project, setup))
    point = alternative["point"]
    chosen = isinstance(result, Front) and point is not None and 0 <= point < len(result)
    return result.kind.view_of(result, result[point] if chosen else None)
