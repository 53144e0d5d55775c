"""Studies: methods, programs, failures and resumption."""

import csv
import json
import shlex
import sys

import numpy as np
import pytest
from support import SHARED, Case, needs_shared

import qaptain
from qaptain.study import paper_results
from qaptain.study.statistics import holm, mean_ranks, paired_tests

OWN_METHODS = """
import os, time
import qaptain

class Sampling(qaptain.Method):
    def start(self, colony):
        print("noise")
        return {}
    def advance(self, colony, state):
        colony.offer(colony.random(10))

class Raises(Sampling):
    def advance(self, colony, state):
        raise KeyError("oops")

class Dies(Sampling):
    def advance(self, colony, state):
        os._exit(7)

class Hangs(Sampling):
    def advance(self, colony, state):
        time.sleep(600)
"""


def rows(folder):
    with (folder / "runs.csv").open() as table:
        return list(csv.DictReader(table))


def program(name, code):
    return "--command", f"{name}={shlex.join([sys.executable, '-c', code])} {{instance}} {{seed}}"


def test_only_what_is_missing_is_run(cli, instance, tmp_path):
    paths = instance(), instance(objectives=2, name="two.dat")
    command = "compare", *paths, "--iterations", 20, "--renumber", "--jobs", 1
    assert "4 of 4 runs" in cli(*command, "--runs", 2).err
    first, table = rows(tmp_path / "study"), tmp_path / "study" / "runs.csv"
    table.write_text(table.read_text()[:-9])  # as if it was killed while writing
    again = cli(*command, "--runs", 3, "--json")
    assert "3 of 6 runs" in again.err
    assert rows(tmp_path / "study")[:3] == first[:3]
    best = Case.of("symmetric", 8, 0).best()
    assert (
        again.json()["tables"][0]["rows"][0].items()
        >= {"runs": 3, "best cost": best, "hit rate": 1}.items()
    )
    with np.load(tmp_path / "study" / "runs" / f"{first[0]['run']}.npz") as run:
        assert qaptain.read(paths[0]).cost(run["assignments"][0]) == best
    assert {path.name for path in tmp_path.glob("study/*.png")} == {
        "convergence-small.png",
        "front-two.png",
    }


def test_failures_are_recorded_and_the_rest_go_on(cli, instance, tmp_path):
    (tmp_path / "own.py").write_text(OWN_METHODS)
    path = instance(name="a b; touch hacked $(touch hacked).dat")
    ran = cli(
        *("compare", path, "--runs", 1, "--time-limit", 0.1, "--timeout", 3),
        *(
            word
            for name in ("Raises", "Dies", "Hangs", "Sampling")
            for word in ("--method", f"own.py:{name}")
        ),
        *program("honest", "import sys; open(sys.argv[1]); print(8, 0); print(*range(1, 9))"),
        *program("boasts", f"print({json.dumps({'cost': 1, 'assignment': list(range(8))})!r})"),
        *program("cheats", f"print({json.dumps({'assignment': [0] * 8})!r})"),
        *program("crashes", "raise SystemExit('no luck')"),
        *program("sleeps", "import time; time.sleep(600)"),
    )
    assert ran.status == 0, ran.err
    found = {row["method"].removeprefix("own.py:"): row for row in rows(tmp_path / "study")}
    assert {name: row["status"] for name, row in found.items()} == (
        dict.fromkeys(["Sampling", "honest", "boasts"], "ok")
        | dict.fromkeys(["Raises", "Dies", "cheats", "crashes"], "failed")
        | dict.fromkeys(["Hangs", "sleeps"], "timeout")
    )
    assert (
        found["honest"]["cost"] == found["boasts"]["cost"] == str(qaptain.read(path).cost(range(8)))
    )
    assert "no luck" in found["crashes"]["error"]
    assert not (tmp_path / "hacked").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "nsga2"], "for several objectives"),
        (["--method", "bfo,mutation=flip"], "cannot be"),
        (["--method", "tabu", "--set", "mutation=swap"], "none of the methods"),
        (["--command", "no-such-program {instance}"], "no program"),
        (["--command", "x=ls {instnce}"], "must hold {instance}"),
        (["-o", "small.dat"], "cannot be used as a folder"),
    ],
)
def test_what_could_not_run_is_refused_first(cli, instance, arguments, message):
    ran = cli("compare", instance(), "--time-limit", 3600, *arguments)
    assert (ran.status, message in ran.err) == (2, True), ran.err


def test_ranks_and_tests_on_a_worked_example():
    table = np.c_[np.zeros(6), np.arange(1, 7), [0, 0, 0, 0, 0, np.inf]]
    assert mean_ranks(table) == pytest.approx([8.5 / 6, 17 / 6, 10.5 / 6])
    first = paired_tests("abc", table)[0]
    assert first == ("a", "b", 6, 0, 0, pytest.approx(3 * 2 / 2**6))
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


@needs_shared
def test_reproduce_writes_the_tables_and_figures(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("QAPTAIN_DATA", str(SHARED / "data"))
    monkeypatch.setattr(paper_results, "TABLE_2", {"had12": paper_results.TABLE_2["had12"]})
    monkeypatch.setattr(paper_results, "FIGURES", {4: "KC10-2fl-1rl", 6: "KC20-2fl-1rl"})
    monkeypatch.setattr(
        paper_results,
        "TABLE_4",
        {name: paper_results.TABLE_4[name] for name in paper_results.FIGURES.values()},
    )
    ran = cli("reproduce", "--quick")
    assert ran.status == 0, ran.err
    tables = {
        name: list(
            csv.DictReader((tmp_path / "paper" / f"{name}.csv").read_text("utf-8-sig").splitlines())
        )
        for name in ("table2", "table4", "mutations", "spread")
    }
    assert tables["table2"][0].items() >= {"bfo": "1652", "classic-bfo (paper)": "1792"}.items()
    assert [row["reference"] for row in tables["table4"]] == ["KC10-2fl-1rl.PO", "pooled"]
    assert (float(tables["table4"][0]["mobfo"]), len(tables["mutations"])) == (0, 6)
    assert tables["spread"][0]["runs with GD 0"] == "1"
    assert (tmp_path / "paper" / "figure6.png").read_bytes().startswith(b"\x89PNG")
