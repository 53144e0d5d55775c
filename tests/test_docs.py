"""Every example in the manual runs, and the reference names all that there is."""

import dataclasses
import inspect
import os
import re
import shlex
import sys
from pathlib import Path

import pytest
import typer.main
from support import ROOT

import qaptain
from qaptain.cli import command

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(python|sh|csv)(?: (\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, cli, monkeypatch):
    """A block that is given a file's name is saved as that file. The others run, in order."""
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    namespace = {}
    for language, name, code in BLOCK.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(code, "utf-8")
        elif language == "python":
            exec(code, namespace)
        else:
            for program, *arguments in (
                shlex.split(line, comments=True) for line in code.splitlines()
            ):
                ran = cli(*arguments)
                assert (program, ran.status, "Warning" in ran.err) == ("qaptain", 0, False), ran.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            text = target.read_text("utf-8").lower().replace(",", "")
            assert f"# {anchor.replace('-', ' ')}\n" in text


def test_the_reference_names_every_flag_and_keyword():
    named = set(re.findall(r"[\w-]+", (ROOT / "docs" / "reference.md").read_text("utf-8")))
    for name, verb in typer.main.get_command(command()).commands.items():
        assert name in named
        assert not [
            p.opts for p in verb.params if p.opts[0].startswith("-") and not named & set(p.opts)
        ]
    for name in qaptain.__all__:
        assert name in named
        if inspect.isfunction(call := getattr(qaptain, name)) or call is qaptain.Problem:
            assert set(inspect.signature(call).parameters) <= named


def test_the_paths_that_the_architecture_names_exist():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for path in re.findall(r"`([\w./]+(?:/|\.py))`", page):
        assert (ROOT / "src" / "qaptain" / path).exists() or (ROOT / path).exists(), path


def test_the_methods_page_names_every_parameter():
    page = (ROOT / "docs" / "methods.md").read_text("utf-8")
    for name in qaptain.methods.__all__:
        fields = dataclasses.fields(getattr(qaptain.methods, name))
        assert [
            word for word in (name, *(field.name for field in fields)) if f"`{word}`" not in page
        ] == []
