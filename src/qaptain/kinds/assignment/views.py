"""Choosing an assignment's view by its job."""

from typing import Any

from qaptain.core.premises import Keyboard, Tables
from qaptain.core.results import Choice
from qaptain.kinds.assignment.keyboard.view import KeyboardView
from qaptain.kinds.assignment.seating.view import SeatingView
from qaptain.kinds.assignment.view.view import AssignmentView
from qaptain.report.view import View

_VIEWS: dict[type, type[View]] = {Tables: SeatingView, Keyboard: KeyboardView}


class ViewByPremises(AssignmentView):
    @classmethod
    def of(cls, result: Any, choice: Choice | None) -> View:
        premises = None if result.problem is None else result.problem.premises
        return _VIEWS.get(type(premises), AssignmentView)(result, choice)
