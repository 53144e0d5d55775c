"""Printing and saving what a search found."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from qaptain.cli.common.terminal import say, say_table, say_wrapped, tell
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.request import without_moves
from qaptain.core.results import Choice, Front, Result, Solution, figure
from qaptain.core.system.atomic_files import check_writable, same_file
from qaptain.kinds import all_extensions
from qaptain.kinds.kind import extension_of
from qaptain.report import summary
from qaptain.report.json_results import format_json, point_fields
from qaptain.report.own_files import is_saved_result
from qaptain.report.quality import quality_sentences
from qaptain.report.view import DRAWN, LayoutView
from qaptain.tables.benchmarks.catalog import Instance, gap
from qaptain.tables.cells.picks import split_reference

_MOST_ROWS, _MOST_TERMS = 120, 50
_SAMPLE = 12


def check_outputs(
    outputs: Sequence[str], inputs: Iterable[str | None], start: str | None = None
) -> None:
    """Refuse outputs that no kind could write, or that would replace an input.

    The ``start`` may be replaced if it is only an earlier result.
    """
    known = all_extensions()
    read = [split_reference(path)[0] for path in inputs if path]
    for path in outputs:
        if (extension := extension_of(path)) not in map(str.lower, known):
            raise InputError(
                f"{path}: {quoted(extension)} is not an extension that qaptain writes. "
                f"Use {', '.join(known)}."
            )
        check_writable(path)
        if any(same_file(path, other) for other in read):
            raise InputError(
                f"{path} is one of the inputs, and would be lost. Name another output."
            )
        if start and same_file(path, split_reference(start)[0]) and not is_saved_result(path):
            raise InputError(
                f"{path} holds the start, and is not just an earlier result, so it would be lost. "
                "Name another output."
            )


def save_all(result: Result, outputs: Sequence[str], choice: Choice | None = None) -> None:
    """Write every output that can be written, the data first, and then report any failure."""
    failures = []
    for path in sorted(outputs, key=lambda path: extension_of(path) in DRAWN):
        try:
            result.kind.view_of(result, choice).save(path)
            tell(f"Saved {path}")
        except InputError as error:
            failures.append(str(error))
        except MemoryError:
            failures.append(f"{path} could not be written: there is not enough memory.")
    if failures:
        raise InputError("\n".join(failures))


def gap_fields(cost: Any, known: Instance | None) -> dict[str, Any]:
    """Return the best-known cost and the gap to it, if the instance is in the catalog."""
    if known is None or known.best_known is None:
        return {}
    return {"best_known": known.best_known, "gap_percent": gap(cost, known.best_known)}


def say_gap(cost: Any, known: Instance | None) -> None:
    """Print how a cost compares with the best known."""
    if known is not None and (found := gap_fields(cost, known)):
        word = "the optimum" if known.proven_optimal else "the best known"
        say(
            f"Gap     {found['gap_percent']:.3f}% to {word} of {known.name}, "
            f"{figure(known.best_known)}"
        )


def show(
    result: Solution | Front, choice: Choice | None, known: Instance | None, as_json: bool
) -> None:
    """Print a result, for a person or for a program."""
    if as_json:
        fields = result.kind.view_of(result, choice).fields()
        if isinstance(result, Solution):
            fields |= gap_fields(result.cost, known)
        elif choice is not None:
            fields["pick"] = (
                {"index": choice.index} | fields["front"][choice.index] | point_fields(choice)
            )
        sys.stdout.write(format_json(fields))
    elif isinstance(result, Solution):
        _say_solution(result, known)
    else:
        _say_front(result, choice)
    sys.stdout.flush()


def _say_solution(solution: Solution, known: Instance | None) -> None:
    view, moving = solution.kind.view_of(solution), solution.moving_cost
    for word, line in view.ledger.lines().items() if view.ledger else ():
        say(f"{word:8}{line}")
    say(
        f"{'Total' if solution.maximizing else 'Cost':8}{figure(solution.cost)} "
        f"({summary.proof(solution)})"
    )
    parts = [f"{view.travel_noun} {figure(solution.travel_cost)}"] * bool(moving)
    if solution.weights and solution.weights[1:]:
        travel = without_moves(solution.costs, solution.maximize, moving)
        each = zip(solution.weights, solution.objectives, travel, strict=True)
        parts = [f"{weight} x {name} {figure(cost)}" for weight, name, cost in each]
    if parts:
        paid = f" {'-' if solution.maximizing else '+'} moving {figure(moving)}" * bool(moving)
        say(f"Made of {' + '.join(parts)}{paid}")
    say_gap(solution.cost, known)
    _say_terms(view)
    say(f"Search  {summary.search_line(solution)}")
    say_wrapped("Quality", " ".join(quality_sentences(solution)))
    _say_layout(view)


def _say_front(front: Front, choice: Choice | None) -> None:
    say(f"Front   {counted(len(front), 'point')}{', thinned to --max-points' * front.thinned}")
    if front.start_costs is not None:
        say(f"Start   {'; '.join(map(figure, front.start_costs))}")
    _say_terms(view := front.kind.view_of(front, choice))
    say(f"Search  {summary.search_line(front)}")
    points = {
        point.index: point for point in (*front.sample(_SAMPLE), *([choice] if choice else []))
    }
    say_table(summary.front_table(front, [points[k] for k in sorted(points)], choice))
    if choice is not None:
        say(f"\nPoint {choice.index + 1:,}:")
        _say_layout(view)


def _say_terms(view: LayoutView) -> None:
    for word, remark in view.remarks().items():
        say_wrapped(word, remark)
    terms = view.terms()
    more = [f"and {len(terms) - _MOST_TERMS:,} more, which a page or a workbook lists"]
    for k, term in enumerate(terms[:_MOST_TERMS] + more * (len(terms) > _MOST_TERMS)):
        say(f"{'' if k else 'Rules':8}{term}")


def _say_layout(view: LayoutView) -> None:
    for line in view.lines(_MOST_ROWS):
        if isinstance(line, str):
            say(line)
        else:
            say_table(line)
