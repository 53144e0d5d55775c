"""The programs in examples/."""

import re
import runpy

import pytest
from support import ROOT

EXPECTED = {
    "clinic": r"The knee: \{'Reception': 'South 1'",
    "keyboard": r"travels [3-6]\d% less than on QWERTY",
    "seating": r"window: D E F G\n(.*\n){2}Liking that is split up: 4 \(proven least\)",
    "graph_match": r"Matched (\d+) of the copy's \1 edges\.\nIdentified 40 of 40",
}


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_each_example_runs(path, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(path)
    assert re.search(EXPECTED[path.stem], capsys.readouterr().out)
