"""The part of a kind that searches and checks. Results are made here, once for every kind."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import Infeasible, InputError, fault, quoted, warn
from qaptain.core.front_thinning import non_dominated, well_spread
from qaptain.core.problem import BaseProblem
from qaptain.core.request import BaseRequest
from qaptain.core.results import GIVEN, Front, Presenter, Solution
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.method import DEFAULT, BaseMethod
from qaptain.engine.plain import PlainFormulation, PlainTask
from qaptain.engine.stages import Stage

AnyMethod = BaseMethod[Any, Any]


class Answer(NamedTuple):
    """The layout to return for one objective, and what is proven of it."""

    layout: Array
    costs: tuple[Number, ...]
    optimal: bool = False
    bound: Number | None = None


class Solver:
    """One call of ``solve`` or ``solve_pareto``."""

    most_points = 2000  # of a front, unless the user says. Each is checked in full.

    def __init__(self, kind: Presenter, request: BaseRequest[Any]) -> None:
        """``request`` is the one that is searched, and a subclass may replace it."""
        self._kind, self._asked, self.request = kind, request, request

    @classmethod
    def method(cls, problem: Any, asked: Any, several: bool) -> AnyMethod:
        """Return the method that a user's name or object stands for."""
        raise NotImplementedError

    def stage(self, method: Any, settings: Settings) -> Stage:
        """Return the first stage of the search."""
        raise NotImplementedError

    def answer(self, search: SearchState) -> Answer:
        """The check at the exit, for one objective. Nothing worse than a valid start comes back."""
        raise NotImplementedError

    def points(self, search: SearchState) -> tuple[Array, Array]:
        """The check at the exit, for several: layouts that none dominates, and their costs."""
        raise NotImplementedError

    def check_certifiable(self) -> None:
        """For a kind that takes ``certify``: refuse, before the search, a problem that cannot."""

    def certified(self, found: Solution, seconds: float, settings: Settings) -> Solution:
        """For a kind that takes ``certify``: tighten a solution's bound."""
        raise NotImplementedError

    def certified_fields(
        self, layout: Array, seconds: float, callback: Callable[..., Any] | None
    ) -> dict[str, Any]:
        """For a kind that takes ``certify``: return what ``evaluate`` says of a layout's gap."""
        raise NotImplementedError

    def spared(self, minimised: Array) -> Sequence[int]:
        """Return the points of a front that thinning must keep, besides each objective's best."""
        return ()

    def shown_start(self) -> Array | None:
        """Return the start that a result compares itself with."""
        start = self.request.start
        return start[0] if start is not None and len(start) == 1 else None

    def stated_costs(self, layout: Array, searched: Sequence[Number]) -> tuple[Number, ...]:
        """Turn the costs of the request into those of the user's objectives."""
        return tuple(searched)

    def figures(self, layout: Array, costs: Sequence[Number]) -> dict[str, Any]:
        """Return the fields of a solution that follow from its layout and its request's costs."""
        asked, start = self._asked, self.shown_start()
        costs, moving = self.stated_costs(layout, costs), asked.moving_cost(layout)
        return {
            "layout": asked.problem.completed(asked.problem.named(layout, start), asked.weights),
            "cost": asked.total(costs, moving),
            "costs": costs,
            "moving_cost": moving,
        }

    def solution(self, method: AnyMethod, settings: Settings) -> Solution:
        """Search for one cost."""
        search = run_search(self.stage(method, settings), settings)
        answer, done = self.answer(search), search.statistics
        facts = self._facts(search, answer.layout) | self.figures(answer.layout, answer.costs)
        cost = facts["cost"]
        if not facts["history"] or not math.isclose(facts["history"][-1][1], cost):
            facts["history"].append((done.time_to_best, cost))
        if search.stop_reason == "optimal" and not answer.optimal:
            facts["stop_reason"] = "finished"
        bound = cost if answer.optimal else answer.bound
        facts["upper_bound" if self.request.signs[0] < 0 else "lower_bound"] = bound
        return Solution(
            optimal=answer.optimal,
            start_cost=facts["start_costs"] and self._asked.total(facts["start_costs"]),
            restarts=done.restarts,
            restarts_at_best=done.restarts_at(search.best_cost),
            **facts,
        )

    def front(self, method: AnyMethod, settings: Settings) -> Front:
        """Search for the best trade-offs."""
        search, most = run_search(self.stage(method, settings), settings), settings.max_points
        layouts, costs = self.points(search)
        minimised = costs * np.array(self.request.signs)
        rows = well_spread(minimised, most, self.spared(minimised) if len(costs) > most else ())
        rows = rows[np.lexsort(minimised[rows].T[::-1])]
        thinned = len(rows) < len(costs) or getattr(search.archive, "thinned", False)
        return Front(costs=costs[rows], thinned=thinned, **self._facts(search, layouts[rows]))

    def given(self, layouts: Array) -> Solution | Front:
        """Return layouts from elsewhere as a result, with no search and no check."""
        facts = {"seed": 0, "workers": 0, "time_limit": None, "iterations": 0, "runtime": 0.0}
        more = {"time_to_best": 0.0, "stop_reason": GIVEN, "searched": False, "moves": 0}
        unsearched: dict[str, Any] = {
            **facts,
            **more,
            "method": "",
            "parameters": {},
            "history": [],
        }
        if self._asked.weights is None:
            costs = self.request.problem.costs_of(layouts)
            rows = np.lexsort((costs * np.array(self.request.signs)).T[::-1])
            return Front(costs=costs[rows], **unsearched | self._stated_facts(layouts[rows]))
        unsearched |= self._stated_facts(layouts[0])
        return Solution(
            start_cost=unsearched["start_costs"] and self._asked.total(unsearched["start_costs"]),
            weights=self._asked.weights if self._asked.weights != (1,) else None,
            **unsearched | self.figures(layouts[0], self.request.costs(layouts[0])),
        )

    def _facts(self, search: SearchState, values: Array) -> dict[str, Any]:
        return {
            **search.facts(),
            **self._stated_facts(values),
            "method": search.method.name,
            "parameters": search.method.parameters,
            "moves": search.statistics.moves,
            "history": [(seconds, value) for seconds, value in search.statistics.history],
        }

    def _stated_facts(self, values: Array) -> dict[str, Any]:
        asked, start = self._asked, self.shown_start()
        priced = self.request.problem if asked.versus_moves else asked.problem
        return {
            "kind": self._kind,
            "format": 3 if asked.versus_moves else asked.problem.format,
            "problem": asked.problem,
            "layout": asked.problem.named(values, start),
            "start_costs": None
            if start is None
            else self.stated_costs(start, self.request.costs(start)),
            "objectives": priced.objectives,
            "maximize": priced.maximize,
            "max_moved": asked.max_moved,
            "budget": asked.budget,
            "versus_moves": asked.versus_moves,
            "units": asked.problem.units,
        }

    @classmethod
    def samples(cls, warm_up: str) -> Iterable[tuple[BaseProblem, str, int]]:
        """Yield small problems that call every kernel, each with a method and its iterations."""
        return ()

    @classmethod
    def warm(cls, kind: Presenter, warm_up: str) -> None:
        """Compile the kernels of one warm-up, by solving its samples."""
        for problem, method, iterations in cls.samples(warm_up):
            several = len(problem.objectives) > 1
            solver = cls(kind, BaseRequest(problem, None if several else (1,)))
            settings = Settings(iterations=iterations, seed=1, workers=1, max_points=1000)
            search = solver.front if several else solver.solution
            search(cls.method(problem, method, several), settings)


