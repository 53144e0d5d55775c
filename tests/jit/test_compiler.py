"""Unusual machines: another CPU, no cache to write to, two first runs, an upgrade."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, random_problem

import qaptain

SMALL_KERNEL = """
import logging, numpy
from qaptain.kinds.assignment.kernels.operators import mutate
logging.basicConfig(level=logging.INFO)
mutate(numpy.zeros(1, "uint64"), p := numpy.arange(9), 0)
print(p)
"""

both_compilers = pytest.mark.parametrize("stock", [0, 1], ids=["tuned", "stock"])


def start(code, **variables):
    variables = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.Popen(
        [sys.executable, "-c", code],
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process):
    out, err = process.communicate(timeout=400)
    assert process.returncode == 0, err
    return out, "Compiling" in err


@both_compilers
def test_the_cache_survives_a_race_and_damage_and_is_never_stale(tmp_path, stock):
    package = shutil.copytree(Path(qaptain.__file__).parent, tmp_path / "site" / "qaptain")
    where = {
        "QAPTAIN_CACHE": tmp_path / "cache",
        "QAPTAIN_STOCK_NUMBA": stock,
        "PYTHONPATH": tmp_path / "site",
        "PYTHONDONTWRITEBYTECODE": 1,
    }
    files = sorted(package.rglob("*"))
    first, second = map(finish, [start(SMALL_KERNEL, **where) for _ in range(2)])
    assert first[0] == second[0]
    assert first[1] or second[1]
    assert finish(start(SMALL_KERNEL, **where)) == (first[0], False)
    assert sorted(package.rglob("*")) == files  # so the install may be read-only

    for path in (tmp_path / "cache").rglob("*mutate*"):
        if path.is_file():
            path.write_bytes(path.read_bytes()[:-100])
    assert finish(start(SMALL_KERNEL, **where)) == (first[0], True)

    callee = package / "jit" / "random_numbers.py"
    callee.write_text(callee.read_text().replace("0x9E37", "0x1234"))
    assert finish(start(SMALL_KERNEL, **where))[0] != first[0]


@both_compilers
def test_it_runs_where_no_cache_can_be_written(tmp_path, stock):
    (tmp_path / "file").touch()
    cache = tmp_path / "file" / "cache"
    assert finish(start(SMALL_KERNEL, QAPTAIN_CACHE=cache, QAPTAIN_STOCK_NUMBA=stock))[1]
    assert not list(Path(qaptain.__file__).parent.rglob("*.nbi"))  # Numba's own kind of file


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="is about x86")
def test_a_cpu_without_avx_gives_the_same_answer():
    call = (
        "qaptain.solve(random_problem(37), method='tabu', iterations=2000, seed=1).history[-1][1]"
    )
    code = f"import qaptain; from support import ROOT, random_problem; print({call})"
    path = os.pathsep.join(map(str, [ROOT / "tests", Path(qaptain.__file__).parents[1]]))
    old = start(code, NUMBA_CPU_NAME="x86-64", NUMBA_CPU_FEATURES="", PYTHONPATH=path)
    assert int(finish(old)[0]) == eval(call, {"qaptain": qaptain, "random_problem": random_problem})


def test_a_missing_extra_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(qaptain.InputError, match=r'pip install "\.\[cluster\]"'):
        qaptain.solve(random_problem(5), cluster="tcp://127.0.0.1:1")


def test_a_compilation_reports_its_progress(tmp_path):
    follow = "from qaptain.jit.tuned.progress import following_compilation as f\n"
    code = follow + "(held := f(lambda *x: print(*x, end=','))).__enter__()" + SMALL_KERNEL
    out, _ = finish(start(code, QAPTAIN_CACHE=tmp_path, QAPTAIN_STOCK_NUMBA=0))
    kernels, shares = zip(*(map(float, x.split()) for x in out.split(",")[:-1]), strict=True)
    assert set(kernels) == {1} and (shares[0], shares[-1]) == (0, 1)
    assert list(shares) == sorted(set(shares)) and len(shares) > 3
