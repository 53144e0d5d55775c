"""What every result records of the search that made it."""

import warnings
from typing import Any

from qaptain.core.results import Result
from qaptain.engine.loop.state import SearchState


def search_facts(search: SearchState) -> dict[str, Any]:
    """Return the fields of a result that do not depend on the kind of problem."""
    statistics = search.statistics
    return {
        "method": search.method.name,
        "parameters": search.method.parameters,
        "seed": statistics.seed,
        "workers": statistics.workers,
        "time_limit": search.settings.time_limit,
        "iterations": statistics.iterations,
        "runtime": statistics.runtime,
        "time_to_best": statistics.time_to_best,
        "moves": statistics.moves,
        "stop_reason": search.stop_reason,
        "searched": search.searched,
        "history": [(seconds, value) for seconds, value in statistics.history],
    }


def warn_if_not_searched(result: Result) -> None:
    """Warn if the set-up used the whole time limit."""
    if not result.searched and result.stop_reason == "time_limit" and result.time_limit:
        warnings.warn(
            f"No search was made: setting up took the whole time limit of {result.time_limit:g} s, "
            "so this is only a first layout. Give it more time.",
            stacklevel=3,
        )
