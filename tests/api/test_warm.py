"""Compiling ahead. A fresh cache takes minutes to fill, so one kind stands for all."""

import json

from support import run_command


def test_a_search_after_warm_compiles_nothing_and_gives_the_same_answer(tmp_path):
    (tmp_path / "line.txt").write_text(
        "25\n"
        + "3 " * 25
        + "\n"
        + " ".join(str(i * j % 7 * (i != j)) for i in range(25) for j in range(25))
    )
    search = "solve", tmp_path / "line.txt", "--iterations", 3, "--seed", 1, "--json"
    fresh = {"QAPTAIN_CACHE": str(tmp_path / "cache")}
    assert run_command("warm", "rows", env=fresh).returncode == 0
    files = sorted(tmp_path.rglob("*"))
    warmed, usual = run_command(*search, env=fresh), run_command(*search)
    assert ("Compiling" in warmed.stderr, sorted(tmp_path.rglob("*"))) == (False, files)
    assert json.loads(warmed.stdout)["rectangles"] == json.loads(usual.stdout)["rectangles"]


def test_an_unknown_kind_and_a_cache_that_cannot_be_written_are_named(cli, monkeypatch, tmp_path):
    assert '"floors"' in cli("warm", "floor").err
    (tmp_path / "file").touch()
    monkeypatch.setenv("QAPTAIN_CACHE", str(tmp_path / "file" / "cache"))
    ran = cli("warm")
    assert (ran.status, "QAPTAIN_CACHE" in ran.err) == (2, True)
