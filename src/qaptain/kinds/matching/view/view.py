"""A match as JSON and back, as rows of a table, and as a picture."""

from typing import Any

import numpy as np

from qaptain.core.results import Presenter
from qaptain.kinds.matching.model.match import Match
from qaptain.report.json_results import own_fields, saved_fields
from qaptain.report.spreadsheets import Rows
from qaptain.report.view import View

_NAMES = "nodes_a", "nodes_b"


class MatchView(View):
    result: Match

    def fields(self) -> dict[str, Any]:
        match = self.result
        fields = own_fields(match) | {side: list(map(str, getattr(match, side))) for side in _NAMES}
        mapping = {str(one): str(other) for one, other in match.mapping.items()}
        return fields | {"assignment": match.assignment.tolist(), "mapping": mapping}

    def sheets(self) -> dict[str, Rows]:
        """List the matched pairs. They read back as ``--fixed``."""
        pairs = ([str(one), str(other)] for one, other in self.result.mapping.items())
        return {"Pairs": [["node a", "node b"], *pairs]}

    def chart(self) -> Any:
        from qaptain.kinds.matching.view.match_chart import match_chart
        from qaptain.report.chart_style import styled

        return styled(match_chart(self.result))

    @classmethod
    def restored(cls, kind: Presenter, problem_type: Any, saved: Any, source: str) -> Match:
        """Return the match that was saved. It does not hold its graphs."""
        fields = saved_fields(Match, saved, source, Match.format)
        fields |= {side: tuple(fields[side]) for side in _NAMES}
        p = fields["assignment"] = np.array(fields["assignment"], np.int64)
        nodes, partners = (len(fields[side]) for side in _NAMES)
        if p.shape != (nodes,) or not -1 <= p.min() <= p.max() < partners:
            raise ValueError("the assignment does not fit the names")
        return Match(kind=kind, **fields)
