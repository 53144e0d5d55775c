"""A fast solver for the quadratic assignment problem, with one objective or several."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qaptain import distances as distances
    from qaptain import methods as methods
    from qaptain.api.load import load as load
    from qaptain.api.read import read as read
    from qaptain.api.solve import solve as solve
    from qaptain.api.solve import solve_pareto as solve_pareto
    from qaptain.core.errors import Infeasible as Infeasible
    from qaptain.core.errors import InputError as InputError
    from qaptain.core.errors import QaptainWarning as QaptainWarning
    from qaptain.core.errors import ReadingWarning as ReadingWarning
    from qaptain.core.results import Choice as Choice
    from qaptain.core.results import Front as Front
    from qaptain.core.results import Solution as Solution
    from qaptain.engine.loop.progress import Progress as Progress
    from qaptain.kinds.assignment.model.problem import Problem as Problem
    from qaptain.kinds.assignment.scipy_call import quadratic_assignment as quadratic_assignment
    from qaptain.kinds.assignment.task.colony import Colony as Colony
    from qaptain.kinds.assignment.task.method import Method as Method
    from qaptain.kinds.floor.model.problem import FloorProblem as FloorProblem
    from qaptain.kinds.matching.graph_match import graph_match as graph_match
    from qaptain.kinds.matching.model.match import Match as Match
    from qaptain.kinds.rows.model import RowProblem as RowProblem
    from qaptain.kinds.slotting.model.problem import SlottingProblem as SlottingProblem
    from qaptain.study.indicators import indicators as indicators

__version__ = "0.1.0"

# Each name is imported when it is first used, so that ``--help`` need not load Numba.
_MODULES = "distances", "methods"
_HOMES = {
    "api.load": ["load"],
    "api.read": ["read"],
    "api.solve": ["solve", "solve_pareto"],
    "core.errors": ["Infeasible", "InputError", "QaptainWarning", "ReadingWarning"],
    "core.results": ["Choice", "Front", "Solution"],
    "engine.loop.progress": ["Progress"],
    "kinds.assignment.model.problem": ["Problem"],
    "kinds.assignment.scipy_call": ["quadratic_assignment"],
    "kinds.assignment.task.colony": ["Colony"],
    "kinds.assignment.task.method": ["Method"],
    "kinds.floor.model.problem": ["FloorProblem"],
    "kinds.matching.graph_match": ["graph_match"],
    "kinds.matching.model.match": ["Match"],
    "kinds.rows.model": ["RowProblem"],
    "kinds.slotting.model.problem": ["SlottingProblem"],
    "study.indicators": ["indicators"],
}

if not TYPE_CHECKING:  # or else a type checker would accept any name
    __all__ = sorted([*_MODULES, *(name for names in _HOMES.values() for name in names)])

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return importlib.import_module(f"qaptain.{name}")
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"qaptain.{module}"), name)
        raise AttributeError(f"module 'qaptain' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
