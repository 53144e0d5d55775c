"""A match that can save and draw itself."""

from pathlib import Path
from typing import Any

from qaptain.core.errors import InputError, quoted
from qaptain.core.system.atomic_files import PathLike, check_writable, write_file
from qaptain.kinds.matching.files.match_files import match_fields, pair_rows
from qaptain.kinds.matching.model import match
from qaptain.report.json_results import format_json
from qaptain.report.renderer import RendererError
from qaptain.report.spreadsheets import format_csv, format_xlsx

PICTURES = ".png", ".svg", ".pdf"
_EXTENSIONS = ".csv", ".xlsx", ".json", *PICTURES


def check_output(path: PathLike) -> str:
    """Refuse a path that a match could not be saved to, and return its extension."""
    extension = Path(path).suffix.lower()
    if extension not in _EXTENSIONS:
        raise InputError(
            f"{path}: a match cannot be saved as {quoted(extension)}. Use {', '.join(_EXTENSIONS)}."
        )
    check_writable(path)
    return extension


class Match(match.Match):
    __doc__ = match.Match.__doc__

    def plot(self) -> Any:
        """Return an Altair chart of both graphs, with matched nodes in the same places."""
        from qaptain.kinds.matching.view.match_chart import match_chart
        from qaptain.report.chart_style import styled

        return styled(match_chart(self))

    def save(self, path: PathLike) -> None:
        """Write the pairs as .csv or .xlsx, all of it as .json, or a picture."""
        extension = check_output(path)
        if extension == ".json":
            write_file(path, format_json(match_fields(self)))
        elif extension == ".csv":
            write_file(path, format_csv(pair_rows(self)))
        elif extension == ".xlsx":
            write_file(path, format_xlsx({"Pairs": pair_rows(self)}))
        else:
            from qaptain.report.chart_style import rendered

            try:
                write_file(path, rendered(self.plot(), extension))
            except RendererError as error:
                raise InputError(f"{path} could not be drawn: {error}.") from None
