"""A fast solver for the quadratic assignment problem, with one objective or several."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qaptain import methods
    from qaptain.api.graphs.graph_match import graph_match
    from qaptain.api.graphs.results import Match
    from qaptain.api.load import load
    from qaptain.api.read import read
    from qaptain.api.results import Front, Solution
    from qaptain.api.scipy_call import quadratic_assignment
    from qaptain.api.solve import solve, solve_pareto
    from qaptain.errors import Infeasible, InputError
    from qaptain.model.problem import Problem
    from qaptain.model.rectangles.floor import FloorProblem
    from qaptain.model.rectangles.rows import RowProblem
    from qaptain.model.results import Choice
    from qaptain.search.loop.progress import Progress
    from qaptain.search.qap.colony import Colony
    from qaptain.search.qap.method import Method
    from qaptain.study.indicators import indicators

__version__ = "0.1.0"
__all__ = [
    "Choice",
    "Colony",
    "FloorProblem",
    "Front",
    "Infeasible",
    "InputError",
    "Match",
    "Method",
    "Problem",
    "Progress",
    "RowProblem",
    "Solution",
    "graph_match",
    "indicators",
    "load",
    "methods",
    "quadratic_assignment",
    "read",
    "solve",
    "solve_pareto",
]

# Each name is imported when it is first used, so that ``--help`` need not load Numba.
_HOMES = {
    "errors": ["Infeasible", "InputError"],
    "api.read": ["read"],
    "api.results": ["Front", "Solution"],
    "api.graphs.graph_match": ["graph_match"],
    "api.graphs.results": ["Match"],
    "api.load": ["load"],
    "model.problem": ["Problem"],
    "model.rectangles.floor": ["FloorProblem"],
    "model.rectangles.rows": ["RowProblem"],
    "model.results": ["Choice"],
    "api.scipy_call": ["quadratic_assignment"],
    "search.qap.colony": ["Colony"],
    "search.qap.method": ["Method"],
    "search.loop.progress": ["Progress"],
    "api.solve": ["solve", "solve_pareto"],
    "study.indicators": ["indicators"],
}


def __getattr__(name: str) -> Any:
    if name == "methods":
        return importlib.import_module("qaptain.methods")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"qaptain.{module}"), name)
    raise AttributeError(f"module 'qaptain' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