class PlainSolver(Solver):
    """For a kind that minimises with one method, on a ``PlainTask``.

    Its check at the exit puts each layout to the problem's own ``breaches`` and ``cost``.
    """

    task_type: ClassVar[Callable[..., PlainTask]]  # takes the problem, and the weights or None

    @classmethod
    def own_method(cls, problem: Any) -> AnyMethod:
        """Return the method that suits a problem."""
        raise NotImplementedError

    def task(self) -> PlainTask:
        """Return what the method searches."""
        return type(self).task_type(self.request.problem, self.request.weights)

    def check_seconds(self) -> float:
        """Estimate how long the check at the exit takes for each layout."""
        n = len(self.request.problem.facilities)
        return 2e-4 + 5e-6 * n + 3e-8 * n**2

    def breaches(self, layout: Array) -> list[str]:
        """Say which of the problem's rules and of the call's limits a layout breaks."""
        return self.request.problem.breaches(layout) + self.request.passed_limits(layout)

    def last_resort(self) -> Array | None:
        """Return a valid layout that ignores the costs, for when the search has found none."""
        return None

    def is_exact(self, cost: Number) -> bool:
        """Tell whether rounding is small enough to trust the method's proof of optimality."""
        return False

    @classmethod
    def method(cls, problem: Any, asked: Any, several: bool) -> AnyMethod:
        name = str(getattr(asked, "name", asked))
        if name.strip().lower() != DEFAULT:
            raise InputError(
                f'The method {quoted(name)} cannot lay out this kind of problem. Use "{DEFAULT}".'
            )
        own = cls.own_method(problem)
        return asked if type(asked) is type(own) else own

    def stage(self, method: AnyMethod, settings: Settings) -> Stage:
        return Stage(PlainFormulation(self.request, self.task, self.check_seconds()), method)

    def answer(self, search: SearchState) -> Answer:
        layouts, table = self._valid(search)
        totals = list(map(self._total, layouts, table.tolist()))
        best = int(np.argmin(totals))
        optimal = search.proven and self.is_exact(totals[best])
        return Answer(layouts[best], tuple(table[best].tolist()), optimal)

    def _total(self, layout: Array, costs: Sequence[Number]) -> Any:
        return self.request.total(costs, self.request.moving_cost(layout))

    def points(self, search: SearchState) -> tuple[Array, Array]:
        layouts, costs = self._valid(search)
        kept = non_dominated(costs)
        return layouts[kept], costs[kept]

    def _valid(self, search: SearchState) -> tuple[Array, Array]:
        """Return the valid layouts with their true costs: the starts, then the search's own."""
        problem, starts, found = self.request.problem, self.request.start, search.solutions()
        layouts = [x for x in (() if starts is None else starts) if not self.breaches(x)]
        if search.archive and search.encoding is not None:
            for layout, claimed in zip(found, search.archive.points().costs, strict=True):
                if search.encoding.user_cost(claimed[0]) is not None:
                    self._check(layout, claimed, search.encoding.task)
                    layouts.append(layout)
        elif not self.breaches(found[0]):
            layouts += list(found)
        if not layouts:
            broken = self.breaches(found[0])  # a kernel may be stricter than the rules
            if (packed := self.last_resort() if broken else found[0]) is None:
                raise Infeasible(broken, found[0])
            if broken and search.searched:
                warn(
                    "The search found no valid layout, so this is a plain one that ignores "
                    "the flows. Search for longer, or loosen a rule."
                )
            layouts.append(packed)
        return np.array(layouts), problem.costs_of(np.array(layouts))

    def _check(self, layout: Array, claimed: Array, task: Any) -> None:
        if broken := self.breaches(layout):
            raise fault(broken[0])
        costs = self.request.costs(layout)
        true = costs if self.request.weights is None else self._total(layout, costs)
        if np.abs(true - claimed).max() > task.tolerance:
            raise fault("its cost is not what the search took it for")


def sample_flows(n: int, objectives: int = 1) -> Array:
    """Return flows for a warm-up, the same each time."""
    return np.random.default_rng(0).integers(1, 100, (objectives, n, n))
