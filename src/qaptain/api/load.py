"""Opening a saved result, of any kind."""

from typing import Any

from qaptain.core.errors import InputError, quoted
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds import KINDS
from qaptain.report.json_results import read_saved


def load(path: PathLike) -> Any:
    """Open a ``Solution``, a ``Front`` or a ``Match`` that was saved as JSON.

    Examples
    --------
    >>> import qaptain
    >>> qaptain.solve(qaptain.Problem([[0, 3], [3, 0]], [[0, 2], [2, 0]])).save("plan.json")
    >>> qaptain.load("plan.json").cost
    12
    """
    saved = read_saved(path)
    try:
        name = saved.get("kind") or _unstated_kind(saved)
        if name not in KINDS:
            raise InputError(
                f"{path} is of the kind {quoted(name)}, from a later version of qaptain. "
                "Upgrade to open it."
            )
        kind = KINDS[name]
        return kind.load(kind.view).restored(kind, kind.problem_type, saved, str(path))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"{path} is a damaged result: {type(error).__name__}: {error}.") from None


def _unstated_kind(saved: dict[str, Any]) -> str:
    """Infer the kind of a result that was saved before the JSON had the key "kind"."""
    if "nodes_a" in saved:
        return "matching"
    point = saved["front"][0] if "front" in saved else saved
    if "rectangles" not in point:
        return "assignment"
    if problem := saved.get("problem"):
        return "rows" if "lengths" in problem else "floor"
    return "rows" if all(box[3] == 1 for box in point["rectangles"]) else "floor"
