"""The archive against moocore."""

import moocore
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from support import random_problem, reduced

from qaptain.engine.archives import ParetoArchive, Points


def frontier(objectives, most=10**6):
    return ParetoArchive(reduced(random_problem(4, objectives=objectives)).task, most)


@settings(max_examples=40)
@given(st.integers(2, 6), st.sampled_from([3, 20, 10**6]), st.integers(1, 6000), st.integers(0, 99))
def test_it_keeps_exactly_the_non_dominated_points(objectives, top, count, seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(top, size=(count, objectives))  # a low top gives many ties
    costs[:, 0] -= costs[:, 1:].sum(axis=1) * (seed % 2)
    front = frontier(objectives)
    front.add(Points(costs, np.zeros((count, 4), np.int32)))
    expected = np.unique(moocore.filter_dominated(costs), axis=0)
    assert sorted(front.points().costs.tolist()) == expected.tolist()


def test_past_its_cap_it_thins_evenly_and_keeps_the_ends():
    x = np.random.default_rng(0).permutation(100_000)
    front = frontier(2, 10_000)
    front.add(Points(np.c_[x, -x], np.zeros((len(x), 4), np.int32)))
    kept = np.sort(front.points().costs[:, 0])
    assert front.thinned
    assert 10_000 <= len(kept) < 16_000
    assert (kept[0], kept[-1]) == (0, 99_999)
    assert np.diff(kept).max() < 100
