"""A search that is broken off must end as an unbroken one does."""

import errno
import multiprocessing
import os
import random
import signal
import time

import pytest
from support import random_problem

import qaptain
from qaptain.engine.loop import checkpoint
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE

ONE, TWO = random_problem(50), random_problem(25, objectives=2)


def outcome(result):
    found = result.front if isinstance(result, qaptain.Front) else result.assignment.tolist()
    return found, result.moves, result.iterations


@pytest.mark.parametrize(
    ("solve", "problem", "method"),
    [(qaptain.solve, ONE, name) for name in SINGLE]
    + [(qaptain.solve_pareto, TWO, name) for name in SEVERAL]
    + [(qaptain.solve, random_problem(310), "forage")],
)
def test_each_method_resumes_exactly(solve, problem, method, tmp_path):
    iterations = 200_000 if method == "tabu" else 3 if "bfo" in method else 30
    options = {"method": method, "iterations": iterations, "seed": 1, "workers": 2}
    whole = solve(problem, **options)
    options["checkpoint"] = tmp_path / "run.ckpt"
    first = solve(problem, callback=lambda now: now.iterations > iterations / 4, **options)
    assert first.iterations < iterations
    assert outcome(solve(problem, **options)) == outcome(whole)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")
@pytest.mark.parametrize(("solve", "problem"), [(qaptain.solve, ONE), (qaptain.solve_pareto, TWO)])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_fifty_kills_at_random_moments(solve, problem, tmp_path, monkeypatch):
    """Half of them for one objective, and half for two."""
    options = {"iterations": 150, "seed": 1, "workers": 2}
    whole = solve(problem, **options)
    # Every epoch is saved, so that some kills land in a save.
    monkeypatch.setattr(checkpoint.Checkpoints, "_is_due", lambda *_: True)
    options["checkpoint"] = path = tmp_path / "run.ckpt"
    moments, kills = random.Random(0), 0
    while kills < 25:
        child = multiprocessing.get_context("fork").Process(
            target=solve, args=(problem,), kwargs=options
        )
        child.start()
        time.sleep(moments.uniform(0, 0.25))
        child.kill()
        child.join()
        assert child.exitcode in (0, -signal.SIGKILL)
        kills += child.exitcode != 0
        if child.exitcode == 0 or kills == 25:
            assert outcome(solve(problem, **options)) == outcome(whole)
            path.unlink()


def test_a_wrong_or_damaged_file_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "run.ckpt"
    qaptain.solve(ONE, iterations=3, seed=1, checkpoint=path)
    good = path.read_bytes()
    flipped = good[:9000] + bytes([good[9000] ^ 1]) + good[9001:]
    for content, changes, message in [
        (good, {"problem": random_problem(50, seed=1)}, "another problem"),
        (good, {"method": "tabu"}, "method forage"),
        (good, {"seed": 2}, "seed 1"),
        *((bad, {}, "damaged") for bad in (b"", b"notes", good[:-30], flipped)),
    ]:
        path.write_bytes(content)
        with pytest.raises(qaptain.InputError, match=message):
            qaptain.solve(**{"problem": ONE, "iterations": 9, "checkpoint": path} | changes)
        assert path.read_bytes() == content


def test_a_full_disk_costs_neither_the_checkpoint_nor_the_result(tmp_path, monkeypatch, caplog):
    path = tmp_path / "run.ckpt"
    first = qaptain.solve(ONE, iterations=3, seed=1, checkpoint=path)
    good = path.read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    longer = qaptain.solve(ONE, iterations=30, checkpoint=path)
    assert (longer.iterations, longer.seed) == (30, 1)
    assert longer.cost <= first.cost
    assert caplog.text.count("No space left") == 1
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [good]
