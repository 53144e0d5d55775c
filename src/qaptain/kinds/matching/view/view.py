"""A match as JSON and back, as rows of a table, and as a picture."""

from typing import Any

import numpy as np

from qaptain.core.arrays import frozen
from qaptain.core.results import Presenter
from qaptain.kinds.matching.model.match import Match, known_confidence, pair_rows
from qaptain.report.json_results import own_fields, saved_fields
from qaptain.report.spreadsheets import Rows
from qaptain.report.view import View

_NAMES = "nodes_a", "nodes_b"
_LATEST_FORMAT = 2  # in which a lower score may be the better one


class MatchView(View):
    result: Match

    def fields(self) -> dict[str, Any]:
        match = self.result
        fields = own_fields(match) | {side: list(map(str, getattr(match, side))) for side in _NAMES}
        mapping = {str(one): str(other) for one, other in match.mapping.items()}
        if (confidence := known_confidence(match)) is not None:
            fields["confidence"] = confidence.tolist()
        return fields | {"assignment": match.assignment.tolist(), "mapping": mapping}

    def sheets(self) -> dict[str, Rows]:
        """List the matched pairs. They read back as ``--fixed``."""
        rows, headings = pair_rows(self.result)
        return {"Pairs": [headings, *([str(one), str(other), *rest] for one, other, *rest in rows)]}

    def chart(self) -> Any:
        from qaptain.kinds.matching.view.match_chart import match_chart
        from qaptain.report.chart_style import styled

        return styled(match_chart(self.result))

    @classmethod
    def restored(cls, kind: Presenter, problem_type: Any, saved: Any, source: str) -> Match:
        """Return the match that was saved. It does not hold its graphs."""
        fields = saved_fields(Match, saved, source, _LATEST_FORMAT)
        fields |= {side: tuple(fields[side]) for side in _NAMES}
        p = fields["assignment"] = np.array(fields["assignment"], np.int64)
        nodes, partners = (len(fields[side]) for side in _NAMES)
        if p.shape != (nodes,) or not -1 <= p.min() <= p.max() < partners:
            raise ValueError("the assignment does not fit the names")
        match = Match(kind=kind, **fields)
        if "confidence" in saved:
            vars(match)["confidence"] = frozen(np.array(saved["confidence"], float).reshape(nodes))
        return match
