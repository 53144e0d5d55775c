"""The loop on a problem that has no permutation in it: splitting numbers into two even heaps."""

import itertools

import numpy as np

from qaptain.engine.colony import BaseColony
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.method import BaseMethod

NUMBERS = np.random.default_rng(0).integers(10**6, size=12)


class Partition:
    """It is small enough to be its own formulation, encoding and task."""

    size, objectives, cost_type, worker_bytes, check_seconds = 12, 1, np.int64, 1, 0
    fallback, starts = np.zeros(12, np.int32), np.zeros((0, 12), np.int32)
    settled, stand_in, caveat, only_solution = False, "", "", None
    decode = user_cost = task_cost = staticmethod(lambda value: value)

    class colony_type(BaseColony):
        def random(self, count):
            return self.rng.integers(2, size=(count, 12))

    def __init__(self):
        self.task = self

    def fingerprint(self):
        return "partition"

    def encode(self, method):
        return self

    def checked(self, rows):
        return np.array(rows, np.int32, ndmin=2)

    def costs(self, rows):
        return abs((2 * rows - 1) @ NUMBERS)[:, None]


class Sampling(BaseMethod):
    def start(self, colony):
        return {}

    def advance(self, colony, state):
        colony.offer(colony.random(200))


def search(**options):
    return run_search(Partition(), Sampling(), Settings(seed=1, workers=2, **options))


def test_it_finds_the_optimum_and_stops_at_a_target():
    best = min(abs(NUMBERS @ signs) for signs in itertools.product((-1, 1), repeat=12))
    ended = search(target=best, iterations=10_000)
    assert (ended.stop_reason, Partition().costs(ended.solutions())) == ("target", best)


def test_it_resumes_from_a_checkpoint(tmp_path):
    options = {"iterations": 4, "checkpoint": tmp_path / "run.ckpt"}
    assert search(callback=lambda now: True, **options).statistics.iterations < 4
    assert search(**options).solutions().tolist() == search(iterations=4).solutions().tolist()
