"""The swap table against plain recomputation."""

import numpy as np
import pytest
from support import KINDS, assert_same_costs, matrices, reduced

import qaptain
from qaptain.jit.simd import LANES
from qaptain.kinds.assignment.kernels.structures import new_table
from qaptain.kinds.assignment.kernels.swap_table import rebuild, swap


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "spare", "linear"), [(3, 0, 0), (16, 0, 1), (17, 4, 0), (37, 0, 1)])
def test_deltas_match_recomputation_over_random_swaps(kind, n, spare, linear):
    rng = np.random.default_rng(n)
    flow, distance = matrices(kind, n, n, n + spare)
    placement = rng.integers(-50, 50, (n, n + spare)) if linear else None
    reduction = reduced(qaptain.Problem(flow, distance, placement_cost=placement))
    model, size = reduction.task.model, reduction.task.size

    def cost(permutation):
        p = reduction.restore(permutation)
        return (flow * distance[np.ix_(p, p)]).sum() + (
            placement[range(n), p].sum() if linear else 0
        )

    def entry(i, j):
        return table.delta[table.strip[j // LANES] + i * LANES + j % LANES]

    table = new_table(model)
    rebuild(model, table, rng.permutation(size).astype(np.int32), np.zeros(1, np.uint8))
    pairs = [
        (i, j)
        for i in range(size)
        for j in range(min(i, model.active))
        if model.kind[i] != model.kind[j]
    ]
    for step in range(61):
        p = table.p[:size].copy()
        open_pairs = [(i, j) for i, j in pairs if model.site[p[i]] != model.site[p[j]]]
        assert_same_costs(reduction.user_cost(table.cost[0]), cost(p))
        for i, j in open_pairs if step % 30 == 0 else ():
            q = p.copy()
            q[[i, j]] = p[[j, i]]
            assert_same_costs(entry(i, j).item() * reduction.scales[0], cost(q) - cost(p))
        if open_pairs:
            i, j = open_pairs[rng.integers(len(open_pairs))]
            swap(model, table, i, j, entry(i, j).item())


@pytest.mark.parametrize(
    ("kind", "lanes", "packed"),
    [
        ("symmetric", "int32", True),
        ("wide", "int32", False),
        ("huge", "int64", False),
        ("float", "float64", False),
    ],
)
def test_the_narrowest_safe_lanes_are_taken(kind, lanes, packed):
    model = reduced(qaptain.Problem(*matrices(kind, 12, 0))).task.model
    assert (model.weight.dtype, len(model.packed) > 0) == (lanes, packed)
