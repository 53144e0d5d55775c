"""How good an answer is, in plain words: its gap to the bound, and what the search has seen."""

from typing import Any

from qaptain.core.arrays import Number
from qaptain.core.results import Solution, figure

# Gaps that are likely to come from a weak bound: the first if restarts agree, the second always.
_WEAK, _VERY_WEAK = 0.02, 0.06
_CERTIFIED_PAIRS = 2500  # facilities times locations, up to which --certify gains much
_MOST_PLACES = 2000  # past this --certify gains nothing, and the layout may be as weak as the bound


def gap_words(cost: Number, bound: Number, maximizing: bool) -> str:
    """Say how much better than a cost any layout could be. The share is rounded up."""
    if not 0 < abs(cost - bound) < abs(cost) * (10 if maximizing else 1):
        return "The gap to the bound is too wide to say how much better a layout could be."
    tenths = -(-1000 * abs(cost - bound) // abs(cost))
    share = f"{tenths / 10:.1f}" if tenths < 100 else f"{-(-tenths // 10):,.0f}"
    return f"No layout can be more than {share}% {'better' if maximizing else 'cheaper'}."


def quality_sentences(solution: Solution) -> list[str]:
    """Say how far from the best an answer that is not proven may be, and why."""
    bound = solution.upper_bound if solution.maximizing else solution.lower_bound
    if solution.optimal or not (solution.searched or solution.certify_time):
        return []
    hits, runs, said = solution.restarts_at_best, solution.restarts, []
    gap = 0 if bound is None else abs(solution.cost - bound)
    if bound is not None and gap:
        said.append(gap_words(solution.cost, bound, solution.maximizing))
    weak = gap > _WEAK * abs(solution.cost)
    trusted = solution.method in ("forage", "exact") and solution.moves > 0
    trusted &= len(solution.facilities) <= _MOST_PLACES
    if weak and trusted and (hits > 1 or gap > _VERY_WEAK * abs(solution.cost)):
        said.append("The bound, not the layout, is the likely cause of most of the gap.")
    if runs > 1:
        advice = ", so a longer search may still gain" * (hits < 2)
        said.append(f"{hits or 'None'} of {runs} independent restarts ended at this cost{advice}.")
    certifiable = max(len(solution.facilities), len(solution.locations)) <= _MOST_PLACES
    if weak and certifiable and not solution.certify_time and solution.method != "exact":
        small = len(solution.facilities) * len(solution.locations) <= _CERTIFIED_PAIRS
        said.append(
            "To tighten the bound, add --certify 60."
            if small
            else "At this size, --certify tightens it only a little."
        )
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
