"""Why a layout costs what it does, and what each facility's next best place would cost."""

from collections.abc import Mapping
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number, is_symmetric, largest, slices
from qaptain.core.matrices import entries_of, is_sparse, pair_totals
from qaptain.core.request import times_moves_count
from qaptain.core.results import LayoutResult, Solution, figure
from qaptain.kinds.assignment.model.costs import Objective
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.report.tables import Table

_PAIRS = 10
_FACILITIES = 400
_LARGEST_SWAPS = 2000


def solution_factors(solution: Solution) -> dict[int, Number]:
    """Return the factor of each objective that counts in a solution's cost."""
    return {
        m: weight * (1 if solution.maximize[m] == solution.maximizing else -1)
        for m, weight in enumerate(solution.weights or (1,))
        if weight
    }


def fee_factor(result: LayoutResult) -> Number:
    """Return how many times a cost of a result counts the move costs."""
    return 0 if result.versus_moves else times_moves_count(getattr(result, "weights", None))


def _is_two_way(objective: Objective) -> bool:
    return objective.has_plain_distances or is_symmetric(objective.distance)


class Explanation:
    """A weighted sum of objectives at one assignment, taken apart.

    The move costs from a ``start`` are part of it, times the ``fee_factor``.
    """

    def __init__(
        self,
        problem: Problem,
        p: Array,
        factors: Mapping[int, Number],
        maximize: bool,
        start: Array | None = None,
        fee_factor: Number = 1,
    ) -> None:
        self._problem, self._p, self._sign = problem, p, -1 if maximize else 1
        self._parts = [(problem.cost_functions[m], factor) for m, factor in factors.items()]
        self._lone = len(self._parts) == 1
        self._one_way = not all(_is_two_way(objective) for objective, _ in self._parts)
        if start is not None and problem.move_costs is not None and fee_factor:
            moves = problem.with_moves_apart(start, maximize).cost_functions[-1]
            self._parts.append((moves, fee_factor))
        ceiling = sum(abs(factor) * objective.ceiling for objective, factor in self._parts)
        whole = all(o.integral and isinstance(factor, int) for o, factor in self._parts)
        self._whole = whole and ceiling < 2.0**60
        # Floating point is exact below 2^53, and its matrix products are far faster.
        self._dtype: Any = np.int64 if self._whole and ceiling > 2.0**50 else float
        self._pairs = reduce(add, (self._priced(*part) for part in self._parts))
        self._shares = (self._pairs.sum(axis=0) + self._pairs.sum(axis=1)) / 2
        for objective, factor in self._parts:
            if objective.placement_cost is not None:
                self._shares += factor * objective.placement_cost[np.arange(len(p)), p]
        self._total = self._shares.sum()

    def _priced(self, objective: Objective, factor: Number) -> Any:
        """Return what each flow costs: as a CSR array if the flows are one."""
        p, distance = self._p, objective.given_distance
        costs = objective.given_flow.astype(self._dtype) * factor
        if is_sparse(costs):
            costs.data *= distance[np.repeat(p, np.diff(costs.indptr)), p[costs.indices]]
        else:
            for part in slices(len(p), 256):
                costs[part] *= distance[p[part, None], p]
        return costs

    def _figure(self, value: Any) -> str:
        return figure(int(value) if self._whole else float(f"{value:.7g}"))

    def _share(self, value: Any) -> str | None:
        places = max(
            len(str(len(self._p) - 1)) - 2, 1
        )  # shares shrink as facilities grow in number
        return f"{value / self._total:z.{places}%}" if self._total else None

    def costliest_pairs(self, flow_title: str = "Flow") -> Table:
        """List the pairs that add the most, both ways together, unless the distances differ."""
        names, p = self._problem.facilities, self._p
        ones, others, costs = (entries_of if self._one_way else pair_totals)(self._pairs)
        used = np.flatnonzero((ones != others) & (costs != 0))
        rows = []
        for pair in largest(costs, used, _PAIRS):
            i, j = int(ones[pair]), int(others[pair])
            first = self._parts[0][0]
            facts = (
                first.given_flow[i, j].item()
                + (0 if self._one_way else first.given_flow[j, i].item()),
                first.given_distance[p[i], p[j]].item(),
            )
            rows.append(
                [
                    str(names[i]),
                    str(names[j]),
                    *facts * self._lone,
                    self._figure(costs[pair]),
                    self._share(costs[pair]),
                ]
            )
        ends, middle = (
            ("From", "To") if self._one_way else ("Between", "and"),
            [flow_title, "Distance"] * self._lone,
        )
        return Table("The costliest pairs", [*ends, *middle, "Cost", "Share"], rows)

    def shares(self) -> Array:
        """Return each facility's part of the cost: its own, and half of each of its pairs."""
        return self._shares

    def alternatives(self) -> list[tuple[int, int | None, Any] | None]:
        """For each facility: its best other location, whom it would swap with, and the change."""
        p, rules = self._p, self._problem.constraints
        n, count = len(p), len(rules.locations)
        there, mutual = np.zeros((n, count), self._dtype), np.zeros((n, n), self._dtype)
        for objective, factor in self._parts:
            flow = factor * objective.flow.astype(self._dtype)
            distance = objective.distance.astype(self._dtype)
            there += np.outer(flow.diagonal(), distance.diagonal())
            np.fill_diagonal(flow, 0)
            there += flow @ distance[:, p].T + flow.T @ distance[p]
            if objective.placement_cost is not None:
                there += factor * objective.placement_cost
            apart = distance[np.ix_(p, p)] - distance.diagonal()[p]
            mutual += (flow + flow.T) * (apart + apart.T)
        moves = there - there[np.arange(n), p][:, None]
        allowed = np.ones((n, count), bool) if rules.banned is None else ~rules.banned
        allowed[np.arange(n), p] = allowed[list(rules.fixed)] = False
        vacant = np.bincount(p, minlength=count) < rules.most_held
        changes = np.c_[moves, moves[:, p] + moves[:, p].T + mutual]
        possible = np.c_[allowed & vacant, allowed[:, p] & allowed[:, p].T]
        for i in range(n if rules.generalised else 0):
            moved = np.tile(p, (count + n, 1))
            moved[count + np.arange(n), np.arange(n)] = p[i]
            moved[:, i] = np.r_[np.arange(count), p]
            possible[i, possible[i]] = rules.kept(moved[possible[i]])
        best = np.where(possible, self._sign * changes, np.inf).argmin(axis=1).tolist() if n else []
        return [
            None
            if not possible[i, k]
            else (k, None, changes[i, k])
            if k < count
            else (int(p[k - count]), k - count, changes[i, k])
            for i, k in enumerate(best)
        ]

    def by_facility(self, noun: str = "facility", place: str = "location") -> Table:
        """List the facilities by their share, each with its best other location."""
        who, where = self._problem.facilities, self._problem.locations
        shares, priced = self.shares(), max(len(who), len(where)) <= _LARGEST_SWAPS
        if self._problem.constraints.generalised:  # each alternative is put to every rule
            priced = max(len(who), len(where)) <= _FACILITIES
        others = self.alternatives() if priced else []
        rows = []
        for i in np.argsort(-shares, kind="stable")[:_FACILITIES].tolist():
            row: list[Any] = [str(who[i]), str(where[self._p[i]]), self._share(shares[i])]
            if priced and (other := others[i]):
                there, partner, change = other
                row += [
                    str(where[there]),
                    "(free)" if partner is None else str(who[partner]),
                    "+" * int(change > 0) + self._figure(change),
                ]
            elif priced:
                row += ["(fixed)" if i in self._problem.constraints.fixed else None, None, None]
            rows.append(row)
        headings = [
            noun.capitalize(),
            place.capitalize(),
            "Share",
            f"Best other {place}",
            "Swapping with",
            "Change in cost",
        ]
        note = f"The {_FACILITIES} largest shares of {len(who):,}." * (len(who) > _FACILITIES)
        return Table(f"Each {noun}", headings[: 6 if priced else 3], rows, note)
