import json
import os
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from support import compile_for, random_problem

pytest_plugins = ["browser"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.pop("QAPTAIN_DATA", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has a test process of its own


@pytest.fixture(scope="session", autouse=True)
def _share_out_the_compiling(worker_id):
    """Two test processes would otherwise spend a minute compiling the same kernels at once."""
    for kind in {"gw0": ["symmetric", "huge"], "gw1": ["float"]}.get(worker_id, ()):
        compile_for(kind)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command in this process, in an empty folder."""
    from qaptain.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["qaptain", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def instance(tmp_path):
    """Write a random .dat file, and return its path."""
    from qaptain.kinds.assignment.files.dat_files import format_instance

    def write(n=8, objectives=1, name="small.dat", seed=0):
        problem = random_problem(n, seed, objectives=objectives)
        flows = list(problem.flow.reshape(-1, n, n))
        (tmp_path / name).write_text(format_instance(flows, problem.distance))
        return tmp_path / name

    return write
