"""The command, as its users call it."""

import csv
import json
import signal
import subprocess
import sys
import time

import openpyxl
import pytest
from support import COMMAND, SHARED, Case, needs_shared, run_command

import qaptain

FOLDERS = [SHARED / "samples" / name for name in ("", "intake", "workbooks", "planning", "reading")]
CASES = [
    pytest.param(folder, case, id=case["what"])
    for folder in FOLDERS
    if folder.exists()
    for case in json.loads((folder / "cases.json").read_text("utf-8"))
]
AWKWARD = ["=1+1", "</script>", "[bold]x[/]", "007", 'a "b", c', "@SUM(1)", "-"]


@needs_shared
@pytest.mark.parametrize(("folder", "case"), CASES)
def test_the_samples(cli, monkeypatch, folder, case):
    monkeypatch.chdir(folder)
    ran = cli(*case["args"], "--json")
    assert all(word in ran.err for word in case.get("says", ())), ran.err
    if "names" in case:
        assert set(case["names"]) <= {*ran.json()["facilities"], *ran.json()["locations"]}
    if "or_warns" in case and ran.status == 0 and "Warning" in ran.err:
        warned = "".join(line for line in ran.err.splitlines() if line.startswith("Warning"))
        assert all(word in warned for word in case["or_warns"]), ran.err
    elif ran.status and (words := case.get("or_error", case.get("or_warns"))):
        assert ran.status == 2 and all(word in ran.err for word in words), ran.err
    elif "error" in case:
        assert (ran.status, ran.out) == (2, "")
        assert all(word in ran.err for word in case["error"]), ran.err
    elif "front" in case:
        assert [point["costs"] for point in ran.json()["front"]] == case["front"]
    else:
        assert ran.json()["cost"] == pytest.approx(case["cost"], rel=1e-12)


def test_the_json_has_the_promised_fields(cli, instance):
    common = "format facilities locations lower_bound optimal method seed workers runtime"
    common += " time_to_best moves stop_reason"
    one = cli("solve", instance(), "--json").json()
    assert set(one) >= {*common.split(), "cost", "assignment"}
    assert (one["format"], one["cost"], one["optimal"]) == (
        1,
        Case.of("symmetric", 8, 0).best(),
        True,
    )
    two = cli("solve", instance(objectives=2), "--json", "--iterations", 20).json()
    assert set(two) >= {*common.split(), "objectives", "front"}
    assert [point["costs"] for point in two["front"]] == Case.of(
        "symmetric", 8, 0, 2
    ).front().tolist()


def test_choosing_from_a_front(cli, instance, tmp_path):
    solve, front = (
        ("solve", instance(objectives=2), "--iterations", 20),
        Case.of("symmetric", 8, 0, 2).front(),
    )
    assert (
        cli(*solve, "--json", "--pick-weights", "1,0").json()["pick"]["costs"] == front[0].tolist()
    )
    limited = cli(
        *solve, "--json", "--pick-weights", "0,1", "--limit", f"objective 1={front[1, 0]}"
    )
    assert limited.json()["pick"]["costs"] == front[1].tolist()
    assert cli(*solve, "--json", "--weights", "2,1").json()["cost"] == (front @ [2, 1]).min()
    hopeless = cli(*solve, "--limit", "1=0", "-o", "kept.json")
    assert (hopeless.status, "loosen the limit" in hopeless.err) == (2, True)
    assert len(qaptain.load(tmp_path / "kept.json")) == len(front)


@pytest.mark.parametrize("flows", [1, 2])
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_awkward_names_stay_text_and_come_back(cli, tmp_path, flows, suffix):
    problem = ["--grid", "2x4"]
    for m in range(flows):
        with (tmp_path / f"flow{m}.csv").open("w", newline="") as stream:
            csv.writer(stream).writerows(
                [
                    ["from", "to", "n"],
                    *([name, AWKWARD[k - 1 - m], k + 1] for k, name in enumerate(AWKWARD)),
                ]
            )
        problem += ["--flow", f"flow{m}.csv"]
    ran = cli("solve", *problem, "--iterations", 20, "-o", f"plan.{suffix}", "-o", "truth.json")
    assert all(name in ran.out for name in AWKWARD), ran.err
    truth = json.loads((tmp_path / "truth.json").read_text())
    key = "front" if flows > 1 else "assignment"
    assert cli("evaluate", *problem, f"plan.{suffix}", "--json").json()[key] == truth[key]
    assert (
        cli("solve", *problem, "--start", f"plan.{suffix}", "--iterations", 0, "--json").json()[key]
        == truth[key]
    )
    if suffix == "xlsx":
        cells = [
            cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx").active for cell in row
        ]
        assert {cell.value for cell in cells if cell.data_type == "s"} >= set(AWKWARD)
    if suffix == "csv":
        cells = [
            cell
            for row in csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
            for cell in row
        ]
        assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_the_template_is_the_demo_and_limits_moves(cli, tmp_path):
    assert cli("template", "clinic.xlsx").status == 0
    assert "left as it is" in cli("template", "clinic.xlsx").err
    demo = cli("demo", "--json")
    assert str(tmp_path / "qaptain-demo.html") in demo.err
    assert "Waiting room" in (tmp_path / "qaptain-demo.html").read_text("utf-8")
    solve = "solve", "clinic.xlsx", "--iterations", 30, "--seed", 1
    assert cli(*solve, "--json").json()["cost"] == demo.json()["cost"] < demo.json()["start_cost"]
    assert "3 of 15 facilities move" in cli(*solve, "--max-moved", 3).out


