"""How good an answer is, in plain words: its gap to the bound, and what the search has seen."""

from typing import Any

from qaptain.arrays import Number
from qaptain.model.results import Solution, figure

_WEAK = 0.02  # a wider gap is seldom the search's


def gap_words(cost: Number, bound: Number, maximizing: bool) -> str:
    """Say how much better than a cost any layout could be. The share is rounded up."""
    if not 0 < abs(cost - bound) < abs(cost) * (10 if maximizing else 1):
        return "The bound is too far off to say how much better a layout could be."
    tenths = -(-1000 * abs(cost - bound) // abs(cost))
    share = f"{tenths / 10:.1f}" if tenths < 100 else f"{-(-tenths // 10):,.0f}"
    return f"No layout can be more than {share}% {'better' if maximizing else 'cheaper'}."


def quality_sentences(solution: Solution) -> list[str]:
    """Say how far from the best an answer that is not proven may be, and why."""
    bound = solution.upper_bound if solution.maximizing else solution.lower_bound
    if solution.optimal or not solution.searched:
        return []
    hits, runs, said = solution.restarts_at_best, solution.restarts, []
    if bound is not None and bound != solution.cost:
        said.append(gap_words(solution.cost, bound, solution.maximizing))
    weak = bound is not None and abs(solution.cost - bound) > _WEAK * abs(solution.cost)
    if weak and solution.method in ("forage", "exact") and solution.runtime > 0 < solution.moves:
        said.append("The bound, not the layout, is the likely cause of so wide a gap.")
    if runs > 1:
        said.append(f"{hits:,} of {runs:,} independent restarts ended at this cost.")
        said += ["A longer search may still gain a little."] * (hits < 2)
    if weak and not solution.certify_time:
        said.append("To tighten the bound, add --certify 60.")
    return said


def evaluation_sentences(fields: dict[str, Any]) -> list[str]:
    """Say what ``evaluate --certify`` has shown."""
    if fields["optimal"]:
        return ["Proven optimal."]
    maximizing, said = fields["upper_bound"] is not None, []
    if (bound := fields["upper_bound" if maximizing else "lower_bound"]) is not None:
        said.append(f"The {'upper' if maximizing else 'lower'} bound is {figure(bound)}.")
        if fields["feasible"] and bound != fields["cost"]:
            said.append(gap_words(fields["cost"], bound, maximizing))
    if fields["better_cost"] is not None:
        said.append(f"A layout at {figure(fields['better_cost'])} turned up: run qaptain solve.")
    return said or ["No bound was reached."]
