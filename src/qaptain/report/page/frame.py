"""What every page is made of: its frame, cards, notes and charts."""

import json
import logging
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from qaptain.report.chart_style import rendered, specification, styled
from qaptain.report.renderer import RendererError, browser_script
from qaptain.report.tables import Table

log = logging.getLogger("qaptain")
_CHART_DATA = '<script class="chart-data" type="application/json">'
_LABELLED = re.compile(r'(<path aria-label="([^"]*)"[^<>]*)/>')
HERE = Path(__file__).parent


def document(
    title: str, subtitle: str, parts: Iterable[str], vega_scripts: Sequence[Path] = ()
) -> str:
    """Put HTML parts into a page. Vega comes along only if a script or a chart needs it."""
    body = "\n".join(parts)
    names = [*vega_scripts, *[HERE / "charts.js"] * (_CHART_DATA in body)]
    codes = []
    try:
        if names:
            codes = [browser_script().replace("</script", "<\\/script"), *map(asset, names)]
    except RendererError as error:
        log.warning("The page has its tables but lacks pictures: %s.", error)
        body = note(f"Pictures are missing: {error}.") + body
    return Template(asset(HERE / "frame.html")).substitute(
        title=escape(title),
        sizes=escape(subtitle),
        style=asset(HERE / "frame.css"),
        body=body,
        scripts="\n".join(f"<script>{code}</script>" for code in codes),
    )


def inert(data: dict[str, Any]) -> str:
    """Write data as JSON that cannot end the script element around it."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def asset(path: Path) -> str:
    """Read a script, style sheet or template."""
    return path.read_text(encoding="utf-8")


def cards(**groups: Sequence[tuple[str, str, str]]) -> str:
    """Show headline figures, each as a title, a value and a remark. A group's name is its id."""
    card = "<div><dt>{}</dt><dd>{}</dd><dd>{}</dd></div>"
    lists = (
        f'<dl id="{name}">{"".join(card.format(*map(escape, fact)) for fact in facts)}</dl>'
        for name, facts in groups.items()
    )
    return f'<div class="cards">{"".join(lists)}</div>'


def search_box(what: str) -> str:
    """Write the box that finder.js serves."""
    return (
        f'<p class="controls"><label>Find {what} <input id="find" type="search" '
        'autocomplete="off" spellcheck="false"></label></p><ul id="found" aria-live="polite"></ul>'
    )


def note(*sentences: str) -> str:
    """Write a line of small print from the sentences that are not empty."""
    return f'<p class="note">{escape(" ".join(filter(None, sentences)))}</p>'


def framed(content: str, width: float, name: str, what: str) -> str:
    """Frame a chart. It shrinks with the screen while it can be read, and then scrolls."""
    attributes = f'id="{name}" role="img" aria-label="{what}" style="--width:{width}px"'
    return f'<div class="chart" {attributes}>{content}</div>'


def svg(chart: Any) -> str:
    """Draw a chart, or else leave it for the browser to draw. A mark's label shows on hovering."""
    try:
        return _LABELLED.sub(
            r"\1><title>\2</title></path>", rendered(styled(chart), ".svg").decode()
        )
    except RendererError:
        return f"{_CHART_DATA}{inert(specification(styled(chart)))}</script>"


def folded(title: str, content: str, opened: bool) -> str:
    """Put content under a title that opens and closes it."""
    return f"<details{' open' * opened}><summary>{escape(title)}</summary>{content}</details>"


def titled(table: Table) -> str:
    """Write a table under its title, unless it is empty."""
    return f"<h3>{escape(table.title)}</h3>{table.html()}" if table.rows else ""


def keyed(name: str, table: Table, above: str = "") -> str:
    """Write a table that a script may fill again. While it has no rows, all of this is hidden."""
    return f'<div id="{name}" class="keyed">{above}{table.html()}</div>'
