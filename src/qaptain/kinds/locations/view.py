"""Opening a result whose problem knows the premises that its distances were measured in."""

from typing import Any

from qaptain.core.results import Presenter, Result
from qaptain.report.view import LayoutView
from qaptain.tables.roles.premises.stored import restored_premises


class PremisesView(LayoutView):
    """The premises are saved beside the problem's arguments, under "building"."""

    @classmethod
    def restored(cls, kind: Presenter, problem_type: Any, saved: Any, source: str) -> Result:
        result = super().restored(kind, problem_type, saved, source)
        if result.problem is not None and (stored := saved["problem"].get("building")) is not None:
            result.problem.premises = restored_premises(stored, len(saved["locations"]), source)
        return result
