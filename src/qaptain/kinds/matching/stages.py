"""The two searches for a match: on lists of edges, and on whole matrices."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.methods.rematching import Rematching
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.task import Orientation, completed

_FACTS = "workers", "iterations", "runtime", "time_to_best"
_FIRST_SHARE = 0.5  # of a time limit, if the dense search is to follow
_PAIR_SECONDS = 2e-6  # with less time left for each pair of nodes, that would find nothing


class Stage(NamedTuple):
    """What a search found, in the task's numbering."""

    row: Array
    score: Number | None  # as the search priced it
    proven: bool
    facts: dict[str, Any]


def search_sparsely(
    graphs: GraphPair, orientation: Orientation, settings: Settings, first_of_two: bool
) -> Stage:
    """Search until a limit. With none, or before a dense search, stop when gains cease."""
    formulation, method = MatchFormulation(graphs, orientation), Rematching()
    unlimited = settings.time_limit is None and settings.iterations is None
    best, last_gain, handed_on = None, 0, False

    def watch(now: Progress) -> bool:
        nonlocal best, last_gain, handed_on
        if settings.callback is not None and settings.callback(now):
            return True
        if best is None or now.cost > best + 1e-4 * abs(best):
            best, last_gain = now.cost, now.iterations
        if unlimited or first_of_two:
            handed_on = method.has_stalled(formulation.task, now.iterations, last_gain)
        if first_of_two and settings.time_limit is not None:
            late = last_gain > 0 and now.elapsed > _FIRST_SHARE * settings.time_limit
            setup = _PAIR_SECONDS * len(orientation.orders[1]) ** 2
            handed_on = (handed_on or late) and now.elapsed + setup < settings.time_limit
        return handed_on

    search = run_search(formulation, method, replace(settings, callback=watch))
    facts = {name: getattr(search.statistics, name) for name in _FACTS}
    facts["stop_reason"] = (
        "finished" if handed_on and search.stop_reason == "callback" else search.stop_reason
    )
    facts["searched"] = (
        formulation.settled
        or search.proven
        or len(search.statistics.history) > 1
        or search.statistics.moves > 0
    )
    if search.archive:
        return Stage(search.archive.points().assignments[0], search.best_user_cost, False, facts)
    row = completed(orientation.anchor(), len(orientation.orders[1]))
    return Stage(row, None, formulation.settled, facts)


def search_densely(orientation: Orientation, settings: Settings, before: Stage | None) -> Stage:
    """Go on as with a layout, whose tabu search is the stronger where n x n numbers are few."""
    from qaptain.api.solve import find_solution
    from qaptain.kinds.assignment.methods.forage.quick import ShortForage
    from qaptain.kinds.assignment.model.problem import Problem
    from qaptain.kinds.assignment.model.request import Request

    flows, distances = ([x.toarray() for x in orientation.layers(side)] for side in (0, 1))
    anchor, similarity = orientation.anchor(), orientation.similarity()
    problem = Problem(
        flows,
        distances,
        placement_cost=[similarity.toarray(), *[None] * len(flows[1:])] if similarity.nnz else None,
        fixed=np.c_[np.arange(len(anchor)), anchor][anchor >= 0].tolist(),
        maximize=True,
    )
    spent = 0.0 if before is None else before.facts["runtime"]
    limit, callback = settings.time_limit, settings.callback

    def watch(now: Progress) -> Any:
        def decoded() -> Array:
            return orientation.decode(now.assignment)[None]

        whole = replace(now, elapsed=spent + now.elapsed, _assignments=decoded)
        return callback is not None and callback(whole)

    found = find_solution(
        Request(
            problem,
            (1,) * len(flows),
            None if before is None else before.row[None].astype(np.int64),
        ),
        ShortForage(),
        replace(settings, time_limit=limit and max(limit - spent, 0), callback=watch),
    )
    facts = {name: getattr(found, name) for name in (*_FACTS, "stop_reason", "searched")}
    if before is not None:
        gained = not np.array_equal(found.assignment, before.row)
        facts["time_to_best"] = (
            spent + found.time_to_best if gained else before.facts["time_to_best"]
        )
        facts["runtime"] += spent
        facts["iterations"] += before.facts["iterations"]
        facts["workers"] = max(found.workers, before.facts["workers"])
        facts["searched"] |= before.facts["searched"]
    return Stage(found.assignment, found.cost, found.optimal, facts)
