"""Opening a saved result, of any kind."""

from typing import Any

from qaptain.api.rectangles.results import RectangleFront, RectangleSolution
from qaptain.api.results import Front, Solution
from qaptain.core.system.atomic_files import PathLike


def load(path: PathLike) -> Any:
    """Open a ``Solution``, a ``Front`` or a ``Match`` that was saved as JSON."""
    from qaptain.report.json_results import read_saved, restored_result

    saved = read_saved(path)
    if "nodes_a" in saved:
        from qaptain.kinds.matching.files.match_files import restored_match
        from qaptain.kinds.matching.view.view import Match

        return Match(**vars(restored_match(saved, str(path))))
    result = restored_result(saved, path)
    kinds = Solution, Front, RectangleSolution, RectangleFront
    return next(kind for kind in kinds if issubclass(kind, type(result)))(**vars(result))
