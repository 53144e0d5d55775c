"""Limits, seeds, starts and callbacks."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import random_problem

import qaptain
from qaptain import InputError
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE

ONE, TWO = random_problem(30), random_problem(20, objectives=2)


@pytest.mark.parametrize("method", SINGLE)
def test_a_seed_repeats_a_run(method):
    options = {"method": method, "iterations": 3000 if method == "tabu" else 3, "workers": 2}
    first = qaptain.solve(ONE, **options)
    again = qaptain.solve(ONE, seed=first.seed, **options)
    assert (first.assignment.tolist(), first.moves) == (again.assignment.tolist(), again.moves)
    assert (first.stop_reason, first.iterations) == ("iterations", options["iterations"])
    assert first.cost == ONE.cost(first.assignment)


@pytest.mark.parametrize("method", SEVERAL)
def test_a_seed_repeats_a_front(method):
    first, again = (
        qaptain.solve_pareto(TWO, method=method, iterations=2, seed=5, workers=2) for _ in "12"
    )
    assert first.front == again.front
    assert [TWO.cost(p).tolist() for p in first.assignments] == first.costs.tolist()


@pytest.mark.parametrize("method", SINGLE)
def test_a_start_never_comes_back_worse(method):
    good = qaptain.solve(ONE, iterations=30, seed=1)
    solution = qaptain.solve(ONE, method=method, iterations=1, start=good)
    assert solution.cost <= solution.start_cost == good.cost
    assert solution.saving == good.cost - solution.cost


@pytest.mark.parametrize("method", SEVERAL)
def test_a_front_that_is_the_start_stays_covered(method):
    good = qaptain.solve_pareto(TWO, iterations=10, seed=1)
    front = qaptain.solve_pareto(TWO, method=method, iterations=1, start=good)
    assert qaptain.indicators(front, good)["share"] == 1


def test_the_reasons_for_stopping():
    easy = ONE.cost(range(30))
    assert qaptain.solve(ONE, target=easy, time_limit=600).stop_reason == "target"
    assert qaptain.solve(ONE, time_limit=0.05).stop_reason == "time_limit"
    assert qaptain.solve(ONE, method="bfo").stop_reason == "finished"
    assert qaptain.solve(random_problem(12)).stop_reason == "optimal"
    assert qaptain.solve(ONE, time_limit=0, start=range(30)).cost <= easy


def test_a_callback_sees_true_costs_and_can_stop_the_run():
    seen = []

    def watch(progress):
        assert ONE.cost(progress.assignment) == progress.cost
        seen.append(progress.cost)
        return len(seen) == 3

    solution = qaptain.solve(ONE, time_limit=600, callback=watch)
    assert solution.stop_reason == "callback"
    assert seen == sorted(seen, reverse=True)
    assert solution.history[-1] == (solution.time_to_best, solution.cost)


def test_a_front_is_thinned_to_its_cap_with_its_ends():
    whole, thin = (
        qaptain.solve_pareto(TWO, iterations=10, seed=1, workers=1, max_points=most)
        for most in (None, 10)
    )
    assert (len(thin), thin.thinned, whole.thinned) == (10, True, False)
    assert thin.costs.min(axis=0).tolist() == whole.costs.min(axis=0).tolist()


def seeded(seed):
    return qaptain.solve(ONE, iterations=10, seed=seed, workers=2).assignment.tolist()


def test_searches_run_side_by_side_in_threads_and_processes():
    expected = list(map(seeded, range(4)))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(seeded, range(4))) == expected
    for way in {"fork", "spawn"} & set(multiprocessing.get_all_start_methods()):
        with multiprocessing.get_context(way).Pool(1) as pool:
            options = {"iterations": 10, "seed": 0, "workers": 2}
            assert pool.apply(qaptain.solve, (ONE,), options).assignment.tolist() == expected[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "forge"}, 'Did you mean "forage"'),
        ({"method": "mobfo"}, "for several objectives"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": np.nan}, "time_limit"),
        ({"iterations": 1.5}, "iterations"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"start": [0] * 30}, "holds only 1"),
        ({"start": [0, 1]}, "2 locations for 30"),
        ({"max_moved": 2}, "start"),
        ({"weights": [1, 2]}, "2 values for 1 objective"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        qaptain.solve(ONE, **options)


def test_each_call_points_to_the_other():
    with pytest.raises(InputError, match="solve_pareto"):
        qaptain.solve(TWO)
    with pytest.raises(InputError, match="Use solve"):
        qaptain.solve_pareto(ONE)


def test_the_progress_of_a_front_has_one_of_its_points():
    problem, seen = random_problem(6, objectives=2), []
    watch = lambda now: seen.append(now.assignment)  # noqa: E731
    front = qaptain.solve_pareto(problem, iterations=20, seed=1, workers=1, callback=watch)
    scaled = (front.costs / np.ptp(front.costs, axis=0)).sum(axis=1)
    assert list(problem.cost(seen[-1])) == front.costs[scaled.argmin()].tolist()
