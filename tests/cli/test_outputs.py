"""No file of the user's is lost, and one output that fails costs no other."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest
from support import COMMAND, Case, run_command

import qaptain

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs ulimit, pipes or the C library")
TODAY = [["facility", "location"], *([k, k] for k in range(1, 9))]


@pytest.mark.parametrize(
    ("objectives", "name"),
    [(1, "a.sln"), (2, "a.PO"), *((m, f"a.{x}") for m in (1, 2) for x in ("xlsx", "csv", "json"))],
)
def test_an_earlier_result_is_improved_in_place(cli, instance, objectives, name):
    solve = "solve", instance(objectives=objectives), "--iterations", 1, "-o", name
    assert cli(*solve).status == 0
    for _ in range(2):  # with a start, a result has more columns
        assert f"Saved {name}" in cli(*solve, "--start", name).err


def test_a_floor_is_improved_in_place(cli):
    cli("template", "floor")
    for name in "a.csv", "a.xlsx":
        solve = "solve", "floor.xlsx", "--iterations", 5, "-o", name
        cli(*solve)
        assert f"Saved {name}" in cli(*solve, "--start", name).err


def test_a_start_with_anything_else_in_it_is_kept(cli, instance, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], sheet = "Budget", book.create_sheet("Start")
    for row in TODAY:
        sheet.append(row)
    book.save(tmp_path / "own.xlsx")
    (tmp_path / "own.csv").write_text("".join(f"{one},{two}\n" for one, two in TODAY))
    (tmp_path / "own.json").write_text(json.dumps(TODAY))
    cli("solve", instance(), "-o", "noted.xlsx")
    book = openpyxl.load_workbook(tmp_path / "noted.xlsx")
    book["Summary"]["D1"] = "Agreed on Monday"
    book.save(tmp_path / "noted.xlsx")
    for start in "own.xlsx#Start", "own.xlsx", "own.csv", "own.json", "noted.xlsx#Layout":
        path = tmp_path / start.partition("#")[0]
        before = path.read_bytes()
        ran = cli("solve", instance(), "--start", start, "-o", path)
        assert (ran.status, "would be lost" in ran.err, path.read_bytes()) == (2, True, before)


@posix
@pytest.mark.parametrize("n", [8, 300])
def test_a_workbook_that_cannot_be_written_costs_no_other_file(instance, tmp_path, n):
    solve = "solve", instance(n), "--iterations", "0"
    run_command(*solve)  # so that nothing is left to compile
    (tmp_path / "temp").mkdir()
    ran = subprocess.run(
        ["bash", "-c", 'ulimit -f 4 && exec "$@"', "bash", *COMMAND, *solve, "-oa.xlsx", "-oa.sln"],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path / "temp")},
        capture_output=True,
        text=True,
    )
    assert "a.xlsx could not be written: File too large" in ran.stderr
    assert (ran.returncode, "Traceback" in ran.stderr) == (2, False), ran.stderr
    assert {path.name for path in tmp_path.rglob("*")} == {"a.sln", "small.dat", "temp"}


@posix
@pytest.mark.parametrize("verb", ["solve", "demo"])
def test_every_file_is_written_when_nobody_reads(instance, tmp_path, verb):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, verb, *[instance()] * (verb == "solve"), "--json", "-oa.csv", "-oa.json"]
    subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert (tmp_path / "a.csv").exists()
    assert qaptain.load(tmp_path / "a.json").cost > 0


@posix
def test_what_native_code_prints_stays_out_of_the_json(instance, tmp_path):
    (tmp_path / "noisy.py").write_text(
        "import ctypes, qaptain.methods\n"
        "ctypes.CDLL(None).puts(b'from C')\n"
        "class Noisy(qaptain.methods.Forage): pass\n"
    )
    ran = run_command("solve", instance(), "--json", "--method", "noisy.py:Noisy", cwd=tmp_path)
    assert json.loads(ran.stdout)["cost"] == Case.of("symmetric", 8, 0).best()
    assert "from C" in ran.stderr


def test_names_with_control_characters_are_drawn_and_read_back(cli, tmp_path):
    names = [
        "A\x01",
        "A",
        "A\x00b",
        "c\x1b[1m",
        "d\x0be",
        "f\uffff",
        "g\ud800",
        "\\u0001\U0001f600",
    ]
    line = [[abs(i - j) for j in range(8)] for i in range(8)]
    flow = [[3 * (abs(i - j) == 3) for j in range(8)] for i in range(8)]
    problem = {"flow": flow, "distance": line, "facilities": names, "locations": names}
    (tmp_path / "p.json").write_text(json.dumps(problem))
    outputs = [f"-oa.{x}" for x in ("csv", "xlsx", "html", "svg", "png", "pdf")]
    best = cli("solve", "p.json", "--json", *outputs).json()
    assert "A\u2401" in (tmp_path / "a.svg").read_text("utf-8")
    for name in "a.csv", "a.xlsx":
        assert cli("evaluate", "p.json", name, "--json").json()["assignment"] == best["assignment"]


@pytest.mark.parametrize("where", [["--grid", "1x3"], ["--rows", 1, "--facilities", "sizes.csv"]])
def test_the_total_flow_leaves_the_unit_costs_out(cli, tmp_path, where):
    (tmp_path / "trips.csv").write_text("from,to,trips\nA,B,2\nB,C,5\n")
    (tmp_path / "rates.csv").write_text("from,to,rate\nA,B,10\nB,C,0.5\n")
    (tmp_path / "sizes.csv").write_text("name,length\nA,1\nB,1\nC,1\n")
    tables = "--flow", "trips.csv", "--unit-cost", "rates.csv"
    ran = cli("solve", *tables, *where, "--iterations", 2, "--json")
    assert (ran.json()["cost"], "a total flow of 7." in ran.err) == (22.5, True)
