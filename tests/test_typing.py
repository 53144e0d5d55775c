"""Public calls are typed as users call them, and the example in each docstring is true."""

import doctest
import inspect
import re
import subprocess
import sys

import numpy as np
import pytest
from support import random_problem

import qaptain

PROGRAM = """
import numpy as np
import qaptain

problem = qaptain.read("had12.dat", cell_size=np.float32(2), rows=np.int64(2), exact_names=True)
solution = qaptain.solve(problem, seed=np.int64(1), time_limit=np.float32(1), workers=np.int8(2))
qaptain.solve(problem, seed=np.random.default_rng(1), method=qaptain.methods.BFO(bacteria=9))
qaptain.solve(problem, method=qaptain.methods.Tabu, callback=lambda now: now.elapsed > 1)
floor = qaptain.FloorProblem([[0]], [1], np.float32(2), 2)
print(solution.assignment[0], qaptain.solve(floor).rectangles[0], problem.cost(solution))
front = qaptain.solve_pareto(problem, iterations=np.int32(3), max_points=np.int64(9))
match = qaptain.graph_match([[0]], [[0]], seed=np.random.default_rng(1), checkpoint="m.ckpt")
found = qaptain.quadratic_assignment([[0]], [[0]], time_limit=np.float32(1))
reveal_type(problem)  # Problem
reveal_type(solution.to_frame())  # DataFrame
reveal_type(front.to_frame())  # DataFrame
reveal_type(front.pick().to_frame())  # DataFrame
reveal_type(match.to_frame())  # DataFrame
reveal_type(found)  # QapResult
reveal_type(found.nit)  # int
qaptain.solvee(problem)  # error
qaptain.methods.BFOO  # error
solution.cots  # error
qaptain.solve(problem, seed="1")  # error
qaptain.solve(problem, iterations=1.5)  # error
qaptain.read(flwo="trips.csv")  # error
qaptain.read(cell_size="wide")  # error
"""


def test_mypy_accepts_right_calls_and_rejects_wrong_ones(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = sys.executable, "-m", "mypy", "--follow-imports=silent", "program.py"
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    said = {int(n): text for n, text in re.findall(r"program.py:(\d+): (error.*|note: Rev.*)", out)}
    lines = enumerate(PROGRAM.splitlines(), 1)
    expected = {n: line.partition("  # ")[2] for n, line in lines if "  # " in line}
    assert said.keys() == expected.keys(), out
    assert all(
        word in said[n] and "Any" not in said[n] * (word != "error") for n, word in expected.items()
    ), out


CALLS = [name for name in qaptain.__all__ if inspect.isfunction(getattr(qaptain, name))]
CLASSES = qaptain.Problem, qaptain.FloorProblem, qaptain.RowProblem, qaptain.Solution.to_frame


@pytest.mark.parametrize("call", [*(getattr(qaptain, name) for name in CALLS), *CLASSES])
def test_the_docstring_has_an_example_that_is_true(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(call.__doc__, {}, call.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


def test_a_generator_gives_a_seed_that_repeats_the_run():
    problem, rng = random_problem(30), np.random.default_rng(5)
    first, second = (qaptain.solve(problem, seed=rng, iterations=2) for _ in range(2))
    again = qaptain.solve(problem, seed=np.random.default_rng(5), iterations=2)
    by_number = qaptain.solve(problem, seed=first.seed, iterations=2)
    assert first.seed == again.seed != second.seed
    assert by_number.assignment.tolist() == first.assignment.tolist()
