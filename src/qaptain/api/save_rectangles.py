"""The content of each file that a result of a floor or of rows is saved as."""

from qaptain.core.results import Choice
from qaptain.io.rectangles import spreadsheets
from qaptain.kinds.rectangles.layout import RectangleFront, RectangleResult, shown_layout
from qaptain.kinds.rectangles.view.dxf import format_dxf
from qaptain.report.json_results import format_result
from qaptain.report.spreadsheets import format_csv, format_xlsx


def rectangle_content(
    result: RectangleResult, extension: str, choice: Choice | None
) -> str | bytes:
    """Return a file's content. Of a front, a drawing shows the ``choice``."""
    shown = shown_layout(result, choice)
    if extension == ".json":
        return format_result(result)
    if extension == ".xlsx":
        return format_xlsx(spreadsheets.result_sheets(result, shown))
    if extension == ".csv" and isinstance(result, RectangleFront):
        return format_csv(spreadsheets.front_rows(result))
    if extension == ".csv":
        return format_csv(spreadsheets.rectangle_rows(shown.facilities, shown.rectangles))
    if extension == ".dxf":
        return format_dxf(shown, result.problem)
    if extension in (".html", ".htm"):
        from qaptain.kinds.rectangles.view.page import page

        return page(result, shown)
    from qaptain.kinds.rectangles.view.chart import main_chart
    from qaptain.report.chart_style import rendered

    return rendered(main_chart(result, shown), extension)
