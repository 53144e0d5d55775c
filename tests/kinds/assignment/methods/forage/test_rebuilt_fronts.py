"""Fronts of patterned problems, whose members are also rebuilt greedily."""

import numpy as np
from support import plain_cost

import qaptain
from qaptain.kinds.assignment.methods.forage import multi_objective


def test_rebuilt_members_keep_the_rules_and_their_costs(monkeypatch):
    rng, calls, rebuild = np.random.default_rng(0), [], multi_objective._rebuild
    monkeypatch.setattr(multi_objective, "_rebuild", lambda *x: calls.append(x) or rebuild(*x))
    flows = rng.integers(9, size=(2, 42, 42)) * (rng.random((2, 42, 42)) < 0.05)
    bans, site = [(i, i + 1) for i in range(42)], np.asarray(qaptain.distances.grid(7, 7))
    problem = qaptain.Problem(list(flows), site, fixed={0: 24}, forbidden=bans)
    front = qaptain.solve_pareto(problem, iterations=6, seed=1, workers=1)
    assert calls and len(front) > 1
    for costs, p in zip(front.costs.tolist(), front.assignments, strict=True):
        assert costs == [plain_cost(flow, site, p) for flow in flows]
        assert p[0] == 24 and len(set(p)) == 42 and all(p[i] != place for i, place in bans)
