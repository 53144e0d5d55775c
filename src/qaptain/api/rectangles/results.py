"""The results of floors and rows that users get: the model's, able to save and draw themselves."""

from dataclasses import dataclass
from typing import Any

from qaptain.api.results import Front, Solution
from qaptain.kinds.rectangles import layout as results


class _ToScale:
    def plot(self: Any) -> Any:
        """Return an Altair chart of the plan: of a front, with its knee's."""
        from qaptain.kinds.rectangles.view.chart import main_chart

        return main_chart(self, results.shown_layout(self))

    def _repr_html_(self: Any) -> str:
        from qaptain.kinds.rectangles.view.page import notebook_html

        return notebook_html(self)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleSolution(_ToScale, Solution, results.RectangleSolution):
    __doc__ = results.RectangleSolution.__doc__


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleFront(_ToScale, Front, results.RectangleFront):
    __doc__ = results.RectangleFront.__doc__
