"""Results made by hand, and a planner at the editor of a floor or of rows."""

import numpy as np
import pytest

import qaptain
from qaptain.kinds import kind_of


def result_of(problem, values, start=None, max_moved=None, weights=None):
    """Return a solution for one layout's values, or a front for a stack of them."""
    priced, several = problem.moving_from(start), np.ndim(values) == 3
    costs = priced.costs_of(np.array(values if several else [values], float))
    start_costs = None if start is None else tuple(priced.costs_of(start[None])[0].tolist())
    facts = dict.fromkeys(("seed", "workers", "iterations", "runtime", "time_to_best", "moves"), 1)
    facts |= {
        "layout": problem.layout_type(problem.facilities, (), np.array(values, float), start),
        "kind": kind_of(problem),
        "problem": problem,
        "objectives": problem.objectives,
        "maximize": problem.maximize,
        "start_costs": start_costs,
        "max_moved": max_moved,
        "time_limit": None,
        "stop_reason": "iterations",
        "method": "forage",
        "parameters": {},
        "history": [],
    }
    if several:
        return qaptain.Front(costs=costs, **facts)
    return qaptain.Solution(
        costs=tuple(costs[0].tolist()),
        cost=float(costs[0] @ (weights or (1,))),
        start_cost=start_costs and float(np.dot(start_costs, weights or (1,))),
        weights=weights,
        moving_cost=problem.moving_cost_of(facts["layout"]),
        **facts,
    )


class Planner:
    """Works the editor with a real mouse, and reads what it shows."""

    def __init__(self, browse, result, **options):
        self.page = browse(result, ready=".readout dd", **options)
        self.names = list(map(str, result.facilities))

    def pixels(self, selector, k=0):
        """Return the middle of a mark, and its width and height."""
        self.page.locator(".viewport").scroll_into_view_if_needed()
        return np.array(
            self.page.locator(selector)
            .nth(k)
            .evaluate(
                """(mark) => {
                  const { x, y, width, height } = mark.getBoundingClientRect();
                  return [[x + width / 2, y + height / 2], [width, height]];
                }"""
            )
        )

    def middle(self, name):
        return self.pixels(".plan .facility rect", self.names.index(name))[0]

    def drag(self, origin, target, drop=True):
        self.page.mouse.move(*origin)
        self.page.mouse.down()
        self.page.mouse.move(*target, steps=3)
        if drop:
            self.page.mouse.up()

    def press(self, keys):
        for key in keys.split():
            self.page.keyboard.press(key)

    def choose(self, name):
        self.page.select_option("[name=facility]", index=self.names.index(name))

    def swap(self, name, other):
        self.choose(name)
        self.page.select_option("[name=other]", index=self.names.index(other))
        self.page.click("[name=swap]")

    def enter(self, field, value):
        self.page.fill(f".fields [name={field}]", str(value))
        self.press("Enter")

    def fields(self, name=None):
        if name is not None:
            self.choose(name)
        return self.page.eval_on_selector_all(".fields input", "(all) => all.map((x) => +x.value)")

    def texts(self, selector):
        return self.page.locator(f"#what-if {selector}").all_text_contents()

    @property
    def action(self):
        return self.texts(".action")[0]

    @property
    def costs(self):
        """The figures on the cards, which are rounded."""
        values = [x.split()[0].replace(",", "") for x in self.texts(".readout dt + dd")]
        return list(map(float, values))

    def evaluated(self, cli, problem, folder):
        """Save the layout, and return what the command makes of the file."""
        with self.page.expect_download() as download:
            self.page.click("[name=save]")
        download.value.save_as(folder / "what-if.csv")
        return cli("evaluate", problem, folder / "what-if.csv", "--json")


def rounded(costs):
    """Match the figures on the cards."""
    return pytest.approx(costs, rel=1e-4)
