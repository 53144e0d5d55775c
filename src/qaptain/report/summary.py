"""What every summary of a result says, on a page or in a terminal."""

from collections.abc import Sequence

from qaptain.core.errors import counted
from qaptain.core.results import Choice, Front, LayoutResult, Solution, figure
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


def saving(solution: Solution) -> str:
    """Say how the cost compares with the start's."""
    assert solution.saving is not None and solution.start_cost is not None
    share = f" ({solution.saving / abs(solution.start_cost):.1%})" if solution.start_cost else ""
    return figure(solution.saving) + share


def proof(solution: Solution) -> str:
    """Say what is proven about the cost."""
    if solution.optimal:
        return "proven optimal"
    if solution.upper_bound is not None:
        return f"no layout can reach more than {figure(solution.upper_bound)}"
    if solution.lower_bound is not None:
        return f"no layout can cost less than {figure(solution.lower_bound)}"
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
    if weights := getattr(result, "weights", None):
        flags.append(f"--weights {','.join(map(str, weights))}")
    return " ".join(flags)


def front_table(front: Front, points: Sequence[Choice], choice: Choice | None = None) -> Table:
    """List some points of a front, and mark the knee and the choice."""
    marks = {front.pick().index: "knee"}
    if choice is not None:
        marks[choice.index] = "chosen, the knee" if choice.index in marks else "chosen"
    rows = [
        [point.index + 1, *map(figure, point.costs), marks.get(point.index, "")] for point in points
    ]
    note = f"{len(rows)} well-spread points of {len(front):,}." * (len(rows) < len(front))
    return Table("Trade-offs", ["Point", *map(str, front.objectives), ""], rows, note)
