"""The results of floors and rows that users get: the model's, able to save and draw themselves."""

from dataclasses import dataclass

from qaptain.api.results import Front, Solution
from qaptain.model.rectangles import results


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleSolution(Solution, results.RectangleSolution):
    __doc__ = results.RectangleSolution.__doc__


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RectangleFront(Front, results.RectangleFront):
    __doc__ = results.RectangleFront.__doc__
