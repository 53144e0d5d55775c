"""Checking the options that only some kinds of problem take."""

from typing import Any

from qaptain.core.arguments import seconds_of
from qaptain.core.errors import InputError
from qaptain.core.problem import BaseProblem
from qaptain.kinds import kind_of


def check_option(problem: BaseProblem, option: str, spelling: str = "") -> None:
    """Refuse an option that the problem's kind does not take."""
    if option not in (kind := kind_of(problem)).options:
        raise InputError(f"{spelling or option} cannot be used with {kind.noun}. Leave it out.")


def checked_certify(seconds: Any, problem: BaseProblem) -> float | None:
    """Check the problem and the argument ``certify``, before any search."""
    kind_of(problem)
    if seconds is True:
        raise InputError("certify is a number of seconds, as in certify=60.")
    if seconds:
        check_option(problem, "certify")
    return seconds_of("certify", seconds)
