"""The results that users get: the model's, able to save and draw themselves."""

from dataclasses import dataclass
from typing import Any

from qaptain.core import results
from qaptain.core.system.atomic_files import PathLike


class _Presentable(results.Result):
    """Writers and charts are slow to import, so that waits until one is asked for."""

    def save(self, path: PathLike) -> None:
        """Write a file, in the format that its extension names."""
        from qaptain.report.view import save

        save(self, path)

    def plot(self) -> Any:
        """Return an Altair chart of the layout, or of the front."""
        from qaptain.kinds.assignment.view.view import main_chart

        return main_chart(self)

    def _repr_html_(self) -> str:
        from qaptain.report.page.result_page import notebook_html

        return notebook_html(self)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Solution(results.Solution, _Presentable):
    __doc__ = results.Solution.__doc__


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Front(results.Front, _Presentable):
    __doc__ = results.Front.__doc__
