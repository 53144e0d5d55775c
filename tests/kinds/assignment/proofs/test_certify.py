import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mixed_magnitudes import assert_honest, exact, mixed, solved
from support import ROOT, SHARED, matrices, needs_shared, random_problem

import qaptain
from qaptain.report.quality import gap_words, quality_sentences

pytestmark = pytest.mark.filterwarnings("ignore:Costs could overflow int64")


@settings(max_examples=40)
@given(mixed())
def test_a_poor_answer_is_mended_and_no_claim_is_false(case):
    if allowed := case.allowed():
        solution = solved(case, method="tabu", iterations=1, certify=30)
        assert tuple(solution.assignment) in allowed
        assert assert_honest(case, solution, min(exact(case, p) for p in allowed))


@settings(max_examples=15)
@given(st.integers(0, 999), st.booleans())
def test_a_bound_that_leaves_rules_out_still_holds(seed, maximize):
    flow, distance = matrices("asymmetric", 6, seed, 4)
    rules = {"sizes": [1, 1, 2, 2, 3, 1], "capacities": 4, "apart": [(0, 1)], "together": [(2, 5)]}
    problem = qaptain.Problem(flow, distance, maximize=maximize, **rules)
    rows = np.argwhere(np.ones((4,) * 6))
    rows, sign = rows[problem.constraints.kept(rows)], -1 if maximize else 1
    best = (sign * flow * distance[rows[:, :, None], rows[:, None]]).sum(axis=(1, 2)).min()
    assert qaptain.solve(problem, iterations=0, seed=1, certify=30).optimal
    with pytest.MonkeyPatch.context() as patch:  # as for a larger problem
        patch.setattr(
            "qaptain.kinds.assignment.proofs.certificate._is_provable_with_rules", lambda _: False
        )
        found = qaptain.solve(problem, iterations=0, seed=1, certify=30)
    assert problem.constraints.breaches(found.assignment) == []
    assert sign * (found.upper_bound if maximize else found.lower_bound) <= best
    assert sign * found.cost == best or not found.optimal


def until(wanted):
    return lambda now: now.certifying and now.bound is not None and now.bound >= wanted


@needs_shared
@pytest.mark.parametrize(
    ("name", "wanted", "best"), [("nug20", 2490, 2570), ("sko56", 30_850, 34_458)]
)
def test_it_reaches_the_published_bounds(name, wanted, best):
    """nug20's relaxation is 2.5% below. sko56 is past its size, and gets the convex bound."""
    problem = qaptain.read(SHARED / "data" / "qaplib" / f"{name}.dat")
    found = qaptain.solve(problem, iterations=20, seed=1, certify=200, callback=until(wanted))
    assert wanted <= found.lower_bound < best
    assert found.certify_time > 0


def test_ctrl_c_keeps_the_bound_so_far(request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job may ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    problem = random_problem(18)
    plain = qaptain.solve(problem, iterations=40, seed=1)
    halfway = until((plain.cost + plain.lower_bound) / 2)

    def press(now):
        if halfway(now):
            os.kill(os.getpid(), signal.SIGINT)

    found = qaptain.solve(problem, iterations=40, seed=1, certify=200, callback=press)
    assert found.stop_reason == "interrupted"
    assert (plain.cost + plain.lower_bound) / 2 <= found.lower_bound <= found.cost


def test_a_program_may_end_in_the_middle_of_a_step():
    code = "from support import *; qaptain.solve(random_problem(45), iterations=1, certify=1.5)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT / "tests").returncode == 0


def test_exact_resumes_and_repeats(tmp_path):
    problem, options = random_problem(15, seed=3), {"method": "exact", "seed": 1, "workers": 2}
    first, second = (qaptain.solve(problem, iterations=150, **options) for _ in range(2))
    assert (first.lower_bound, first.optimal, first.workers) == (second.lower_bound, False, 2)
    options["checkpoint"] = tmp_path / "proof.ckpt"
    qaptain.solve(problem, iterations=150, **options)
    assert qaptain.solve(problem, iterations=152, **options).lower_bound >= first.lower_bound
    ended = qaptain.solve(problem, **options)
    assert (ended.cost, ended.optimal) == (
        qaptain.solve(problem, iterations=100, seed=2).cost,
        True,
    )


def test_evaluate_certifies_a_layout_from_elsewhere(cli, instance):
    best = cli("solve", instance(), "--json", "-o", "best.sln").json()["cost"]
    assert "Proven optimal" in cli("evaluate", "small.dat", "best.sln", "--certify", 30).out
    Path("mine.csv").write_text("".join(f"{k},{k}\n" for k in range(1, 9)))
    mine = cli("evaluate", "small.dat", "mine.csv", "--certify", 30, "--json").json()
    assert (mine["optimal"], mine["lower_bound"], mine["better_cost"]) == (False, best, best)
    assert mine["cost"] > best


def test_what_cannot_be_certified_is_refused_before_the_search(cli, instance):
    assert "one objective" in cli("solve", instance(objectives=2), "--certify", 1).err
    for problem, seconds in (
        (qaptain.RowProblem(np.ones((3, 3)), [1, 2, 3]), 1),
        (random_problem(4), -1),
    ):
        with pytest.raises(qaptain.InputError, match="certify"):
            qaptain.solve(problem, certify=seconds)


def test_the_summary_and_the_page_blame_a_weak_bound(cli, instance):
    ran = cli(
        "solve", instance(16), "--iterations", 60, "--seed", 1, "-o", "a.html", "-o", "a.json"
    )
    found = qaptain.load("a.json")
    assert found.restarts >= found.restarts_at_best > 2
    for text in " ".join(ran.out.split()), Path("a.html").read_text("utf-8"):
        assert f"{found.restarts_at_best} of {found.restarts} independent restarts" in text
        assert "The bound, not the layout, is the likely cause" in text
        assert "--certify" in text
    assert not [x for x in quality_sentences(replace(found, method="classic-bfo")) if "likely" in x]


def test_a_start_is_no_independent_restart():
    problem = random_problem(40)
    best = qaptain.solve(problem, iterations=400, seed=1)
    again = qaptain.solve(problem, iterations=6, seed=1, workers=1, start=best)
    assert (again.cost, again.restarts_at_best) == (best.cost, 0)


@pytest.mark.parametrize(
    ("cost", "bound", "words"),
    [
        (1000, 975, " 2.5% cheaper"),
        (10**6, 10**6 - 1, " 0.1%"),
        (100.0, 73.9, " 27%"),
        (5, -3, "too wide"),
    ],
)
def test_a_gap_is_rounded_up(cost, bound, words):
    assert words in gap_words(cost, bound, False)
