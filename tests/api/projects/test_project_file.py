"""The project's file, against a plain list of documents."""

import contextlib
import sqlite3
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qaptain import InputError
from qaptain.api.projects.document import blank_document, checked_setup, file_name
from qaptain.api.projects.project_file import ProjectFile, is_project


def created(folder):
    (project := ProjectFile(Path(folder, "a.qaptain"))).create()
    return project


def holding(digest):
    return blank_document() | {"tracing": digest}


@settings(max_examples=25)
@given(st.lists(st.sampled_from(["undo", "redo", "tidy", b"1", b"2", b"3"]), max_size=12))
def test_undo_and_redo_walk_a_list(actions):
    with tempfile.TemporaryDirectory() as folder:
        project, contents, at = created(folder), [None], 0
        for action in actions:
            if action == "tidy":
                project.drop_unused()
            elif isinstance(action, str):
                project.step(action == "redo", project.head().revision)
                at = min(max(at + (1 if action == "redo" else -1), 0), len(contents) - 1)
            elif action != contents[at]:
                digest = project.store(action)
                project.change(lambda _, digest=digest: holding(digest))
                contents, at = [*contents[: at + 1], action], at + 1
            head = project.head()
            digest = head.document["tracing"]
            assert (digest and project.content(digest)) == contents[at]
            assert (head.undoable, head.redoable) == (at > 0, at < len(contents) - 1)


@given(st.text())
def test_any_name_becomes_one_that_a_project_takes(name):
    kept = file_name(name)
    assert Path(kept).name == kept
    assert checked_setup({"files": {kept: ""}, "inputs": {}})


def test_a_refused_change_leaves_the_project_as_it_was(tmp_path):
    project = created(tmp_path)
    before = project.head()
    for document in holding("0" * 64), {}, blank_document() | {"alternatives": [{}]}:
        with pytest.raises(InputError):
            project.change(lambda _, document=document: document)
    assert project.head() == before


def test_a_project_is_known_by_its_content_and_a_later_one_is_refused(tmp_path):
    renamed = created(tmp_path).path.rename(tmp_path / "copy.bak")
    assert is_project(renamed) and not is_project(__file__)
    with contextlib.closing(sqlite3.connect(renamed)) as base:
        base.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="later version"):
        ProjectFile(renamed).head()