def test_evaluate_tells_of_an_inverse_and_of_a_wrong_cost(cli, instance, tmp_path):
    path = instance(4)
    cost = qaptain.read(path).cost([1, 2, 3, 0])
    for content, note in [
        (f"4 {cost}\n2 3 4 1", ""),
        (f"4 {cost}\n1,2,3,0", ""),
        (f"4 {cost}\n4 1 2 3", "inverse"),
        (f"4 {cost + 1}\n2 3 4 1", "wrong cost"),
    ]:
        (tmp_path / "x.sln").write_text(content)
        found = cli("evaluate", path, "x.sln", "--json").json()
        assert (found["cost"], len(found["notes"])) == (cost, bool(note))
        assert note in cli("evaluate", path, "x.sln").out


def test_a_front_is_written_and_measured(cli, instance, tmp_path):
    path = instance(objectives=2)
    cli("solve", path, "--iterations", 20, "-o", "all.PO")
    lines = (tmp_path / "all.PO").read_text().splitlines()
    (tmp_path / "some.PO").write_text("\n".join(lines[:2]))
    found = cli("evaluate", path, "some.PO", "--reference", "all.PO", "--json").json()["indicators"]
    assert (found["gd"], found["share"]) == (0, pytest.approx(2 / len(lines)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "plan.docx"], "not an extension"),
        (["-o", "nowhere/plan.html"], "no folder"),
        (["-o", "plan.PO"], "use .sln"),
        (["--checkpoint", "nowhere/run"], "no folder"),
        (["--checkpoint", "a.json", "-o", "a.json"], "would be lost"),
        (["--method", "bfo", "--set", "mutaton=swap"], 'Did you mean "mutation"'),
        (["--set", "size"], "NAME=VALUE"),
        (["--fix", "1=99"], '"99" is not among'),
        (["--start", "smal.dat"], 'Did you mean "small.dat"'),
        (["--target", "low"], "not a number"),
        (["--limit", "cost=1"], "choose from a front"),
        (["--workers", "two"], "Invalid value"),
    ],
)
def test_bad_usage_ends_before_the_search(cli, instance, arguments, message):
    ran = cli("solve", instance(30), "--time-limit", 3600, *arguments)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("number", "objectives"), [(signal.SIGINT, 1), (signal.SIGINT, 2), (signal.SIGTERM, 1)]
)
def test_an_interrupt_prints_and_saves_the_best_so_far(instance, tmp_path, number, objectives):
    path, checkpoint = instance(40, objectives), tmp_path / "run.ckpt"
    arguments = (
        "solve",
        path,
        "--time-limit",
        "600",
        "--json",
        "--checkpoint",
        checkpoint,
        "-o",
        tmp_path / "best.json",
    )
    with subprocess.Popen(
        [*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        while not checkpoint.exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(number)
        out, err = process.communicate(timeout=120)
    assert (process.returncode, "Traceback" in err) == (130, False)
    assert (
        json.loads(out)["stop_reason"]
        == qaptain.load(tmp_path / "best.json").stop_reason
        == "interrupted"
    )


def test_help_and_import_stay_light():
    def loaded(code):
        ran = subprocess.run(
            [sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"],
            capture_output=True,
            text=True,
            check=True,
        )
        return set(ran.stdout.split())

    assert not loaded("import qaptain.cli") & {"numba", "numpy"}
    assert not loaded("from qaptain import solve, read") & {
        "altair",
        "pandas",
        "networkx",
        "distributed",
    }
    assert "reproduce" in run_command("--help").stdout


def test_it_says_when_the_set_up_left_no_time_to_search(cli, instance):
    solve = "solve", instance(30), "--time-limit", 1e-9
    plain, fields = cli(*solve), cli(*solve, "--json").json()
    assert "no search was made" in plain.out
    assert "Warning: No search was made" in plain.err
    assert (fields["searched"], fields["stop_reason"], fields["moves"]) == (False, "time_limit", 0)
    assert cli("solve", instance(30), "--iterations", 1, "--json").json()["searched"]
