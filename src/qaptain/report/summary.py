"""What every summary of a result says, on a page or in a terminal."""

from collections.abc import Callable, Sequence
from typing import Any

from qaptain.core.errors import counted
from qaptain.core.results import GIVEN, Choice, Front, LayoutResult, Solution, figure
from qaptain.report.tables import Table

STOP_REASONS = {
    "finished": "finished",
    "time_limit": "reached the time limit",
    "iterations": "reached the iteration limit",
    "target": "reached the target",
    "optimal": "proved the optimum",
    "callback": "was stopped by the callback",
    "interrupted": "was interrupted",
    "cluster_lost": "lost its cluster",
}


def proof(solution: Solution, write: Callable[[Any], str] = figure) -> str:
    """Say what is proven about the cost."""
    if solution.stop_reason == GIVEN:
        return "as given"
    if solution.optimal:
        return "proven optimal"
    if solution.upper_bound is not None:
        return f"no layout can reach more than {write(solution.upper_bound)}"
    if solution.lower_bound is not None:
        return f"no layout can cost less than {write(solution.lower_bound)}"
    return "not proven optimal" if solution.searched else "only a first layout"


def search_line(result: LayoutResult) -> str:
    """Say how the search went."""
    ending = STOP_REASONS.get(result.stop_reason, result.stop_reason)
    after, then = f"after {result.runtime:.2f} s", ""
    if spent := getattr(result, "certify_time", 0):
        then = f"; then {spent:.2f} s on the bound"
        if result.stop_reason in ("interrupted", "callback"):  # the search had ended by then
            ending, then = "ended", f"{then}, which {ending}"
    if not result.searched:
        return f"no search was made: {result.method} {ending} first, {after}{then}"
    work = f"{counted(result.moves, 'move')} on {counted(result.workers, 'worker')}"
    return f"{result.method} {ending} {after}: {work}, seed {result.seed}{then}"


def repeat_flags(result: LayoutResult) -> str:
    """Return the flags that repeat a run."""
    flags = [f"--method {result.method}", f"--seed {result.seed}", f"--workers {result.workers}"]
    flags += [
        f"--set {name}={value}" for name, value in result.parameters.items() if value is not None
    ]
    if result.time_limit is not None:
        flags.append(f"--time-limit {result.time_limit:g}")
    if result.stop_reason == "iterations":
        flags.append(f"--iterations {result.iterations}")
    if result.stop_reason == "target":
        flags.append(f"--target {getattr(result, 'cost', '')}")
    if result.max_moved is not None:
        flags.append(f"--max-moved {result.max_moved}")
    if result.budget is not None:
        flags.append(f"--budget {result.budget:.15g}")
    flags += ["--versus-moves"] * result.versus_moves
    if weights := getattr(result, "weights", None):
        flags.append(f"--weights {','.join(map(str, weights))}")
    return " ".join(flags)


def knee_word(front: Front) -> str:
    """Name the point that a front shows by itself."""
    return "knee" if front.has_knee else "compromise"


def front_table(front: Front, points: Sequence[Choice], choice: Choice | None = None) -> Table:
    """List some points of a front, and mark the knee and the choice."""
    marks, word = {front.pick().index: knee_word(front)}, knee_word(front)
    if choice is not None:
        marks[choice.index] = f"chosen, the {word}" if choice.index in marks else "chosen"
    ledgers = [front.kind.view_of(front, point).ledger for point in points]
    facts = [{title: value for title, value, _ in x.cards()} if x else {} for x in ledgers]
    more = [
        x
        for x in dict.fromkeys(x for own in facts for x in own)
        if x.lower().rstrip("s") != str(front.objectives[-1]).rstrip("s")
    ]
    rows = [
        [
            point.index + 1,
            *map(figure, point.costs),
            *map(own.get, more),
            marks.get(point.index, ""),
        ]
        for point, own in zip(points, facts, strict=True)
    ]
    note = f"{len(rows)} well-spread points of {len(front):,}." * (len(rows) < len(front))
    return Table("Trade-offs", ["Point", *map(str, front.objectives), *more, ""], rows, note)
