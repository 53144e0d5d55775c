"""Opening a saved result, of any kind."""

from qaptain.api.rectangles.results import RectangleFront, RectangleSolution
from qaptain.api.results import Front, Solution
from qaptain.system.atomic_files import PathLike


def load(path: PathLike) -> Solution | Front:
    """Open a result that was saved as JSON."""
    from qaptain.io.results.json_results import read_result

    result = read_result(path)
    kinds = Solution, Front, RectangleSolution, RectangleFront
    return next(kind for kind in kinds if issubclass(kind, type(result)))(**vars(result))
