"""Graph matching, as the registry knows it. It has a call and a verb of its own."""

from typing import TYPE_CHECKING, Any

from qaptain.kinds.kind import DATA, PICTURES, Kind

if TYPE_CHECKING:
    from qaptain.core.results import Choice, Result
    from qaptain.report.view import View


class MatchingKind(Kind):
    name, noun = "matching", "a match of graphs"
    extensions = *DATA, *PICTURES
    warm_ups = ("graphs",)

    def view(self, result: Any, choice: "Choice | None" = None) -> "View":
        from qaptain.kinds.matching.view.view import MatchView

        return MatchView(result)

    def restored(self, saved: dict[str, Any], source: str) -> "Result":
        from qaptain.kinds.matching.view.view import restored_match

        return restored_match(self, saved, source)

    def warm(self, warm_up: str) -> None:
        from qaptain.engine.loop.settings import Settings
        from qaptain.kinds.matching.model.pair import GraphPair
        from qaptain.kinds.matching.solver import find_match
        from qaptain.kinds.solver import sample_flows

        graphs = GraphPair(*sample_flows(200, 2) // 95)
        find_match(self, graphs, Settings(iterations=20, seed=1, workers=1))


KIND = MatchingKind()
