"""What Python's documentation says is different on Windows and macOS, simulated."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import random_problem

import qaptain
from qaptain.cli.common import terminal
from qaptain.core.system import atomic_files, processes
from qaptain.engine.loop.interrupts import Interrupts


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(processes, "WINDOWS", True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"C:\tools\new.exe {instance}", [r"C:\tools\new.exe", "{instance}"]),
        (r'"C:\Program Files\a.exe" \\host\b#1', [r"C:\Program Files\a.exe", r"\\host\b#1"]),
        (r"C:\Users\O'Neil\a.exe x", [r"C:\Users\O'Neil\a.exe", "x"]),
        (r"python 'my solver.py'", ["python", "my solver.py"]),
    ],
)
def test_a_command_keeps_its_backslashes(windows, text, words):
    assert processes.split_command(text) == words


def test_a_suggested_command_can_be_typed(windows, cli):
    assert 'solve "my plan.xlsx"' in cli("template", "my plan.xlsx").out
    assert processes.shell_word(r"C:\plans\a.xlsx") == r"C:\plans\a.xlsx"


def test_a_child_is_detached_and_ended_with_its_own_children(windows, monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    processes.kill_tree(123)
    assert commands == [["taskkill", "/F", "/T", "/PID", "123"]]
    assert list(processes.detached()) == ["creationflags"]


@pytest.mark.skipif(not hasattr(signal, "SIGUSR1"), reason="it stands in for SIGBREAK")
def test_ctrl_break_stops_a_search_as_ctrl_c_does(monkeypatch):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGUSR1, raising=False)
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with Interrupts(False) as interrupts:
            assert signal.getsignal(signal.SIGUSR1) is not signal.default_int_handler
            signal.raise_signal(signal.SIGUSR1)
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert interrupts.caught == signal.SIGUSR1


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_is_held_open_is_waited_for(windows, monkeypatch, tmp_path, refusals):
    answers, replace = iter(range(refusals, -1, -1)), Path.replace

    def held(draft, target):
        if next(answers):
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(atomic_files, "_RETRY_SECONDS", [0] * 6)
    if refusals > 6:
        with pytest.raises(qaptain.InputError, match="such as Excel, close it"):
            atomic_files.write_file(tmp_path / "a.csv", "new")
    else:
        atomic_files.write_file(tmp_path / "a.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old" if refusals > 6 else "new"]


def test_an_output_that_excel_holds_is_refused_before_the_search(windows, monkeypatch, tmp_path):
    def held(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    (tmp_path / "a.xlsx").touch()
    monkeypatch.setattr(Path, "open", held)
    with pytest.raises(qaptain.InputError, match="close it"):
        atomic_files.check_writable(tmp_path / "a.xlsx")


@pytest.mark.parametrize("name", ["plan 10:30.csv", "NUL.json", "what?.html"])
def test_names_that_windows_forbids(windows, tmp_path, name):
    with pytest.raises(qaptain.InputError, match="Windows does not allow"):
        atomic_files.check_writable(tmp_path / name)
    atomic_files.check_writable(tmp_path / "console.csv")


def test_an_input_is_not_replaced_under_another_spelling(cli, tmp_path):
    (tmp_path / "flow.csv").write_text("0,1\n1,0\n")
    if not (tmp_path / "Flow.csv").exists():
        os.link(tmp_path / "flow.csv", tmp_path / "Flow.csv")
    ran = cli("solve", "--flow", "flow.csv", "--grid", "1x2", "-o", "Flow.csv")
    assert (ran.status, "one of the inputs" in ran.err) == (2, True)


def test_redirected_output_keeps_every_letter(windows, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n"))
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    terminal.prepare_streams()
    terminal.say("Łazienka")
    sys.stdout.flush()
    assert sys.stdout.buffer.getvalue() == "Łazienka\r\n".encode()


def test_a_closed_pipe_costs_no_file(windows, cli, instance, monkeypatch, tmp_path):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert cli("solve", instance(4), "-o", "a.json").status == 1
    assert qaptain.load(tmp_path / "a.json").optimal


def test_a_drive_letter_is_not_taken_for_a_module():
    for method, cause in (r"C:\m\mine.py", "names no class"), (r"C:\m\mine.py:Mine", "there is no"):
        with pytest.raises(qaptain.InputError, match=cause):
            qaptain.solve(random_problem(4), method=method)
