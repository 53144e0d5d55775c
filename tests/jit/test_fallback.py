"""A Numba that has changed, or that the user has switched off."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import qaptain
from qaptain.jit.tuned.expectations import check_numba

# A kernel that takes a named tuple, and calls a helper that uses vectors and Numba's own ``max``.
KERNEL = """
from typing import NamedTuple
import numpy
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import clock, helper, kernel
from qaptain.jit.simd import load, pointer, square_root, total

@by_reference
class Record(NamedTuple):
    values: numpy.ndarray

@helper
def roots(record, least):
    return max(total(square_root(load(pointer(record.values, 0), 0)) + 1), least)

@kernel
def answer(record, least=0.0):
    return roots(record, least)

squares = Record(numpy.arange(16.0) ** 2)
"""
PRINT = "print(answer(squares), answer(squares, least=200.0))"
ANSWER = f"{sum(range(16)) + 16.0} 200.0\n"

CHANGES = {
    "a renamed method": """
from numba.core.compiler import CompileResult
from numba.core.caching import CompileResultCacheImpl
CompileResult._pack = CompileResult._reduce
del CompileResult._reduce
CompileResultCacheImpl.reduce = lambda self, result: result._pack()
""",
    "a new parameter": """
from numba.core.codegen import CPUCodeLibrary
optimise = CPUCodeLibrary._optimize_final_module
CPUCodeLibrary._optimize_final_module = lambda self, level=3: optimise(self)
""",
    "a hook that is no longer called": """
from numba.core.codegen import CPUCodeLibrary
CPUCodeLibrary.add_llvm_module = lambda self, module: self._final_module.link_in(module)
""",
    "a module that has moved": """
import numba, sys
numba.njit(lambda: 0)()  # Numba itself has now imported all that it needs
sys.modules["numba.core.caching"] = None
""",
}


@pytest.fixture
def run(tmp_path):
    """Run a script with an empty cache, and return what it prints and what it logs."""

    def run(*parts, **variables):
        (tmp_path / "script.py").write_text("\n".join(parts))
        usual = {"QAPTAIN_CACHE": str(tmp_path / "cache"), "QAPTAIN_STOCK_NUMBA": "0"}
        done = subprocess.run(
            [sys.executable, tmp_path / "script.py"],
            env=os.environ | usual | variables,
            capture_output=True,
            text=True,
            timeout=400,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout, done.stderr

    return run


def test_the_installed_numba_gets_the_tuned_compiler(run, tmp_path):
    assert run(KERNEL, PRINT) == (ANSWER, "")
    assert [path.is_file() for path in tmp_path.glob("cache/kernels/*/*")] == [True] * 2


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_numba_gives_one_warning_and_the_same_answer(run, change):
    out, err = run(CHANGES[change], KERNEL, PRINT)
    assert out == ANSWER
    (warning,) = err.splitlines()
    assert "is not as qaptain expects" in warning
    assert "QAPTAIN_STOCK_NUMBA=1" in warning


def test_the_check_names_what_is_missing(monkeypatch):
    monkeypatch.delattr("numba.core.codegen.CPUCodeLibrary._optimize_functions")
    with pytest.raises(AttributeError, match="_optimize_functions"):
        check_numba()


def test_stock_numba_can_be_chosen_and_compiles_off_the_clock(run):
    watch = """
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    readings = set()
    recorder.on_start = recorder.on_end = lambda _: readings.add(clock())
    answer(squares)
assert len(readings) == 1, readings
"""
    changed = CHANGES["a renamed method"]
    assert run(changed, KERNEL, watch, PRINT, QAPTAIN_STOCK_NUMBA="1") == (ANSWER, "")


def test_an_error_in_the_tuned_compiler_names_the_way_out(run):
    fail = """
from llvmlite import binding
binding.create_pass_builder = None
try:
    answer(squares)
except TypeError as error:
    print(error.__notes__)
"""
    assert "QAPTAIN_STOCK_NUMBA=1" in run(KERNEL, fail)[0]


@pytest.mark.parametrize("stock", "01", ids=["tuned", "stock"])
def test_disabling_the_jit_affects_only_the_users_functions(run, stock):
    own = """
import numba
def own():
    pass
assert numba.njit(own) is own and numba.config.DISABLE_JIT == 1
"""
    printed = run(KERNEL, PRINT, own, NUMBA_DISABLE_JIT="1", QAPTAIN_STOCK_NUMBA=stock)
    assert printed == (ANSWER, "")


def test_only_the_jit_folder_imports_numba_and_only_tuned_its_internals():
    package = Path(qaptain.__file__).parent

    def importing(pattern):
        line = re.compile(rf"^\s*(from|import) {pattern}\b", re.MULTILINE)
        return {p.parent for p in package.rglob("*.py") if line.search(p.read_text("utf-8"))}

    assert importing("(numba|llvmlite)") == {package / "jit", package / "jit" / "tuned"}
    assert importing(r"numba\.(?!extending)\w+") == {package / "jit" / "tuned"}
