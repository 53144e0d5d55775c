"""Searching for a match, and the check at the exit."""

from qaptain.core.errors import fault
from qaptain.core.results import Presenter, warn_if_not_searched
from qaptain.engine.loop.checkpoint import seeded
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.model.match import Match
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.stages import Stages


def find_match(kind: Presenter, graphs: GraphPair, settings: Settings) -> Match:
    """Search, and check the match on the user's own graphs."""
    stages = Stages(kind, graphs, settings := seeded(settings))
    search = run_search(stages.first(), settings)
    facts = search.facts()
    if isinstance(search.formulation, MatchFormulation):
        p, claimed, proven = (
            search.solutions()[0],
            search.best_user_cost,
            search.formulation.settled,
        )
        # A first epoch may pass while the method is still setting itself up.
        done = search.statistics
        facts["searched"] = bool(proven or search.proven or done.history[1:] or done.moves)
    else:
        answer = stages.dense_solver.answer(search)
        p, claimed = stages.orientation.decode(answer.layout), sum(answer.costs)
        proven = answer.optimal
    if not graphs.is_valid(p):
        raise fault("the match is not one to one, or drops a fixed pair")
    score = graphs.score(p)
    if claimed is not None and abs(claimed - score) > 1e-9 * graphs.magnitude:
        raise fault("its score is not what the search took it for")
    optimal = bool(proven or graphs.meets_ceiling(p, score))
    if facts["stop_reason"] in ("optimal", "finished"):
        facts["stop_reason"] = "optimal" if optimal else "finished"
    match = Match(
        kind=kind,
        problem=graphs,
        nodes_a=graphs.a.nodes,
        nodes_b=graphs.b.nodes,
        assignment=p,
        score=score,
        edges_kept=graphs.edges_kept(p),
        optimal=optimal,
        **facts,
    )
    warn_if_not_searched(match, "this match is arbitrary", stacklevel=4)
    return match
