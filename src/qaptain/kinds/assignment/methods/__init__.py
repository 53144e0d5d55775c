"""The search methods, and how one is found by its name."""

import importlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qaptain.core.errors import InputError, did_you_mean, quoted

if TYPE_CHECKING:
    from qaptain.kinds.assignment.task.method import Method

SINGLE = {
    "forage": "forage.single_objective:Forage",
    "bfo": "paper.bfo:BFO",
    "classic-bfo": "paper.classic_bfo:ClassicBFO",
    "tabu": "baselines.tabu:Tabu",
    "drezner-ga": "baselines.drezner_ga:DreznerGA",
    "hybrid-ga": "baselines.hybrid_ga:HybridGA",
    "exact": "exact_search:Exact",
}
SEVERAL = {
    "forage": "forage.multi_objective:ParetoForage",
    "mobfo": "paper.mobfo:MOBFO",
    "classic-mobfo": "paper.classic_mobfo:ClassicMOBFO",
    "nsga2": "baselines.nsga2:NSGA2",
    "mgrasp": "baselines.mgrasp:MGRASP",
    "fuzzy-pso": "baselines.fuzzy_pso:FuzzyPSO",
}
_CLASSES = {path.partition(":")[2]: path for path in (*SINGLE.values(), *SEVERAL.values())}
__all__ = list(_CLASSES)


def __getattr__(name: str) -> Any:
    """Import a method's class when it is first asked for."""
    if name not in _CLASSES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_CLASSES[name].partition(':')[0]}"), name)


def find_method(method: Any, several: bool | None) -> "Method":
    """Return the method that a name, a ``module:Class`` or an object stands for."""
    from qaptain.kinds.assignment.task.method import Method

    if isinstance(method, str):
        method = _imported(method) if ":" in method else _named(method, bool(several))
    if isinstance(method, type) and issubclass(method, Method):
        method = method()
    if not isinstance(method, Method):
        raise InputError(f"method must be a name or a qaptain.Method, not {quoted(method)}.")
    if several is not None and method.several_objectives != several:
        kind, choices = ("one objective", SEVERAL) if several else ("several objectives", SINGLE)
        raise InputError(
            f"The method {quoted(method.name)} is for {kind}. Choose from {', '.join(choices)}."
        )
    return method


def _named(name: str, several: bool) -> Any:
    first, second = (SEVERAL, SINGLE) if several else (SINGLE, SEVERAL)
    path = (second | first).get(name.strip().lower().replace("_", "-"))
    if path is None:
        hint = did_you_mean(name, first)
        choices = f" The methods are {', '.join(first)}."
        raise InputError(f"There is no method {quoted(name)}.{hint}{choices}")
    return __getattr__(path.partition(":")[2])


def _imported(reference: str) -> Any:
    """Load a user's class from ``package.module:Class`` or ``file.py:Class``."""
    source, _, name = reference.rpartition(":")
    if not name.isidentifier():  # as in C:\methods\mine.py, whose colon is the drive's
        raise InputError(f"The method {quoted(reference)} names no class. Write FILE.py:Class.")
    path = Path(source if source.lower().endswith(".py") else f"{source}.py")
    if not os.path.isfile(path) and ("/" in source or "\\" in source):
        raise InputError(f"The method {quoted(reference)} cannot be loaded: there is no {path}.")
    try:
        if path.is_file() and (folder := str(path.resolve().parent)) not in sys.path:
            sys.path.append(folder)
        return getattr(importlib.import_module(path.stem if path.is_file() else source), name)
    except (ImportError, AttributeError, SyntaxError, ValueError, TypeError) as error:
        raise InputError(f"The method {quoted(reference)} cannot be loaded: {error}.") from None
