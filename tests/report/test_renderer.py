"""A crash of the renderer costs only its own file."""

import json
import subprocess
import sys

import pytest
from support import COMMAND, random_problem

import qaptain
from qaptain.report import renderer

CHART = {"data": {"values": [{}]}, "mark": "point", "title": "Łazienka"}


@pytest.fixture
def crashing(monkeypatch, tmp_path):
    (tmp_path / "crash.py").write_text("import os; os._exit(134)")
    monkeypatch.setattr(renderer, "_PROGRAM", tmp_path / "crash.py")
    monkeypatch.setattr(renderer, "_renderer", renderer._Renderer())
    monkeypatch.setattr(renderer, "cache_folder", lambda: tmp_path / "cache")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_under_a_limit_on_virtual_memory(instance, tmp_path):
    outputs = ["-oa.png", "-oa.html", "-oa.csv", "-oa.json"]
    limited = ["bash", "-c", 'ulimit -v 4000000 && exec "$@"', "bash", *COMMAND]
    command = [*limited, "solve", instance(5), *outputs]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout.startswith("Cost")
    assert ran.stderr.index("Saved a.json") < ran.stderr.index("Saved a.html")
    assert json.loads((tmp_path / "a.json").read_text())["optimal"]
    assert (tmp_path / "a.csv").exists()
    assert "Traceback" not in ran.stderr
    if not (tmp_path / "a.png").exists():
        assert ran.returncode == 2
        assert "a.png could not be drawn" in ran.stderr
        assert "ulimit -v" in ran.stderr


def test_a_crash_leaves_the_old_picture_and_a_page_of_tables(crashing, tmp_path, caplog):
    (tmp_path / "a.svg").write_text("old")
    solution = qaptain.solve(random_problem(4))
    with pytest.raises(qaptain.InputError, match=r"a\.svg could not be drawn: .* crashed"):
        solution.save(tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_text() == "old"
    solution.save(tmp_path / "a.html")
    assert "Pictures are missing" in (tmp_path / "a.html").read_text("utf-8")
    assert "lacks pictures" in caplog.text
    assert "<table" in solution._repr_html_()


def test_the_pages_script_is_bundled_once(monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(renderer, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(renderer._renderer, "call", lambda *x: calls.append(x) or "é\r\n")
    assert [renderer.browser_script() for _ in range(2)] == ["é\r\n"] * 2
    assert len(calls) == 1


def test_a_crash_leaves_a_study_its_tables(crashing, cli, instance, tmp_path):
    ran = cli("compare", instance(5), "--method", "tabu", "--runs", 1, "--iterations", 9)
    assert (ran.status, "By method" in ran.out) == (0, True)
    assert "convergence-small.png could not be drawn" in ran.err
    assert (tmp_path / "study" / "summary.csv").exists()


def test_a_child_serves_many_charts_and_is_replaced_when_it_dies():
    first = renderer.render(CHART, ".svg")
    child = renderer._renderer._child
    with pytest.raises(renderer.RendererError, match="failed"):
        renderer.render({"mark": "no such mark"}, ".svg")
    assert renderer._renderer._child is child
    child.kill()
    assert "Łazienka".encode() in first
    assert renderer.render(CHART, ".svg") == first
