"""The page of a slotting: its walks, the slots before and after, and a search box."""

from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import altair as alt

from qaptain.core.results import Solution
from qaptain.kinds.slotting.view.comparison import TITLES, Comparison
from qaptain.kinds.slotting.view.heat_map import HeatMaps
from qaptain.kinds.slotting.view.scene import Scene, scene_of
from qaptain.report.chart_style import rendered, styled
from qaptain.report.page.change_sections import rules_section, steps_section
from qaptain.report.page.frame import asset, cards, folded, framed, keyed, note, search_box, svg
from qaptain.report.page.result_page import Page
from qaptain.report.page.scripts import compressed, module_script
from qaptain.report.steps import has_steps

_HERE = Path(__file__).parent
_MOST_ROWS = 1000


class SlottingPage(Page):
    title = "Slotting report"

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._comparison: Comparison | None = view.comparison

    def chart(self) -> Any:
        if (comparison := self._comparison) is None:
            return super().chart()
        scene = scene_of(comparison.problem)
        maps, join = (
            HeatMaps(comparison, scene),
            alt.vconcat if scene.size[0] > 700 else alt.hconcat,
        )
        both = join(maps.chart(comparison.before), maps.chart("answer"), spacing=30)
        return styled(
            both.resolve_scale(color="independent", strokeDash="independent", fill="independent")
        )

    def glimpse(self) -> bytes:
        if (comparison := self._comparison) is None:
            return super().glimpse()
        maps = HeatMaps(comparison, scene_of(comparison.problem))
        return rendered(styled(maps.chart("answer")), ".svg")

    def tables(self) -> Iterator[str]:
        shown, table = self.shown, self.view.table(self.shown.layout, _MOST_ROWS)
        yield from steps_section(shown, self.view.noun, self.result.units)
        yield note("Nothing moves.") * (shown.start is not None and not len(shown.layout.movers))
        yield folded("The layout as a table", keyed("table", table), not has_steps(shown))

    def _solution_sections(self, solution: Solution) -> Iterator[str]:
        if (comparison := self._comparison) is None:
            yield from super()._solution_sections(solution)
            return
        yield "<h2>The walk</h2>"
        ledger = self.view.ledger
        money = ledger.cards() if ledger and (ledger.moving_cost or any(ledger.units)) else []
        yield cards(ledger=money, walks=list(self._figures(comparison)))
        remarks = self.view.remarks()
        broken = remarks.pop("Broken", "")
        yield f'<p id="broken">{escape(broken)}</p>'
        others = [remark for word, remark in remarks.items() if word != "Walk"]
        ranking = (
            f"By popularity, the busiest items take the slots {comparison.problem.popularity.name}."
        )
        yield note(comparison.basis(), ranking, *others)
        scene = scene_of(comparison.problem)
        maps, width = HeatMaps(comparison, scene), scene.size[0]
        yield "<h2>Where the picks are</h2>"
        yield search_box("an item or a slot")
        before = framed(
            svg(maps.chart(comparison.before)), width, "before", TITLES[comparison.before]
        )
        after = framed(svg(maps.chart("answer")), width, "layout", TITLES["answer"])
        verdict = f"{comparison.mean('answer')} an order. {broken or 'No rule is broken.'}"
        mover = Template(asset(_HERE / "mover.html")).substitute(verdict=escape(verdict))
        yield f'<div>{mover}<div class="pair" style="--width:{width}px">'
        yield f"<div>{before}</div><div>{after}</div></div></div>"
        yield note("The shades count the picks in all the orders.", scene.note)
        yield from self.tables()
        yield from rules_section(self.view.terms())
        data = compressed(_finder_data(comparison, scene))
        yield f'<script id="slots" type="text/plain">{data}</script>'
        yield module_script(_HERE / "finder.js")

    def _figures(self, comparison: Comparison) -> Iterator[tuple[str, str, str]]:
        for key in comparison.layouts:
            effort = f", in {moves}" if key != "today" and (moves := comparison.moves(key)) else ""
            yield TITLES[key], str(comparison.mean(key)), f"an order{effort}"
        for key in (key for key in comparison.layouts if key != "answer"):
            share, word = comparison.change(key) or ("0%", "less")
            yield f"Against {TITLES[key].lower().removeprefix('by ')}", share, f"{word} walking"


def _finder_data(comparison: Comparison, scene: Scene) -> dict[str, Any]:
    problem, before = comparison.problem, comparison.before
    return {
        "items": list(map(str, problem.facilities)),
        "slots": list(map(str, problem.locations)),
        "picks": problem.orders.picks(len(problem.facilities)).tolist(),
        "before": comparison.layouts[before].tolist(),
        "after": comparison.layouts["answer"].tolist(),
        "beforeTitle": TITLES[before].lower(),
        "spots": scene.cells[scene.cell_of].round(1).tolist(),
        "box": scene.box.tolist(),
        "closed": (~problem.rules.usable).nonzero()[0].tolist(),
    }
