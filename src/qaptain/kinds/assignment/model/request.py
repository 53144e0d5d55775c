"""What a search for an assignment minimises, and what its answer must keep to."""

import hashlib
import json
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError
from qaptain.core.request import BaseRequest
from qaptain.kinds.assignment.model.costs import Objective
from qaptain.kinds.assignment.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Request(BaseRequest[Problem]):
    """A request whose problem has its move costs among its placement costs."""

    stand_ins: tuple[Objective, ...] | None = None  # priced in place of the problem's objectives

    @property
    def cost_functions(self) -> tuple[Objective, ...]:
        """The objectives to price."""
        return self.stand_ins or self.problem.cost_functions

    @property
    def generalised(self) -> bool:
        """Whether a search over permutations could not keep to it."""
        return self.problem.constraints.generalised or self.budget is not None

    @property
    def settled(self) -> bool:
        """Whether there is only one assignment."""
        return len(self.problem.constraints.slots) < 2

    def costs(self, assignment: Array) -> tuple[Number, ...]:
        """Return the cost under each of the problem's objectives."""
        return tuple(objective.cost(assignment) for objective in self.cost_functions)

    def exact_costs(self, assignments: Array) -> Array:
        """Return the one cost to minimise for each row, as fractions with no rounding at all."""
        parts = self.factors[0].items()
        return sum(Fraction(f) * self.cost_functions[m].exact_costs(assignments) for m, f in parts)  # type: ignore[return-value]

    def anchor(self) -> Array:
        """Return an assignment that breaks no rule, and moves as few facilities as any."""
        rules = self.problem.constraints
        if self.start is not None and not rules.breaches(self.start[0]):
            return self.start[0]
        if self.start is None:
            return rules.complete(rules.feasible)
        from scipy.optimize import linear_sum_assignment

        moves = (self.start[0][rules.free, None] != rules.slots).astype(np.float32)
        if rules.banned is not None:
            moves[rules.banned[np.ix_(rules.free, rules.slots)]] = np.inf
        anchor = rules.complete(linear_sum_assignment(moves)[1])
        if not self.admitted(anchor[None])[0]:
            raise InputError(
                f"max_moved is {self.max_moved}, but at least "
                f"{np.count_nonzero(anchor != self.start[0])} must move, since "
                f"{' and '.join(rules.breaches(self.start[0])[:5])}."
            )
        return anchor

    def admitted(self, assignments: Array) -> Array:
        """Tell for each row whether it keeps the problem's rules, and the limit on moves."""
        good = self.problem.constraints.kept(assignments, self.generalised)
        if self.max_moved is not None and self.start is not None:
            good &= (assignments != self.start[0]).sum(axis=1) <= self.max_moved
        if self.budget is not None and self.start is not None:
            fees = cast(Array, self.problem.move_costs).astype(float)
            good &= (assignments != self.start[0]) @ fees <= self.most_spent
        return good

    def breaches(self, assignment: Array) -> list[str]:
        """Say what an assignment breaks."""
        return self.problem.breaches(assignment) + self.passed_limits(assignment)

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which assignments are best."""
        problem, rules = self.problem, self.problem.constraints
        home = None if self.max_moved is None or self.start is None else self.start[0].tolist()
        facts = (self.weights, self.max_moved, home, problem.maximize, sorted(rules.fixed.items()))
        digest = hashlib.sha256(json.dumps(facts).encode())
        tables = [x for o in problem.cost_functions for x in (o.flow, o.distance, o.placement_cost)]
        for table in *tables, rules.capacities, rules.banned:
            digest.update(b"-" if table is None else f"{table.dtype.kind}{table.shape}".encode())
            digest.update(b"" if table is None else np.ascontiguousarray(table).ravel().data)
        if rules.generalised:
            digest.update(
                json.dumps(
                    [rules.weights.tolist(), *(rule.facts for rule in rules.between)]
                ).encode()
            )
        if rules.at_least is not None or self.budget is not None:
            limits = (rules.at_least, problem.move_costs, problem.home)
            listed = [None if x is None else x.tolist() for x in limits]
            digest.update(json.dumps([*listed, self.budget]).encode())
        return digest.hexdigest()
